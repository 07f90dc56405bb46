"""The costs, their sizes and their budgets."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from benchmarks.black_boxes import costs, held_out
from benchmarks.black_boxes.costs import Box


class Case(NamedTuple):
    name: str
    evaluations: int
    make: Callable[..., Box]
    shape: tuple[Any, ...]

    def instance(self, seed: int) -> Box:
        return self.make(np.random.default_rng(seed), *self.shape)


SEEN = (
    Case("Cipher, bigrams", 10_000, costs.cipher, (2, 400)),
    Case("Cipher, trigrams", 10_000, costs.cipher, (3, 250)),
    Case("Cipher, quadgrams", 10_000, costs.cipher, (4, 200)),
    Case("Tour", 30_000, costs.tour, (100,)),
    Case("Seating", 100_000, costs.seating, (120, 0.03)),
    Case("Short tour", 1000, costs.tour, (30,)),
    Case("Noisy tour", 20_000, costs.noisy_tour, (50, 0.05)),
    Case("One-way tour", 30_000, costs.one_way_tour, (50,)),
    Case("Assignment, 10% inf", 20_000, costs.assignment, (40, 0.1)),
    Case("Linear arrangement", 30_000, costs.arrangement, (60,)),
    Case("Quadratic assignment", 20_000, costs.layout, (30,)),
    Case("Ranking", 10_000, costs.ranking, (40,)),
    Case("Tardiness", 3000, costs.tardiness, (50,)),
    Case("Tardiness with setups", 30_000, costs.tardiness, (40, 50)),
    Case("Flow shop", 10_000, costs.flow_shop, (30,)),
    Case("Queens", 3000, costs.queens, (100,)),
    Case("Latency", 20_000, costs.latency, (50,)),
    Case("Trips", 30_000, costs.trips, (50,)),
    Case("Teams", 20_000, costs.teams, (60,)),
    Case("Bandwidth", 20_000, costs.bandwidth, (40,)),
)
HELD_OUT = (
    Case("Round table", 20_000, held_out.round_table, (40,)),
    Case("Time windows", 20_000, held_out.windows, (40,)),
    Case("Bin packing", 20_000, held_out.bins, (60,)),
    Case("Magic square", 10_000, held_out.magic_square, (9,)),
    Case("Mosaic", 30_000, held_out.mosaic, (6,)),
    Case("Knapsack", 10_000, held_out.knapsack, (80,)),
    Case("Bisection", 20_000, held_out.bisection, (100,)),
    Case("Release dates, inf", 5000, held_out.releases, (40,)),
)
