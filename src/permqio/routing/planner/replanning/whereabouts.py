"""Where the vehicles and the goods are by now."""

import math
import operator
from collections.abc import Iterable

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.stops import Load
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.replanning.calls import Call, first_trip, stops_of
from permqio.routing.planner.replanning.day import Day
from permqio.routing.planner.replanning.earlier_plan import EarlierPlan
from permqio.routing.planner.replanning.progress import State
from permqio.routing.planner.replanning.standing import Standing, standing_of
from permqio.times import DAY
from permqio.wording import clock


class Whereabouts:
    """Vehicles go by their numbers, and stops by their nodes in the day.

    Attributes:
        standings: Of the vehicles that have left. Those in service are also `on_the_road`, be they back or not.
        behind, ahead: The earlier plan, parted where each vehicle is.
        holders: The vehicle that has each stop's goods, be the stop open or cancelled.
        returned: The vehicle that has brought each stop's goods back to its depot.
        at_depot: The open stops whose goods are yet to be loaded.
    """

    def __init__(self, day: Day, earlier: EarlierPlan) -> None:
        self._day, self._added = day, earlier.added
        recorded = {day.number_of(day.places[node].goods_on) for node in day.states}
        self.standings: dict[int, Standing] = {}
        for vehicle in range(len(day.vehicles)):
            if standing := standing_of(day, vehicle, earlier.timetable(vehicle), holds_goods=vehicle in recorded):
                _check_shift_has_begun(day.vehicles[vehicle], day.now)
                self.standings[vehicle] = standing
        self.on_the_road = {k: standing for k, standing in self.standings.items() if k not in day.broken}
        turns = [self.standings[k].turn if k in self.standings else 0 for k in range(len(day.vehicles))]
        self.behind = [calls[:turn] for calls, turn in zip(earlier.plan, turns, strict=True)]
        self.ahead = [calls[turn:] for calls, turn in zip(earlier.plan, turns, strict=True)]

        undelivered = (node for node, state in day.states.items() if state != State.DONE)
        holders = {node: holder for node in undelivered if (holder := self._holder(node)) is not None}
        self.returned = {node: k for node, k in holders.items() if node not in day.pickups and self._is_back(node, k)}
        self.holders = {node: holder for node, holder in holders.items() if node not in self.returned}
        loose = (node for node in day.open if node not in self.holders and len(day.job_of(node)) == 1)
        self.at_depot = set(filter(day.has_goods, loose))

    def _is_back(self, node: int, vehicle: int) -> bool:
        """Undelivered goods come off at home. At a reload they stay on, unless the next trip left no room for them."""
        day, standing = self._day, self.standings[vehicle]
        if standing.has_ended:
            return standing.node == day.home(vehicle)
        trip = stops_of(self._this_trip(vehicle), first_trip(self.ahead[vehicle]))
        earlier = [each for each in stops_of(self.behind[vehicle]) if day.states[each].is_open and each not in trip]
        if node not in earlier:
            return False
        on_leaving = (each for each in (*earlier, *trip) if day.pickups.get(each) not in trip)
        loaded = total(Load.dropped_at(day.places[each]) for each in on_leaving)
        return any(map(operator.gt, loaded, day.vehicles[vehicle].capacity))

    def _holder(self, node: int) -> int | None:
        day, stop, owner = self._day, self._day.places[node], self._day.owners.get(node)
        if (recorded := day.number_of(stop.goods_on)) is not None:
            if owner is not None and Call(ActivityKind.TRANSFER, node) in self.behind[owner]:
                return owner
            is_unloaded = owner is None and stop.goods_until_s is not None and stop.goods_until_s < day.now
            return None if is_unloaded and node not in day.pickups else recorded
        if (pickup := day.pickups.get(node)) is not None:
            carrier = day.owners.get(pickup, owner)
            return carrier if day.states[pickup] == State.DONE and carrier in self.standings else None
        if owner is None or owner not in self.standings or node in self._added or not day.has_goods(node):
            return None
        # Goods that nobody wants any more come off at a reload.
        behind = self._this_trip(owner) if day.states[node] == State.CANCELLED else self.behind[owner]
        return owner if node in stops_of(behind, first_trip(self.ahead[owner])) else None

    def _this_trip(self, vehicle: int) -> list[Call]:
        return first_trip(reversed(self.behind[vehicle]))

    def is_stranded(self, node: int) -> bool:
        """Whether its goods are on a vehicle that is out of service."""
        return self.holders.get(node) in self._day.broken

    def aboard(self, vehicle: int) -> list[int]:
        """The open stops whose goods it has."""
        return [node for node, k in self.holders.items() if k == vehicle and self._day.states[node].is_open]

    def ballast(self, vehicle: int) -> Load:
        """What it has on board that no stop is waiting for: returns, and the goods of cancelled stops."""
        if self.standings[vehicle].has_ended:
            return Load()
        places, states = self._day.places, self._day.states
        done = (places[node] for node in stops_of(self._this_trip(vehicle)) if states[node] == State.DONE)
        cancelled = (places[node] for node, k in self.holders.items() if k == vehicle and not states[node].is_open)
        returns = (Load.picked_up_at(stop) for stop in done if stop.pair_end != "pickup")
        return total([*returns, *map(Load.dropped_at, cancelled)])


def _check_shift_has_begun(vehicle: FleetVehicle, now_s: float) -> None:
    if now_s < (begins := vehicle.shift_start_s or 0.0):
        afternoon = now_s + DAY / 2
        hint = f" For the afternoon, give {setting('now', clock(afternoon))}." if begins <= afternoon < DAY else ""
        raise InputError(
            f"By the list, {vehicle.id!r} is on the road. But it is {clock(now_s)}, and its shift starts at "
            f"{clock(begins)}.{hint}"
        )


def total(loads: Iterable[Load]) -> Load:
    return Load(*map(math.fsum, zip(Load(), *loads, strict=True)))
