"""Find the best order of things: parallel tempering, population annealing and substochastic Monte Carlo."""

from permqio.errors import InputError
from permqio.formats import read
from permqio.methods.annealing import SimulatedAnnealing
from permqio.methods.guided import GuidedAnnealing
from permqio.methods.memetic import Memetic
from permqio.methods.population import PopulationAnnealing
from permqio.methods.substochastic import SubstochasticMonteCarlo
from permqio.methods.tempering import ParallelTempering
from permqio.problems import QAP, QUBO, TSP, Delivery, FlowShop, Function, JobShop, LinearOrdering, PenaltyForm, Problem
from permqio.problems.fleets.audit import FleetPlan
from permqio.problems.fleets.fleet import Fleet
from permqio.problems.fleets.vehicles import VehicleType
from permqio.result import Improvement, Result
from permqio.solve import maximize, minimize, solve
from permqio.study import Performance, performance

__all__ = [
    "QAP",
    "QUBO",
    "TSP",
    "Delivery",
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
    "ParallelTempering",
    "PenaltyForm",
    "Performance",
    "PopulationAnnealing",
    "Problem",
    "Result",
    "SimulatedAnnealing",
    "SubstochasticMonteCarlo",
    "VehicleType",
    "maximize",
    "minimize",
    "performance",
    "read",
    "solve",
]
