"""Eight floats that kernels treat as one number, so that one instruction serves eight elements.

A kernel written with `Lanes` reads like its scalar equations and always compiles to SIMD code, which
LLVM's own vectoriser does not manage for tensor algebra. An array holds lanes along its last axis.
LLVM splits the vectors on processors with narrower registers.

`nil()` is a zero that is known when compiling. It drops out of sums and takes products with it, so one set of
tensor equations also serves a plane, at a plane's cost.
"""

import itertools
import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

WIDTH = 8
Lanes: TypeAlias = Any  # the values exist only inside compiled code

intrinsic: Any = (
    extending.intrinsic
)  # callers leave out an intrinsic's first argument, which mypy cannot know

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_FUSE = ("contract", "nsz")  # a * b + c may round once, and a + 0 is a


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


class _NilType(types.Dummy):
    def __init__(self) -> None:
        super().__init__(name="Nil")


_lanes, _nil = _LanesType(), _NilType()
register_model(_NilType)(models.OpaqueModel)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _lane(number: int) -> ir.Constant:
    return ir.Constant(ir.IntType(32), number)


def _join(builder: Any, scalars: list[Any]) -> Any:
    vector = ir.Constant(_VECTOR, ir.Undefined)
    for number, scalar in enumerate(scalars):
        vector = builder.insert_element(vector, scalar, _lane(number))
    return vector


def _vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments as vectors; a plain number fills every lane."""

    def vector(kind: Any, value: Any) -> Any:
        if kind == _nil:
            return ir.Constant(_VECTOR, None)
        if kind == _lanes:
            return value
        return _join(builder, [context.cast(builder, value, kind, types.float64)] * WIDTH)

    return list(map(vector, signature.args, values))


def _define_operator(function: Callable[..., Any], instruction: str) -> None:
    ours = (_LanesType, _NilType)

    def typer(*kinds: Any) -> Any:
        if not (all(isinstance(kind, (*ours, types.Number)) for kind in kinds) and {_lanes, _nil} & {*kinds}):
            return None
        vanishes = {"fmul": _nil in kinds, "fdiv": kinds[0] == _nil}.get(instruction, {*kinds} == {_nil})
        return _nil if vanishes else _lanes

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if signature.return_type == _nil:
            return context.get_dummy_value()
        return getattr(builder, instruction)(*_vectors(context, builder, signature, values), flags=_FUSE)

    type_callable(function)(lambda context: lambda left, right: typer(left, right))
    for pair in itertools.product((*ours, types.Number), repeat=2):
        if pair != (types.Number, types.Number):
            lower_builtin(function, *pair)(lower)


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _define_operator(getattr(operator, _name), _instruction)
    _define_operator(getattr(operator, "i" + _name), _instruction)


def _llvm_function(name: str) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v8f64"), values
        )

    return intrinsic(lambda typing, x: (_lanes(_lanes), lower))


sqrt, log, floor, absolute = map(_llvm_function, ("sqrt", "log", "floor", "fabs"))


@intrinsic
def spread(typing: Any, x: Any) -> Any:
    """A number in every lane."""
    return _lanes(x), lambda *arguments: _vectors(*arguments)[0]


@intrinsic
def nil(typing: Any) -> Any:
    return _nil(), lambda context, *_: context.get_dummy_value()


@intrinsic
def unless_nil(typing: Any, like: Any, x: Any) -> Any:
    """`x`, or nil if `like` is."""
    if like == _nil:
        return _nil(like, x), lambda context, *_: context.get_dummy_value()
    return x(like, x), lambda context, builder, signature, values: values[1]


@intrinsic
def where_positive(typing: Any, test: Any, yes: Any, no: Any) -> Any:
    """`yes` in the lanes where `test` is above zero, and `no` elsewhere, NaN included."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        test, yes, no = _vectors(context, builder, signature, values)
        return builder.select(builder.fcmp_ordered(">", test, ir.Constant(_VECTOR, None)), yes, no)

    return _lanes(test, yes, no), lower


@intrinsic
def all_positive(typing: Any, x: Any) -> Any:
    """Whether every lane is above zero. NaN is not."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flags = builder.fcmp_ordered(">", values[0], ir.Constant(_VECTOR, None))
        return builder.icmp_signed("==", builder.bitcast(flags, ir.IntType(WIDTH)), ir.IntType(WIDTH)(-1))

    return types.boolean(_lanes), lower


@intrinsic
def look_up(typing: Any, table: Any, position: Any) -> Any:
    """`table[int(position)]` in each lane. The caller keeps the positions inside the table."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(table)(context, builder, values[0]).data
        rows = builder.fptosi(values[1], ir.VectorType(ir.IntType(32), WIDTH))
        rows = [builder.extract_element(rows, _lane(number)) for number in range(WIDTH)]
        return _join(builder, [builder.load(builder.gep(data, [row])) for row in rows])

    return _lanes(table, _lanes), lower


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.BaseTuple):
        indices = zip(cgutils.unpack_tuple(builder, values[1]), signature.args[1], strict=True)
    else:
        indices = zip([values[1]], [index_type], strict=True)
    index = [context.cast(builder, value, kind, types.intp) for value, kind in indices] + [cgutils.intp_t(0)]
    array, number = (
        context.make_array(array_type)(context, builder, values[0]),
        context.get_data_type(array_type.dtype),
    )
    pointer = cgutils.get_item_pointer(context, builder, array_type, array, index, wraparound=False)
    return builder.bitcast(pointer, ir.VectorType(number, WIDTH).as_pointer())


def _holds_lanes(array: Any, index: Any) -> bool:
    depth = len(index) if isinstance(index, types.BaseTuple) else 1
    return isinstance(array.dtype, types.Float) and array.layout == "C" and array.ndim == depth + 1


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """`array[*index, :]`, which may be held in single precision."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        stored = builder.load(_address(context, builder, signature, values), align=array.dtype.bitwidth // 8)
        return stored if array.dtype == types.float64 else builder.fpext(stored, _VECTOR)

    return (_lanes(array, index), lower) if _holds_lanes(array, index) else None


@intrinsic
def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[*index, :] = value`. Nil is not stored."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if value != _nil:
            builder.store(values[2], _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    fits = _holds_lanes(array, index) and array.dtype == types.float64 and value in (_lanes, _nil)
    return (types.none(array, index, value), lower) if fits else None


@intrinsic(prefer_literal=True)
def scratch(typing: Any, shape: Any) -> Any:
    """An unfilled array of Lanes on the caller's stack. `shape` is a tuple of literals."""
    if not all(isinstance(size, types.IntegerLiteral) for size in shape):
        return None
    sizes = [size.literal_value for size in shape] + [WIDTH]
    kind = types.Array(types.float64, len(sizes), "C")

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        room = cgutils.alloca_once(builder, _VECTOR, size=math.prod(sizes[:-1]))
        array = context.make_array(kind)(context, builder)
        context.populate_array(
            array,
            data=builder.bitcast(room, ir.DoubleType().as_pointer()),
            shape=[cgutils.intp_t(size) for size in sizes],
            strides=[cgutils.intp_t(8 * math.prod(sizes[axis + 1 :])) for axis in range(len(sizes))],
            itemsize=8,
            meminfo=None,
        )
        return array._getvalue()

    return kind(shape), lower


def aligned_zeros(*shape: int) -> np.ndarray:
    """An array whose lanes each fill one cache line."""
    size = math.prod(shape)
    room = np.zeros(size + WIDTH)
    start = -room.ctypes.data // 8 % WIDTH
    return room[start : start + size].reshape(shape)
