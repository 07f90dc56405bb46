"""Parallel tempering (section 3.1 of the paper)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permqio import checks
from permqio.arrays import Array, Floats, Ints
from permqio.kernel.batch import Walkers
from permqio.search import temperatures
from permqio.search.calibration import Calibration, fewest_walkers
from permqio.search.context import Search
from permqio.search.method import Method

LADDERS = ("geometric", "inverse-linear", "energy", "feedback")
ROUNDS = 2000
FEWEST_ROUNDS = 150
"""A replica moves one rung a round at most, so with fewer it would hardly cross the ladder."""
FEWEST_REPLICAS, MOST_REPLICAS = 4, 24
RETUNE_AT = (0.06, 0.12, 0.2, 0.3, 0.4, 0.5)
"""The shares of the budget at which a ladder that adapts is respaced. After the last, the replicas sample."""

# The end of the ladder that a replica touched last. One that has yet to touch the hot end is on no trip.
NEITHER, HOT, COLD = 0, 1, 2


@dataclass
class Ladder:
    """Row i of `walkers` is the replica at `temperatures[i]`, hot to cold. Counts are since the last retune."""

    walkers: Walkers
    temperatures: Floats
    last_end: Ints
    swap_odds: Floats  # For each gap, the sum over rounds of its probability of a swap.
    visits: Floats  # For each rung, the rounds with a replica from NEITHER, HOT and COLD.
    rounds: int = 0
    round_trips: int = 0
    retunes: int = 0

    @property
    def swap_rates(self) -> Floats:
        return self.swap_odds / max(self.rounds, 1)

    @property
    def from_hot(self) -> Floats:
        """The share of each rung's visitors that came from the hot end."""
        share: Floats = self.visits[:, HOT] / np.maximum(self.visits[:, HOT] + self.visits[:, COLD], 1)
        return share


def swap_probabilities(ladder: Floats, energies: Floats) -> Floats:
    """min(1, exp(Δβ ΔE)) for each pair of neighbours. Two forbidden orders are level."""
    with np.errstate(invalid="ignore", over="ignore"):
        exponent = np.diff(1 / ladder) * np.diff(energies)
    return np.exp(np.fmin(exponent, 0.0))


def quota(search: Search, replicas: int) -> int:
    """Each replica's evaluations between swaps. Where no clock runs, short rounds cost nothing that is counted."""
    usual = search.quota(replicas, ROUNDS)
    if search.budget.timed or search.hops:
        return usual
    return min(usual, max(int(search.budget.stage_size / replicas / FEWEST_ROUNDS), search.encoding.width))


@dataclass(frozen=True, kw_only=True)
class ParallelTempering(Method):
    """Replicas on a ladder of fixed temperatures, which trade places with their neighbours."""

    name: ClassVar[str] = "pt"
    State: ClassVar[type] = Ladder

    ladder: str = "geometric"
    """How the rungs are spaced: "geometric", "inverse-linear", "energy" or "feedback"."""
    steps: int | None = None
    """The steps that each replica takes between swaps."""

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.choice("ladder", self.ladder, LADDERS)

    def start(self, search: Search, calibration: Calibration) -> Ladder:
        unit = fewest_walkers(search)
        count = self.population or unit * -(
            -min(max(calibration.population(search), FEWEST_REPLICAS), MOST_REPLICAS) // unit
        )
        space = temperatures.inverse_linear if self.ladder == "inverse-linear" else temperatures.geometric
        ladder = space(*self.ends(*calibration.temperatures(search, count)), count)
        walkers = calibration.walkers(search, count)
        return Ladder(walkers, ladder, np.full(count, NEITHER), np.zeros(count - 1), np.zeros((count, 3)))

    def round(self, search: Search, state: Ladder) -> None:
        if self.steps is None:
            batch = search.advance(state.walkers, state.temperatures, quota=quota(search, len(state.walkers)))
        else:
            batch = search.advance(state.walkers, state.temperatures, steps=self.steps)
        odds = swap_probabilities(state.temperatures, batch.walkers.costs)
        # Even and odd gaps take turns, so a replica on its way keeps its direction.
        gaps = np.arange(state.rounds % 2, len(odds), 2)
        gaps = gaps[search.random.random(len(gaps)) < odds[gaps]]
        rows = np.arange(len(state.walkers))
        rows[gaps], rows[gaps + 1] = gaps + 1, gaps
        state.walkers = batch.walkers[rows]

        ends = state.last_end = state.last_end[rows]
        state.round_trips += int(ends[0] == COLD and len(ends) > 1)
        ends[0] = HOT
        if ends[-1] == HOT:
            ends[-1] = COLD
        state.visits[np.arange(len(ends)), ends] += 1
        state.swap_odds += odds
        state.rounds += 1
        due = state.retunes < len(RETUNE_AT) and search.budget.progress >= RETUNE_AT[state.retunes]
        if due and self.ladder in ("energy", "feedback") and state.rounds >= 2 * len(ends) > 4:
            self._retune(state)

    def _retune(self, state: Ladder) -> None:
        # Feedback needs replicas that have been to both ends, and equal swap rates are how they get there.
        if self.ladder == "feedback" and state.round_trips >= len(state.walkers):
            state.temperatures = temperatures.feedback_optimised(state.temperatures, state.from_hot)
        else:
            state.temperatures = temperatures.energy_based(state.temperatures, state.swap_rates)
        state.swap_odds[:], state.visits[:] = 0, 0
        state.rounds = state.round_trips = 0
        state.retunes += 1

    def diagnostics(self, state: Ladder) -> dict[str, Array]:
        return {
            "temperature": state.temperatures,
            "swap_rate": state.swap_rates,
            "from_hot": state.from_hot,
            "round_trips": np.array(state.round_trips),
            "rounds": np.array(state.rounds),
        }
