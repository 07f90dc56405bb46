"""What all threads share of a delivery: its legs, as matrices or as points, and each node's neighbours."""

import math
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.problems.routes import candidates
from permqio.problems.routes.legs import (
    NEGLIGIBLE_LEG,
    NO_MATRIX,
    is_symmetric,
    largest_leg,
    may_have_stand_ins,
    penalty_for,
    read_only,
    stand_ins,
)
from permqio.problems.routes.points import Points

NEIGHBOURS = 10


class Cargo(NamedTuple):
    """On a closed route, the load is `empty` plus the `weights` of the nodes yet to be visited."""

    weights: Floats
    empty: float

    @property
    def usual(self) -> float:
        return self.empty + float(self.weights.sum()) / 2

    @property
    def heaviest(self) -> float:
        return self.empty + float(self.weights.clip(min=0).sum())


class Network(NamedTuple):
    """A closed route's legs. `symmetric` leaves out those at the depot, which no move turns round."""

    cargo: Cargo
    neighbours: candidates.Neighbours
    symmetric: bool
    tolerance: float
    penalty: float = math.inf
    rates: Floats = NO_MATRIX  # C, unless that is measured between `places`.
    fixed: Floats = NO_MATRIX  # ρ, unless that is 0.
    places: Floats = np.zeros((0, 3))  # The nodes, and then where the route ends, if it ends anywhere.
    formula: int = 0


def from_matrix(rates: Floats, fixed: Floats, cargo: Cargo) -> Network:
    """The matrices are shared and not copied, unless some legs are missing."""
    size, penalty = len(rates), math.inf
    longest = cargo.heaviest * largest_leg(rates) + largest_leg(fixed)
    if not math.isfinite(longest) or may_have_stand_ins(longest, _legs_of_last_node(rates, fixed, cargo), size):
        rates, fixed, longest, penalty = _with_penalties(rates, fixed, cargo)
    symmetric = is_symmetric(rates[1:, 1:]) and is_symmetric(fixed[1:, 1:])
    both_ways = symmetric and all(np.array_equal(table[:1, 1:], table[1:, :1].T) for table in (rates, fixed))
    neighbours = candidates.under_load(cargo.usual, rates, fixed, both_ways, NEIGHBOURS)
    tolerance = NEGLIGIBLE_LEG * size * (longest if penalty == math.inf else penalty)
    return Network(cargo, neighbours, symmetric, tolerance, penalty, read_only(rates), read_only(fixed))


def from_points(points: Points, nodes: Array, finish: int | None, cargo: Cargo) -> Network:
    """Among these of the points. The last leg goes to `finish`, or is free if there is none."""

    def lengths(origins: Array, destinations: Array) -> Floats:
        return cargo.usual * points.lengths(nodes[origins], nodes[destinations])

    neighbours = candidates.from_points(points.places[nodes], lengths, NEIGHBOURS)
    longest = 2 * cargo.heaviest * float(points.lengths(nodes[:1], np.arange(len(points.places))).max())
    places = points.places[nodes if finish is None else np.append(nodes, finish)]
    return Network(
        cargo, neighbours, True, NEGLIGIBLE_LEG * len(nodes) * longest, places=places, formula=points.formula
    )


def _legs_of_last_node(rates: Floats, fixed: Floats, cargo: Cargo) -> Floats:
    rate, toll = (np.concatenate([table[-1, :-1], table[:-1, -1]]) if len(table) else 0.0 for table in (rates, fixed))
    return np.asarray(cargo.usual * rate + toll)


def _with_penalties(rates: Floats, fixed: Floats, cargo: Cargo) -> tuple[Floats, Floats, float, float]:
    """C and ρ with a penalty in ρ for each missing leg, the dearest of the other legs, and that penalty."""
    forbidden = np.isinf(rates)
    lengths = np.multiply(cargo.usual, rates, where=~forbidden, out=np.full(rates.shape, np.inf))
    if len(fixed):
        lengths += fixed
    np.fill_diagonal(lengths, 0.0)
    missing = stand_ins(lengths)
    del lengths
    if not missing.any():
        return rates, fixed, cargo.heaviest * largest_leg(rates) + largest_leg(fixed), math.inf
    rates, fixed = np.where(missing, 0.0, rates), np.where(missing, 0.0, fixed if len(fixed) else 0.0)
    longest = cargo.heaviest * largest_leg(rates) + largest_leg(fixed)
    fixed[missing] = penalty = penalty_for(longest, len(rates))
    return rates, fixed, longest, penalty
