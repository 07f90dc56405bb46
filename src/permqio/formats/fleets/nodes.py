"""Tables with a line for each node, and the checks that every layout makes of them."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from permqio.arrays import Floats, Ints
from permqio.formats.line_reader import LineReader, quote


@dataclass(frozen=True)
class Rows:
    """Columns of a table, in the order of its nodes or vehicles. Each value can be traced to its line."""

    lines: LineReader
    values: Floats
    words: Ints  # Each value's place among the words of the lines.

    @classmethod
    def plain(cls, lines: LineReader, count: int, columns: int, content: str) -> Self:
        values = lines.table(count, columns, content)
        return cls(lines, values, np.arange(values.size).reshape(values.shape))

    @classmethod
    def numbered(cls, lines: LineReader, count: int, columns: int, content: str, first: int, what: str) -> Self:
        """Lines in any order, each with the number of its `what`, counted from `first`, before the `columns`."""
        rows = cls.plain(lines, count, 1 + columns, content)
        order = np.argsort(lines.each_once(rows.values.ravel(), first, what, stride=1 + columns))
        return cls(lines, rows.values[order, 1:], rows.words[order, 1:])

    def __getitem__(self, columns: int | slice) -> "Rows":
        return Rows(self.lines, self.values[:, columns], self.words[:, columns])

    def require(self, valid: NDArray[np.bool_], expected: str) -> None:
        """Refuse the first value that is not `valid`."""
        if not valid.all():
            line, word = self.lines.locate(int(self.words[~valid].min()))
            raise self.lines.error(line, f"expected {expected}, found {quote(word)}")

    def not_negative(self, what: str) -> Floats:
        self.require(self.values >= 0, f"a {what} of 0 or more")
        return self.values

    def at_stops(self, what: str, depots: list[int]) -> Floats:
        """Values of something that a depot cannot have."""
        valid = np.ones(self.values.shape, dtype=bool)
        valid[depots] = self.values[depots] == 0
        self.require(valid, f"a {what} of 0 at a depot")
        return self.not_negative(what)

    def windows(self) -> Floats:
        opens, closes = self.not_negative("time").T
        self[1].require(closes >= opens, "a window that closes no sooner than it opens")
        return self.values


def paired_rules(rows: Rows, depots: list[int], first: int) -> dict[str, Any]:
    """From Li and Lim's columns: demand, earliest, latest, service time, pickup, delivery. Nodes count from `first`."""
    size = len(rows.values)
    loads, links = rows.values[:, 0], rows[4:6]
    known = (links.values == 0) | np.isin(links.values, np.arange(size) + first)
    links.require(known, f"0 or a node up to {size - 1 + first}")
    has_pickup, has_delivery = (links.values > 0).T
    is_stop = ~np.isin(np.arange(size), depots)
    links[1].require(is_stop | ~(has_pickup | has_delivery), "no pickup and no delivery at a depot")
    links[1].require(~is_stop | (has_pickup != has_delivery), "either a pickup or a delivery to be named")

    nodes = np.arange(size)
    pickup_of, delivery_of = np.where(links.values > 0, links.values - first, -1).astype(np.int64).T
    links[1].require(~has_delivery | (pickup_of[delivery_of] == nodes), "a delivery that names this node as its pickup")
    links[0].require(~has_pickup | (delivery_of[pickup_of] == nodes), "a pickup that names this node as its delivery")
    rows[0].require(is_stop | (loads == 0), "a demand of 0 at a depot")
    rows[0].require(~has_delivery | (loads >= 0), "a demand of 0 or more at a pickup")
    rows[0].require(~has_pickup | (loads == -loads[pickup_of]), "the demand of its pickup, with a minus")
    return {
        "demands": np.maximum(-loads, 0),
        "pickups": np.maximum(loads, 0),
        "windows": rows[1:3].windows(),
        "service_times": rows[3].at_stops("service time", depots),
        "pairs": list(zip(nodes[has_delivery].tolist(), delivery_of[has_delivery].tolist(), strict=True)),
    }
