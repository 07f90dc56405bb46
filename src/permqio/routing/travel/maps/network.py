"""The roads of one vehicle, and what it takes to drive each piece of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats, Ints
from permqio.routing.travel.maps.edges import Edges
from permqio.routing.travel.maps.elevation import Terrain
from permqio.routing.travel.maps.relief import road_heights
from permqio.routing.travel.maps.tags.passages import Passages
from permqio.routing.travel.maps.tags.rules import Traveller
from permqio.routing.travel.maps.turns import Turns

_WEIGHTS_PER_SECOND = 1000  # Weights are whole numbers, so that a sum is the same in any order.


class Relief(NamedTuple):
    """By vertex."""

    climbs: Floats  # Of the piece that ends there, forward.
    is_covered: Array  # Whether the ground's height is known.


def survey(edges: Edges, passages: Passages, terrain: Terrain) -> Relief:
    if not terrain:
        return Relief(np.zeros(len(edges.metres)), np.ones(len(edges.metres), bool))
    ground = terrain.heights(edges.positions)
    heights = road_heights(edges, ground, (passages.is_off_ground | passages.is_ferry)[edges.kinds])
    climbs = np.diff(heights, prepend=0)
    climbs[edges.starts[:-1]] = 0
    return Relief(climbs, ~np.isnan(ground))


@dataclass(frozen=True, eq=False)
class Network:
    """Figures of pieces are by direction and then by vertex."""

    traveller: Traveller
    passages: Passages
    edges: Edges
    relief: Relief
    turns: Turns

    @cached_property
    def kinds(self) -> Array:
        """By vertex."""
        return self.edges.kinds[self.edges.owners]

    @property
    def climbs(self) -> Floats:
        return np.stack((self.relief.climbs, -self.relief.climbs))

    @cached_property
    def speeds(self) -> Floats:
        """In m/s. A direction that is closed has 1, which no path uses."""
        speeds: Floats = self.passages.speeds[self.kinds].T
        if slowing := self.traveller.rules.get("uphill_slowing"):
            gradients = np.maximum(self.climbs, 0) / np.maximum(self.edges.metres, 1)
            gradients[:, self.passages.is_ferry[self.kinds]] = 0
            pushing = np.minimum(speeds, self.traveller.rules["pushed_kmh"] / 3.6)
            speeds = np.maximum(speeds / (1 + slowing * gradients), pushing)
        return np.where(speeds > 0, speeds, 1)

    @property
    def seconds(self) -> Floats:
        return self.edges.metres / self.speeds + self.edges.delays

    def weights_to(self, nodes: Ints, places: Floats) -> Floats:
        """What a path is chosen by, from where each node's course begins to a place on it."""
        return np.rint(self.sums_to(self._running_weights, nodes, places))

    def turn_weights(self) -> Floats:
        """That of each turn, with the whole course before it."""
        turns = self.turns
        whole = self.weights_to(np.arange(len(turns.courses)), self.exits)
        return whole[turns.tails] + np.rint((turns.seconds + turns.penalties) * _WEIGHTS_PER_SECOND)

    @property
    def exits(self) -> Floats:
        """The place at which each node's course ends."""
        return self.edges.entries(self.turns.courses ^ 1).astype(float)

    def sums_to(self, running: Floats, nodes: Ints, places: Floats) -> Floats:
        """A figure's sum from where each node's course begins to a place on it.

        Args:
            running: The figure's running total over all pieces.
            nodes: Of the graph of turns.
            places: Vertices, or fractions between two.
        """
        courses = self.turns.courses[nodes]
        backward, before, after = courses % 2, np.floor(places).astype(int), np.ceil(places).astype(int)
        there = running[backward, before] + (places - before) * (running[backward, after] - running[backward, before])
        sums: Floats = (there - running[backward, self.edges.entries(courses)]) * (1 - 2 * backward)
        return sums

    @cached_property
    def _running_weights(self) -> Floats:
        return np.cumsum(self.seconds * self.passages.reluctance[self.kinds] * _WEIGHTS_PER_SECOND, axis=1)
