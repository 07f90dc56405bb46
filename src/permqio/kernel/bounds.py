"""Costs that no order can be below."""

import math
from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Floats

EXACT_BELOW = 2.0**53
"""From here on, a float cannot tell all whole numbers apart."""
NEGLIGIBLE = 1e-9
"""Fractional costs that differ by less than this share count as equal, if rounding can explain that."""
EPSILON = float(np.finfo(float).eps)


class Bound(NamedTuple):
    value: float
    """Never above the optimum, whatever the rounding."""
    reached_at: float
    """A cost up to here is the optimum."""

    @classmethod
    def within(cls, value: float, error: float, whole: bool) -> Self:
        """From a sum that may be `error` off. If all costs are `whole` numbers, so is the bound."""
        if whole:
            value = float(math.ceil(value - error))
            return cls(value, value if error < 0.5 else -math.inf)
        return cls(value - error, value + error if error <= NEGLIGIBLE * abs(value) else -math.inf)

    @classmethod
    def of_sum(cls, value: float, magnitude: float, terms: int, whole: bool) -> Self:
        """From a sum of this many terms, which without their signs add up to `magnitude`."""
        return cls.within(value, 0.0 if whole and magnitude < EXACT_BELOW else terms * EPSILON * magnitude, whole)


def is_whole(values: Floats) -> bool:
    """Fractions mostly show in the last row, and then the rest need not be looked at."""
    return all((part == np.rint(part)).all() for part in (values[-1:], *np.array_split(values, 16)))
