"""Which matrices each type of vehicle goes by. Each is held once, however many types use it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Array, Floats
from permqio.problems.fleets.matrix_sources import Computed, Scaled
from permqio.problems.fleets.matrix_store import Given, row_blocks, stored
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.problems.routes.legs import is_symmetric, largest

FLEET_DISTANCES = 0

Pick = Callable[[Array], Any]
"""Takes some entries out of a matrix that is laid out by place."""


class Choice(NamedTuple):
    """The numbers of the matrices that one type of vehicle goes by, and of its mask of missing legs."""

    durations: int
    coefficients: int
    resistance: int | None
    missing: int | None
    distances: int

    @property
    def numbers(self) -> set[int | None]:
        """Of its matrices."""
        return {self.distances, self.durations, self.coefficients, self.resistance}


class View(NamedTuple):
    """A matrix, as one of those that are stored times `rate` and over `speed`."""

    slot: int
    rate: float = 1.0
    speed: float = 1.0

    def scaled(self, entries: Any) -> Any:
        entries = entries if self.rate == 1 else entries * self.rate
        return entries if self.speed == 1 else entries / self.speed


class PathLegs(NamedTuple):
    """What one type of vehicle meets between each node of a path and the next. A missing leg has 0 for each figure."""

    distances: Floats
    durations: Floats
    coefficients: Floats
    resistance: Floats
    missing: Array


class Matrices:
    """`choices[type]` has numbers of `views`, which lead to `values`. `Store` describes those, and `places`.

    A leg that is infinite in any of a vehicle's matrices is marked in that vehicle's `missing[k]`.
    """

    def __init__(self, distances: ArrayLike, durations: ArrayLike | None, types: Sequence[VehicleType]) -> None:
        numbering = _Numbering(distances, durations)
        choices = [numbering.choice(f"vehicles[{k}]", kind) for k, kind in enumerate(types)]
        held = [each for each in numbering.given if not isinstance(each.matrix, Scaled)]
        slots = {id(each.matrix): slot for slot, each in enumerate(held)}
        self.views = [
            View(slots[id(matrix.distances)], matrix.rate, matrix.speed)
            if isinstance(matrix, Scaled)
            else View(slots[id(matrix)])
            for _, matrix, _ in numbering.given
        ]
        self.values, self.places, holes = stored(held)

        masks = {number: holes[view.slot] for number, view in enumerate(self.views) if view.slot in holes}
        sources = [frozenset(masks.keys() & choice.numbers) for choice in choices]
        distinct = list(dict.fromkeys(filter(None, sources)))
        self.missing: Array = np.array([np.any([masks[k] for k in source], axis=0) for source in distinct], np.bool_)
        self.choices = [
            choice._replace(missing=distinct.index(source) if source else None)
            for choice, source in zip(choices, sources, strict=True)
        ]

    def read(self, number: int, pick: Pick) -> Floats:
        view = self.views[number]
        entries: Floats = view.scaled(pick(self.values[view.slot]))
        return entries

    def read_each(self, pick: Pick) -> Floats:
        """The same entries of every matrix, by its number."""
        return np.array([self.read(number, pick) for number in range(len(self.views))])

    def read_drivable(self, pick: Pick, *, durations: bool = False) -> tuple[Floats, Array | None]:
        """Legs as the first type has them, or else the first that can drive them. Also where none can, if anywhere."""
        legs, missing = np.zeros(()), None
        for choice, masks in self._networks:
            own = self.read(choice.durations if durations else choice.distances, pick)
            legs = own if missing is None else np.where(missing, own, legs)
            if not masks:
                return legs, None
            lacking = np.all([pick(self.missing[mask]) for mask in masks], axis=0)
            missing = lacking if missing is None else missing & lacking
        return legs, missing

    @cached_property
    def _networks(self) -> list[tuple[Choice, set[int]]]:
        """For each matrix of distances, the first type that goes by it, and the masks of all that do."""
        networks: dict[int, tuple[Choice, set[int]]] = {}
        for choice in self.choices:
            _, masks = networks.setdefault(choice.distances, (choice, set()))
            if choice.missing is not None:
                masks.add(choice.missing)
        return list(networks.values())

    @cached_property
    def longest(self) -> Floats:
        """The largest magnitude in each matrix, by its number."""
        by_slot = list(map(largest, self.values))
        return np.array([abs(view.scaled(by_slot[view.slot])) for view in self.views])

    @cached_property
    def means(self) -> Floats:
        """About the mean magnitude in each matrix, by its number."""
        step = 1 + (len(self.places) - 1) // 64
        means: Floats = np.abs(self.read_each(lambda matrix: matrix[::step, ::step])).mean(axis=(1, 2))
        return means

    @cached_property
    def symmetric(self) -> bool:
        return all(map(is_symmetric, self.values))

    def legs(self, kind: int, path: Sequence[int]) -> PathLegs:
        """Along these nodes, for the type of vehicle with this number."""
        choice, places = self.choices[kind], self.places[list(path)]
        along, nothing = itemgetter((places[:-1], places[1:])), np.zeros(len(path) - 1)
        return PathLegs(
            distances=self.read(choice.distances, along),
            durations=self.read(choice.durations, along),
            coefficients=self.read(choice.coefficients, along),
            resistance=nothing if choice.resistance is None else self.read(choice.resistance, along),
            missing=nothing > 0 if choice.missing is None else along(self.missing[choice.missing]),
        )

    def defining_data(self) -> Iterator[Any]:
        """Each matrix by node, a few rows at a time, as no way of holding them may change a fingerprint."""
        places = self.places
        blocks = [places[rows] for rows in row_blocks(len(places))]
        for view in self.views:
            yield from (view.scaled(self.values[view.slot][rows].take(places, axis=1)) for rows in blocks)
        for mask in self.missing:
            yield from (mask[rows].take(places, axis=1) for rows in blocks)
        # Released checkpoints know nothing of a type's own distances.
        yield [choice[:-1] if choice.distances == FLEET_DISTANCES else tuple(choice) for choice in self.choices]


class _Numbering:
    """Numbers the distinct matrices as they are first named, and fills in the defaults."""

    def __init__(self, distances: ArrayLike, durations: ArrayLike | None) -> None:
        self.given: list[Given] = []
        self._numbers: dict[int, int] = {}
        self._paced: dict[tuple[int, float], int] = {}
        self._number("distances", distances)
        self._durations = None if durations is None else self._number("durations", durations)

    def choice(self, name: str, kind: VehicleType) -> Choice:
        distances = FLEET_DISTANCES if kind.distances is None else self._number(f"{name}.distances", kind.distances)
        durations = distances if self._durations is None else self._durations
        coefficients, resistance = distances, None
        if kind.durations is not None:
            durations = self._number(f"{name}.durations", kind.durations)
        if kind.speed != 1:
            durations = self._at_speed(durations, kind.speed)
        if kind.coefficients is not None:
            coefficients = self._number(f"{name}.coefficients", kind.coefficients, may_be_negative=True)
        if kind.resistance is not None:
            resistance = self._number(f"{name}.resistance", kind.resistance, may_be_negative=True)
        return Choice(durations, coefficients, resistance, None, distances)

    def _at_speed(self, number: int, speed: float) -> int:
        if (number, speed) not in self._paced:
            name, matrix, _ = self.given[number]
            plain = matrix if isinstance(matrix, Scaled) else Scaled(cast(Computed, matrix))
            self._paced[number, speed] = self._number(name, Scaled(plain.distances, plain.rate, plain.speed * speed))
        return self._paced[number, speed]

    def _number(self, name: str, matrix: ArrayLike, *, may_be_negative: bool = False) -> int:
        number = self._numbers.setdefault(id(matrix), len(self.given))
        if number == len(self.given):
            self.given.append(Given(name, matrix, may_be_negative))
        elif not may_be_negative:
            self.given[number] = self.given[number]._replace(may_be_negative=False)
        return number
