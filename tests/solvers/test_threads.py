import os
import subprocess
import sys

SOLVE = """
import coldbore, hashlib
case = coldbore.Case(
    plate={"hole_diameter": 7.76, "thickness": 4, "width": 24}, material={"name": "D16chT"},
    steps=[{"kind": "expand", "mandrel_diameter": 8}], mesh={"radial": 6, "through": 4, "around": 3},
)
corrected = case.replace(mesh={"around": 2})  # its disc takes a thread
for each in (case, corrected):
    print(hashlib.sha256(coldbore.run(each).solution.states["residual"].stress.tobytes()).hexdigest())
"""
INTERRUPT = """
import coldbore, numba, threading
def stop(label, fraction):
    if "pass" in label and fraction > 0.2:
        raise KeyboardInterrupt
plate, steps = {"hole_diameter": 8, "thickness": 8, "width": 40}, [coldbore.Expand(expansion_percent=3)]
try:
    coldbore.run(coldbore.Case(plate=plate, material={"name": "D16chT"}, steps=steps), progress=stop)
except KeyboardInterrupt:
    print(threading.active_count(), numba.get_num_threads())
"""
GROW = """
import coldbore, json, threading
case = coldbore.Case(
    plate={"hole_diameter": 6, "thickness": 3, "width": 24, "edge_distance": 9}, material={"name": "2024-T3"},
    steps=[coldbore.Cycle(max_stress=150)], mesh={"radial": 8, "through": 4, "around": 4},
)
threads = set()
found = coldbore.grow(
    coldbore.run(case), initiation=True, progress=lambda *_: threads.add(threading.current_thread().name)
)
print(*threads, threading.active_count(), json.dumps([found.summary[key] for key in ("plain", "sites")]))
"""


def printed(script, threads):
    environment = os.environ | {"NUMBA_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)


def test_one_thread_and_two_give_the_same_bits():
    assert printed(SOLVE, 1) == printed(SOLVE, 2) != ""


def test_an_interruption_stops_the_disc_and_gives_the_cores_back():
    assert printed(INTERRUPT, 2).split() == ["1", "2"]


def test_a_plan_is_the_same_on_two_cores_and_reports_on_the_callers_thread():
    alone = printed(GROW, 1)
    assert alone.startswith("MainThread 1 [") and printed(GROW, 2) == alone
