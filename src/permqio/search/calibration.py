"""Finding a problem's temperatures and a population to suit the budget, from a short look at its cost."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Floats
from permqio.kernel.batch import GIVEN, Walkers
from permqio.kernel.walk import ROUNDING
from permqio.search.context import Search
from permqio.search.temperatures import cooled, temperature_for


class Phase(NamedTuple):
    """A phase ends when it has its samples and its sweeps, or else by a share of the budget."""

    temperature: float
    samples: int
    sweeps: int
    ends_by: float


ROAM, QUENCH, PROBE = range(3)
PHASES = (Phase(np.inf, 1000, 0, 0.01), Phase(0.0, 0, 100, 0.04), Phase(0.0, 10_000, 0, 0.05))
HOP_PROBE = Phase(0.0, 300, 0, 0.03)
"""Hops go from one local optimum to another, so there is nothing to roam or quench."""
SHORTEST_HOP_PROBE = 0.003
"""Seconds. Less would be mostly the round's overhead, and give too few rises for a temperature."""
PATIENCE = 0.3
"""While nothing uphill has been seen, as among forbidden orders, the probe goes on up to this share of the budget."""
STAND_IN_RATIO = 1e9
"""A rise this many times the lower rises is a stand-in for infinity."""
HURRIED_HOT, HURRIED_COLD = 0.05, 0.008
"""The ends for a budget that is too short to melt, as shares of the usual rise. The pilots then get nowhere near a
minimum either, so their smallest rises say nothing about one."""
COARSE_SHARE, COARSE_HOT, COARSE_COLD = 0.01, 0.35, 0.12
"""Where this share of the rises are the least, as when a cost counts something, so many orders lie one rise up that a
walker freezes only well below it. The hot end is then this share of the usual, and the cold end of that least rise."""
SLOW_COST_BUDGET = 2000
"""So few evaluations suggest a cost that is slow enough for a second worker to be worth a second walker."""
MOST_ELEMENTS, MOST_WALKERS = 2_000_000, 4096


@dataclass
class Calibration:
    """Pilots sample uphill changes at random orders, for the hot end, and at quenched ones, for the cold end."""

    pilots: Walkers
    phase: int
    steps: int = 2  # for each pilot in the next round. It starts low, since one evaluation may take any time.
    taken: int = 0  # by each pilot in this phase
    evaluations_per_step: float = 1.0
    hot_rises: Floats = field(default_factory=lambda: np.zeros(0))
    cold_rises: Floats = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def begin(cls, search: Search, population: int | None, needed: bool) -> Self:
        count = min(population or fewest_walkers(search), 64) if needed else 0
        calibration = cls(search.fresh(count), ROAM if needed else len(PHASES))
        if needed and search.hops:
            calibration.phase = PROBE
            calibration._adopt_initial(search)
        return calibration

    @property
    def done(self) -> bool:
        return self.phase == len(PHASES)

    def round(self, search: Search) -> None:
        phase = HOP_PROBE if search.hops else PHASES[self.phase]
        count = len(self.pilots)
        quota = max(1, min(search.quota(count, 200), int(search.budget.stage_size * phase.ends_by / 2 / count)))
        only_descends = search.hops and not self.pilots.evaluated
        if search.hops and search.budget.timed and not (only_descends or search.black_box):
            quota = max(quota, int(SHORTEST_HOP_PROBE * search.budget.spent.rate))
            self.steps = max(self.steps, phase.samples)
        samples = min(self.steps, phase.samples)
        batch = search.advance(self.pilots, phase.temperature, quota=quota, steps=self.steps, samples=samples)

        taken = int(batch.tickets["taken"].sum())
        if taken and self.pilots.evaluated:
            self.evaluations_per_step = float(batch.tickets["spent"].sum()) / taken
        self.pilots = batch.walkers
        self.taken += taken // count
        self.steps = min(4 * self.steps, 2**30)
        changes = np.abs(batch.changes) if self.phase == ROAM else batch.changes
        rounding = max(search.problem.tolerance, ROUNDING * abs(np.nan_to_num(search.records.cost, posinf=0)))
        rises = changes[(changes > rounding) & (changes < search.problem.penalty / 4)]
        if self.phase == ROAM:
            rises = self.hot_rises = np.concatenate([self.hot_rises, rises])
        elif self.phase == PROBE:
            rises = self.cold_rises = np.concatenate([self.cold_rises, rises])

        blind = self.phase == PROBE and not len(self.hot_rises) + len(self.cold_rises)
        enough = len(rises) >= phase.samples and self.taken >= phase.sweeps * search.encoding.width
        late = search.budget.progress >= (PATIENCE if blind else phase.ends_by)
        if enough or (late and not (only_descends and blind)):
            self.phase += 1
            self.taken = 0
            self.steps = min(self.steps, 64)
            if self.phase == QUENCH:
                self._adopt_initial(search)

    def temperatures(self, search: Search, walkers: int) -> tuple[float, float]:
        """The hot and cold ends that give the tuning's rates of acceptance."""
        seen = _without_stand_ins(self.hot_rises, self.cold_rises)
        if not seen:
            return 1.0, 1.0  # The cost has been level so far, and any temperature walks a level cost alike.
        if search.tuning.by_median:
            hot, cold = search.tuning.hot * self.usual_rise, search.tuning.cold * self.usual_rise
        else:
            cold = temperature_for(search.tuning.cold, seen[-1])
            hot = max(temperature_for(search.tuning.hot, seen[0]), cold)
            if search.tuning.may_be_coarse and np.isclose(seen[-1], least := seen[-1].min()).mean() > COARSE_SHARE:
                hot, cold = max(COARSE_HOT * hot, COARSE_COLD * least), min(cold, COARSE_COLD * least)
        hurry = 1 - self._leisure(search, walkers)
        return cooled(hot, HURRIED_HOT * self.usual_rise, hurry), cooled(cold, HURRIED_COLD * self.usual_rise, hurry)

    @property
    def usual_rise(self) -> float:
        """The median rise of a step from a quenched order."""
        seen = _without_stand_ins(self.hot_rises, self.cold_rises)
        return float(np.median(seen[-1])) if seen else 1.0

    def population(self, search: Search) -> int:
        return affordable_walkers(search, self.sweeps(search))

    def walkers(self, search: Search, count: int) -> Walkers:
        """The first walkers: random ones, unless the budget is too short to undo and redo what the pilots did."""
        if len(self.pilots) and (search.hops or self._leisure(search, count) < 1):
            kept = self.pilots[np.argsort(self.pilots.costs, kind="stable")[:count]]
            return kept + search.fresh(count - len(kept)) if search.hops else kept[np.arange(count) % len(kept)]
        walkers = search.fresh(count)
        if search.initial is not None and not len(self.pilots):
            walkers.orders[0], walkers.costs[0] = search.initial, GIVEN
        return walkers

    def _adopt_initial(self, search: Search) -> None:
        if search.initial is not None:
            self.pilots.orders[0], self.pilots.costs[0] = search.initial, GIVEN

    def sweeps(self, search: Search) -> float:
        """The steps per element that are left, for all walkers together."""
        evaluations = search.budget.stage_size * (1 - search.budget.progress)
        return evaluations / self.evaluations_per_step / search.encoding.width

    def _leisure(self, search: Search, walkers: int) -> float:
        """1 if each walker has the steps to melt and freeze again, falling to 0 at a hundredth of that."""
        share = self.sweeps(search) / walkers / search.tuning.melt
        return float(np.clip(1 + np.log10(max(share, 1e-9)) / 2, 0, 1))


def affordable_walkers(search: Search, sweeps: float) -> int:
    """As many as these steps per element can take down the whole schedule, in equal shares for the workers."""
    unit = fewest_walkers(search)
    affordable: float = (sweeps / search.tuning.sweeps) ** search.tuning.growth
    most = min(MOST_WALKERS, MOST_ELEMENTS // search.encoding.width)
    return unit * max(1, round(min(affordable, most) / unit))


def fewest_walkers(search: Search) -> int:
    """One for each worker. But an evaluation budget gives one result with any workers, so it cannot go by them."""
    budget = search.budget
    evaluations = budget.limits.max_evaluations
    if evaluations is None:
        return 2 if budget.open_ended else budget.slots
    too_short_to_share = SLOW_COST_BUDGET < evaluations < 2 * search.tuning.melt * search.encoding.width
    return 1 if too_short_to_share else 2


def _without_stand_ins(*samples: Floats) -> list[Floats]:
    """Those that are not empty then. They share one bound, as a sample at random orders may hold little else."""
    low = min((np.quantile(rises, 0.1, method="lower") for rises in samples if len(rises)), default=0.0)
    return [kept for rises in samples if len(kept := rises[rises < STAND_IN_RATIO * low])]
