"""Checkpoints of format version 1, which every later permqio must resume. Do not make them again to pass a test.

Release 0.1.0 made them, by `python -c "from tests.search.version_1 import make; make()"`. The problems hold whole
numbers only, so that their fingerprints depend on no random generator and no rounding.
"""

from pathlib import Path
from unittest import mock

import numpy as np

import permqio
from permqio.routing import FleetRow, Stop, plan_routes

FOLDER = Path(__file__).parent


def _table(size):
    nodes = np.arange(size)
    return (7 * nodes[:, None] ** 2 + 5 * nodes * nodes[:, None] + 3 * nodes) % 23 + 1


_NODES, _TABLE = np.arange(12), _table(12)
_FUNCTION = permqio.Function(lambda permutation: float(_TABLE[_NODES, permutation].sum()), 12)
_LOCAL = {"step": "local", "max_evaluations": 3000, "seed": 0}
_FLEET = permqio.Fleet(
    _TABLE,
    permqio.VehicleType(count=2, capacity=20, reloads=2),
    demands=_NODES,
    windows=[None, *((10 * node, 10 * node + 90) for node in range(1, 12))],
    service_times=np.sign(_NODES),
)

CASES = {method: (_FUNCTION, {"method": method, **_LOCAL}) for method in ("pt", "pa", "ssmc", "sa", "guided")}
CASES["delivery"] = (
    permqio.Delivery(_TABLE, _NODES, vehicle_weight=30),
    {"method": "pa", "step": "hop", "max_evaluations": 500_000, "seed": 0},
)
CASES["fleet"] = (_FLEET, {"max_evaluations": 60_000, "seed": 0})
CASES["memetic"] = (_FUNCTION, {"method": "memetic", **_LOCAL})
CASES["auto"] = (permqio.Delivery(_table(40), np.arange(40), vehicle_weight=300), {"max_evaluations": 600_000})
"""For this one `auto` chose the memetic method and hops, and the seed was drawn."""

_STOPS = [Stop("depot"), *(Stop(f"stop {node}", drop_kg=10 + 7 * node % 31) for node in range(1, 24))]
_PLACES = {"stops": _STOPS, "depot": "depot", "matrix": 250 * _table(24), "seed": 0}
_VEHICLES = [FleetRow(id="van", payload_kg=400), FleetRow(id="bike", count=2, base="cargo-bike")]

PLANS = {
    "route": {**_PLACES, "max_evaluations": 200_000},
    "day": {**_PLACES, "fleet": _VEHICLES, "max_evaluations": 40_000},
}
"""The arguments of `plan_routes`, for its folders. In each the first search has ended, and the second has not."""


def make():
    """Interrupt each case that has no file yet within a round, halfway through its budget."""
    for name, (problem, settings) in CASES.items():
        if not (path := FOLDER / f"{name}.npz").exists():
            with _interrupting_halfway(settings["max_evaluations"]):
                permqio.solve(problem, checkpoint=path, **settings)
    for name, arguments in PLANS.items():
        if not (path := FOLDER / name).exists():
            with _interrupting_halfway(arguments["max_evaluations"]):
                plan_routes(checkpoint=path, **arguments)


def _interrupting_halfway(evaluations):
    """The search that has most of these evaluations."""
    from permqio.search.search import Search  # Where that release has it.

    run = Search._run

    def run_until_halfway(search, *arguments):
        reports = run(search, *arguments)
        if search.budget.limits.max_evaluations > evaluations / 2 and search.budget.progress > 0.5:
            raise KeyboardInterrupt
        return reports

    return mock.patch.object(Search, "_run", run_until_halfway)
