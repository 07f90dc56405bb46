"""The problems. Each holds its data, prices a move and makes it. None knows a method or has a search loop."""

from permqio.engine.problem import Problem
from permqio.problems.delivery import Delivery
from permqio.problems.flowshop import FlowShop
from permqio.problems.function import Function
from permqio.problems.jobshop import JobShop
from permqio.problems.ordering import LinearOrdering
from permqio.problems.penalty import PenaltyForm
from permqio.problems.qap import QAP
from permqio.problems.qubo import QUBO
from permqio.problems.tsp import TSP

__all__ = [
    "QAP",
    "QUBO",
    "TSP",
    "Delivery",
    "FlowShop",
    "Function",
    "JobShop",
    "LinearOrdering",
    "PenaltyForm",
    "Problem",
]
