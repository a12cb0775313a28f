"""A DataFrame, a dict of columns or an array, as the cells that a file would have held."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from postprocess.errors import InputError


def headed_cells(source: Any, order: Sequence[str]) -> list[tuple[str, list[str]]]:
    """Each column's heading and text. An array has no headings, so its columns are taken to be `order`."""
    if hasattr(source, "to_frame"):
        source = source.to_frame()
    if hasattr(source, "reset_index") and any(source.index.names):
        source = source.reset_index()
    if getattr(getattr(source, "dtype", None), "names", None):
        source = {name: source[name] for name in source.dtype.names}
    if isinstance(source, Mapping) or hasattr(source, "columns"):
        columns = [(heading, np.ravel(np.array(values, dtype=object))) for heading, values in _items(source)]
    else:
        array = np.array(source, dtype=object)
        columns = list(enumerate(array.T if array.ndim == 2 else [array] if array.ndim == 1 else []))
    if len({len(values) for _, values in columns}) != 1 or not len(columns[0][1]):
        raise InputError(
            "A table is a file, a DataFrame, a dict of equally long columns, or an array of rows."
        )
    if not any(isinstance(heading, str) for heading, _ in columns):
        if len(columns) > len(order):
            raise InputError(
                f"An array has no headings, so its columns can only be {', '.join(order)}, in that order. "
                f"This one has {len(columns)}: give a DataFrame or a dict."
            )
        columns = [(heading, values) for heading, (_, values) in zip(order, columns, strict=False)]
    return [
        (str(heading), ["" if v is None or str(v) in ("nan", "<NA>") else str(v).strip() for v in values])
        for heading, values in columns
    ]


def _items(source: Any) -> Any:
    return source.items() if hasattr(source, "items") else ((name, source[name]) for name in source.columns)


def tables_in(given: Any) -> list[Any]:
    """One table, or each of a list of them. A list of numbers or of rows is one."""
    is_many = isinstance(given, list | tuple) and not any(
        isinstance(each, list | tuple | Real) or getattr(each, "ndim", 2) < 2 for each in given
    )
    return list(given) if is_many and given is not None else [] if given is None else [given]
