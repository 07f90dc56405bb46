"""The orders of a problem under rules."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.kernel.encoding import OrderEncoding
from permqio.labels import Names
from permqio.problems.rules.precedence import Precedence
from permqio.problems.rules.reading import Rules

MOST_LISTED, LISTING_WORK = 50_000, 2e7
"""Orders are counted up to here, or to this over the square of their length, so that a few can be tried in turn."""
FIXED = -1


class RuledEncoding(OrderEncoding):
    """An order holds the free elements of the `inner` encoding's, numbered anew, after any depot."""

    def __init__(self, inner: OrderEncoding, size: int, rules: Rules, elements: Ints | None, names: Names) -> None:
        entries = np.arange(size) if elements is None else elements
        self._inner, self._offset, self._has_pairs = inner, inner.width - size, bool(len(rules.before))
        self.whole = np.full(inner.width, FIXED, np.int32)
        self.whole[[self._offset + position for position in rules.fixed]] = entries[list(rules.fixed.values())]
        self.whole[: inner.pinned] = FIXED  # A depot stays among the free, as the moves of a route expect it there.
        self.slots = np.flatnonzero(self.whole == FIXED)
        super().__init__(len(self.slots), inner.pinned)
        self.elements = np.setdiff1d(np.arange(inner.width), self.whole)
        self.numbers = np.full(inner.width, FIXED)
        self.numbers[self.elements] = np.arange(self.width)
        entry_of = dict(zip(entries.tolist(), range(size), strict=True))
        self.precedence = self._precede(entries[rules.before], lambda element: repr(names.name(entry_of[element])))

    def _precede(self, pairs: Ints, name: Callable[[int], str]) -> Precedence:
        """A pair with a fixed element in it narrows the slots of the other."""
        fixed_at = {element: position for position, element in enumerate(self.whole.tolist()) if element != FIXED}
        fixed_at |= dict.fromkeys(range(self.pinned), 0)
        earliest, latest = np.zeros(self.width, np.int64), np.full(self.width, self.width - 1)
        latest[: self.pinned] = 0
        free, self.fenced = [], False
        for first, second in pairs.tolist():
            one, other = self.numbers[[first, second]]
            if second in fixed_at and fixed_at.get(first, 0) >= fixed_at[second]:
                where = f"{name(second)}, which is at position {fixed_at[second] - self._offset}"
                raise InputError(f"no order keeps the rules: {name(first)} cannot come before {where}")
            if first in fixed_at and second not in fixed_at:
                earliest[other] = np.maximum(earliest[other], np.searchsorted(self.slots, fixed_at[first], "right"))
            elif second in fixed_at and first not in fixed_at:
                latest[one] = np.minimum(latest[one], np.searchsorted(self.slots, fixed_at[second]) - 1)
            elif first not in fixed_at:
                free.append((one, other))
            self.fenced |= (first in fixed_at) != (second in fixed_at)
        free_pairs = np.array(sorted(free), np.int64).reshape(-1, 2)
        return Precedence.of(free_pairs, earliest, latest, lambda number: name(self.elements[number]))

    def to_order(self, permutation: Ints) -> Array:
        return self.numbers[self._inner.to_order(permutation)[self.slots]]

    def to_permutation(self, order: Array) -> Ints:
        whole = self.whole.copy()
        whole[self.slots] = self.elements[order]
        return self._inner.to_permutation(whole)

    def repair(self, orders: Array) -> Array:
        return self.precedence.repaired(orders)

    @cached_property
    def _listed(self) -> Array | None:
        if not self._has_pairs or self.width < 2:
            return None
        return self.precedence.listed(int(np.clip(LISTING_WORK / self.width**2, 1, MOST_LISTED)))

    @property
    def log_states(self) -> float:
        return super().log_states if self._listed is None else math.log(len(self._listed))

    def block_of_orders(self, index: int) -> Array:
        return super().block_of_orders(index) if self._listed is None else self._listed
