"""A memetic algorithm: crossover, and then a walk for each child. It is not the paper's, and samples nothing.

Members keep a distance from each other that shrinks to zero with the budget, as in Lugo, Segura and Miranda (2022).
"""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from permqio.arrays import Array, Ints
from permqio.compiler.cache import compile_kernel
from permqio.kernel.batch import UNLIMITED, Walkers
from permqio.kernel.diversity import select_diverse
from permqio.kernel.parameters import Breeding
from permqio.kernel.problem import Problem
from permqio.search.calibration import MOST_ELEMENTS, Calibration, fewest_walkers
from permqio.search.context import Search
from permqio.search.method import Method
from permqio.search.series import Series
from permqio.search.temperatures import cooled
from permqio.workers.backend import Backend

LAST_RESTART = 0.85
"""Later in the budget than this, a new population would get nowhere."""
PAIRS_MEASURED = 8
"""Enough to tell how far apart the members are."""


@dataclass
class Epoch:
    """One population, from its founders to when it has come together."""

    offspring: Walkers = field(metadata={"saved_as": "young"})
    offspring_bests: Walkers = field(metadata={"saved_as": "peaks"})  # The best that each child has been.
    parents: Walkers = field(metadata={"saved_as": "members"})  # Founders have none.
    begun_at: float
    span: float  # The share of the budget that it has.
    life: int  # The evaluations of one child's walk.
    age: int = 0
    founders_distance: float = 0.0

    def progress(self, search: Search) -> float:
        return min(max(search.budget.progress - self.begun_at, 0) / self.span, 1.0)


@dataclass
class MemeticState:
    epoch: Epoch
    hot: float
    cold: float
    generations: int = 0
    restarts: int = 0
    log: Series = field(default_factory=Series)

    @property
    def walkers(self) -> Walkers:
        return self.epoch.offspring


def survivors(features: Array, reach: int, spacing: float, count: int) -> Ints:
    """By diversity features that are sorted by cost: the best more than `spacing` apart, then the most different."""
    chosen = np.zeros(count, np.int64)
    arguments = (np.ascontiguousarray(features, np.int32), int(reach), float(spacing), np.full(len(features), np.inf))
    compile_kernel(select_diverse, *arguments, chosen)(*arguments, chosen)
    return chosen


def usual_distance(problem: Problem, breeding: Breeding, orders: Array) -> float:
    features = problem.traits(orders[:: max(len(orders) // PAIRS_MEASURED, 1)])
    return float(np.minimum(np.abs(features - np.roll(features, 1, axis=0)), breeding.reach).sum(axis=1).mean())


def mates(count: int, random: np.random.Generator) -> Ints:
    """Each member's successor in a random ring, so that each gives once and takes once."""
    ring = random.permutation(count)
    return np.roll(ring, 1)[np.argsort(ring)]


@dataclass(frozen=True, kw_only=True)
class Memetic(Method):
    """Each generation, every member has a crossover with another. The child walks at a temperature that falls."""

    name: ClassVar[str] = "memetic"
    State: ClassVar[type] = MemeticState
    uses_crossover: ClassVar[bool] = True
    selects_optima: ClassVar[bool] = True

    @property
    def pilots(self) -> None:
        return None

    def warm_up(self, problem: Problem, backend: Backend) -> float:
        survivors(np.zeros((1, 1)), 1, 0, 1)
        return super().warm_up(problem, backend)

    def start(self, search: Search, calibration: Calibration) -> MemeticState:
        breeding = search.problem.breeding(search.job.step)
        size, span, life = self._plan(search, breeding)
        hot, cold = calibration.temperatures(search, 1)
        if breeding.ends is not None:
            hot, cold = (share * calibration.usual_rise for share in breeding.ends)
        # The pilots had little to be built with, so of them only the user's own order is worth a founder's place.
        pilots = int(search.initial is not None) if breeding.founding else size
        founders = calibration.walkers(search, pilots) + search.fresh(size - pilots)
        return MemeticState(_founded(search, founders, span, life), *self.ends(hot, cold))

    def _plan(self, search: Search, breeding: Breeding) -> tuple[int, float, int]:
        """The population, its share of the budget, and the length of a life."""
        left, unit = max(1 - search.budget.progress, 1e-9), fewest_walkers(search)
        lineages = max(search.budget.stage_size * left / (breeding.life * breeding.generations), 1e-9)
        most = max(breeding.most, unit)
        epochs = max(int(lineages / most ** (1 / breeding.growth)), 1)
        lineages /= epochs
        affordable = min(lineages**breeding.growth, most, MOST_ELEMENTS / search.encoding.width)
        size = self.population or max(unit * max(round(affordable / unit), 1), 2)
        # Where even the fewest cannot have their generations, their lives are cut short.
        life = breeding.life * min(max(lineages, 1) ** breeding.ageing, max(lineages / size, 0.1))
        return size, left / epochs, max(int(life), 1)

    def round(self, search: Search, state: MemeticState) -> None:
        epoch, breeding = state.epoch, search.problem.breeding(search.job.step)
        count, progress = len(epoch.offspring), epoch.progress(search)
        if breeding.temperatures > 1:
            progress += (1 - progress) * min(epoch.age / epoch.life / (1 - 1 / breeding.temperatures), 1)
        quota = min(-(-epoch.life // breeding.temperatures), epoch.life - epoch.age, search.quota(count, 1))
        steps, founders = UNLIMITED, not len(epoch.parents)
        if founders and breeding.founding:
            quota, steps = max(int(breeding.founding * epoch.span * search.budget.stage_size / count), epoch.life), 1
        elif breeding.steps is not None:
            quota, steps = UNLIMITED, breeding.steps
        batch = search.advance(
            epoch.offspring,
            cooled(state.hot, state.cold, progress),
            quota=quota,
            steps=steps,
            mates=None if founders or epoch.age else mates(count, search.random),
            own_bests=breeding.spacing is not None,
        )
        better = batch.tickets["best"] < epoch.offspring_bests.costs
        if breeding.spacing is not None:
            epoch.offspring_bests.orders[better], epoch.offspring_bests.costs[better] = (
                batch.bests[better],
                batch.tickets["best"][better],
            )
        epoch.offspring, epoch.age = batch.walkers, epoch.age + quota
        if epoch.age >= epoch.life:
            self._next_generation(search, state, breeding)

    def _next_generation(self, search: Search, state: MemeticState, breeding: Breeding) -> None:
        epoch, problem, members = state.epoch, search.problem, state.epoch.offspring
        if breeding.spacing is not None:
            rivals = (
                epoch.offspring_bests + epoch.parents
            )  # A child wins a tie, so that the population drifts over plateaus.
            rivals = rivals[np.argsort(rivals.costs, kind="stable")]
            spacing = breeding.spacing * epoch.founders_distance * (1 - epoch.progress(search))
            members = rivals[survivors(problem.traits(rivals.orders), breeding.reach, spacing, len(members))]
        distance = usual_distance(problem, breeding, members.orders)
        if not len(epoch.parents):
            epoch.founders_distance = distance
        epoch.parents, epoch.offspring, epoch.offspring_bests, epoch.age = members, members, _unproven(members), 0
        state.generations += 1
        state.log.add(state.generations, members.costs.mean(), members.costs.min(), distance, len(members))

        stalled = len(members) > PAIRS_MEASURED and not distance
        if (stalled or epoch.progress(search) == 1) and search.budget.progress < LAST_RESTART:
            size, span, life = self._plan(search, breeding)
            state.epoch = _founded(search, search.fresh(size), span, life)
            state.restarts += 1

    def diagnostics(self, state: MemeticState) -> dict[str, Array]:
        columns = state.log.columns("generation", "mean_energy", "least_energy", "distance", "population")
        return {**columns, "restarts": np.array(state.restarts)}


def _founded(search: Search, founders: Walkers, span: float, life: int) -> Epoch:
    return Epoch(founders, _unproven(founders), founders[:0], search.budget.progress, span, life)


def _unproven(offspring: Walkers) -> Walkers:
    return Walkers(offspring.orders.copy(), np.full(len(offspring), np.inf))
