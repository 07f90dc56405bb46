"""Learning which kinds of move a problem rewards."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from permqio.arrays import Array, Floats
from permqio.kernel.batch import Batch
from permqio.kernel.walk import MIX_SLOTS

EVEN_SHARE = 0.1
"""The share of proposals that is spread evenly, so that every kind can prove itself again."""
POWER = 2.0
"""Above 1, so that a kind that is twice as good takes most of the proposals."""
MEMORY = 0.95
PRIOR_TRIES = 20.0


@dataclass
class Mix:
    """Proposes each kind in proportion to how far one try of it has lately moved the cost.

    The mix is pooled over all walkers and fixed within a round, so a symmetric proposal stays symmetric.
    """

    tried: Floats
    travel: Floats
    table: Array

    @classmethod
    def even(cls, kinds: int) -> Self:
        return cls(np.zeros(kinds), np.zeros(kinds), (np.arange(MIX_SLOTS) % kinds).astype(np.uint8))

    @property
    def kinds(self) -> int:
        return len(self.tried)

    def learn(self, batch: Batch) -> None:
        # Blind steps are all accepted, so they would favour the wildest kind.
        if self.kinds == 1 or batch.tickets["temperature"][0] == np.inf:
            return
        self.tried = MEMORY * self.tried + batch.tried.sum(axis=0)
        self.travel = MEMORY * self.travel + batch.travel.sum(axis=0)
        if not 0 < self.travel.sum() < np.inf:
            return
        usual = self.travel.sum() / self.tried.sum()
        worth = (self.travel / usual + PRIOR_TRIES) / (self.tried + PRIOR_TRIES)
        worth **= POWER
        shares = EVEN_SHARE / self.kinds + (1 - EVEN_SHARE) * worth / worth.sum()
        self.table = table_of(shares)


def table_of(shares: Floats) -> Array:
    """Each kind, in its share of the slots."""
    return np.searchsorted(shares.cumsum(), (np.arange(MIX_SLOTS) + 0.5) / MIX_SLOTS).astype(np.uint8)
