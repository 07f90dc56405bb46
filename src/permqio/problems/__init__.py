"""The problems. Each holds its data, and the moves, descents and crossover that a step needs. None knows a method."""

from permqio.kernel.problem import Problem
from permqio.problems.binary.penalty import PenaltyForm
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

__all__ = [
    "QAP",
    "QUBO",
    "TSP",
    "Delivery",
    "Fleet",
    "FlowShop",
    "Function",
    "JobShop",
    "LinearOrdering",
    "PenaltyForm",
    "Problem",
    "VehicleType",
]
