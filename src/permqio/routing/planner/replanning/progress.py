"""How far each stop has come, and the time that it was promised."""

import enum
import math
from collections.abc import Sequence

from permqio.routing.model.instance import shipments
from permqio.routing.model.stops import Stop
from permqio.times import Window

_HALF_MINUTE = 30.0
_HAIR = 1e-3  # Seconds. More than any error of rounding, and less than anyone can tell.


class State(enum.Enum):
    AHEAD = enum.auto()
    OVERDUE = enum.auto()
    """Its time has passed, and it is known not to be done."""
    FAILED = enum.auto()
    DONE = enum.auto()
    CANCELLED = enum.auto()

    @property
    def is_open(self) -> bool:
        return self not in (State.DONE, State.CANCELLED)

    @property
    def was_visited(self) -> bool:
        return self in (State.DONE, State.FAILED)


_BY_STATUS = {"done": State.DONE, "failed": State.FAILED, "cancelled": State.CANCELLED}


def states_of(stops: Sequence[Stop], now_s: float) -> list[State]:
    """What is said of one end of a shipment bears on the other."""
    states = [_state(stop, now_s) for stop in stops]
    for pickup, delivery in shipments(stops):
        is_one_row = stops[pickup].row is not None and stops[pickup].row == stops[delivery].row
        if is_one_row and states[delivery] == State.FAILED and (stops[delivery].planned_start_s or 0) > now_s:
            states[pickup], states[delivery] = State.FAILED, State.AHEAD
        elif stops[delivery].status in ("done", "failed") and stops[pickup].status is None:
            states[pickup] = State.DONE
        elif State.CANCELLED in (states[pickup], states[delivery]):
            states[delivery] = State.CANCELLED
            states[pickup] = State.DONE if states[pickup] == State.DONE else State.CANCELLED
        elif states[pickup] != State.DONE and states[delivery].was_visited:
            states[delivery] = State.OVERDUE if _has_passed(stops[delivery], now_s) else State.AHEAD
    return states


def _state(stop: Stop, now_s: float) -> State:
    if stop.status in _BY_STATUS:
        return _BY_STATUS[stop.status]
    if not _has_passed(stop, now_s):
        return State.AHEAD
    return State.DONE if stop.status is None else State.OVERDUE


def _has_passed(stop: Stop, now_s: float) -> bool:
    return stop.planned_start_s is not None and stop.planned_start_s <= now_s


def meant_by(time: float | None) -> Window:
    """The times that a sheet shows as this one. Taken to the second, a plan that just fits would no longer do so."""
    if time is None:
        return 0.0, math.inf
    half = _HAIR if time % 60 else _HALF_MINUTE - (_HAIR if time % 120 else 0.0)  # A tie goes to the even minute.
    return max(time - half, 0.0), time + half
