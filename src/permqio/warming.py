"""Compiling the kernels ahead of their first use, by solving a small problem of each kind in each way."""

import itertools
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from typing import Any

import numpy as np

from permqio import checks
from permqio.compiler.cache import require_cache
from permqio.kernel.capabilities import BlackBox, ExactlySolvable, Ruleable
from permqio.kernel.problem import Problem
from permqio.kernel.steps import STEPS
from permqio.problems.binary.qubo import QUBO
from permqio.problems.deliveries.delivery import Delivery
from permqio.problems.fleets.fleet import Fleet
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.problems.functions.function import Function
from permqio.problems.matrices.ordering import LinearOrdering
from permqio.problems.matrices.qap import QAP
from permqio.problems.shops.flowshop import FlowShop
from permqio.problems.shops.jobshop import JobShop
from permqio.problems.tours.tsp import TSP
from permqio.solving import solve
from permqio.workers.backend import available_cores
from permqio.workers.processes import holding_interrupts, own_pool

_SIZE = 5
_WHOLE = np.arange(1.0, _SIZE**2 + 1).reshape(_SIZE, _SIZE)
_TABLES = (_WHOLE, _WHOLE / 7)  # Some problems have a narrower kernel for whole numbers.

SAMPLES: dict[str, Callable[[], Sequence[Problem]]] = {
    "fleet": lambda: [Fleet(_WHOLE, VehicleType(count=2, max_stops=most)) for most in (np.inf, _SIZE)],
    "jobshop": lambda: [JobShop(np.tile(np.arange(_SIZE), (_SIZE, 1)), times) for times in _TABLES],
    "flowshop": lambda: [FlowShop(times) for times in _TABLES],
    "qap": lambda: [QAP(flows, _WHOLE) for flows in _TABLES],
    "ordering": lambda: [LinearOrdering(matrix) for matrix in _TABLES],
    "tsp": lambda: [TSP(_WHOLE)],
    "delivery": lambda: [Delivery(None, np.arange(_SIZE), 1.0, coordinates=_WHOLE[:, :2])],
    "function": lambda: [Function(sum, _SIZE)],
    "qubo": lambda: [QUBO(_WHOLE)],
}
"""The slowest to compile come first, so that the processes end together."""

KINDS = (*SAMPLES, "roads")


def warm(kinds: Sequence[str], workers: int | None = None) -> Iterator[str]:
    """Fill the cache for these kinds of problem, side by side. Yields each kind when it is done."""
    kinds = [checks.choice("the kind of problem", kind, KINDS) for kind in dict.fromkeys(kinds)]
    workers = available_cores() if workers is None else checks.whole("workers", workers, 1)
    require_cache()
    # Loky takes the compiler's memory for a leak. It replaces the process between two kinds, which does no harm.
    warnings.filterwarnings("ignore", "A worker (was restarted|stopped) while some jobs", module="loky")
    with own_pool(min(workers, len(kinds))) as pool:
        with holding_interrupts():
            futures = {pool.submit(warm_here, kind): kind for kind in kinds}
        for future in as_completed(futures):
            future.result()
            yield futures[future]


def warm_here(kind: str) -> None:
    if kind == "roads":
        from permqio.routing.travel.maps import hierarchy

        hierarchy.warm()
        return
    for problem in SAMPLES[kind]():
        if isinstance(problem, ExactlySolvable):
            problem.exact_solver().prepare()
        for step, count_unique in itertools.product(STEPS, (False, True)):
            _start(problem, method="sa", step=step, count_unique=count_unique)
        guided = ["guided"] if isinstance(problem, BlackBox) else []
        for method in ["ssmc", "memetic", *guided]:
            _start(problem, method=method)
        if isinstance(problem, Ruleable):
            for method in ("exact", "guided" if guided else "sa"):
                _start(problem, method=method, before=[(1, 2)])


def _start(problem: Problem, **options: Any) -> None:
    solve(problem, max_evaluations=1, workers=1, **options)
