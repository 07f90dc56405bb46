"""What a file is read into, and what may be asked of a reader."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from permqio import checks
from permqio.arrays import Floats, Ints
from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.problems import Problem

ROUTES = ("tsp", "latency", "delivery")
LOADED_ROUTES = ("latency", "delivery")
FLEETS = ("fleet", "cumulative", "tsptw", "sop")
KINDS = (*ROUTES, *FLEETS, "qap", "lop", "flowshop", "jobshop")
ROUNDINGS = {
    "round": "rounded to whole numbers",
    "dimacs": "truncated to 0.1",
    "exact": "rounded to 0.001",
    "none": "not rounded",
}
"""By PyVRP's names."""


@dataclass(frozen=True)
class ProblemFile:
    """A problem, with what its file says beyond the costs."""

    name: str
    kind: str
    problem: Problem
    positions: Floats | None = None  # Where to draw each node, as x and y.
    labels: Sequence[str] | None = None  # The headings of a table.
    depot: int = 0  # The depot's place in the file, from 0. The problem has it first, and the rest in the file's order.
    # A fleet has its like vehicles side by side. These are their places in the file, from 0.
    vehicle_places: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    alike: bool = True  # Whether all vehicles are.
    optional: frozenset[int] = frozenset()  # A fleet's stops that have a prize.

    def in_file(self, permutation: Ints) -> Ints:
        """The elements' places in the file, from 0."""
        return depot_first(self.problem.size, self.depot)[permutation]

    def names(self, permutation: Ints) -> list[str]:
        """The elements as a person knows them: by their headings, or counted from 1."""
        return [self.labels[place] if self.labels else str(place + 1) for place in self.in_file(permutation).tolist()]

    def from_file(self, places: Ints) -> Ints:
        """The inverse of `in_file`."""
        return np.argsort(depot_first(self.problem.size, self.depot))[places]


@dataclass(frozen=True)
class ReadRequest:
    """A file, and what the user said about it."""

    path: Path
    kind: str | None = None
    instance: int | None = None
    vehicle_weight: float | None = None
    vehicles: int | None = None
    rounding: str | None = None

    def __post_init__(self) -> None:
        if self.kind is not None and self.kind not in KINDS:
            raise InputError(f"Unknown problem {self.kind!r}. Choose {either(KINDS)}.")
        if self.rounding is not None:
            checks.choice("rounding", self.rounding, ROUNDINGS)
        if self.vehicles is not None:
            checks.whole("The number of vehicles", self.vehicles, 1)
        if self.vehicle_weight is not None:
            checks.number("vehicle_weight", self.vehicle_weight, least=0)

    @property
    def name(self) -> str:
        return self.path.name.removesuffix(".gz")

    def choose_kind(self, content: str, candidates: Sequence[str], *, certain: bool) -> str:
        """The problem to read `content` as. If the file is `certain` of it, that is the first candidate."""
        if self.kind is None and not certain:
            raise InputError(
                f"{self.path} holds {content}. Say which problem to solve: {setting('problem', either(candidates))}."
            )
        kind = self.kind or candidates[0]
        if kind not in candidates:
            raise InputError(
                f"{self.path} holds {content}, which suits {setting('problem', either(candidates))}, not {kind}."
            )
        for option, value, kinds in (
            ("A vehicle weight", self.vehicle_weight, ("fleet", "cumulative", *LOADED_ROUTES)),
            ("A number of vehicles", None if self.vehicles == 1 and kind in FLEETS else self.vehicles, FLEETS[:2]),
            ("A rounding", self.rounding, FLEETS),
        ):
            if value is not None and kind not in kinds:
                raise InputError(f"{option} applies to {setting('problem', either(kinds))}, not to {kind}.")
        return kind

    def choose_instance(self, count: int) -> int:
        """Which of the file's `count` instances to read, from 0."""
        if self.instance is None and count > 1:
            raise InputError(f"{self.path} holds {count} instances. Choose one: {setting('instance', 1)} to {count}.")
        if self.instance is not None and self.instance not in range(1, count + 1):
            held = "only instance 1" if count == 1 else f"instances 1 to {count}"
            raise InputError(f"{self.path} has no instance {self.instance!r}: it holds {held}.")
        return int(self.instance or 1) - 1

    def check_size(self, size: int, limit: int, what: str) -> None:
        """Call this before reading anything whose size the file dictates."""
        if size > limit:
            raise InputError(f"{self.path} has {size:,} {what}, and the limit is {limit:,}.")


def depot_first(size: int, depot: int) -> Ints:
    return np.insert(np.delete(np.arange(size), depot), 0, depot)


def either(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} or {words[-1]}" if len(words) > 1 else words[0]
