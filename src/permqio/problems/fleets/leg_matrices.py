"""A fleet's matrices, each held once however many vehicles use it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Floats, Ints
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.problems.routes.legs import stand_ins

DISTANCES = 0
PLACES_IN_A_LINE = 8


class Choice(NamedTuple):
    """Which of the matrices one type of vehicle goes by."""

    durations: int
    coefficients: int
    resistance: int | None
    missing: int | None


class PathLegs(NamedTuple):
    """What one type of vehicle meets between each node of a path and the next. A missing leg has 0 for each figure."""

    distances: Floats
    durations: Floats
    coefficients: Floats
    resistance: Floats
    missing: Array


class Matrices:
    """`values[k]` is a matrix with one more row and column, of zeros, for the nowhere that an open route ends at.

    A node's row and column are `places[node]`. Near nodes have near places, so the search stays in the cache.
    A leg that is infinite in any of a vehicle's matrices is 0 there, and is marked in that vehicle's `missing[k]`.
    """

    def __init__(self, distances: ArrayLike, durations: ArrayLike | None, types: Sequence[VehicleType]) -> None:
        size = len(distances)  # type: ignore[arg-type]
        given: dict[int, tuple[str, ArrayLike]] = {}
        lengths = set()

        def number(name: str, matrix: ArrayLike | None, default: int, *, signed: bool = False) -> int:
            if matrix is None:
                return default
            given.setdefault(id(matrix), (name, matrix))
            if not signed:
                lengths.add(id(matrix))
            return list(given).index(id(matrix))

        number("distances", distances, DISTANCES)
        usual_durations = number("durations", durations, DISTANCES)
        used = [
            (
                number(f"vehicles[{k}].durations", kind.durations, usual_durations),
                number(f"vehicles[{k}].coefficients", kind.coefficients, DISTANCES, signed=True),
                number(f"vehicles[{k}].resistance", kind.resistance, DISTANCES, signed=True),
            )
            for k, kind in enumerate(types)
        ]

        self.values: Floats = np.zeros((len(given), size + 1, size + 1))
        holes = {}
        for k, (key, (name, matrix)) in enumerate(given.items()):
            aligned = tabular.by_both_labels(name, matrix, tabular.square_labels(distances))
            table = checks.table(
                name, aligned, (size, size), forbidden=True, negative=key not in lengths, diagonal=False
            )
            if k == DISTANCES:
                nodes = np.array(_by_nearness(table, np.arange(size)))
            legs = self.values[k, :size, :size]
            for place, node in enumerate(nodes):
                legs[place] = table[node, nodes]
            np.fill_diagonal(legs, 0.0)
            if size and (hole := stand_ins(legs)).any():
                holes[k], legs[hole] = np.pad(hole, (0, 1)), 0.0

        self.places: Ints = np.append(np.argsort(nodes), size)
        sources = [frozenset(holes.keys() & {DISTANCES, *numbers}) for numbers in used]
        distinct = list(dict.fromkeys(filter(None, sources)))
        self.missing: Array = np.array([np.any([holes[k] for k in source], axis=0) for source in distinct], np.bool_)
        self.choices = [
            Choice(times, rates, None if kind.resistance is None else fixed, distinct.index(source) if source else None)
            for kind, (times, rates, fixed), source in zip(types, used, sources, strict=True)
        ]
        self.values.flags.writeable = False

    def legs(self, kind: int, path: Sequence[int]) -> PathLegs:
        """Along these nodes, for the type of vehicle with this number."""
        choice, cells = self.choices[kind], (self.places[list(path[:-1])], self.places[list(path[1:])])
        nothing = np.zeros(len(path) - 1)
        return PathLegs(
            distances=self.values[DISTANCES][cells],
            durations=self.values[choice.durations][cells],
            coefficients=self.values[choice.coefficients][cells],
            resistance=nothing if choice.resistance is None else self.values[choice.resistance][cells],
            missing=nothing > 0 if choice.missing is None else self.missing[choice.missing][cells],
        )

    def as_given(self) -> Iterator[Array]:
        """Each matrix by node, as no way of placing them may change a fingerprint."""
        return (matrix[np.ix_(self.places, self.places)] for matrix in (*self.values, *self.missing))


def _by_nearness(distances: Floats, nodes: Ints) -> list[int]:
    """Halve the nodes by which of two far ones they are nearer to, and so on."""
    if len(nodes) <= PLACES_IN_A_LINE:
        return list(nodes)
    one = np.minimum(distances[nodes[distances[nodes[0], nodes].argmax()], nodes], checks.LARGEST)
    other = np.minimum(distances[nodes[one.argmax()], nodes], checks.LARGEST)
    first, second = np.array_split(nodes[np.argsort(one - other, kind="stable")], 2)
    return _by_nearness(distances, first) + _by_nearness(distances, second)
