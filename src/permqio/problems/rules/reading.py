"""`fixed` and `before` as the user gives them, checked and turned into indices."""

import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from permqio.arrays import Ints
from permqio.errors import InputError
from permqio.labels import Names


class Rules(NamedTuple):
    """About a permutation: which entry stands at some positions, and pairs of entries that keep their sequence."""

    fixed: dict[int, int]
    before: Ints

    def broken_by(self, permutation: Ints, names: Names) -> str | None:
        for position, index in self.fixed.items():
            if permutation[position] != index:
                return f"position {position} has {names.name(permutation[position])!r}, not {names.name(index)!r}"
        places = np.argsort(permutation)[self.before]
        for first, second in self.before[places[:, 0] > places[:, 1]][:1]:
            return f"{names.name(first)!r} comes after {names.name(second)!r}"
        return None


def read_rules(fixed: Any, before: Any, names: Names) -> Rules:
    return Rules(_fixed({} if fixed is None else fixed, names), _before(() if before is None else before, names))


def _fixed(fixed: Any, names: Names) -> dict[int, int]:
    """Positions may count from the end, as in a list."""
    if not isinstance(fixed, Mapping):
        raise InputError(f"fixed must be a dict of position: item, not {fixed!r}")
    positions: dict[int, Any] = {}
    for position, item in fixed.items():
        is_whole = isinstance(position, numbers.Integral) and not isinstance(position, bool)
        if not (is_whole and -names.size <= position < names.size):
            raise InputError(f"the keys of fixed are positions from 0 to {names.size - 1}, but one is {position!r}")
        other = positions.setdefault(int(position) % names.size, item)
        if names.find("fixed", other) != names.find("fixed", item):
            raise InputError(f"fixed puts both {other!r} and {item!r} at position {position % names.size}")
    positions = dict(sorted(positions.items()))
    return dict(zip(positions, names.distinct("fixed", list(positions.values())), strict=True))


def _before(before: Any, names: Names) -> Ints:
    """Where items are equal, a pair is about all their copies."""
    if isinstance(before, str | Mapping) or not np.iterable(before):
        raise InputError(f"before must be a list of pairs, such as [(a, b)], not {before!r}")
    pairs = set()
    for pair in before:
        ends = [] if isinstance(pair, str | set | frozenset) or not np.iterable(pair) else list(pair)
        if len(ends) != 2:
            raise InputError(f"before must be a list of pairs, such as [(a, b)], but it holds {pair!r}")
        firsts, seconds = (names.find("before", item) for item in ends)
        if firsts == seconds:
            raise InputError(f"no order keeps the rules: {ends[0]!r} cannot come before itself")
        pairs |= {(first, second) for first in firsts for second in seconds}
    return np.array(sorted(pairs), np.int64).reshape(-1, 2)
