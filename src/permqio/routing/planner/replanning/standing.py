"""Where a vehicle is by now, and what it has used up."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from permqio.problems.fleets.schedule import Pause
from permqio.routing.model.codes import ActivityKind
from permqio.routing.planner.replanning.day import Day
from permqio.routing.planner.replanning.earlier_plan import Timetable
from permqio.routing.planner.replanning.progress import State

_DOUBT_S = 60.0  # How far a time may be out that is worked out from times in whole minutes.
_HALTS = (ActivityKind.RELOAD, ActivityKind.TRANSFER)


class Used(NamedTuple):
    metres: float
    driving_s: float
    joules: float
    reloads: int
    since_break_s: float
    breaks: frozenset[int]


class Approach(NamedTuple):
    """The leg that a vehicle is on, from the node `origin`. At `time`, `share` of it is behind, and `pauses` ahead."""

    origin: int
    time: float
    share: float
    pauses: list[Pause]


@dataclass(frozen=True, kw_only=True)
class Standing:
    """A vehicle that has left its depot. One that is on a leg drives it to its end, and goes on from there.

    Attributes:
        node, free_s: Where and when it can first do something else.
        turn: How many calls of the earlier plan it has made or passed over.
        has_served: Whether it has made its visit to that place, so that another stop there needs no set-up.
        is_back: Whether it has nothing to drive unless it is given more to do.
        has_ended: Whether it has reached its end, and unloaded there.
        used: Up to that place.
    """

    node: int
    began_s: float
    free_s: float
    turn: int
    has_served: bool
    is_back: bool
    has_ended: bool
    approach: Approach | None
    used: Used


class _Spot(NamedTuple):
    """`call` is an index of the timetable, and `pauses` are all that come before it is free there."""

    call: int
    free_s: float
    pauses: list[Pause]
    approach: Approach | None = None


def standing_of(day: Day, vehicle: int, timetable: Timetable, *, holds_goods: bool) -> Standing | None:
    """None for a vehicle that has not left, nor begun to load."""
    tracker = _Tracker(day, vehicle, timetable)
    return tracker.standing() if holds_goods or tracker.has_left() else None


class _Tracker:
    """Statuses tell which stops a vehicle has been to. If it was on time at the last, it has kept to the plan since."""

    def __init__(self, day: Day, vehicle: int, timetable: Timetable) -> None:
        self._day, self._now, self._own = day, day.now, day.vehicles[vehicle]
        self._is_broken, self._costs = vehicle in day.broken, day.whole.costs_of(self._own)
        self._vehicle = vehicle
        self._journey, self._calls, self._places, self._turns = timetable
        self._states = [day.states[node] if kind == ActivityKind.STOP else None for kind, node in self._calls]
        self._last = max((k for k, state in enumerate(self._states) if state and state.was_visited), default=0)

    def _promise(self, k: int) -> float | None:
        return self._day.places[self._places[k]].planned_start_s if self._states[k] else None

    def has_left(self) -> bool:
        is_timed = any(self._promise(k) is not None for k in self._ahead_of(0))
        return bool(self._last or State.OVERDUE in self._states or (is_timed and self._has_begun(0)))

    def _ahead_of(self, k: int) -> list[int]:
        return [later for later in range(k + 1, len(self._calls)) if self._states[later] != State.CANCELLED]

    def _is_on_plan(self) -> bool:
        if State.OVERDUE in self._states[self._last + 1 :]:
            return False
        if not self._last:
            return True
        promise = self._promise(self._last)
        is_past = promise is not None and promise <= self._now
        return is_past and abs(self._journey.starts[self._last] - (promise or 0)) <= _DOUBT_S

    def standing(self) -> Standing:
        journey, made = self._journey, self._last
        if self._is_on_plan():
            for k in self._ahead_of(made):
                if self._calls[k].kind not in _HALTS or not self._has_begun(k):
                    break
                made = k
            spot = self._by_the_plan(made)
            if self._is_broken and spot.approach:  # Between two places, there is no telling where.
                spot = _Spot(made, self._now, [])
        else:
            spot = self._at_last_stop()
        here = self._calls[spot.call].kind
        is_waiting = here == ActivityKind.RELOAD and spot.call > made
        is_over = here == ActivityKind.END or is_waiting or not self._ahead_of(made)
        is_back = is_over and spot.approach is None and self._vehicle not in self._day.stands
        return Standing(
            node=self._day.stands.get(self._vehicle, self._places[spot.call]),
            began_s=max(min(float(journey.starts[0]), self._now - 1), 0.0),
            free_s=float(spot.free_s),
            turn=self._turns[made] + 1,
            has_served=spot.call == made and here == ActivityKind.STOP,
            is_back=is_back,
            has_ended=is_back and here == ActivityKind.END,
            approach=spot.approach,
            used=self._used(made, spot, is_back),
        )

    def _has_begun(self, k: int) -> bool:
        """In doubt, goods are not on board yet. All that is fetched in one halt is one transfer."""
        is_joined = k and self._calls[k].kind == self._calls[k - 1].kind and self._places[k] == self._places[k - 1]
        return self._has_begun(k - 1) if is_joined else bool(self._journey.starts[k] + _DOUBT_S <= self._now)

    def _begun(self, leg: int) -> list[Pause]:
        """The pauses up to the end of this leg that are over or under way."""
        return [pause for pause in self._journey.pauses if pause.leg <= leg and pause.start < self._now]

    def _at_last_stop(self) -> _Spot:
        """Nothing says how far it has come since. With the whole leg to drive, it still owes any break on the way."""
        k, promise = self._last, self._promise(self._last)
        pauses = [pause for pause in self._begun(k) if pause.leg < k or not pause.driven]
        stay = self._journey.departures[k] - self._journey.starts[k]
        leaves = promise + stay if promise is not None and promise <= self._now else self._now
        return _Spot(k, max(self._now, leaves, *(pause.end for pause in pauses)), pauses)

    def _by_the_plan(self, made: int) -> _Spot:
        journey, now = self._journey, self._now
        target = next(iter(self._ahead_of(made)), made)
        begun = self._begun(max(target - 1, made))
        free = max([now, journey.departures[made], *(pause.end for pause in begun)])
        if target == made or journey.departures[made] >= now:
            return _Spot(made, free, begun)
        drive = float(self._costs.along([self._places[made], self._places[target]]).durations[0])
        on_the_way = [pause for pause in journey.pauses if made <= pause.leg < target]
        if target == made + 1 and not self._has_spare_time(target):
            return self._on_the_leg(made, drive, on_the_way, free)
        # It need not have left before it must.
        arrives = journey.starts[target] - sum(each.end - each.start for each in on_the_way if each not in begun)
        if arrives - drive >= free or not drive:
            return _Spot(made, free, begun)
        approach = Approach(self._places[made], free, 1 - (arrives - free) / drive, []) if arrives > free else None
        return _Spot(target, max(arrives, free), begun, approach)

    def _has_spare_time(self, k: int) -> bool:
        """Whether the plan gives it longer to get there than the leg and the place's hours explain."""
        stop, start = self._day.places[self._places[k]], self._journey.starts[k]
        openings = [self._journey.arrivals[k], *(opens for opens, _ in stop.windows), *(end for _, end in stop.closed)]
        return bool(self._states[k]) and all(abs(start - time) > _DOUBT_S for time in openings)

    def _on_the_leg(self, made: int, drive: float, pauses: list[Pause], free: float) -> _Spot:
        """It left as soon as it could. A break in the middle of the leg stays where it is."""
        begun = self._begun(made)
        if any(not pause.driven and pause.end >= self._now for pause in pauses) and drive:
            return _Spot(made, free, begun)
        ahead = [pause for pause in pauses if pause not in begun and pause.driven < drive]
        held_up = sum(pause.end - pause.arrival for pause in pauses if pause.driven < drive)
        arrives = self._journey.departures[made] + drive + held_up
        if arrives <= free:
            return _Spot(made + 1, free, begun)
        left = arrives - free - sum(pause.end - max(pause.arrival, free) for pause in ahead)
        approach = Approach(self._places[made], free, max(1 - left / drive, 0.0), ahead)
        return _Spot(made + 1, arrives, [*begun, *ahead], approach)

    def _used(self, made: int, spot: _Spot, is_back: bool) -> Used:
        journey, states = self._journey, self._states
        path = [k for k in range(made + 1) if (state := states[k]) is None or state.was_visited]
        path += [spot.call] * (spot.call > made)
        legs = self._costs.along([self._places[k] for k in path])
        drops = np.array([self._day.places[node].drop_kg for node in self._places])
        undelivered = np.cumsum(drops * [state not in (None, State.DONE) for state in states])
        weights = self._own.model.mass_kg + (journey.weights + undelivered)[path[:-1]]

        driven = np.append(0.0, journey.legs.durations.cumsum())
        rest_s = 60 * self._own.driving_break_min
        rested = [driven[each.leg] + each.driven for each in spot.pauses if each.end - each.start >= rest_s - 1e-6]
        since_break = min(max(driven[spot.call] - max(rested, default=0.0), 0.0), float(legs.durations.sum()))
        idle_s = self._now - journey.departures[spot.call] if is_back else 0.0
        return Used(
            metres=float(legs.distances.sum()),
            driving_s=float(legs.durations.sum()),
            joules=math.fsum(weights * legs.coefficients + legs.resistance),
            reloads=sum(call.kind == ActivityKind.RELOAD for call in self._calls[: made + 1]),
            since_break_s=0.0 if idle_s >= rest_s else float(since_break),
            breaks=frozenset(self._breaks_taken(spot, idle_s)),
        )

    def _breaks_taken(self, spot: _Spot, idle_s: float) -> Iterator[int]:
        """Once it is too late for one, a driver has had it who was meant to, or who has been idle for as long."""
        for number, (duration, (_, closes)) in enumerate(self._own.breaks):
            pauses = self._journey.pauses if closes <= self._now else spot.pauses
            has_rested = idle_s >= duration and self._now + duration > closes
            if has_rested or any(pause.number == number for pause in pauses):
                yield number
