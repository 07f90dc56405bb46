"""Simulated annealing, the baseline, and the cooling that population annealing shares with it."""

from dataclasses import dataclass, field
from typing import ClassVar

from permqio.arrays import Array
from permqio.kernel.batch import Walkers
from permqio.search.calibration import Calibration, fewest_walkers
from permqio.search.context import Search
from permqio.search.method import Method
from permqio.search.series import Series
from permqio.search.temperatures import cooled

ROUNDS = 100
"""Enough temperatures for selection to act gently, and few enough for the time between rounds to be small."""
SETTLING_SHARE, SETTLING_FACTOR = 0.03, 0.25
"""The last share of a calibrated schedule is colder by this factor, so that walkers settle into their minima."""


@dataclass
class Cooling:
    walkers: Walkers
    hot: float
    cold: float
    begun_at: float  # The share of the budget that calibration took.
    rounds: int = 0
    log: Series = field(default_factory=Series)

    def progress(self, search: Search) -> float:
        return max(search.budget.progress - self.begun_at, 0) / max(1 - self.begun_at, 1e-9)


@dataclass(frozen=True, kw_only=True)
class Annealing(Method):
    """A geometric schedule that fits the budget, unless `temperatures` and `steps` are both given."""

    temperatures: int | None = None
    """How many temperatures. By default each round has a new one."""
    steps: int | None = None
    """The steps that each walker takes in a round."""

    @property
    def ends_by_itself(self) -> bool:
        return self.temperatures is not None and self.steps is not None

    def finished(self, state: Cooling) -> bool:
        return self.ends_by_itself and state.rounds == self.temperatures

    def temperature(self, search: Search, state: Cooling) -> float:
        progress = state.progress(search)
        if self.temperatures is not None:
            last = self.temperatures - 1
            level = state.rounds if self.ends_by_itself else min(int(progress * self.temperatures), last)
            progress = level / last if last else 1.0
        elif self.cold is None and progress > 1 - SETTLING_SHARE:
            return state.cold * SETTLING_FACTOR
        return cooled(state.hot, state.cold, progress)

    def sweep(self, search: Search, walkers: Walkers, temperature: float) -> Walkers:
        if self.steps is not None:
            return search.advance(walkers, temperature, steps=self.steps).walkers
        quota = search.quota(len(walkers), self.temperatures or ROUNDS)
        return search.advance(walkers, temperature, quota=quota).walkers


@dataclass(frozen=True, kw_only=True)
class SimulatedAnnealing(Annealing):
    """Walkers that cool side by side and never meet. By default there is one for each worker."""

    name: ClassVar[str] = "sa"
    State: ClassVar[type] = Cooling

    def start(self, search: Search, calibration: Calibration) -> Cooling:
        count = self.population or fewest_walkers(search)
        hot, cold = self.ends(*calibration.temperatures(search, count))
        return Cooling(calibration.walkers(search, count), hot, cold, search.budget.progress)

    def round(self, search: Search, state: Cooling) -> None:
        temperature = self.temperature(search, state)
        state.walkers = self.sweep(search, state.walkers, temperature)
        state.rounds += 1
        state.log.add(temperature, state.walkers.costs.mean())

    def diagnostics(self, state: Cooling) -> dict[str, Array]:
        return state.log.columns("temperature", "mean_energy")
