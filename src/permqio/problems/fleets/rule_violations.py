"""The rules that a plan can break."""

import enum
from typing import NamedTuple, Self


class Rule(enum.StrEnum):
    LEG = "leg"
    CAPACITY = "capacity"
    WINDOW = "window"
    SHIFT = "shift"
    DURATION = "duration"
    DISTANCE = "distance"
    ENERGY = "energy"
    ALLOWED = "allowed"
    RELOAD = "reload"
    PAIR = "pair"
    BEFORE = "before"
    BREAK = "break"
    BREAK_LOAD = "break_load"
    STOPS = "stops"
    DRIVING = "driving"
    RANK = "rank"
    TOGETHER = "together"
    ALL_OR_NONE = "all_or_none"

    def __repr__(self) -> str:
        return repr(self.value)


_SENTENCES = {
    Rule.LEG: "has no road to node {}",
    Rule.CAPACITY: "is overloaded on leaving node {}",
    Rule.WINDOW: "comes to node {} after it has closed",
    Rule.SHIFT: "ends after its shift, at node {}",
    Rule.DURATION: "is out for too long by node {}",
    Rule.DISTANCE: "has passed its range by node {}",
    Rule.ENERGY: "has run out of energy by node {}",
    Rule.ALLOWED: "may not serve node {}",
    Rule.RELOAD: "may not reload at node {}, or not so often",
    Rule.PAIR: "serves node {} without the other end of its pair, or in the wrong sequence",
    Rule.BEFORE: "serves node {} out of sequence, or apart from the stops that it is linked to",
    Rule.BREAK: "misses the window of a break, after node {}",
    Rule.BREAK_LOAD: "has too much on board for a break, after node {}",
    Rule.STOPS: "has too many stops, from node {} on",
    Rule.DRIVING: "has driven for too long by node {}",
    Rule.RANK: "serves node {} too early or too late in its route",
    Rule.TOGETHER: "serves node {} apart from the stops that must share a vehicle with it",
    Rule.ALL_OR_NONE: "serves node {}, though another stop that goes with it is not served",
}


class _Where(NamedTuple):
    rule: Rule
    vehicle: int
    node: int


class RuleViolation(_Where):
    """A rule that a plan breaks. It unpacks as `rule`, `vehicle` and `node`, and `str` gives a sentence.

    Attributes:
        position: Where it shows, as an index of the journey's `nodes`.
        value: What the plan comes to: a load, a time, a distance or an energy. 1 for a rule that has no measure.
        limit: The most that the rule allows, with any lateness or overtime. 0 for a rule that has no measure.
        dimension: For a capacity or a break's load, which of the amounts. For a break, which of the vehicle's.
    """

    position: int
    value: float
    limit: float
    dimension: int

    @classmethod
    def at(
        cls, rule: Rule, vehicle: int, node: int, position: int, value: float = 1, limit: float = 0, dimension: int = 0
    ) -> Self:
        violation = cls(rule, vehicle, node)
        violation.position, violation.dimension = position, dimension
        violation.value, violation.limit = float(value), float(limit)
        return violation

    @property
    def amount(self) -> float:
        """By how much the limit is passed."""
        return self.value - self.limit

    def __str__(self) -> str:
        return f"vehicle {self.vehicle} {_SENTENCES[self.rule].format(self.node)}"
