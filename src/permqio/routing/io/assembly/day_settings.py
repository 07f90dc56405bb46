"""The settings that hold for a whole day, whether it was read from a list or had been saved."""

import dataclasses
import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from permqio.diagnostics import Diagnostics, setting
from permqio.errors import InputError
from permqio.routing.io.assembly.overnight import overnight_time
from permqio.routing.model.instance import DAY_FIGURES, Instance, checked_figure, checked_objective
from permqio.routing.model.stops import Stop
from permqio.tables.cells.clock import time_of_day
from permqio.times import DAY
from permqio.wording import listed


@dataclass(frozen=True)
class DaySettings:
    """The keywords of `read_instance` with these names. None leaves the instance as it is."""

    minimize: str | None
    balance: str | None
    late: float | None
    late_cost: float | None
    traffic: float | None
    margin: float | None
    ignore_hours: bool | None
    now: str | datetime.time | None
    out_of_service: str | Iterable[str] | None

    def __post_init__(self) -> None:
        self._fields()  # A slip is told before a long list is read.
        seconds_in("late", self.late)

    def _fields(self) -> dict[str, Any]:
        fields = {
            "minimize": None if self.minimize is None else checked_objective(self.minimize),
            "cost_per_late_hour": _figure("late_cost", self.late_cost, *DAY_FIGURES["cost_per_late_hour"]),
            "traffic": _figure("traffic", self.traffic, *DAY_FIGURES["traffic"]),
            "margin_s": seconds_in("margin", self.margin),
            "ignore_hours": self.ignore_hours,
            "now_s": seconds_at("now", self.now),
            "out_of_service": self.out_of_service,
        }
        given = {name: value for name, value in fields.items() if value is not None}
        return given if self.balance is None else given | {"balance": None if self.balance == "none" else self.balance}

    def applied_to(self, instance: Instance) -> Instance:
        fields = self._fields()
        if "now_s" in fields:
            shifts = [(each.shift_start_s or 0, each.shift_end_s) for each in instance.vehicles]
            fields["now_s"] = overnight_time(fields["now_s"], shifts)
        if (late_s := seconds_in("late", self.late)) is not None:
            fields |= _with_lateness(instance, late_s)
        if not fields:
            return instance
        diagnostics = Diagnostics(instance.diagnostics)
        if self.late_cost is not None and not any(stop.late_s for stop in fields.get("stops", instance.stops)):
            message = f"No stop may be late, so {setting('late_cost')} does nothing. Give {setting('late', 'MIN')} too."
            diagnostics.warn("idle_rule", message)
        if "now_s" in fields:
            _warn_of_stale_statuses(instance, fields["now_s"], diagnostics)
        return dataclasses.replace(instance, **fields, diagnostics=tuple(diagnostics))


def seconds_in(name: str, minutes: float | None) -> float | None:
    checked = _figure(name, minutes, 0, DAY / 60)
    return None if checked is None else 60 * checked


def seconds_at(name: str, time: object) -> float | None:
    if time is not None and time_of_day(time) is None:
        raise InputError(f"{setting(name)} takes a time of day, such as 07:30, and not {time!r}.")
    return None if time is None else time_of_day(time)


def _figure(name: str, value: float | None, least: float, most: float) -> float | None:
    return None if value is None else checked_figure(setting(name), value, least, most)


def _warn_of_stale_statuses(instance: Instance, now_s: float, diagnostics: Diagnostics) -> None:
    """A list may say "open" in every row since the morning."""
    pending = (stop for stop in instance.stops if stop.status == "pending" and stop.planned_start_s is not None)
    overdue = [stop for stop in pending if (stop.planned_start_s or 0) < now_s]
    if overdue and not any(stop.status in ("done", "failed") for stop in instance.stops):
        message = (
            f"By their status, {listed(stop.id for stop in overdue)} are still to do, though their planned start has "
            f"passed. Mark what is done, or go by the clock with {setting('columns', {'status': 'none'})}."
        )
        diagnostics.warn("guessed_column", message, row=overdue[0].row)


def _with_lateness(instance: Instance, late_s: float) -> dict[str, Any]:
    """The stops, and the vehicles whose routes hold them."""

    def changed(stop: Stop) -> Stop:
        has_own = bool(stop.late_s) if stop.has_own_late is None else stop.has_own_late
        if has_own or stop not in stops or not stop.windows or stop.windows[-1][1] == math.inf:
            return stop
        return dataclasses.replace(stop, late_s=late_s, has_own_late=False)

    stops = set(instance.stops)
    vehicles = [
        dataclasses.replace(
            vehicle,
            initial_route=vehicle.initial_route and tuple(map(changed, vehicle.initial_route)),
            last_stop=vehicle.last_stop and changed(vehicle.last_stop),
        )
        for vehicle in instance.vehicles
    ]
    return {"stops": tuple(map(changed, instance.stops)), "vehicles": tuple(vehicles)}
