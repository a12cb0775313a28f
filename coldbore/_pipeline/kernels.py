"""What must hold while the compiled kernels run."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import scipy.linalg  # noqa: F401  (it loads a BLAS of its own, which `_POOLS` has to find)
from numba.core import event
from threadpoolctl import ThreadpoolController

from coldbore._progress import Progress
from postprocess.cores import is_worker, on_first_thread

COMPILING = "Compiling the solver. That happens once, and takes about half a minute."
# Most cases need none of these, so each is compiled when it is first used.
_EXTRAS = {
    "the fastener's contact": ("fem.pin",),
    "the model of a crack's front": ("fem.dislocation", "fem.moments", "solvers.multifrontal"),
    "the life models": ("postprocess",),
}

# One solve uses every core, and not every threading layer of Numba survives two at once.
_one_at_a_time = threading.RLock()
_POOLS = ThreadpoolController()  # finding them takes longer than growing a crack


class _Announcer(event.Listener):
    def __init__(self, report: Progress | None) -> None:
        self._report, self._depth = report, 0

    def on_start(self, compiling: event.Event) -> None:
        if self._report and not self._depth:  # a kernel's helpers are compiled within it
            on_first_thread(self._report, _announcement(compiling.data["dispatcher"].py_func.__module__), 0.0)
        self._depth += 1

    def on_end(self, _: event.Event) -> None:
        self._depth = max(self._depth - 1, 0)


def _announcement(module: str) -> str:
    name = next((name for name, modules in _EXTRAS.items() if module.startswith(modules)), None)
    return f"Compiling {name}, on its first use. That takes a few seconds." if name else COMPILING


@contextmanager
def kernels_running(report: Progress | None) -> Iterator[None]:
    """Tells `report` if they have to be compiled first. It covers any workers that the block starts."""
    if is_worker():
        yield
        return
    # BLAS only multiplies small matrices here, and its idle threads would fight the kernels' for cores.
    with (
        _one_at_a_time,
        _POOLS.limit(limits=1, user_api="blas"),
        event.install_listener("numba:compile", _Announcer(report)),
    ):
        yield
