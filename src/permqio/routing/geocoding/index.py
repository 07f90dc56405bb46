"""Addresses, streets and towns as a few flat arrays, which are quick to keep and to load."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.routing.geocoding.geometry import nearest
from permqio.routing.geocoding.names import KeyTable, packed, spellings, stem, stems, street_keys, town_keys, unpacked
from permqio.routing.geocoding.numbers import postcode_key
from permqio.routing.geocoding.words import tidy, words_of

Position = tuple[float, float]

_BORROWING_METRES = 1000  # A point with no town, postcode or country takes the nearest one's, from this far at most.
_LABELS = ("street", "number", "town", "postcode", "country")


class Labels(NamedTuple):
    """What is known of a point. One with no number only shows where its street runs."""

    street: str
    number: str = ""
    town: str = ""
    postcode: str = ""
    country: str = ""


class IndexBuilder:
    """Collects what goes into an `Index`. Each distinct text is held once, so that a country fits in memory."""

    def __init__(self) -> None:
        self._ids = {"": 0}
        self._labels, self._positions, self._estimated = array("i"), array("d"), array("b")
        self._synonyms: set[tuple[int, int]] = set()
        self._town_names: set[tuple[str, int]] = set()
        self._places: list[tuple[int, float, float, float]] = []
        self._boundaries: list[tuple[int, int]] = []
        self._edges: list[Floats] = []

    def add_point(self, labels: Labels, position: Position, *, is_estimated: bool = False) -> None:
        self._labels.extend(map(self._id, labels))
        self._positions.extend(position)
        self._estimated.append(is_estimated)

    def add_street(self, names: Sequence[str], positions: Iterable[Position], postcode: str = "") -> None:
        """A piece of a street, under all its names."""
        for position in positions:
            for name in names:
                self.add_point(Labels(name, postcode=postcode), position)
        self._synonyms.update((self._id(one), self._id(other)) for one in names for other in names if one != other)

    def add_place(self, names: Sequence[str], position: Position, reach: float) -> None:
        """A town or a district that is known by its centre, and reaches so many metres at most."""
        self._places.append((self._town(names), *position, reach))

    def add_boundary(self, names: Sequence[str], admin_level: int, edges: Floats) -> None:
        self._boundaries.append((self._town(names), admin_level))
        self._edges.append(edges)

    def _town(self, names: Sequence[str]) -> int:
        town = self._id(names[0])
        self._town_names.update((name, town) for name in names)
        return town

    def _id(self, text: str) -> int:
        return self._ids.setdefault(text, len(self._ids))

    def arrays(self) -> dict[str, Array]:
        texts = [text.replace("\0", " ") for text in self._ids]
        labels = np.frombuffer(self._labels, np.intc).reshape(-1, len(_LABELS))
        order = labels[:, 0].argsort(kind="stable")
        positions = np.frombuffer(self._positions).reshape(-1, 2)[order]
        arrays = {name: labels[order, column] for column, name in enumerate(_LABELS)}
        for name in ("town", "postcode", "country"):
            arrays[f"{name}_metres"] = _borrow(arrays[name], positions)
        town_names = self._town_names | {(texts[town], town) for town in np.unique(arrays["town"]).tolist()}
        streets = [
            (spelling, street)
            for street in np.unique(arrays["street"]).tolist()
            for spelling in spellings(words_of(tidy(texts[street])))
            if spelling
        ]
        tables: dict[str, Iterator[tuple[str, int]]] = {
            "streets": ((key, street) for spelling, street in streets for key in street_keys(spelling)),
            "stems": ((key, street) for spelling, street in streets for key in _stem_keys(stems(spelling))),
            "towns": ((key, town) for name, town in town_names for key in town_keys(name)),
        }
        for name, entries in tables.items():
            arrays |= {f"{name}_{part}": array for part, array in enumerate(KeyTable.arrays(entries))}
        words = {word for spelling, _ in streets for word in spelling}
        return arrays | {
            "texts": packed(texts),
            "words": packed(sorted(words | {word.removeprefix(stem(word)) for word in words})),
            "postcodes": packed(sorted({postcode_key(texts[code]) for code in np.unique(arrays["postcode"])})),
            "positions": positions,
            "is_estimated": np.frombuffer(self._estimated, np.bool_)[order],
            "synonyms": np.array(sorted(self._synonyms), np.intc).reshape(-1, 2).T.copy(),
            "places": np.array(self._places, np.float64).reshape(-1, 4),
            "boundaries": np.array(self._boundaries, np.intc).reshape(-1, 2),
            "boxes": np.array([(edges.min((0, 1)), edges.max((0, 1))) for edges in self._edges]).reshape(-1, 2, 2),
            "edges": np.concatenate([np.empty((0, 2, 2)), *self._edges]),
            "edge_starts": np.cumsum([0, *map(len, self._edges)]),
        }


def _stem_keys(stems: Sequence[str]) -> list[str]:
    """People often keep only the last word, as in "ul. Mickiewicza"."""
    return ["".join(stems), *stems[-1:]]


def _borrow(labels: Array, positions: Floats) -> Array:
    """Fills the gaps in `labels` from the nearest point that has one. Returns from how many metres each came."""
    distances = np.zeros(len(labels), np.float16)
    known, missing = np.flatnonzero(labels), np.flatnonzero(labels == 0)
    if len(known) and len(missing):
        metres, which = nearest(positions[missing], positions[known])
        is_near = metres <= _BORROWING_METRES
        labels[missing[is_near]], distances[missing[is_near]] = labels[known[which[is_near]]], metres[is_near]
    return distances


class Index:
    """The points of all addresses and streets, in the order of their streets. Labels are places in `texts`, 0 none."""

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self.texts, self.words = unpacked(arrays["texts"]), unpacked(arrays["words"])
        self.postcodes = frozenset(unpacked(arrays["postcodes"]))
        self.street, self.number, self.town, self.postcode, self.country = (arrays[name] for name in _LABELS)
        self.town_metres, self.postcode_metres = arrays["town_metres"], arrays["postcode_metres"]
        self.positions, self.is_estimated = arrays["positions"], arrays["is_estimated"]
        self.streets, self.stems, self.towns = (
            KeyTable(*(arrays[f"{name}_{part}"] for part in range(3))) for name in ("streets", "stems", "towns")
        )
        self.place_names = arrays["places"][:, 0].astype(np.intc)
        self.place_positions, self.place_reaches = arrays["places"][:, 1:3], arrays["places"][:, 3]
        self.boundary_names, self.admin_levels = arrays["boundaries"].T
        self.boxes = arrays["boxes"]
        self._synonyms, self._edges, self._edge_starts = arrays["synonyms"], arrays["edges"], arrays["edge_starts"]

    def points_of(self, streets: Iterable[int]) -> Array:
        return np.concatenate([np.empty(0, np.intp), *(np.arange(*_span(self.street, name)) for name in streets)])

    def synonyms_of(self, street: int) -> list[int]:
        """The other names that any piece of a street with this name has."""
        names: list[int] = self._synonyms[1, slice(*_span(self._synonyms[0], street))].tolist()
        return names

    def edges_of(self, boundary: int) -> Floats:
        return self._edges[self._edge_starts[boundary] : self._edge_starts[boundary + 1]]


def _span(ordered: Array, value: int) -> Array:
    return np.searchsorted(ordered, np.array([value, value + 1], ordered.dtype))  # Another type would copy them all.
