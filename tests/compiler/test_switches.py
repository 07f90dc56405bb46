"""Numba's switches, which it reads once, so that each needs a process of its own."""

import os
import subprocess
import sys

PARALLEL = """
from concurrent.futures import ThreadPoolExecutor
import numba, numpy, permqio

@numba.njit(parallel=True)
def displacement(order):
    total = 0.0
    for k in numba.prange(len(order)):
        total += abs(order[k] - k)
    return total

@numba.njit
def doubled(order):
    return 2 * displacement(order)

@numba.njit
def serial(order):
    return 1.0 * order[0]

settings = {"method": permqio.SimulatedAnnealing(population=2), "max_evaluations": 5000, "seed": 0}
with ThreadPoolExecutor(2) as threads:
    print(*threads.map(lambda cost: permqio.minimize(cost, 9, **settings).cost, [displacement, doubled]))
    print(permqio.minimize(doubled, 9, executor=threads, **settings).cost)
    print(permqio.minimize(doubled, 9, executor=threads, cache=1, **settings).cost)
print(numba.threading_layer(), permqio.Function(serial, 9).compiled)
"""

DEBUGGED = """
import numba, numpy, permqio
from permqio.compiler.cache import compile_kernel

@numba.njit
def displacement(order):
    calls.append(None)  # Only Python can do this.
    return abs(order - range(9)).sum()

calls = []
print(permqio.minimize(displacement, 9, method="sa", max_evaluations=3000, seed=0).cost, len(calls) >= 3000)
print(numba.njit(displacement) is displacement)
try:
    compile_kernel(lambda order: displacement(order), numpy.arange(9))
except numba.TypingError as error:
    print("NUMBA_DISABLE_JIT" in error.__notes__[0])
"""


def printed(script, **switches):
    ended = subprocess.run([sys.executable, "-c", script], env=os.environ | switches, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout.split()


def test_a_parallel_cost_or_one_that_calls_one_takes_turns_on_the_workqueue_layer():
    words = printed(PARALLEL, NUMBA_THREADING_LAYER="workqueue", NUMBA_NUM_THREADS="2")
    assert words == ["0.0"] * 4 + ["workqueue", "True"]


def test_without_jit_the_solver_is_compiled_all_the_same_and_a_users_function_is_not(tmp_path):
    assert printed(DEBUGGED, NUMBA_DISABLE_JIT="1", PERMQIO_CACHE_DIR=str(tmp_path)) == ["0.0"] + ["True"] * 3
