"""Finding, within a few hundred evaluations, the family of moves that suits an unknown cost."""

from dataclasses import dataclass, field

import numpy as np

from permqio.arrays import Array, Floats
from permqio.kernel.batch import Batch
from permqio.kernel.mix import table_of
from permqio.kernel.workspace import FAMILIES, RANDOM_KINDS

MEMORY = 0.8
PRIOR_SHARE = 0.005
"""Each kind is credited with this share of all offers, at the usual travel."""
TRAVEL_POWER, JOLT_POWER = 4, 4
"""High, as one family is nearly always right and the others are a waste."""
DOUBTFUL_LESSONS = 3
EVEN_SHARE = 0.04
"""The share that is spread evenly, so that every family can prove itself again."""
SHORT_HANDICAP, LEAST_SHORT, MOST_SHORT = 0.02, 0.03, 0.35
"""Short moves are often accepted and seldom lead anywhere, so they get a bounded part of their family's share."""


@dataclass
class Repertoire:
    """Favours the kinds that have lately moved the cost furthest for each offer, as a `Mix` does.

    Few moves are accepted, so that shows slowly. Every answer shows how hard a family jolts the cost, and the right
    one jolts it least: a reversal changes two legs of a tour, and a swap four.
    """

    offers: Floats = field(default_factory=lambda: np.zeros(RANDOM_KINDS))
    travel: Floats = field(default_factory=lambda: np.zeros(RANDOM_KINDS))

    def learn(self, batch: Batch) -> None:
        self.offers = MEMORY * self.offers + (batch.tried + batch.notes["passed"]).sum(axis=0)
        self.travel = MEMORY * self.travel + batch.travel.sum(axis=0)

    def table(self, notes: Array) -> Array:
        """The mix for walkers with these notes."""
        long, short = self._worth().reshape(2, len(FAMILIES))
        family = long * _gentleness(notes[:, : len(FAMILIES)])
        family = EVEN_SHARE / len(FAMILIES) + (1 - EVEN_SHARE) * family / family.sum()
        near = np.clip(SHORT_HANDICAP * short / (long + SHORT_HANDICAP * short), LEAST_SHORT, MOST_SHORT)
        return table_of(np.concatenate([family * (1 - near), family * near]))

    def _worth(self) -> Floats:
        if not 0 < (travel := self.travel.sum()) < np.inf:
            return np.ones(RANDOM_KINDS)
        gain: Floats = (self.travel / travel + PRIOR_SHARE) / (self.offers / self.offers.sum() + PRIOR_SHARE)
        return gain**TRAVEL_POWER


def _gentleness(notes: Array) -> Floats:
    jolt, lessons = notes["jolt"].mean(axis=0), notes["lessons"].sum(axis=0)
    if not jolt.all():
        return np.ones(len(jolt))
    gentleness: Floats = (jolt.min() / jolt) ** (JOLT_POWER * lessons / (lessons + DOUBTFUL_LESSONS))
    return gentleness
