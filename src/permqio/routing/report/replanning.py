"""What is over by the time that a day is planned again, and what that changes for each driver."""

import math

from permqio.routing.model.instance import Instance
from permqio.routing.model.routes import Activity
from permqio.routing.model.solution import Change, Solution
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.report.contents import Briefing, Difference
from permqio.routing.report.phrases import label, with_driver
from permqio.tables.labels import folded
from permqio.wording import clock, counted, duration, one_line


def identity(stop: Stop) -> tuple[object, ...]:
    """What a stop keeps when the planner works on a copy of it."""
    return stop.id, stop.row, stop.pair_end, stop.planned_vehicle, stop.planned_position, folded(stop.group)


def was_on(stop: Stop, vehicle: FleetVehicle) -> bool:
    """Whether the earlier plan gave it to this vehicle."""
    return _is_named(vehicle, stop.planned_vehicle) and _is_in_group(stop, vehicle)


def concerns(change: Change, vehicle: FleetVehicle) -> bool:
    is_named = _is_named(vehicle, change.vehicle) or _is_named(vehicle, change.old_vehicle)
    return is_named and _is_in_group(change.stop, vehicle)


def is_out_of_service(vehicle: FleetVehicle, instance: Instance) -> bool:
    return any(_is_named(vehicle, name) for name in instance.out_of_service)


def holder(transfer: Activity, solution: Solution) -> str:
    """The id of the vehicle that the goods are fetched from."""
    goods = set(map(identity, transfer.goods))
    return next((each.vehicle or "" for each in solution.holdings if identity(each.stop) in goods), "")


def briefing(solution: Solution, vehicle: FleetVehicle) -> Briefing | None:
    """The stops that the driver loses come first, as the sheet has no line for them."""
    changes = [change for change in solution.changes if concerns(change, vehicle)]
    changes.sort(key=lambda change: (_is_named(vehicle, change.vehicle), _time_for(change, vehicle)))
    on_board = {identity(each.stop): each for each in solution.holdings if _is_named(vehicle, each.vehicle)}

    def difference(change: Change) -> Difference:
        what = what_changed(change, vehicle)
        if change.vehicle is None and (holding := on_board.get(identity(change.stop))):
            what += ", goods still on board" if holding.until_s is None else f", unload at {clock(holding.until_s)}"
        return Difference(label(change.stop), what, _time(change.old_start_s), _time(change.start_s))

    differences = tuple(map(difference, changes))
    return Briefing(f"{with_driver(vehicle)}: {counted(len(changes), 'change')}", differences) if changes else None


def what_changed(change: Change, vehicle: FleetVehicle) -> str:
    if change.vehicle is None:
        return "cancelled" if change.stop.status == "cancelled" else "not served"
    if change.old_vehicle is None:
        return "new"
    if not _is_named(vehicle, change.vehicle):
        return f"goes to {one_line(change.vehicle)}"
    if not _is_named(vehicle, change.old_vehicle):
        return f"taken over from {one_line(change.old_vehicle)}"
    if change.stop.status == "failed":
        return "second attempt"
    if change.start_s is None or change.old_start_s is None:
        return "moved"
    delay = round(change.start_s / 60) * 60 - round(change.old_start_s / 60) * 60  # Between the times as they print.
    return f"{duration(abs(delay))} {'later' if delay > 0 else 'earlier'}"


def _time_for(change: Change, vehicle: FleetVehicle) -> float:
    time = change.start_s if _is_named(vehicle, change.vehicle) else change.old_start_s
    return math.inf if time is None else time


def _time(seconds: float | None) -> str:
    return "" if seconds is None else clock(seconds)


def _is_named(vehicle: FleetVehicle, name: str | None) -> bool:
    return name is not None and folded(name) == folded(vehicle.id)


def _is_in_group(stop: Stop, vehicle: FleetVehicle) -> bool:
    return vehicle.group is None or folded(stop.group) == folded(vehicle.group)
