"""A problem under rules, as a problem."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Array, Ints, scratch
from permqio.errors import InputError
from permqio.kernel.problem import Problem, Tuning
from permqio.labels import Names
from permqio.problems.rules.neighbourhoods import Ruleable
from permqio.problems.rules.precedence import Precedence
from permqio.problems.rules.reading import Rules, read_rules
from permqio.problems.rules.space import RuledSpace
from permqio.search.bounds import Bound, Bounded

MOST_LISTED, LISTING_WORK = 50_000, 2e7
"""Orders are counted up to here, or to this over the square of their length, so that a few can be tried in turn."""
FIXED = -1


def under_rules(problem: Problem, fixed: Any, before: Any) -> Problem:
    """`problem` itself, if there are no rules."""
    names = Names.of(problem)
    rules = read_rules(fixed, before, names)
    if not (rules.fixed or len(rules.before)):
        return problem
    if not isinstance(problem, Ruleable):
        kinds = "a function, a TSP, a QAP, a LinearOrdering or a FlowShop"
        raise InputError(f"fixed and before are for {kinds}, not for a {type(problem).__name__}")
    return Ruled(problem.starting_at(rules.fixed[0]) if 0 in rules.fixed else problem, rules, names)


class Ruled(Problem, Bounded):
    """Its permutations are the inner problem's. Its orders hold the free elements, numbered anew, after any depot."""

    def __init__(self, inner: Any, rules: Rules, names: Names) -> None:
        self.inner: Problem = inner
        self.size, self.pinned, self.compiled, self.black_box = (
            inner.size,
            inner.pinned,
            inner.compiled,
            inner.black_box,
        )
        self._layout = layout = inner.layout()
        self._rules = rules = rules._replace(fixed=_with_ends(rules.fixed, layout.ends, names))
        self._names = names

        entries = np.arange(self.size) if layout.elements is None else layout.elements
        offset = inner.width - self.size
        self._whole = np.full(inner.width, FIXED, np.int32)
        self._whole[[offset + position for position in rules.fixed]] = entries[list(rules.fixed.values())]
        self._whole[: self.pinned] = FIXED  # A depot stays among the free, as the moves of a route expect it there.
        self._slots = np.flatnonzero(self._whole == FIXED)
        self._elements = np.setdiff1d(np.arange(inner.width), self._whole)
        self._numbers = np.full(inner.width, FIXED)
        self._numbers[self._elements] = np.arange(self.width)
        entry_of = dict(zip(entries.tolist(), range(self.size), strict=True))
        self._precedence = self._precede(entries[rules.before], lambda element: repr(names.name(entry_of[element])))

    def _precede(self, pairs: Ints, name: Callable[[int], str]) -> Precedence:
        """A pair with a fixed element in it narrows the slots of the other."""
        fixed_at = {element: position for position, element in enumerate(self._whole.tolist()) if element != FIXED}
        fixed_at |= dict.fromkeys(range(self.pinned), 0)
        earliest, latest = np.zeros(self.width, np.int64), np.full(self.width, self.width - 1)
        latest[: self.pinned] = 0
        free, self._fenced = [], False
        for first, second in pairs.tolist():
            one, other = self._numbers[[first, second]]
            if second in fixed_at and fixed_at.get(first, 0) >= fixed_at[second]:
                where = f"{name(second)}, which is at position {fixed_at[second] - (self.inner.width - self.size)}"
                raise InputError(f"no order keeps the rules: {name(first)} cannot come before {where}")
            if first in fixed_at and second not in fixed_at:
                earliest[other] = max(earliest[other], np.searchsorted(self._slots, fixed_at[first], "right"))
            elif second in fixed_at and first not in fixed_at:
                latest[one] = min(latest[one], np.searchsorted(self._slots, fixed_at[second]) - 1)
            elif first not in fixed_at:
                free.append((one, other))
            self._fenced |= (first in fixed_at) != (second in fixed_at)
        free_pairs = np.array(sorted(free), np.int64).reshape(-1, 2)
        return Precedence.of(free_pairs, earliest, latest, lambda number: name(self._elements[number]))

    def check(self, permutation: ArrayLike) -> Ints:
        checked = self.inner.check(permutation)
        if fault := self._rules.broken_by(checked, self._names):
            raise InputError(f"the order breaks a rule: {fault}")
        return checked

    @property
    def width(self) -> int:
        return len(self._slots)

    def to_order(self, permutation: Ints) -> Array:
        return self._numbers[self.inner.to_order(permutation)[self._slots]]

    def to_permutation(self, order: Array) -> Ints:
        whole = self._whole.copy()
        whole[self._slots] = self._elements[order]
        return self.inner.to_permutation(whole)

    def feasible(self, orders: Array) -> Array:
        return self._precedence.repaired(orders)

    @cached_property
    def _listed(self) -> Array | None:
        if not len(self._rules.before) or self.width < 2:
            return None
        return self._precedence.listed(int(np.clip(LISTING_WORK / self.width**2, 1, MOST_LISTED)))

    @property
    def log_states(self) -> float:
        return super().log_states if self._listed is None else math.log(len(self._listed))

    def block_of_orders(self, index: int) -> Array:
        return super().block_of_orders(index) if self._listed is None else self._listed

    def workspace(self) -> tuple[Any, ...]:
        return self.open_workspace()[0]

    def open_workspace(self) -> tuple[RuledSpace, Callable[[], BaseException | None]]:
        inner, failure = self.inner.open_workspace()
        order, position, trial = scratch((3, self.width + self.pinned), np.uint32)
        near = self._numbers[self._layout.near[:, self._elements[: self._layout.near.shape[1]]]]
        space = RuledSpace(
            inner=inner,
            neighbourhood=self._layout.neighbourhood,
            rules=self._precedence,
            elements=self._elements,
            slots=self._slots,
            near=np.where(near == FIXED, near.max(axis=2, keepdims=True, initial=0), near).astype(np.uint32, order="C"),
            fenced=self._fenced,
            order=order,
            position=position,
            trial=trial,
            whole=self._whole.copy(),
        )
        return space, failure

    def tuning(self, step: str) -> Tuning:
        if step == "adjacent":
            return self.inner.tuning(step)
        local = self.inner.tuning("local")
        tuning = replace(super().tuning(step), speed=local.speed) if step == "hop" else local
        return replace(tuning, kinds=self._layout.neighbourhood.kinds)

    def defining_data(self) -> list[Any]:
        return [
            type(self.inner).__name__,
            *self.inner.defining_data(),
            sorted(self._rules.fixed.items()),
            self._rules.before,
        ]

    # The rest is the inner problem's.

    def cost(self, permutation: ArrayLike) -> float:
        return self.inner.cost(permutation)

    def details(self, permutation: Ints) -> dict[str, Any]:
        return self.inner.details(permutation)

    def could_cost(self, permutation: Ints, cost: float) -> bool:
        return self.inner.could_cost(permutation, cost)

    def doubt_about(self, permutation: Ints) -> str | None:
        return self.inner.doubt_about(permutation)

    def lower_bound(self) -> Bound | None:
        return self.inner.lower_bound() if isinstance(self.inner, Bounded) else None

    @property
    def tolerance(self) -> float:  # type: ignore[override]
        return self.inner.tolerance

    @property
    def penalty(self) -> float:  # type: ignore[override]
        return self.inner.penalty


def _with_ends(fixed: dict[int, int], ends: tuple[tuple[int, int], ...], names: Names) -> dict[int, int]:
    for end, entry in ends:
        for position, other in fixed.items():
            if (position == end) != (other == entry):
                role = "ends" if end else "starts"
                raise InputError(
                    f"no order keeps the rules: the route {role} with {names.name(entry)!r}, "
                    f"but fixed puts {names.name(other)!r} at position {position}"
                )
    return fixed | dict(ends)
