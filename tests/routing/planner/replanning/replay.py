"""Drives plans as drivers would, parcel by parcel, and objects to what cannot be done. It shares no code with them."""

import copy
import math
from collections import Counter, defaultdict

SPEED = 30 / 3.6
MINUTE = 61  # An exported plan has whole minutes.


def metres(one, other):
    north, east, south, west = map(math.radians, (*one.position, *other.position))
    haversine = (
        math.sin((north - south) / 2) ** 2 + math.cos(north) * math.cos(south) * math.sin((east - west) / 2) ** 2
    )
    return 2 * 6_371_008.8 * math.asin(math.sqrt(haversine))


class Replay:
    def __init__(self):
        self.cargo = defaultdict(dict)  # For each vehicle, the kilograms of each parcel.
        self.served, self.breaks, self.metres = {}, defaultdict(list), Counter()
        self.last, self.began, self.broken = {}, {}, set()
        self.home, self.waiting_at, self.has_idled = {}, {}, set()

    def drive(self, plan, until=math.inf, failed=()):
        """Whatever has begun by then is seen through."""
        for route in plan.routes:
            assert route.name not in self.broken
            for k, activity in enumerate(route.activities):
                is_stop = activity.kind == "stop"
                if round(activity.start_s / 60) * 60 > until if is_stop else activity.start_s >= until:
                    if activity.arrival_s <= until + MINUTE and route.name in self.began:
                        self.waiting_at[route.name] = activity.stop
                    break
                assert activity.start_s >= (plan.instance.now_s or 0)
                self._do(plan, route, k, failed)

    def check(self, plan):
        """That the plan can be driven to its end from here, and accounts for every stop."""
        end = copy.deepcopy(self)
        end.drive(plan)
        assert not plan.violations
        wanted = {stop.id for stop in plan.instance.stops if stop.status != "cancelled"}
        assert sorted([*end.served, *(each.id for each in plan.unserved)]) == sorted(wanted)
        assert {stop.id for stop in plan.done} == set(self.served)
        for vehicle in plan.vehicles:
            if vehicle.id in end.began and vehicle.id not in end.broken:
                end._check_day(vehicle)

    def _check_day(self, vehicle):
        place, time = self.last[vehicle.id]
        assert place.position == vehicle.end.position
        assert time <= min(vehicle.shift_end_s, self.began[vehicle.id] + 3600 * vehicle.max_hours + MINUTE) + 1e-6
        assert self.metres[vehicle.id] <= 1000 * vehicle.range_km + 1
        assert list(self.served.values()).count(vehicle.id) <= vehicle.max_stops
        for opens, closes in vehicle.break_windows:
            is_due = self.began[vehicle.id] + 60 * vehicle.break_min < closes < time - MINUTE
            assert (is_due and vehicle.id not in self.has_idled) <= len(self.breaks[vehicle.id]) <= 1, (
                vehicle.id,
                self.breaks[vehicle.id],
            )
            assert all(opens <= start < closes + 3600 for start in self.breaks[vehicle.id])

    def _do(self, plan, route, k, failed):
        activity, name = route.activities[k], route.name
        stop, cargo = activity.stop, self.cargo[name]
        if activity.kind == "break":
            self.breaks[name].append(activity.start_s)
            return
        if activity.kind == "start" and name in self.began:
            assert not activity.goods
            if activity.start_s - self.home.pop(name, math.inf) >= 60 * route.vehicle.break_min:
                self.has_idled.add(name)
            return
        self.began.setdefault(name, activity.start_s)
        origin, left = self.last.get(name, (stop, 0))
        assert activity.start_s >= left + metres(origin, stop) / SPEED - MINUTE, (name, stop.id)
        self.metres[name] += metres(origin, stop)
        self.last[name] = stop, activity.departure_s

        if activity.is_depot:
            self._at_depot(plan, route, k, failed)
        elif activity.kind == "transfer":
            for order in activity.goods:
                (holder,) = (each for each in self.broken if parcel(order) in self.cargo[each])
                assert stop.position in (
                    self.last[holder][0].position,
                    self.waiting_at.get(holder, self.last[holder][0]).position,
                )
                cargo[parcel(order)] = self.cargo[holder].pop(parcel(order))
        elif stop.id not in failed:
            self._serve(name, activity)
        if not failed and activity.kind != "end":  # No plan foresees a failure.
            assert sum(cargo.values()) <= route.vehicle.capacity.kg + 1e-6, (name, stop.id)
            assert math.isclose(activity.load.kg, sum(cargo.values()), abs_tol=1e-6), (
                name,
                stop.id,
                activity.load,
                cargo,
            )

    def _at_depot(self, plan, route, k, failed):
        activity, cargo = route.activities[k], self.cargo[route.name]
        ahead = [each.stop for each in route.activities[k:] if each.kind == "stop"]
        for unwanted in set(cargo) - set(map(parcel, ahead)) - set(failed):
            del cargo[unwanted]
        if activity.kind == "end":
            cargo.clear()
            self.home[route.name] = activity.start_s
        goods = activity.goods
        if plan.instance.now_s is None:
            trip = next(
                j
                for j, each in enumerate(route.activities)
                if j >= k and (j > k or each.kind == "end") and each.is_depot
            )
            goods = [each.stop for each in route.activities[k:trip] if each.kind == "stop" and not each.stop.pair]
        for order in goods:
            assert not any(parcel(order) in each for each in self.cargo.values() if each is not cargo), order.id
            cargo |= {parcel(order): order.drop_kg} if order.drop_kg else {}
        for name in failed if sum(cargo.values()) > route.vehicle.capacity.kg else ():
            cargo.pop(name, None)

    def _serve(self, name, activity):
        stop, cargo = activity.stop, self.cargo[name]
        assert stop.id not in self.served
        self.served[stop.id] = name
        assert not stop.windows or any(a <= activity.start_s <= b + stop.late_s + 1e-6 for a, b in stop.windows)
        if stop.drop_kg:
            assert cargo.pop(parcel(stop), None) == stop.drop_kg, f"{name} does not have the goods of {stop.id}"
        if stop.pickup_kg:
            cargo[parcel(stop) if stop.pair else f"from {stop.id}"] = stop.pickup_kg


def parcel(stop):
    return stop.pair or stop.id
