"""What the search needs of a tour's legs: finite lengths, near neighbours and a bound."""

import math
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.kernel.bounds import Bound, is_whole
from permqio.problems.routes import candidates
from permqio.problems.routes.legs import (
    NEGLIGIBLE_LEG,
    is_symmetric,
    largest,
    penalty_for,
    reduce_by_assignment,
    stand_ins,
)
from permqio.problems.routes.points import Points
from permqio.problems.tours.ends import PULL, Ends, bordered, with_extra_node
from permqio.problems.tours.one_tree import one_tree_bound

NEIGHBOURS = 6
MOST_NODES_TABLED = 1100
"""Up to here a matrix is made from the coordinates, for the better neighbours that it gives."""


class Map(NamedTuple):
    """What all threads share. Without `legs`, lengths come from `points`, and from `to_extra` on an open path."""

    legs: Floats
    points: Floats
    to_extra: Floats
    formula: int
    offset: float
    symmetric: bool
    near: Array
    near_lengths: Floats
    tolerance: float
    penalty: float
    whole: bool = False
    assignment: float = -math.inf  # The cost of the cheapest successors, where that was found.

    def bound(self) -> Bound | None:
        size = len(self.legs)
        if size < 3 or (size > MOST_NODES_TABLED and not self.symmetric):
            return None
        shorter_way = self.legs if self.symmetric else np.minimum(self.legs, self.legs.T)
        least = max(one_tree_bound(shorter_way, self.offset), self.assignment + self.offset)
        return Bound.within(least, self.tolerance, self.whole)


def from_points(points: Points, nodes: Array, ends: Ends | None) -> Map:
    """Between these of the points, by their formula."""
    places, to_extra, pull = points.places[nodes], np.zeros(0), 0.0
    near = candidates.from_points(places, lambda one, other: points.lengths(nodes[one], nodes[other]), NEIGHBOURS)
    tolerance = NEGLIGIBLE_LEG * len(nodes) * float(near.lengths.max())
    if ends is not None:
        pull = PULL * float(points.lengths(nodes[:1], nodes).max()) or 1.0  # No leg is longer than two from one point.
        legs = ends.legs(len(nodes), pull, symmetric=True)
        places, to_extra, near = np.pad(places, [(1, 0), (0, 0)]), np.pad(legs[0], (1, 0)), with_extra_node(near, legs)
        tolerance += NEGLIGIBLE_LEG * ends.offset(pull)
    offset = 0.0 if ends is None else ends.offset(pull)
    return Map(np.zeros((0, 0)), places, to_extra, points.formula, offset, True, *near, tolerance, math.inf)


def from_matrix(legs: Floats, ends: Ends | None) -> Map:
    """From a matrix, which becomes the map's own."""
    size, missing, whole = len(legs), stand_ins(legs), is_whole(legs)
    longest = largest(legs, ~missing)
    legs[missing] = penalty = penalty_for(longest, size) if missing.any() else math.inf
    dearest, symmetric = penalty if missing.any() else longest, is_symmetric(legs)
    one_way = not symmetric and size <= MOST_NODES_TABLED and _is_one_way(legs, longest)
    near = None if one_way else candidates.from_matrix(legs, symmetric, NEIGHBOURS)
    offset, assignment = 0.0, -math.inf
    if ends is not None:
        pull = PULL * dearest or 1.0
        to_extra, offset = ends.legs(size, pull, symmetric), ends.offset(pull)
        legs, near = bordered(legs, to_extra), near and with_extra_node(near, to_extra)
    if near is None:
        assignment = reduce_by_assignment(legs)
        near = candidates.from_matrix(legs, symmetric, NEIGHBOURS)
    tolerance = NEGLIGIBLE_LEG * (size * dearest + offset)
    return Map(legs, np.zeros((0, 3)), np.zeros(0), 0, offset, symmetric, *near, tolerance, penalty, whole, assignment)


def _is_one_way(legs: Floats, longest: float) -> bool:
    """Whether a leg says little about the leg back. On roads it says nearly all, and the plain lengths guide well."""
    lengths = np.minimum(legs, longest)
    return bool(np.abs(lengths - lengths.T).mean() > lengths.std() / 2)
