"""Matrices that a caller describes and never holds. Each takes 200 MB at 5,000 nodes, so none should exist twice."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import numpy as np

from permqio.arrays import Array, Floats

Subject = TypeVar("Subject")
Figures = TypeVar("Figures")


class Block:
    """The legs from some nodes to some others. The indices broadcast."""

    def __init__(self, origins: Array, destinations: Array) -> None:
        self.origins, self.destinations = origins, destinations
        self._known: dict[object, Any] = {}

    def once(self, work_out: Callable[[Self, Subject], Figures], subject: Subject) -> Figures:
        """`work_out(block, subject)`, which all the matrices that are filled from this block share."""
        if (key := (work_out, id(subject))) not in self._known:
            self._known[key] = work_out(self, subject)
        figures: Figures = self._known[key]
        return figures


@dataclass(frozen=True, eq=False)
class Computed:
    """A matrix whose entries are worked out block by block, straight into the fleet's own copy."""

    size: int
    entries: Callable[[Block], Floats]
    is_symmetric: bool = False

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, cells: tuple[Array, Array]) -> Floats:
        return self.entries(Block(*cells))

    def __array__(self, dtype: object = None, copy: object = None) -> Floats:
        nodes = np.arange(self.size)
        return self[nodes[:, None], nodes]


@dataclass(frozen=True, eq=False)
class Scaled:
    """`distances` · `rate` / `speed`, which takes no memory: the kernel scales each leg as it reads it.

    Durations may have a `speed`, and a resistance a `rate`. A leg is missing where it is in `distances`.
    """

    distances: Computed
    rate: float = 1.0
    speed: float = 1.0

    def __array__(self, dtype: object = None, copy: object = None) -> Floats:
        return np.asarray(self.distances) * self.rate / self.speed
