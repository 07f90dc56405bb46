"""What it takes to write a compiled problem of one's own. The tutorial has an example."""

from permqio.engine.moves import Move, insertion, rearrange, swap
from permqio.engine.problem import Tuning
from permqio.engine.workspace import workspace

__all__ = ["Move", "Tuning", "insertion", "rearrange", "swap", "workspace"]
