"""What a guided walker has learnt of a cost that it can only ask."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from permqio.arrays import Array, fields
from permqio.kernel.features import MODELS
from permqio.kernel.workspace import RANDOM_KINDS

# What is known of one kind of move. Its means are running ones, over the moves that nothing screened.
KIND = fields(
    turn=np.float64,  # How far it has gone round its pairs of positions, from 0 to 1.
    passed=np.float64,  # The moves that were passed over in this round.
    lessons=np.float64,
    jolt=np.float64,  # The mean size of the change in cost.
    climbs=np.float64,  # The share that went uphill and were made.
    ceiling=np.float64,  # The largest change that is believed, so that no penalty swamps the rest.
    error=(np.float64, len(MODELS)),  # The mean size of each model's errors.
    spread=(np.float64, len(MODELS)),  # The same, for each unit of its doubt.
)

# A cell of a model's table has a weight, and how sure that is, from 0 to 1.
WEIGHT, SURE = 0, 1
# One more table counts how often in a row a move left the cost as it was, by the two ends of the move.
IDLE_TABLE, BY_POSITIONS, BY_ELEMENTS = len(MODELS), 0, 1


def cells_for(size: int) -> int:
    return (IDLE_TABLE + 1) * (size + 1) ** 2


@dataclass(frozen=True)
class Memory:
    """One row a walker. Where `beliefs` has no cells, every move is evaluated."""

    notes: Array
    beliefs: Array

    @classmethod
    def blank(cls, count: int, cells: int) -> Self:
        return cls(np.zeros((count, RANDOM_KINDS), KIND), np.zeros((count, cells, 2), np.float32))

    def __getitem__(self, rows: Array) -> Self:
        return type(self)(self.notes[rows], self.beliefs[rows])
