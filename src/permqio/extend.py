"""What it takes to write a compiled problem of one's own. The tutorial has an example."""

from permqio.kernel.batch import GIVEN
from permqio.kernel.moves import Move, insertion, rearrange, swap
from permqio.kernel.parameters import Breeding, Tuning
from permqio.kernel.workspace import workspace

__all__ = ["GIVEN", "Breeding", "Move", "Tuning", "insertion", "rearrange", "swap", "workspace"]
