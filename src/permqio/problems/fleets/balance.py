"""How far a plan is from even shares."""

import math
from collections.abc import Sequence

from permqio.problems.fleets.model import Constraints

HOURS_BAND = 0.04
"""A duration is even if it is within this part of its share."""
FEWEST_FOR_BAND = 8
"""From a share of so many stops, one more or fewer is even too."""


def imbalance(model: Constraints, stops: Sequence[int], durations: Sequence[float]) -> float:
    """The sum of e · (1 + e) / 2 over the vehicles, where e is how many stops' worth one lies outside its band."""
    shares = [model.types[kind].share for kind in model.type_of_vehicle]
    work = stops if model.balance == "stops" else durations
    parts = [(share, count, own) for share, count, own in zip(shares, stops, work, strict=True) if share]
    total, served = sum(own for _, _, own in parts), sum(count for _, count, _ in parts)
    if model.balance is None or not total:
        return 0.0
    a_stop, a_share, result = total / max(served, 1), total / sum(shares), 0.0
    for share, _, own in parts:
        least, most = _band(share * a_share, model.balance == "stops")
        excess = max(least - own, own - most, 0) / a_stop
        result += excess * (1 + excess) / 2
    return result


def _band(fair: float, is_count: bool) -> tuple[float, float]:
    if not is_count:
        return fair * (1 - HOURS_BAND), fair * (1 + HOURS_BAND)
    fair = round(fair, 6)
    if fair < FEWEST_FOR_BAND:
        return math.floor(fair), math.ceil(fair)
    return math.floor(fair + 0.5) - 1, math.floor(fair + 0.5) + 1
