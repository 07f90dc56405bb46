"""An audited journey as the driver's list."""

from collections.abc import Iterable, Iterator

import numpy as np

from permqio.problems.fleets.plans import Journey
from permqio.problems.fleets.rule_violations import RuleViolation
from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.routes import Activity, Leg, Route
from permqio.routing.model.stops import Load
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.subproblem import Subproblem
from permqio.routing.planner.violations import described


def timetable(
    subproblem: Subproblem, vehicle: FleetVehicle, journey: Journey, violations: Iterable[RuleViolation]
) -> Route:
    calls = list(_calls(subproblem, journey, has_end=vehicle.end is not None))
    return Route(
        vehicle=vehicle,
        activities=tuple(_with_breaks(calls, journey)),
        violations=described(violations, vehicle, calls),
        overtime_s=min(journey.overtime, vehicle.overtime_min * 60),
        cost_per_late_hour=subproblem.day.cost_per_late_hour or 0.0,
    )


def _calls(subproblem: Subproblem, journey: Journey, *, has_end: bool) -> Iterator[Activity]:
    """One for each of the journey's nodes."""
    places = [subproblem.places[node] for node in journey.nodes]
    loads = [Load(*load) for load in np.maximum(np.round(journey.loads, 9), 0.0).tolist()]
    driven = [journey.legs.distances / 1000, journey.leg_energies / JOULES_PER_KWH, journey.legs.durations]
    km, kwh, seconds = np.where(journey.legs.missing, np.inf, driven).tolist()
    columns = [journey.arrivals, journey.starts, journey.departures, journey.setups, journey.late, journey.slacks]
    times = np.column_stack(columns).tolist()

    _, start, departure, loading, late, slack = times[0]
    yield Activity(places[0], ActivityKind.START, 0, None, start, start, departure, loads[0], loading, late, slack)
    number = 0
    for k, node in enumerate(journey.nodes[1:], 1):
        leg = Leg(places[k - 1], places[k], km[k - 1], loads[k - 1].kg, kwh[k - 1], seconds[k - 1])
        kind = ActivityKind.STOP if node in subproblem.stops else ActivityKind.RELOAD
        kind, load = (ActivityKind.END, Load()) if has_end and k == len(places) - 1 else (kind, loads[k])
        number += kind != ActivityKind.RELOAD
        arrival, start, departure, setup, late, slack = times[k]
        yield Activity(places[k], kind, number, leg, arrival, start, departure, load, setup, late, slack)


def _with_breaks(calls: list[Activity], journey: Journey) -> Iterator[Activity]:
    drives = [*journey.legs.durations.tolist(), 0.0]  # An open route may have a break after its last stop.
    for k, call in enumerate(calls):
        yield call
        for pause in (pause for pause in journey.pauses if pause.leg == k):
            share = min(pause.driven / drives[k], 1.0) if drives[k] else 0.0
            place, times = (calls[k + 1] if share else call).stop, (pause.arrival, pause.start, pause.end)
            yield Activity(place, ActivityKind.BREAK, call.number, None, *times, call.load, driven_share=share)
