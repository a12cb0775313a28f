import pickle
import threading
import time

import numba
import pytest

from postprocess.cores import on_first_thread, shared_property, side_by_side


@pytest.fixture(autouse=True, params=[1, 2, 5])
def cores(request, monkeypatch):
    monkeypatch.setattr(numba, "get_num_threads", lambda: request.param)
    before = threading.active_count()
    yield
    assert threading.active_count() == before


class Dear:
    def __init__(self):
        self.times = 0

    @shared_property
    def value(self):
        self.times += 1
        return sum(side_by_side(lambda each: time.sleep(0.002) or each, range(10)))


def test_nested_work_keeps_its_order():
    def below(depth):
        return side_by_side(lambda each: (each, below(depth - 1)), range(3 * bool(depth)))

    def in_turn(depth):
        return [(each, in_turn(depth - 1)) for each in range(3 * bool(depth))]

    assert below(4) == in_turn(4)


def test_a_shared_property_is_worked_out_once_and_pickles():
    dear = Dear()
    assert side_by_side(lambda _: dear.value, range(8)) == [45] * 8
    assert vars(pickle.loads(pickle.dumps(dear))) == {"times": 1, "value": 45}


def test_a_fault_deep_down_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        side_by_side(lambda outer: side_by_side(lambda inner: 1 / (outer + inner), range(4)), range(4))


def test_the_callers_function_runs_on_its_thread_and_may_interrupt():
    begun, threads = [], set()

    def stop():
        threads.add(threading.current_thread())
        raise KeyboardInterrupt

    def work(each):
        begun.append(each)
        on_first_thread(stop)
        time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt):
        side_by_side(work, range(2000))
    assert threads == {threading.current_thread()} and len(begun) < 2000
