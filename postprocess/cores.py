"""Independent parts of one answer, worked out on all the cores.

They are threads, so only kernels and matrix products overlap. `NUMBA_NUM_THREADS` limits them too.
"""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from queue import SimpleQueue
from typing import Any, TypeVar

import numba

Item = TypeVar("Item")
Found = TypeVar("Found")

_worker = threading.local()  # its pool, and its queue of calls for the thread that began the work


def is_worker() -> bool:
    return hasattr(_worker, "pool")


def side_by_side(function: Callable[[Item], Found], items: Iterable[Item]) -> list[Found]:
    """Like `map`. The function may call this again, and a worker that is free then takes a share."""
    jobs = [partial(function, item) for item in items]
    if is_worker():
        futures = [_worker.pool.submit(job) for job in jobs]
        own = {at: jobs[at]() for at in reversed(range(len(jobs))) if futures[at].cancel()}
        return [own[at] if at in own else future.result() for at, future in enumerate(futures)]
    if not jobs or (cores := numba.get_num_threads()) == 1:
        return [job() for job in jobs]
    calls: SimpleQueue[Callable[[], object]] = SimpleQueue()
    # One thread more than the cores, since one often waits for another's shared property.
    pool: ThreadPoolExecutor = ThreadPoolExecutor(
        cores + 1, initializer=lambda: vars(_worker).update(pool=pool, calls=calls)
    )
    try:
        futures = [pool.submit(job) for job in jobs]
        for future in futures:
            future.add_done_callback(lambda _: calls.put(lambda: None))
        for future in futures:
            while not future.done():
                calls.get()()
            future.result()
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)


def on_first_thread(function: Callable[..., object], *arguments: object) -> None:
    """Call it on the thread that began the work, as a user's own function expects."""
    if is_worker():
        _worker.calls.put(partial(function, *arguments))
    else:
        function(*arguments)


class shared_property(cached_property[Found]):
    """One thread works it out while any other waits. Python's own locks every instance at once, or none."""

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self
        known, name, lock = vars(instance), str(self.attrname), f"{self.attrname} lock"
        try:
            with known.setdefault(lock, threading.Lock()):
                if name not in known:
                    known[name] = self.func(instance)
                return known[name]
        finally:
            known.pop(lock, None)  # which could not be pickled
