"""How large a change to the rules is, on one scale, so that minutes can be weighed against kilograms."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Floats
from permqio.routing.model.codes import ViolationCode as Code
from permqio.routing.planner.breaches import Breach
from permqio.times import DAY, HOUR

# Sizes are in seconds of lateness, and say how a dispatcher would choose.
_EACH_RULE = HOUR  # So two rules are changed only where one would have to give far more.
_EACH_STOP = HOUR / 2
_WHOLE_LIMIT = DAY  # A payload or a range is hard to stretch: a per cent of it is as a quarter of an hour.
_WAIVERS = {
    Code.ZONE: HOUR / 2,
    Code.POSITION: HOUR / 2,
    Code.LOCK: HOUR,
    Code.VEHICLE: HOUR,
    Code.SAME_VEHICLE: HOUR,
    Code.ALL_OR_NONE: 2 * HOUR,
    Code.WAREHOUSE: 3 * HOUR,
    Code.SKILLS: 4 * HOUR,
}
_TIMES = (Code.LATE, Code.SHIFT, Code.MAX_HOURS, Code.BREAK, Code.DRIVING, Code.CLOSED)
_LIMITS = (Code.PAYLOAD, Code.VOLUME, Code.PIECES, Code.RANGE, Code.BATTERY)


def size(code: Code, value: ArrayLike, limit: ArrayLike = 0.0) -> Floats:
    """Of letting a rule's limit rise to this value: 0 if it is no higher, and inf if no setting would allow it."""
    excess = np.maximum(np.subtract(value, limit), 0.0)
    weighed: Floats | float
    if code in _TIMES:
        weighed = excess
    elif code in _LIMITS:
        weighed = _WHOLE_LIMIT * excess / np.maximum(value, 1e-300)
    elif code == Code.MAX_STOPS:
        weighed = _EACH_STOP * excess
    else:
        weighed = _WAIVERS.get(code, math.inf)
    return np.where(excess > 0, _EACH_RULE + weighed, 0.0)


def by_rule(breaches: Iterable[Breach]) -> list[list[Breach]]:
    """Those that one change would mend, the largest change first. Overtime mends two rules."""
    groups: dict[tuple[str, Code], list[Breach]] = {}
    for breach in breaches:
        rule = Code.SHIFT if breach.code == Code.MAX_HOURS else breach.code
        groups.setdefault((breach.vehicle.id, rule), []).append(breach)
    return sorted(groups.values(), key=_size_of_worst, reverse=True)


def worst(breaches: Iterable[Breach]) -> Breach:
    return max(breaches, key=lambda breach: breach.amount)


def _size_of_worst(breaches: Iterable[Breach]) -> float:
    breach = worst(breaches)
    # Of equal misses, a vehicle that has some skill is likelier to have this one under another name.
    is_unskilled = breach.code == Code.SKILLS and not breach.vehicle.skills
    return float(size(breach.code, breach.value, breach.limit)) + is_unskilled


def total_size(breaches: Iterable[Breach]) -> float:
    return sum(map(_size_of_worst, by_rule(breaches)))
