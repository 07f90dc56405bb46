"""A rough look at every way to put a job into some routes, all at once. It only chooses those that are audited."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.codes import ViolationCode as Code
from permqio.routing.planner.breaches import LOAD_UNITS
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.leg_costs import LegCosts
from permqio.routing.planner.reasons.gaps import OPEN_END, Draft, gaps_of
from permqio.routing.planner.reasons.sizes import size

Job = tuple[int, ...]
"""The node of a stop, or both nodes of a shipment."""

_METRES, _SECONDS = 0, 1  # Of a leg's figures, of which the third is joules.
_TOTALS = (Code.RANGE, Code.DRIVING, Code.BATTERY)  # The rules on their sums.
_NO_ROAD = 1e30  # Unlike inf, it can be subtracted from a limit that is none.
_PICKUP_GAPS = 32  # The likeliest are tried with each later gap for the delivery, and the rest with their own.


class Insertions(NamedTuple):
    """Each has the gap of the job's first node and of its last, and the size of what it would break, by rule.

    If a detour saves no time, no size is more than the audit finds, but for those of the clock on a day with breaks.
    """

    firsts: Array
    lasts: Array
    sizes: dict[Code, Floats]
    detours: Floats

    @property
    def total(self) -> Floats:
        total: Floats = np.sum(list(self.sizes.values()), axis=0)
        return total


def has_breaks(kind: VehicleType) -> bool:
    return bool(kind.breaks) or kind.break_after < np.inf


class Screen:
    def __init__(self, evaluator: Evaluator, drafts: Sequence[Draft], ranks: Floats) -> None:
        self._drafts, self._model, self._ranks = drafts, evaluator.auditor.model, ranks
        self.gaps = gaps_of(evaluator, drafts, ranks)
        kinds = [self._model.types[number] for number in self._model.type_of_vehicle[[each.vehicle for each in drafts]]]

        def by_gap(values: Sequence[object]) -> Array:
            return np.array(values)[self.gaps.draft]

        self.has_breaks = by_gap([has_breaks(kind) for kind in kinds])
        self._ends = by_gap([kind.shift[1] + kind.overtime for kind in kinds])
        self._longest = by_gap([kind.max_duration + kind.overtime for kind in kinds])
        limits = by_gap(
            [(*np.ravel(k.capacity), k.max_distance, k.max_driving, k.max_energy, k.max_stops) for k in kinds]
        )
        rules = zip((*LOAD_UNITS, *_TOTALS, Code.MAX_STOPS), limits.T, strict=True)
        self._limits = {code: most for code, most in rules if np.isfinite(most).any()}
        subproblem = evaluator.subproblem
        costs = [subproblem.costs_of(subproblem.vehicles[each.vehicle]) for each in drafts]
        self._rows = {each: np.flatnonzero(by_gap([own is each for own in costs])) for each in dict.fromkeys(costs)}
        self._has_positions = bool(ranks.any())

    def route(self, job: Job, first: int, last: int) -> list[int]:
        """With the job in these gaps."""
        route, (i, j) = self._drafts[self.gaps.draft[first]].route, self.gaps.place[[first, last]].tolist()
        return [*route[:i], job[0], *route[i:j], *job[1:], *route[j:]]

    def has_room(self, job: Job) -> Array:
        """For each gap, whether the job's goods and its stops would fit there."""
        fits = np.ones(len(self.gaps.draft), bool)
        loads = self._loads(job, np.arange(len(fits)), self.gaps.load)
        for code, values in (*zip(LOAD_UNITS, loads.T, strict=True), (Code.MAX_STOPS, self.gaps.stops + len(job))):
            fits &= values <= self._limits.get(code, np.inf)
        return fits

    def insertions(self, job: Job, handicaps: Floats) -> Insertions:
        """`handicaps` has a size for each vehicle, which helps to choose the gaps for a pickup."""
        gaps, rows = self.gaps, np.arange(len(self.gaps.draft))
        legs = [(self._legs(gaps.origin, node), self._legs(node, gaps.target)) for node in job]
        if len(job) == 1:
            return self._measured(job, legs, rows, rows, gaps.load)
        pickups = self._measured(job[:1], legs[:1], rows, rows, gaps.load, goods=job)
        firsts = np.lexsort([pickups.detours, pickups.total + handicaps[gaps.vehicle]])[:_PICKUP_GAPS, None]
        lasts = np.minimum(firsts + np.arange((gaps.last[firsts] - firsts).max() + 1), gaps.last[firsts])
        peaks = np.maximum.accumulate(gaps.load[lasts], axis=1)
        is_later = np.diff(lasts, prepend=firsts) > 0
        i, j = np.append(rows, firsts.repeat(is_later.sum(axis=1))), np.append(rows, lasts[is_later])
        return self._measured(job, legs, i, j, np.concatenate([gaps.load, peaks[is_later]]))

    def _legs(self, origins: Array | int, targets: Array | int) -> Floats:
        """Metres, seconds and joules, as each gap's vehicle would drive them with the load that it has there."""
        legs = np.zeros_like(self.gaps.leg)
        for costs, rows in self._rows.items():
            starts, ends = (np.array([each]) if isinstance(each, int) else each[rows] for each in (origins, targets))
            legs[rows] = self._driven(costs, starts, ends, self.gaps.weight[rows])
        legs[np.broadcast_to(targets == OPEN_END, len(legs))] = 0
        return np.minimum(legs, _NO_ROAD)

    def _driven(self, costs: LegCosts, origins: Array, targets: Array, weights: Floats) -> Floats:
        metres, seconds = costs.roads.between(origins, targets)
        joules = np.zeros(len(weights))
        if Code.BATTERY in self._limits:
            per_kg, fixed = costs.energy(origins, targets, metres, seconds)
            joules = weights * np.minimum(per_kg, _NO_ROAD) + fixed
        return np.column_stack(np.broadcast_arrays(metres, costs.durations(metres, seconds), joules))

    def _measured(
        self, job: Job, legs: Sequence[tuple[Floats, Floats]], i: Array, j: Array, peaks: Floats, goods: Job = ()
    ) -> Insertions:
        """The job's first node goes into the gaps `i` and its last into `j`. `peaks` is the most load between them."""
        gaps, (there, _), (_, onward) = self.gaps, legs[0], legs[-1]
        added = there[i] + onward[j] - gaps.leg[j]
        start, late, stays = self._visit(job[0], gaps.leaves[i] + there[i, _SECONDS], i)
        in_time = start + np.maximum(-late, 0)
        last_start = np.minimum(gaps.last_start[i], in_time - gaps.busy_at_origin[i] - there[i, _SECONDS])
        leaves = start + stays
        if len(job) > 1:
            away, back, is_next = legs[0][1][i], legs[1][0][j], i == j
            between = self._legs(*job)[i]
            added += np.where(is_next[:, None], between, away - gaps.leg[i] + back)
            rejoins = leaves + away[:, _SECONDS] + gaps.rest[i]
            parts = np.maximum(gaps.leaves[j], rejoins + gaps.busy_at_origin[j] - gaps.busy_at_target[i])
            arrival = np.where(is_next, leaves + between[:, _SECONDS], parts + back[:, _SECONDS])
            start, delivered_late, stay = self._visit(job[1], arrival, j)
            late = np.max([late, delivered_late, np.where(is_next, -np.inf, rejoins - gaps.latest[i])], axis=0)
            leaves, stays = start + stay, stays + stay

        rejoins = leaves + onward[j, _SECONDS] + gaps.rest[j]
        to_go, busy = gaps.busy[j] - gaps.busy_at_target[j], gaps.busy[j] + added[:, _SECONDS] + stays
        end = np.maximum(gaps.end[j], rejoins + to_go)
        last_start = np.minimum(last_start, np.maximum(gaps.latest[j], rejoins) - (busy - to_go))
        overtime = np.maximum(end - self._ends[i], np.maximum(busy, end - last_start) - self._longest[i])
        values = {
            **dict(zip(LOAD_UNITS, self._loads(goods or job, i, peaks).T, strict=True)),
            **dict(zip(_TOTALS, (gaps.totals[i] + added).T, strict=True)),
            Code.MAX_STOPS: gaps.stops[i] + len(goods or job),
        }
        sizes = {code: size(code, values[code], limits[i]) for code, limits in self._limits.items()}
        sizes[Code.NO_ROAD] = np.where(added[:, _METRES] > _NO_ROAD / 2, np.inf, 0.0)
        sizes[Code.LATE] = size(Code.LATE, np.maximum(late, rejoins - gaps.latest[j]))
        sizes[Code.SHIFT] = size(Code.SHIFT, overtime)
        if self._has_positions:
            sizes[Code.POSITION] = np.maximum(self._misplacement(job[0], i), self._misplacement(job[-1], j))
        return Insertions(i, j, sizes, added[:, _SECONDS])

    def _visit(self, node: int, arrivals: Floats, rows: Array) -> tuple[Floats, Floats, Floats]:
        """When it starts, how long that is after the last moment, and how long it lasts."""
        opens, closes = np.array(self._model.windows[node]).T
        starts = np.maximum(arrivals, opens[np.searchsorted(closes[:-1], arrivals)])
        stays = np.full(len(rows), self._model.service_times[node])
        if setup := self._model.setup_times[node]:
            stays += setup * ~self._has_neighbour(node, rows)
        return starts, starts - closes[-1], stays

    def _has_neighbour(self, node: int, rows: Array) -> Array:
        """Whether either end of each gap is at the node's place."""
        locations, targets = self._model.locations, self.gaps.target[rows]
        is_next = (locations[targets] == locations[node]) & (targets != OPEN_END)
        has_neighbour: Array = is_next | (locations[self.gaps.origin[rows]] == locations[node])
        return has_neighbour

    def _loads(self, job: Job, rows: Array, peaks: Floats) -> Floats:
        """A drop is on board from the start of its trip, a pickup until the end, and a shipment between its ends."""
        dropped, taken = self._model.drops[job[0], :-1], self._model.pickups[job[0], :-1]
        if len(job) > 1:
            loads: Floats = peaks + taken
            return loads
        return np.maximum(self.gaps.peak_before[rows] + dropped, self.gaps.peak_after[rows] + taken)

    def _misplacement(self, node: int, rows: Array) -> Floats:
        """A first or a last stop may be made an ordinary one. No other stop gives up its position for it."""
        rank, before, after = self._ranks[node], self.gaps.rank_before[rows], self.gaps.rank_after[rows]
        fits = (before <= rank) & (rank <= after)
        if self._model.is_alone[node]:
            fits &= self._has_neighbour(node, rows) | ((before != rank) & (after != rank))
        is_ordinary = (before <= 0) & (after >= 0) & (abs(rank) == 1)
        return np.where(fits, 0.0, np.where(is_ordinary, size(Code.POSITION, 1), np.inf))
