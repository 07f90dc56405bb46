"""From the engine's indices and costs to the user's labels, and to the sign of their function."""

from typing import Any, NamedTuple

from permqio.arrays import Ints
from permqio.labels import Names
from permqio.result import Improvement


class ResultMapper(NamedTuple):
    names: Names
    sign: int = 1

    def cost(self, cost: Any) -> Any:
        """From the engine's sign to the user's, or back. Adding 0 keeps a zero from turning into −0."""
        return None if cost is None else self.sign * cost + 0

    def improvement(self, permutation: Ints, cost: float, evaluations: int, seconds: float) -> Improvement:
        improvement = Improvement(permutation, self.cost(cost), evaluations, seconds)
        improvement.names = self.names
        return improvement
