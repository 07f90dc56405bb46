"""A kind of vehicle, as the user describes it."""

import copy
import math
import numbers
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks
from permqio.errors import InputError
from permqio.problems.fleets.breaks import Break, checked_breaks
from permqio.problems.fleets.windows import with_both_ends

Node = Any
"""A row of the fleet's tables, or its label."""
OPEN = "open"

_LIMITS = ("max_duration", "max_distance", "max_energy", "max_driving")
_AMOUNTS = ("fixed_cost", "time_cost", "energy_cost", "driving_cost", "service_cost", "share")
_TIMES = ("reload_time", "loading_time", "overtime", "break_duration", "driven_since_break")


@dataclass(frozen=True, kw_only=True, eq=False)
class VehicleType:
    """`count` vehicles that are alike. One that is used costs

        fixed_cost + distance_cost · distance + time_cost · duration + energy_cost · energy,

    where a leg's energy is (weight + load on board) · coefficients[i, j] + resistance[i, j]. Any `driving_cost`,
    `service_cost` and `overtime_cost` come on top.
    """

    count: int = 1
    capacity: float | Sequence[float] = math.inf
    """A number, or one for each amount."""
    start: Node = 0
    """A node, or "open" for the first stop. 0 is the first node, unless it is another's label."""
    end: Node = None
    """A node, or "open" for the last stop. By default the start."""
    shift: tuple[float, float] = (0.0, math.inf)
    max_duration: float = math.inf
    """From leaving, which may be later than the shift begins, to the end."""
    max_distance: float = math.inf
    max_energy: float = math.inf
    weight: float | None = None
    """Its own. Without one it uses no energy."""
    distances: ArrayLike | None = field(default=None, repr=False)
    """Along its own roads, with `inf` for a leg that it cannot drive. By default the fleet's."""
    coefficients: ArrayLike | None = field(default=None, repr=False)
    """By default its distances. Types that are given the same array share one copy of it."""
    resistance: ArrayLike | None = field(default=None, repr=False)
    durations: ArrayLike | None = field(default=None, repr=False)
    """By default the fleet's, or its distances if the fleet has none."""
    fixed_cost: float = 0.0
    distance_cost: float | None = None
    """By default 1, or 0 for a vehicle with a weight."""
    time_cost: float = 0.0
    energy_cost: float = 1.0
    allowed: Sequence[Node] | None = field(default=None, repr=False)
    """The stops that it may serve, as a list or as a mask over the nodes. By default all."""
    reloads: float = 0
    """How often it may go back for more. `inf` is any number of times."""
    reload_depots: Sequence[Node] | None = None
    """By default the start."""
    reload_time: float = 0.0
    loading_time: float = 0.0
    """At the start. It is part of the shift, and of the duration."""
    breaks: Sequence[Break] = ()
    """Taken in this sequence."""
    break_after: float = math.inf
    """The most driving between two breaks of `break_duration`. One of `breaks` that is as long counts too."""
    break_duration: float = 0.0
    driven_since_break: float = 0.0
    """By the time that it starts."""
    max_stops: float = math.inf
    """A pair is two, and a reload none."""
    max_driving: float = math.inf
    """Travel time alone."""
    overtime: float = 0.0
    """How far the day may run past the shift, and past `max_duration`."""
    overtime_cost: float | None = None
    """For each unit of time. By default overtime is worked only where it saves a stop."""
    speed: float = 1.0
    """What its travel times are divided by."""
    service_times: ArrayLike | None = field(default=None, repr=False)
    """For each node. By default the fleet's."""
    setup_times: ArrayLike | None = field(default=None, repr=False)
    """For each node. By default the fleet's."""
    driving_cost: float = 0.0
    """For each unit of travel time."""
    service_cost: float = 0.0
    """For each unit of set-up and service at stops."""
    locked: Sequence[Node] | None = None
    """Stops that no other vehicle may serve, in this sequence. They are kept before all priorities. If they are all
    that is `allowed`, the whole route is locked."""
    share: float = 1.0
    """Its part of the work under `balance`, beside the others'. With 0 it has no part in the balance."""

    def __post_init__(self) -> None:
        for name, value in self._checked().items():
            object.__setattr__(self, name, value)
        if self.weight is None and (self.coefficients is not None or self.resistance is not None):
            raise InputError("a vehicle with coefficients or a resistance needs a weight, which may be 0")
        if self.weight is None and self.max_energy < math.inf:
            raise InputError("a vehicle with a max_energy needs a weight, or it would use no energy")
        if (self.break_after < math.inf) != (self.break_duration > 0):
            raise InputError("break_after and break_duration go together: give both, or neither")
        if self.locked and self.count != 1:
            raise InputError(f"stops can be locked to one vehicle only, and count is {self.count}")
        if self.locked and len(set(self.locked)) < len(self.locked):
            raise InputError(f"locked names a stop twice: {list(self.locked)}")
        if self.reload_depots is not None and bool(self.reload_depots) != bool(self.reloads):
            raise InputError(f"reloads is {self.reloads}, but reload_depots is {list(self.reload_depots)}")
        if self.start == OPEN and self.reloads and not self.reload_depots:
            raise InputError("a vehicle with an open start needs reload_depots to reload at")

    def _checked(self) -> dict[str, Any]:
        """Each field in its plain form. One that is None stays so, and follows the others through `replace`."""
        begins, ends = checks.table("shift", with_both_ends(self.shift), (2,), forbidden=True, negative=False).tolist()
        if not begins <= ends or begins == math.inf:
            raise InputError(f"the shift ends at {ends:g}, before it begins at {begins:g}")
        capacities = checks.table("capacity", np.atleast_1d(self.capacity), (None,), forbidden=True, negative=False)
        checked: dict[str, Any] = {
            "count": checks.whole("count", self.count, 0),
            "capacity": tuple(capacities.tolist()) if np.ndim(self.capacity) else float(capacities[0]),
            "start": _node("start", self.start),
            "end": None if self.end is None else _node("end", self.end),
            "shift": (begins, ends),
            "speed": checks.number("speed", self.speed, above=0),
            "breaks": checked_breaks(self.breaks),
            "locked": None if self.locked is None else tuple(nodes_in("locked", self.locked)) or None,
        }
        for name in ("reloads", "max_stops"):
            checked[name] = math.inf if getattr(self, name) == math.inf else checks.whole(name, getattr(self, name), 0)
        if self.break_after != math.inf:
            checked["break_after"] = checks.number("break_after", self.break_after, above=0)
        for name in _LIMITS:
            if getattr(self, name) != math.inf:
                checked[name] = checks.number(name, getattr(self, name), least=0)
        optional = [name for name in ("weight", "distance_cost", "overtime_cost") if getattr(self, name) is not None]
        for name in (*_AMOUNTS, *_TIMES, *optional):
            checked[name] = checks.number(name, getattr(self, name), least=0)
        if self.allowed is not None:
            checked["allowed"] = copy.copy(self.allowed) if is_mask(self.allowed) else _set_of("allowed", self.allowed)
        if self.reload_depots is not None:
            checked["reload_depots"] = _set_of("reload_depots", self.reload_depots)
        return checked

    def defining_data(self) -> list[tuple[str, Any]]:
        """Its part of a fingerprint. Rules from `loading_time` on count only if used, so older checkpoints resume."""
        names = [each.name for each in fields(self)]
        defaults = {each.name: each.default for each in fields(self)[names.index("loading_time") :]}
        return sorted((name, value) for name, value in vars(self).items() if value not in (None, defaults.get(name)))

    @property
    def last_node(self) -> Node:
        """Where it ends, or None for wherever its last stop is."""
        end = self.start if self.end is None else self.end
        return None if end == OPEN else end

    @property
    def reloads_at(self) -> Sequence[Node]:
        return (self.reload_depots or (self.start,)) if self.reloads else ()

    @property
    def cost_per_distance(self) -> float:
        return float(self.weight is None) if self.distance_cost is None else self.distance_cost


def is_mask(nodes: Any) -> bool:
    if isinstance(nodes, list | tuple):
        return len(nodes) > 0 and all(isinstance(node, bool | np.bool_) for node in nodes)
    return hasattr(nodes, "dtype") and bool(nodes.dtype.kind == "b")


def nodes_in(name: str, nodes: Any) -> list[Node]:
    """Rows or labels. Only a fleet can tell whether it has them."""
    if isinstance(nodes, str) or not np.iterable(nodes):
        raise InputError(f"{name} must be a list of nodes, not {nodes!r}")
    each = f"each node of {name}"
    # A large fleet has millions of allowed nodes, so plain ones skip the slow check.
    return [node if type(node) is int else _node(each, node) for node in nodes]


def _node(name: str, node: Any) -> Node:
    if node is None or isinstance(node, bool | np.bool_) or not isinstance(node, Hashable):
        raise InputError(f"{name} must be a row or a label, not {node!r}")
    if isinstance(node, numbers.Integral) or (isinstance(node, float | np.floating) and node.is_integer()):
        return int(node)
    return str(node) if isinstance(node, np.str_) else node


def _set_of(name: str, nodes: Iterable[Node]) -> tuple[Node, ...]:
    """Ascending, as the audit bisects it."""
    listed = nodes_in(name, nodes)
    try:
        return tuple(sorted(set(listed)))
    except TypeError:  # Labels of several kinds, which are sorted once they are rows.
        return tuple(dict.fromkeys(listed))
