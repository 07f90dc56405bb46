"""What "auto" means, and how long a run takes that is given no limit."""

import math
import secrets
from typing import NamedTuple

from permqio import checks
from permqio.kernel.capabilities import BlackBox
from permqio.kernel.problem import Problem
from permqio.methods import exact
from permqio.methods.annealing import SimulatedAnnealing
from permqio.methods.guided import GuidedAnnealing
from permqio.methods.memetic import Memetic
from permqio.methods.population import PopulationAnnealing
from permqio.methods.substochastic import SubstochasticMonteCarlo
from permqio.methods.tempering import ParallelTempering
from permqio.search.budget import StoppingCriteria
from permqio.search.method import Method
from permqio.search.settings import Choices, Settings
from permqio.workers.backend import available_cores

METHODS: dict[str, type[Method]] = {
    method.name: method
    for method in (
        ParallelTempering,
        PopulationAnnealing,
        SubstochasticMonteCarlo,
        SimulatedAnnealing,
        Memetic,
        GuidedAnnealing,
        exact.Exact,
    )
}
SECONDS_PER_ELEMENT = 0.01
SHORTEST_DEFAULT, LONGEST_DEFAULT = 0.5, 30.0
LISTING_SHARE = 0.9


def check_method(method: str | Method) -> str | Method:
    return method if isinstance(method, Method) else checks.choice("method", method, ["auto", *METHODS])


def as_method(asked: str | Method, name: str) -> Method:
    """The user's own settings, or else the defaults of the method with this name."""
    return asked if isinstance(asked, Method) else METHODS[name]()


def default_time_limit(size: float) -> float:
    return min(max(SECONDS_PER_ELEMENT * size, SHORTEST_DEFAULT), LONGEST_DEFAULT)


class Listing(NamedTuple):
    time_limit: float
    seconds_per_call: float  # at the most, if all orders are to fit


def listing_in_doubt(problem: Problem, settings: Settings) -> Listing | None:
    """Where `auto` would list the orders of a function, though nobody knows yet how long a call takes."""
    limits = _in_force(problem, settings.limits)
    if settings.method != "auto" or not isinstance(problem, BlackBox) or not problem.order_encoding.log_states:
        return None
    if not (limits.time_limit and exact.is_quicker(problem, limits)):
        return None
    workers = settings.workers or (available_cores() if problem.compiled or settings.executor else 1)
    calls = math.exp(problem.order_encoding.log_states) / workers
    return Listing(limits.time_limit, LISTING_SHARE * limits.time_limit / calls)


def _in_force(problem: Problem, limits: StoppingCriteria) -> StoppingCriteria:
    return StoppingCriteria(time_limit=default_time_limit(problem.size)) if limits == StoppingCriteria() else limits


def choose(problem: Problem, settings: Settings, seconds_per_call: float = 0.0) -> Choices:
    """Settle all that was left open."""
    asked, limits = settings.method, _in_force(problem, settings.limits)
    default = None if limits == settings.limits else limits.time_limit
    name = asked.name if isinstance(asked, Method) else asked
    if name == "auto":
        listing = listing_in_doubt(problem, settings)
        too_slow = listing is not None and seconds_per_call > listing.seconds_per_call
        is_exact = exact.is_quicker(problem, limits) and not too_slow
        name = exact.Exact.name if is_exact else _best_search(problem, settings, limits)
    method = as_method(asked, name)
    # Nobody asked for all the orders of a function that may be slow, so there the default limit stays.
    if method.ends_by_itself and not (asked == "auto" and isinstance(problem, BlackBox)):
        default = None
    seed = secrets.randbits(32) if settings.seed is None else settings.seed
    return Choices(seed, name, method.step_for(problem, settings.step), default)


def _best_search(problem: Problem, settings: Settings, limits: StoppingCriteria) -> str:
    if GuidedAnnealing.suits(problem, settings.step):
        return GuidedAnnealing.name
    step = Memetic.step_for(problem, settings.step)
    # An evaluation budget gives one result with any workers, so it cannot go by them.
    workers = 1 if limits.max_evaluations else settings.workers or available_cores()
    in_time = (limits.time_limit or math.inf) * problem.tuning(step).speed * workers
    evaluations = min(in_time, limits.max_evaluations or limits.patience or math.inf)
    if evaluations > problem.breeding(step).worthwhile:
        return Memetic.name
    return ParallelTempering.name if problem.search_defaults().reheat else PopulationAnnealing.name
