"""Planning the routes of a request, and reading their times off the fleet's audit."""

import math
import time
from collections.abc import Iterator

from permqio.arrays import Ints
from permqio.errors import InputError
from permqio.problems.fleets.fleet import Fleet
from permqio.problems.fleets.plans import Journey
from permqio.problems.fleets.rule_violations import Rule
from permqio.routing.vroom.formulation import Formulation
from permqio.routing.vroom.itinerary import Itinerary, Times, Timetable
from permqio.routing.vroom.request import TICKS, Break, Request, Task, Vehicle
from permqio.routing.vroom.settings import DEEPEST, Settings
from permqio.routing.vroom.travel import Network, Travel
from permqio.solving import solve
from permqio.workers.backend import available_cores
from permqio.workers.stopping import Cancel

_EFFORT, _GROWTH = 50, 1.5
"""At the deepest level, n tasks get _EFFORT · n^_GROWTH evaluations. Each level below has half as many."""
_LEAST_A_TASK, _UNNOTICED = 1_000, 30_000
"""Few tasks get more than that, up to what takes less time than starting the program."""
_LOADING_SECONDS = 0.12  # For the compiled code, which a search does not count.
_LEAST_SECONDS = 0.03
_BROKEN = {
    Rule.CAPACITY: "its capacity",
    Rule.ALLOWED: "its skills",
    Rule.WINDOW: "a task's time_windows",
    Rule.SHIFT: "its time_window",
    Rule.PAIR: "a shipment's precedence",
    Rule.STOPS: "its max_tasks",
    Rule.DRIVING: "its max_travel_time",
    Rule.DISTANCE: "its max_distance",
    Rule.BREAK: "a break's time_windows",
    Rule.BREAK_LOAD: "a break's max_load",
    Rule.LEG: "the roads, with a leg so long that it counts as missing",
}


def plan(request: Request, travel: Travel, settings: Settings, begun: float, cancel: Cancel | None) -> list[Timetable]:
    """For the vehicles that are used, in the request's sequence. The limit runs from `begun`, by `perf_counter`."""
    for vehicle in request.vehicles:
        _check_breaks(vehicle)
    preparing_since = time.perf_counter()
    formulation = Formulation(request, travel.networks)
    fleet = formulation.fleet()
    initial = _given_plan(formulation, fleet)
    fleet.prepare()
    result = solve(
        fleet,
        max_evaluations=evaluations(len(request.tasks), settings.explore),
        time_limit=None if settings.limit is None else _seconds_left(begun + settings.limit, preparing_since),
        seed=settings.seed,
        workers=min(settings.threads, available_cores()),
        initial=initial,
        cancel=cancel,
    )
    assert result.routes is not None
    found = formulation.timekeeper().plan(result.routes, [])
    if found.violations:
        raise RuntimeError(f"the search ended with a plan in which {found.violations[0]}")
    journeys, timetables = iter(found.journeys), {}
    for group in formulation.groups:
        driven = [journey for _ in group if (journey := next(journeys))]
        for vehicle, journey in _share_out(group, driven, formulation):
            timetables[id(vehicle)] = _timetable(vehicle, journey, formulation, travel.networks[vehicle.profile])
    return [timetables[id(vehicle)] for vehicle in request.vehicles if id(vehicle) in timetables]


def evaluations(tasks: int, explore: int) -> int:
    deepest = max(_EFFORT * math.pow(tasks, _GROWTH), min(_LEAST_A_TASK * tasks, _UNNOTICED))
    return round(deepest * 0.5 ** max(DEEPEST - explore, 0))


def _seconds_left(deadline: float, preparing_since: float) -> float:
    """A first plan takes less time than preparing the fleet did, on any machine, and so does writing the answer."""
    now = time.perf_counter()
    preparing = now - preparing_since
    return max(deadline - now - _LOADING_SECONDS - preparing, _LEAST_SECONDS + preparing / 2)


def _check_breaks(vehicle: Vehicle) -> None:
    """They must fit into a day with nothing else in it."""
    free, ends = vehicle.shift
    for each in vehicle.breaks:
        start = next((max(free, opens) for opens, closes in each.windows if free <= closes), None)
        if start is None or (free := start + each.service) > ends:
            message = f"The {each} of {vehicle} does not fit into its time_window, after the breaks before it."
            raise InputError(message, code="bad_request")


def _given_plan(formulation: Formulation, fleet: Fleet) -> Ints | None:
    routes = [[formulation.nodes[task] for task in vehicle.given_tasks] for vehicle in formulation.vehicles]
    if not any(routes):
        return None
    permutation = fleet.encode(routes)
    for rule, vehicle, node in fleet.plan(permutation).violations:
        where = f", at {formulation.tasks[node]}" if node in formulation.tasks else ""
        message = f"The steps of {formulation.vehicles[vehicle]} violate {_BROKEN[rule]}{where}"
        raise InputError(f"{message}, so the search cannot start from them.", code="bad_request")
    return permutation


def _share_out(
    group: list[Vehicle], journeys: list[Journey], formulation: Formulation
) -> Iterator[tuple[Vehicle, Journey]]:
    """Among vehicles that are alike, each keeps as much of its steps as it can, and otherwise the first are used."""
    given = [{formulation.nodes[task] for task in vehicle.given_tasks} for vehicle in group]
    kept = [
        (-len(nodes.intersection(journey.nodes)), v, j)
        for v, nodes in enumerate(given)
        for j, journey in enumerate(journeys)
    ]
    idle, free = set(range(len(group))), set(range(len(journeys)))
    for _, v, j in sorted(kept):
        if v in idle and j in free:
            idle.remove(v)
            free.remove(j)
            yield group[v], journeys[j]


def _timetable(vehicle: Vehicle, journey: Journey, formulation: Formulation, network: Network) -> Timetable:
    subjects: list[Task | Break] = []
    times = [(journey.starts[0], journey.starts[0])]
    for leg, node in enumerate([*journey.nodes[1:], None]):  # An open route may end with breaks, after its last node.
        for pause in journey.pauses:
            if pause.leg == leg and pause.number is not None:
                subjects.append(vehicle.breaks[pause.number])
                times.append((pause.arrival, pause.start))
        if node in formulation.tasks:
            subjects.append(formulation.tasks[node])
            times.append((journey.arrivals[leg + 1], journey.starts[leg + 1]))
    times.append((journey.starts[0] + journey.duration,) * 2)
    ticks = [Times(round(TICKS * arrival), round(TICKS * start)) for arrival, start in times]
    return Timetable(Itinerary(vehicle, subjects, network), ticks)
