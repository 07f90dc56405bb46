"""Adaptive operator selection: learning which kinds of move a problem rewards, as a mix for the kernel to propose."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from permqio.arrays import Array, Floats
from permqio.kernel.batch import Batch
from permqio.kernel.walk import MIX_SLOTS
from permqio.kernel.workspace import FAMILIES, RANDOM_KINDS

EVEN_SHARE = 0.1
"""The share of proposals that is spread evenly, so that every kind can prove itself again."""
POWER = 2.0
"""Above 1, so that a kind that is twice as good takes most of the proposals."""
MEMORY = 0.95
PRIOR_TRIES = 20.0

# For the guided method.
GUIDED_MEMORY = 0.8
PRIOR_SHARE = 0.005
"""Each kind is credited with this share of all offers, at the usual travel."""
TRAVEL_POWER, JOLT_POWER = 4, 4
"""High, as one family is nearly always right and the others are a waste."""
DOUBTFUL_LESSONS = 3
FAMILY_EVEN_SHARE = 0.04
"""The share that is spread evenly, so that every family can prove itself again."""
SHORT_HANDICAP, LEAST_SHORT, MOST_SHORT = 0.02, 0.03, 0.35
"""Short moves are often accepted and seldom lead anywhere, so they get a bounded part of their family's share."""


@dataclass
class OperatorSelection:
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


@dataclass
class GuidedOperatorSelection:
    """The same for the guided method, which has a few hundred evaluations to find the family that suits its cost.

    Few moves are accepted, so that shows slowly. Every answer shows how hard a family jolts the cost, and the right
    one jolts it least: a reversal changes two legs of a tour, and a swap four.
    """

    offers: Floats = field(default_factory=lambda: np.zeros(RANDOM_KINDS))
    travel: Floats = field(default_factory=lambda: np.zeros(RANDOM_KINDS))

    def learn(self, batch: Batch) -> None:
        self.offers = GUIDED_MEMORY * self.offers + (batch.tried + batch.notes["passed"]).sum(axis=0)
        self.travel = GUIDED_MEMORY * self.travel + batch.travel.sum(axis=0)

    def table(self, notes: Array) -> Array:
        """The mix for walkers with these notes."""
        long, short = self._worth().reshape(2, len(FAMILIES))
        family = long * _gentleness(notes[:, : len(FAMILIES)])
        family = FAMILY_EVEN_SHARE / len(FAMILIES) + (1 - FAMILY_EVEN_SHARE) * family / family.sum()
        near = np.clip(SHORT_HANDICAP * short / (long + SHORT_HANDICAP * short), LEAST_SHORT, MOST_SHORT)
        return table_of(np.concatenate([family * (1 - near), family * near]))

    def _worth(self) -> Floats:
        if not 0 < (travel := self.travel.sum()) < np.inf:
            return np.ones(RANDOM_KINDS)
        gain: Floats = (self.travel / travel + PRIOR_SHARE) / (self.offers / self.offers.sum() + PRIOR_SHARE)
        return gain**TRAVEL_POWER


def table_of(shares: Floats) -> Array:
    """Each kind, in its share of the slots."""
    return np.searchsorted(shares.cumsum(), (np.arange(MIX_SLOTS) + 0.5) / MIX_SLOTS).astype(np.uint8)


def _gentleness(notes: Array) -> Floats:
    jolt, lessons = notes["jolt"].mean(axis=0), notes["lessons"].sum(axis=0)
    if not jolt.all():
        return np.ones(len(jolt))
    gentleness: Floats = (jolt.min() / jolt) ** (JOLT_POWER * lessons / (lessons + DOUBTFUL_LESSONS))
    return gentleness
