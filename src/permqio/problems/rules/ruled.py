"""A problem under rules, as a problem."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Ints, Space, scratch
from permqio.errors import InputError
from permqio.kernel.bounds import Bound
from permqio.kernel.capabilities import (
    BlackBox,
    Bounded,
    Detailed,
    OpenWorkspace,
    Prepared,
    Ruleable,
    details_of,
    names_of,
)
from permqio.kernel.parameters import Tuning
from permqio.kernel.problem import Problem
from permqio.labels import Names
from permqio.problems.rules.encoding import FIXED, RuledEncoding
from permqio.problems.rules.reading import Rules, read_rules
from permqio.problems.rules.space import RuledSpace


def under_rules(problem: Problem, fixed: Any, before: Any) -> Problem:
    """`problem` itself, if there are no rules."""
    names = names_of(problem)
    rules = read_rules(fixed, before, names)
    if not (rules.fixed or len(rules.before)):
        return problem
    if not isinstance(problem, Ruleable):
        kinds = "a function, a TSP, a QAP, a LinearOrdering or a FlowShop"
        raise InputError(f"fixed and before are for {kinds}, not for a {type(problem).__name__}")
    kind = RuledBlackBox if isinstance(problem, BlackBox) else Ruled
    return kind(problem.starting_at(rules.fixed[0]) if 0 in rules.fixed else problem, rules, names)


class Ruled(Problem, Prepared, Detailed, Bounded):
    """Its permutations and their costs are the inner problem's."""

    def __init__(self, inner: Any, rules: Rules, names: Names) -> None:
        self.inner: Problem = inner
        self.size, self._layout, self._names = inner.size, inner.layout(), names
        self._rules = rules._replace(fixed=_with_ends(rules.fixed, self._layout.ends, names))
        self._encoding = RuledEncoding(inner.order_encoding, self.size, self._rules, self._layout.elements, names)

    @property
    def order_encoding(self) -> RuledEncoding:
        return self._encoding

    def check(self, permutation: ArrayLike) -> Ints:
        checked = self.inner.check(permutation)
        if fault := self._rules.broken_by(checked, self._names):
            raise InputError(f"the order breaks a rule: {fault}")
        return checked

    def workspace(self) -> RuledSpace:
        return self._around(self.inner.workspace())

    def _around(self, inner: Space) -> RuledSpace:
        encoding = self.order_encoding
        order, position, trial = scratch((3, encoding.width + encoding.pinned), np.uint32)
        near = encoding.numbers[self._layout.near[:, encoding.elements[: self._layout.near.shape[1]]]]
        return RuledSpace(
            inner=inner,
            neighbourhood=self._layout.neighbourhood,
            rules=encoding.precedence,
            elements=encoding.elements,
            slots=encoding.slots,
            near=np.where(near == FIXED, near.max(axis=2, keepdims=True, initial=0), near).astype(np.uint32, order="C"),
            fenced=encoding.fenced,
            order=order,
            position=position,
            trial=trial,
            whole=encoding.whole.copy(),
        )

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
        return details_of(self.inner, permutation)

    def prepare(self) -> None:
        if isinstance(self.inner, Prepared):
            self.inner.prepare()

    def lower_bound(self) -> Bound | None:
        return self.inner.lower_bound() if isinstance(self.inner, Bounded) else None

    @property
    def tolerance(self) -> float:  # type: ignore[override]
        return self.inner.tolerance

    @property
    def penalty(self) -> float:  # type: ignore[override]
        return self.inner.penalty


class RuledBlackBox(Ruled, BlackBox):
    saved_as = "Ruled"

    def __init__(self, inner: Any, rules: Rules, names: Names) -> None:
        super().__init__(inner, rules, names)
        self._box: BlackBox = inner
        self.compiled = inner.compiled

    def open_workspace(self) -> OpenWorkspace:
        inner, failure = self._box.open_workspace()
        return self._around(inner), failure

    def could_cost(self, permutation: Ints, cost: float) -> bool:
        return self._box.could_cost(permutation, cost)

    def doubt_about(self, permutation: Ints) -> str | None:
        return self._box.doubt_about(permutation)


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
