"""Adaptive cooling, for a cost that is too dear to calibrate on: temperatures from what the search has seen so far.

A fall in cost of ΔE, from a random order to the best, uses up an entropy of ln n!. So the walkers freeze at about
T = ΔE / ln n!, as in the random energy model. Plateaus, noise and moves that change nothing hardly affect that. A large
penalty does, so ΔE is bounded by the usual change, and the temperature by a rate of acceptance.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from permqio.arrays import Floats
from permqio.kernel.batch import Batch
from permqio.search.context import Search
from permqio.search.temperatures import cooled, temperature_for

HOT, COLD, SAG = 1.9, 0.05, 1.2
"""T is HOT (1 − progress)^SAG + COLD times the freezing point. A geometric fall would leave that point too soon."""
MOST_CLIMBS_HOT, MOST_CLIMBS_COLD = 12.0, 0.3
"""The most uphill moves to accept, of as many as there are elements."""
HIGHEST_RATE = 0.5
USUAL_PASSES, MOST_LEISURE, LEISURE_POWER = 10, 1.6, 1 / 3
"""Those figures suit a walker with USUAL_PASSES × n² evaluations. One with more can recover from more heat."""
SETTLING_SHARE, SETTLING_FACTOR = 0.1, 0.2
"""The last share of the budget is colder by this factor, so that walkers settle into their minima."""
FIRST_CHANGES = 64
LEAST_FALL, MOST_FALL = 3, 1.5
"""ΔE is at least this many usual changes. It is at most this many for each element, and any more is a penalty."""
GAP_RATIO, LEAST_BELOW_GAP = 30, 0.1
"""A cost has two scales if its changes lie this far apart, with at least this share of them on the lower one."""
UPPER_SHARE = 0.35
"""The share of the budget for annealing the upper scale. It may be a penalty, or the lower one only a tie-breaker."""


@dataclass
class AdaptiveCooling:
    """`temperature` is for the next round. It is 0 until some move has changed the cost."""

    temperature: float = 0.0
    top: float = math.nan  # The cost of a random order that is not forbidden.
    changes: Floats = field(default_factory=lambda: np.zeros(0))  # The first on the present scale, without signs.
    usual_change: float = 0.0
    gap: float = 0.0  # The foot of the upper scale, if the usual change was found on one.

    def find_top(self, costs: Floats) -> None:
        if math.isnan(self.top) and len(allowed := costs[np.isfinite(costs)]):
            self.top = float(np.median(allowed))

    def adjust(self, search: Search, batch: Batch, passed: float) -> None:
        """After a round in which this many moves were passed over, each as if it had been rejected."""
        changes = batch.changes[np.isfinite(batch.changes) & (batch.changes != 0)]
        self.find_top(batch.tickets["cost"])
        self._find_scale(abs(changes), search.budget.progress)
        if not self.usual_change or math.isnan(self.top):
            return

        size, progress = search.encoding.width, self._on_this_scale(search.budget.progress)
        passes = search.budget.stage_size / len(batch.tickets) / size**2
        leisure = min((passes / USUAL_PASSES) ** LEISURE_POWER, MOST_LEISURE)
        fall = max(self.top - search.records.cost, LEAST_FALL * self.usual_change)
        freezing = min(fall, MOST_FALL * size * self.usual_change) / search.encoding.log_states
        temperature = freezing * (HOT * leisure * (1 - progress) ** SAG + COLD)

        rate = min(cooled(MOST_CLIMBS_HOT, MOST_CLIMBS_COLD, progress) * leisure / size, HIGHEST_RATE)
        offers = batch.changes.size * (1 + passed / max(batch.spent, 1))
        temperature = _held_down(temperature, changes[changes > 0], 1 + rate * offers)
        self.temperature = temperature * (SETTLING_FACTOR if progress > 1 - SETTLING_SHARE else 1)

    def _find_scale(self, latest: Floats, progress: float) -> None:
        sizes = np.append(self.changes, latest)
        if not self.gap and len(sizes) >= FIRST_CHANGES:
            self.gap = _gap_below(self.usual_change, sizes)
        if self.gap and progress >= UPPER_SHARE:
            sizes = sizes[sizes < self.gap]
        self.changes = sizes[:FIRST_CHANGES]
        if len(self.changes):
            self.usual_change = float(np.median(self.changes))

    def _on_this_scale(self, progress: float) -> float:
        """Each of two scales has a whole schedule."""
        if not self.gap:
            return progress
        return progress / UPPER_SHARE if progress < UPPER_SHARE else (progress - UPPER_SHARE) / (1 - UPPER_SHARE)


def _gap_below(usual: float, sizes: Floats) -> float:
    """A size in the highest wide gap below `usual`, or 0 if there is none."""
    sizes = np.sort(sizes)[int(LEAST_BELOW_GAP * len(sizes)) :]
    feet = sizes[1:][(sizes[1:] / GAP_RATIO > sizes[:-1]) & (sizes[1:] <= usual)]
    return float(feet[-1] / math.sqrt(GAP_RATIO)) if len(feet) else 0.0


def _held_down(temperature: float, rises: Floats, most: float) -> float:
    """`temperature`, or the lower one at which `most` of the rises would be accepted."""
    if temperature > 0 and np.exp(-rises / temperature).sum() > most:
        return temperature_for(most / len(rises), rises)
    return temperature
