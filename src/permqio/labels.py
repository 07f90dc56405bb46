"""The user's own names for the elements. They may be equal, and need not be hashable."""

import numbers
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from permqio.arrays import Array, Ints
from permqio.errors import InputError

SHOWN = 6


class Names:
    """From names to indices, and back. Without labels, an index is its own name."""

    def __init__(self, labels: Sequence[Any] | None, size: int) -> None:
        self.labels, self.size = labels, size
        self._hashed: dict[Any, list[int]] = {}
        self._unhashable: list[int] = []
        for index, label in enumerate(labels or ()):
            try:
                self._hashed.setdefault(label, []).append(index)
            except TypeError:
                self._unhashable.append(index)

    def name(self, index: int) -> Any:
        return int(index) if self.labels is None else self.labels[index]

    def order(self, permutation: Array) -> list[Any]:
        indices: list[int] = permutation.tolist()
        return indices if self.labels is None else [self.labels[index] for index in indices]

    def find(self, where: str, name: Any) -> list[int]:
        """Every index that has this name. `where` says who asks, for the error if there is none."""
        if found := self._matches(name):
            return found
        if self.labels is None:
            raise InputError(f"{where} names {name!r}, but must name an index from 0 to {self.size - 1}")
        known = ", ".join(map(repr, self.labels[:SHOWN])) + (", ..." if self.size > SHOWN else "")
        raise InputError(f"{where} names {name!r}, which is not among {known}")

    def only(self, where: str, name: Any) -> int:
        """The one index that has this name."""
        found = self.find(where, name)
        if len(found) > 1:
            raise InputError(f"{where} names {name!r}, but {len(found)} nodes have that label")
        return found[0]

    def has(self, name: Any) -> bool:
        return bool(self._matches(name))

    def _matches(self, name: Any) -> list[int]:
        if self.labels is None:
            is_index = isinstance(name, numbers.Integral) and not isinstance(name, bool) and 0 <= int(name) < self.size
            return [int(name)] if is_index else []
        with suppress(TypeError, KeyError):
            return self._hashed[name]
        return [index for index in self._unhashable if _same(self.labels[index], name)]

    def distinct(self, where: str, names: Sequence[Any]) -> list[int]:
        """An index for each name, with none used twice."""
        used: dict[int, int] = {}
        indices = []
        for name in names:
            copies = self.find(where, name)
            taken = used[copies[0]] = used.get(copies[0], 0) + 1
            if taken > len(copies):
                raise InputError(
                    f"{where} names {name!r} {taken} times, but there {'is' if taken == 2 else 'are'} only {taken - 1}"
                )
            indices.append(copies[taken - 1])
        return indices

    def permutation(self, where: str, given: Any) -> Ints | Any:
        """Indices from a result's `order` or its `permutation`. Where both readings fit, an array is the second.

        An order may lack some of the names, and the indices then do too.
        """
        if self.labels is None or not np.iterable(given):
            return given
        entries = list(given)
        are_indices = all(isinstance(entry, numbers.Real) for entry in entries) and sorted(entries) == list(
            range(self.size)
        )
        if are_indices and (isinstance(given, np.ndarray) or not all(map(self._matches, entries))):
            return given
        return np.array(self.distinct(where, entries), np.int64)


class SelfNamed(ABC):
    """A problem whose `order` is more than its permutation under other names."""

    @abstractmethod
    def own_names(self) -> Names: ...


def _same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.array_equal(one, other)
    try:
        return bool(one == other)
    except ValueError:  # It holds arrays, whose comparison has no single answer.
        return False
