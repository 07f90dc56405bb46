"""What a problem says of how it is best searched. It is all data, which the methods read."""

import math
from dataclasses import dataclass

from permqio.kernel.workspace import RANDOM_KINDS


@dataclass(frozen=True)
class SearchDefaults:
    """What "auto" goes by."""

    step: str = "local"
    strong_hops: bool = False
    """Whether a hop is a whole search, such as a tabu search. Methods that select among local optima then take hops."""
    reheat: bool = False
    """Whether cooling many times over does better than one slow cooling."""


@dataclass(frozen=True)
class Tuning:
    """How one step suits one kind of problem. Nothing here has the cost's units."""

    hot: float = 0.3
    """The share of uphill steps to accept at first."""
    cold: float = 0.001
    """The share to accept at last, from a quenched state."""
    sweeps: float = 1000
    """The steps per element that one walker can put to use. A larger budget buys more walkers."""
    growth: float = 0.6
    """The population is the budget, in such walkers, to this power. The rest buys slower cooling."""
    melt: float = 1e-9
    """With fewer steps per element than this, a walker could not recover from the hot end, and starts colder."""
    speed: float = 1e7
    """Roughly the evaluations a second. It sizes the rounds of an evaluation budget, which no clock may affect."""
    visit: int = 1
    """The fewest evaluations that are worth loading a walker for."""
    kinds: int = RANDOM_KINDS
    """The kinds of move that the workspace proposes."""
    by_median: bool = False
    """Take `hot` and `cold` as multiples of the median rise. A rate rests on the few smallest, and so is noisy."""
    may_be_coarse: bool = False
    """Cool further if the cost turns out to move in a few large steps."""


@dataclass(frozen=True)
class Breeding:
    """The parameters of the memetic method for one kind of problem, with one step."""

    life: float
    """The evaluations of a child's walk after its crossover, at the least."""
    generations: float = 50
    """How many a population needs, at the least. A larger budget buys more members, and more or longer lives."""
    growth: float = 0.5
    """The population is the budget, in such lineages, to this power."""
    ageing: float = 0.0
    """The same for the length of a life."""
    most: int = 100
    """The largest population. A budget that could afford more is spent on restarts."""
    spacing: float | None = 0.3
    """The distance that members keep at first, as a share of the founders'. With None, the crossover must keep them
    different and never do harm, and each child takes its parent's place."""
    reach: int = 1
    """The most that one diversity feature, of `Problem.traits`, adds to the distance between two orders."""
    steps: int | None = None
    """The steps that a child takes, if not as many as its life allows."""
    founding: float = 0.0
    """The share of the budget that the founders get, in one round, for `construct` to make the most of."""
    temperatures: int = 1
    """How many a child cools through, from the population's down to the cold end."""
    ends: tuple[float, float] | None = None
    """The hot and cold ends as multiples of the median rise, if not those of the step's tuning."""
    worthwhile: float = math.inf
    """The evaluations from which `auto` takes this method."""
