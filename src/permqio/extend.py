"""What it takes to write a compiled problem of one's own. docs/guides/own-problem.md has an example."""

from permqio.kernel.batch import GIVEN
from permqio.kernel.moves import Move, insertion, rearrange, swap
from permqio.kernel.parameters import Breeding, Tuning
from permqio.kernel.workspace import workspace

__all__ = ["GIVEN", "Breeding", "Move", "Tuning", "insertion", "rearrange", "swap", "workspace"]
