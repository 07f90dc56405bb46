"""What a plan asks of customers and drivers within the rules, and what it no longer holds."""

from collections.abc import Iterator

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.solution import Solution
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.report.contents import Notice
from permqio.routing.report.days import Calendar
from permqio.routing.report.excerpt import set_aside, stranded_vehicles
from permqio.routing.report.phrases import excess, label, with_driver
from permqio.routing.report.punctuality import late_calls
from permqio.routing.report.replanning import holder
from permqio.tables.labels import folded
from permqio.wording import clock, counted


def notices(solution: Solution, calendar: Calendar) -> Iterator[Notice]:
    if stranded := stranded_vehicles(solution):
        items = tuple(item for vehicle in stranded for item in _breakdown(solution, vehicle))
        yield Notice("out_of_service", _are(len(stranded), "vehicle", "out of service"), items)
    if late := tuple(_late(solution, calendar)):
        yield Notice("late", _are(len(late), "stop", "late"), late)
    if long_days := tuple(_long_days(solution, calendar)):
        yield Notice("overtime", f"Overtime on {counted(len(long_days), 'route')}", long_days)
    # Those that are done need no one's attention, so they are only counted among the totals.
    if dropped := tuple(f"{label(stop)}: {status}." for stop, status in set_aside(solution) if status != "done"):
        yield Notice("set_aside", _are(len(dropped), "stop", "called off"), dropped)


def _are(count: int, noun: str, what: str) -> str:
    return f"{counted(count, noun)} {'is' if count == 1 else 'are'} {what}"


def _breakdown(solution: Solution, vehicle: FleetVehicle) -> Iterator[str]:
    yield f"{with_driver(vehicle)} drives no further."
    transfers = [
        (each, route.vehicle)
        for route in solution.routes
        for each in route.activities
        if each.kind == ActivityKind.TRANSFER and folded(holder(each, solution)) == folded(vehicle.id)
    ]
    for transfer, helper in sorted(transfers, key=lambda each: each[0].start_s):
        yield f"At {clock(transfer.start_s)}, {with_driver(helper)} fetches {counted(len(transfer.goods), 'order')}."


def _late(solution: Solution, calendar: Calendar) -> Iterator[str]:
    for route in solution.routes:
        for call in late_calls([route]):
            times = f"at {clock(call.start_s)} and not by {clock(call.start_s - call.late_s)}"
            text = f"{label(call.stop)}: {excess(call.late_s)} late, {times}, with {with_driver(route.vehicle)}."
            yield calendar.dated(route.vehicle, text)


def _long_days(solution: Solution, calendar: Calendar) -> Iterator[str]:
    for route in solution.routes:
        if route.overtime_s:
            text = f"{with_driver(route.vehicle)}: {excess(route.overtime_s)}, until {clock(route.end_s)}."
            yield calendar.dated(route.vehicle, text)
