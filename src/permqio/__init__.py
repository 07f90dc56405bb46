"""Find the best order of things: parallel tempering, population annealing and substochastic Monte Carlo."""

import importlib

from permqio.version import __version__ as __version__

TYPE_CHECKING = False  # As typing's, which takes a while to import.
if TYPE_CHECKING:
    from permqio.diagnostics import Diagnostic
    from permqio.errors import InputError, OutputError, RoutingError
    from permqio.formats import read
    from permqio.methods.annealing import SimulatedAnnealing
    from permqio.methods.guided import GuidedAnnealing
    from permqio.methods.memetic import Memetic
    from permqio.methods.population import PopulationAnnealing
    from permqio.methods.substochastic import SubstochasticMonteCarlo
    from permqio.methods.tempering import ParallelTempering
    from permqio.problems import (
        QAP,
        QUBO,
        TSP,
        Delivery,
        FlowShop,
        Function,
        JobShop,
        LinearOrdering,
        PenaltyForm,
        Problem,
    )
    from permqio.problems.fleets.breaks import Break
    from permqio.problems.fleets.fleet import Fleet
    from permqio.problems.fleets.plans import FleetPlan
    from permqio.problems.fleets.vehicle_types import VehicleType
    from permqio.result import Improvement, Progress, Result
    from permqio.solving import maximize, minimize, solve
    from permqio.study import Performance, performance

__all__ = [
    "QAP",
    "QUBO",
    "TSP",
    "Break",
    "Delivery",
    "Diagnostic",
    "Fleet",
    "FleetPlan",
    "FlowShop",
    "Function",
    "GuidedAnnealing",
    "Improvement",
    "InputError",
    "JobShop",
    "LinearOrdering",
    "Memetic",
    "OutputError",
    "ParallelTempering",
    "PenaltyForm",
    "Performance",
    "PopulationAnnealing",
    "Problem",
    "Progress",
    "Result",
    "RoutingError",
    "SimulatedAnnealing",
    "SubstochasticMonteCarlo",
    "VehicleType",
    "maximize",
    "minimize",
    "performance",
    "read",
    "solve",
]

# Numba and SciPy take a second to import. Each name is loaded on first use, so the command is in charge by then.
_HOMES = {
    "diagnostics": "Diagnostic",
    "errors": "InputError OutputError RoutingError",
    "formats": "read",
    "methods.annealing": "SimulatedAnnealing",
    "methods.guided": "GuidedAnnealing",
    "methods.memetic": "Memetic",
    "methods.population": "PopulationAnnealing",
    "methods.substochastic": "SubstochasticMonteCarlo",
    "methods.tempering": "ParallelTempering",
    "problems": "QAP QUBO TSP Delivery FlowShop Function JobShop LinearOrdering PenaltyForm Problem",
    "problems.fleets.breaks": "Break",
    "problems.fleets.fleet": "Fleet",
    "problems.fleets.plans": "FleetPlan",
    "problems.fleets.vehicle_types": "VehicleType",
    "result": "Improvement Progress Result",
    "solving": "maximize minimize solve",
    "study": "Performance performance",
}


def _load(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names.split():
            globals()[name] = getattr(importlib.import_module(f"permqio.{home}"), name)
            return globals()[name]
    try:
        return importlib.import_module(f"permqio.{name}")
    except ModuleNotFoundError as error:
        if error.name != f"permqio.{name}":
            raise
        raise AttributeError(f"module 'permqio' has no attribute {name!r}") from None


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # A checker would take any misspelt name for one of these.
    __getattr__ = _load
