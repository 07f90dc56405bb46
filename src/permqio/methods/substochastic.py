"""Substochastic Monte Carlo (section 3.3 of the paper, with the time step of Jarret, Jordan and Lackey, 2016).

The walkers follow the lowest eigenvector of H = aL + bW, where L takes a blind step at unit rate and W is the cost.
Only a / b matters. It has the cost's units and falls like a temperature, so `hot` and `cold` are its two ends.
The law itself is `kernel.swarm.time_step`.
"""

from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from permqio.arrays import Array, Ints
from permqio.kernel.batch import SWARM, Walkers
from permqio.kernel.problem import Problem
from permqio.methods.annealing import Cooling
from permqio.search.calibration import MOST_ELEMENTS, Calibration, fewest_walkers
from permqio.search.context import Search
from permqio.search.method import Method
from permqio.search.temperatures import cooled
from permqio.workers.backend import Backend
from permqio.workers.kernel_runner import new_batch
from permqio.workers.spreading import turn_kernel

ROUNDS = 200
MOST_WALKERS = 2000
OVERFLOW = 4
"""Births beyond this many times the nominal population are dropped."""


class Pace(NamedTuple):
    """`hot` and `cold` are a / b as multiples of the median rise that a step from a quenched order makes."""

    hot: float
    cold: float
    sweeps: float  # The steps per element that each walker is to get. The rest of the budget buys walkers.
    fewest: int = 4  # Walkers for each worker. A smaller swarm loses its good walkers by chance.


# The mean energy settles about a / b above the best walker's. A rich step leaves a valley in a move or two, and that is
# high enough. Adjacent swaps have to climb many rises in a row.
PACES = {
    "adjacent": Pace(20, 3, sweeps=8),
    "local": Pace(1, 0.3, sweeps=3),
    "hop": Pace(1, 0.3, sweeps=1, fewest=10),
}


@dataclass(kw_only=True)
class Swarms(Cooling):
    size: int  # N0, the size that each swarm stays near
    counts: Ints | None = None  # The walkers of each swarm. None stands for one swarm of all.


def first_walkers(search: Search, calibration: Calibration, count: int) -> Walkers:
    """Random walkers, as in the paper, unless they could never get as far as calibration's pilots have come."""
    if search.hops or calibration.sweeps(search) >= count or not len(calibration.pilots):
        return calibration.walkers(search, count)
    return calibration.pilots[np.arange(count) % len(calibration.pilots)]


@dataclass(frozen=True, kw_only=True)
class SubstochasticMonteCarlo(Method):
    """Walkers that step blindly, stay, die above an energy threshold, or spawn below it.

    A swarm's walkers meet after every step, so one thread runs it. By default a built-in problem has a swarm for each
    worker, and they never meet.
    """

    name: ClassVar[str] = "ssmc"
    State: ClassVar[type] = Swarms
    swarms: ClassVar[bool] = True
    selects_optima: ClassVar[bool] = True

    def warm_up(self, problem: Problem, backend: Backend) -> float:
        if backend.slots > 1:
            turn_kernel()
        return super().warm_up(problem, backend)

    def start(self, search: Search, calibration: Calibration) -> Swarms:
        pace, workers = PACES[search.job.step], fewest_walkers(search)
        swarms = 1 if self.population or search.black_box else workers
        affordable = min(calibration.sweeps(search) / pace.sweeps, MOST_WALKERS, MOST_ELEMENTS / search.encoding.width)
        size = self.population or int(max(affordable, pace.fewest * workers) / swarms)
        hot, cold = self.ends(pace.hot * calibration.usual_rise, pace.cold * calibration.usual_rise)
        walkers = first_walkers(search, calibration, swarms * size)
        return Swarms(walkers, hot, cold, search.budget.progress, size=size, counts=np.full(swarms, size))

    def round(self, search: Search, state: Swarms) -> None:
        if not state.walkers.evaluated:
            state.walkers = search.evaluate(state.walkers)
            return
        counts = np.array([len(state.walkers)]) if state.counts is None else state.counts
        ratio, room = cooled(state.hot, state.cold, state.progress(search)), np.arange(OVERFLOW * state.size)
        alive = (room < counts[:, None]).ravel()
        batch = new_batch(np.zeros((len(alive), search.encoding.width), np.int32), 1, 0)
        batch.orders[alive], batch.tickets["cost"][alive] = state.walkers.orders, state.walkers.costs
        swarms = np.zeros(len(counts), SWARM)
        swarms["ratio"], swarms["size"], swarms["count"] = ratio, state.size, counts
        batch = search.advance_swarms(replace(batch, swarms=swarms), search.quota(len(counts), ROUNDS))

        state.counts = batch.swarms["count"].copy()
        state.walkers = batch.walkers[(room < state.counts[:, None]).ravel()]
        state.rounds += 1
        if ran := batch.swarms[batch.swarms["spent"] > 0][["mean_energy", "threshold"]].tolist():
            state.log.add(ratio, *np.mean(ran, axis=0), len(state.walkers))

    def diagnostics(self, state: Swarms) -> dict[str, Array]:
        return state.log.columns("ratio", "mean_energy", "threshold", "population")
