"""What the planner asks of a kernel."""

from typing import Protocol

from permqio.arrays import Ints
from permqio.kernel.problem import Problem
from permqio.routing.model.codes import Objective
from permqio.routing.planner.stages import Stage
from permqio.routing.planner.subproblem import Routes
from permqio.routing.planner.units import Scale
from permqio.solving import Options


class Formulation(Protocol):
    """A group as a problem for the solver."""

    @property
    def checkpoint_names(self) -> tuple[str, str]:
        """Of its basic stages, for distance and for the objective, with {} for the group's number."""

    @property
    def effort(self) -> float:
        """How many stops of a plain route it is as hard as. The default time limit goes by that."""

    @property
    def serves_all(self) -> bool:
        """Whether its problem is an order of all the stops, which the exact method can finish without a time limit."""

    def problem(self, stage: Stage, options: Options) -> Problem: ...

    def scale(self, problem: Problem, stage: Stage) -> Scale:
        """What leads from the problem's cost to kWh, km, hours or money."""

    def encode(self, problem: Problem, routes: Routes) -> Ints: ...

    def decode(self, problem: Problem, permutation: Ints) -> Routes: ...

    def merge_colocated(self, routes: Routes, objective: Objective) -> Routes:
        """With the parcels for one place in one visit."""
