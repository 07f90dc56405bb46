"""Guided annealing, for a function. It is not one of the paper's methods, and samples no distribution."""

import math
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.kernel.batch import Walkers
from permqio.kernel.capabilities import BlackBox
from permqio.kernel.memory import Memory, cells_for
from permqio.kernel.problem import Problem
from permqio.methods.population import copies, weights
from permqio.search.adaptive_cooling import GAP_RATIO, AdaptiveCooling
from permqio.search.calibration import Calibration, affordable_walkers, fewest_walkers
from permqio.search.context import Search
from permqio.search.method import Method
from permqio.search.operator_selection import GuidedOperatorSelection
from permqio.search.series import Series

FIRST_ORDERS = 5
"""Enough random orders to show what one usually costs."""
ROUNDS, FIRST_QUOTA, QUOTA_GROWTH = 32, 12, 0.3
"""Rounds begin short, while most is to be learnt, and grow with the evaluations that have been spent."""
FIRST_ROUND_SHARE = 0.1
"""Under a time limit, no round is shorter than this share of the workers' shortest."""
SAMPLES = 2000
SELECT_FROM = 0.1
"""Before this share of the budget the temperature is still being found, and walkers are not compared."""
TIMING_EVALUATIONS, TIMING_SHARE = 4000, 0.02
"""Under a time limit, the cost is timed for either of these before the run is planned."""
QUICK_RATE = 5e5
"""Evaluations a second. The models take longer than such a cost does."""
MOST_PASSES, MOST_QUICK_PASSES = 2000, 30
"""The longest runs that are worth screening, in n² evaluations, for any cost and for a quick one."""
MOST_CELLS = 2**21
"""In all walkers' tables, which are copied in each round."""
CEILING, HIGHEST_CEILING = 20, 1e30
"""The largest change that is believed, in usual changes, and so that sums of them fit in 32 bits."""


@dataclass
class GuidedState:
    walkers: Walkers
    memory: Memory
    planned: bool = False
    beta: float = 0.0  # The highest at which the walkers were compared.
    spent: int = 0
    cooling: AdaptiveCooling = field(default_factory=AdaptiveCooling, metadata={"saved_as": "thermostat"})
    operators: GuidedOperatorSelection = field(
        default_factory=GuidedOperatorSelection, metadata={"saved_as": "repertoire"}
    )
    log: Series = field(default_factory=Series)


@dataclass(frozen=True, kw_only=True)
class GuidedAnnealing(Method):
    """Annealing that learns, as it goes, its temperatures, its kind of move, and which moves are not worth a call."""

    name: ClassVar[str] = "guided"
    State: ClassVar[type] = GuidedState
    guided: ClassVar[bool] = True

    @staticmethod
    def suits(problem: Problem, step: str) -> bool:
        return isinstance(problem, BlackBox) and step in ("auto", "local")

    @classmethod
    def step_for(cls, problem: Problem, asked: str) -> str:
        step = super().step_for(problem, asked)
        if not cls.suits(problem, step):
            given = f"a {type(problem).__name__} with the {step} step"
            raise InputError(f"the guided method takes a function with the local step, not {given}")
        return step

    @property
    def needs_calibration(self) -> bool:
        return False

    def start(self, search: Search, calibration: Calibration) -> GuidedState:
        # Until the cost has been timed, nobody knows what a time limit will buy.
        count = _affordable(search) if search.budget.limits.time_limit is None else fewest_walkers(search)
        count = self.population or count
        return GuidedState(calibration.walkers(search, count), Memory.blank(count, 0))

    def round(self, search: Search, state: GuidedState) -> None:
        if not state.walkers.evaluated:
            walkers = search.evaluate(state.walkers + search.fresh(max(FIRST_ORDERS - len(state.walkers), 0)))
            state.cooling.find_top(walkers.costs)
            state.walkers = walkers[np.argsort(walkers.costs, kind="stable")[: len(state.walkers)]]
        elif not state.planned and _knows_its_length(search, state):
            self._plan(search, state)
        else:
            self._sweep(search, state)

    def _plan(self, search: Search, state: GuidedState) -> None:
        """Settle how many walkers there are, and whether they screen their moves."""
        budget, size = search.budget, search.encoding.width
        count = self.population or _affordable(search)
        quick = budget.timed and budget.spent.rate > QUICK_RATE
        short = budget.stage_size < (MOST_QUICK_PASSES if quick else MOST_PASSES) * size**2
        state.walkers = state.walkers[np.arange(count) % len(state.walkers)]
        state.memory = Memory.blank(count, cells_for(size) if short and count * cells_for(size) <= MOST_CELLS else 0)
        state.planned = True

    def _sweep(self, search: Search, state: GuidedState) -> None:
        count, cooling, usual_change = len(state.walkers), state.cooling, state.cooling.usual_change
        temperature = min(max(cooling.temperature, self.cold or 0.0), self.hot or math.inf)
        beta = max(1 / temperature, state.beta) if temperature and search.budget.progress > SELECT_FROM else 0.0
        parents = _selected(search, state, beta)
        memory = state.memory[parents]
        memory.notes["passed"], memory.notes["ceiling"] = 0, min(CEILING * usual_change, HIGHEST_CEILING)
        search.operators.table = state.operators.table(memory.notes)
        quota = _quota(search, state)
        samples = min(quota, math.ceil(SAMPLES / count))
        batch = search.advance(state.walkers[parents], temperature, quota=quota, samples=samples, memory=memory)

        passed = float(batch.notes["passed"].sum())
        state.walkers, state.memory, state.beta = batch.walkers, Memory(batch.notes, batch.beliefs), beta
        state.spent += batch.spent
        state.operators.learn(batch)
        cooling.adjust(search, batch, passed)
        if cooling.usual_change < usual_change / GAP_RATIO:  # What was learnt on the upper scale would drown the lower.
            state.memory, state.operators = Memory.blank(*batch.beliefs.shape[:2]), GuidedOperatorSelection()
        if temperature:
            state.log.add(temperature, state.walkers.costs.mean(), passed / max(passed + batch.spent, 1))

    def diagnostics(self, state: GuidedState) -> dict[str, Array]:
        return state.log.columns("temperature", "mean_energy", "passed_over")


def _affordable(search: Search) -> int:
    return affordable_walkers(search, search.budget.stage_size / search.encoding.width)


def _knows_its_length(search: Search, state: GuidedState) -> bool:
    budget = search.budget
    return not budget.timed or state.spent >= min(TIMING_EVALUATIONS, TIMING_SHARE * budget.stage_size)


def _quota(search: Search, state: GuidedState) -> int:
    budget, count = search.budget, len(state.walkers)
    least = FIRST_ROUND_SHARE * search.backend.shortest_round * budget.spent.rate if budget.timed else 0.0
    grown = round(max(QUOTA_GROWTH * state.spent / count, least))
    return max(min(search.quota(count, ROUNDS), grown), FIRST_QUOTA)


def _selected(search: Search, state: GuidedState, beta: float) -> Ints:
    """The parent of each walker of the next round, as in population annealing."""
    rows = np.arange(len(state.walkers))
    if len(rows) == 1 or not 0 < state.beta < beta:
        return rows
    return np.repeat(rows, copies(weights(state.walkers.costs, beta - state.beta)[0], len(rows), search.random))
