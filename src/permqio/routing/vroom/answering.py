"""From a request to its answer: read it, find the travel times, plan or time the routes, and write them."""

import time
from collections.abc import Mapping
from concurrent.futures import CancelledError
from typing import Any

from permqio import decoding
from permqio.diagnostics import Diagnostics, log
from permqio.errors import InputError, RoutingError
from permqio.routing.travel.source import Monitor
from permqio.routing.vroom.fields import parsed
from permqio.routing.vroom.itinerary import Timetable
from permqio.routing.vroom.plan_mode import choose_times
from permqio.routing.vroom.reader import read_request
from permqio.routing.vroom.request import Request
from permqio.routing.vroom.routers import Routers
from permqio.routing.vroom.settings import Settings
from permqio.routing.vroom.travel import Travel
from permqio.routing.vroom.writer import Writer
from permqio.workers.stopping import Cancel, checked_cancel

INTERNAL_ERROR, INPUT_ERROR, ROUTING_ERROR = 1, 2, 3


def answer_request(
    request: Mapping[str, Any] | str | bytes,
    settings: Settings | None = None,
    *,
    cancel: Cancel | None = None,
    diagnostics: Diagnostics | None = None,
) -> dict[str, Any]:
    """Answer as VROOM does.

    Args:
        request: VROOM's JSON, or the object that it stands for. A string is never the name of a file.
        settings: By default VROOM's own defaults.
        cancel: A `threading.Event`. Set from any thread, it ends the search, and the best plan so far is the answer.
        diagnostics: Gets a warning for each thing in the request that is ignored. They are logged too.

    Returns:
        The answer, ready for `json.dumps`. A failure is an answer too, with only an `error` and a `code`: 1 for a
        fault of permqio's own, 2 for bad input, and 3 for a router that failed or found no road.

    Raises:
        concurrent.futures.CancelledError: If it is called off while a router is asked, or in plan mode.
    """
    try:
        monitor = Monitor(Diagnostics() if diagnostics is None else diagnostics, cancel=checked_cancel(cancel))
        return _answer(request, settings or Settings(), monitor)
    except CancelledError:
        raise
    except Exception as error:
        return failure(error)


def failure(error: Exception) -> dict[str, Any]:
    if isinstance(error, InputError):
        return {"code": ROUTING_ERROR if isinstance(error, RoutingError) else INPUT_ERROR, "error": str(error)}
    log.error("permqio has a fault.", exc_info=error)
    return {"code": INTERNAL_ERROR, "error": f"Internal error: {type(error).__name__}: {error}"}


def _answer(content: Mapping[str, Any] | str | bytes, settings: Settings, monitor: Monitor) -> dict[str, Any]:
    begun = time.perf_counter()
    if isinstance(content, bytes):
        content = decoding.decode(decoding.load(content, "The request"), diagnostics=monitor.diagnostics)
    members = parsed(content, monitor.diagnostics) if isinstance(content, str) else content
    request = read_request(members, settings.choose_eta, monitor.diagnostics)
    with Routers(settings, monitor) as routers:
        travel = Travel(request, settings.geometry, routers, monitor.diagnostics)
        loaded = time.perf_counter()

        timetables = _timetables(request, travel, settings, begun, monitor)
        writer = Writer(request, travel, settings.choose_eta)
        routes = [writer.route(timetable) for timetable in timetables]
        solved = time.perf_counter()

        for route, (itinerary, _) in zip(routes, timetables, strict=True) if settings.geometry else ():
            route["geometry"] = travel.line(itinerary.vehicle, itinerary.locations)
    answer = writer.answer(routes, timetables)
    seconds = {"loading": loaded - begun, "solving": solved - loaded, "routing": time.perf_counter() - solved}
    answer["summary"]["computing_times"] = {stage: int(1000 * each) for stage, each in seconds.items()}
    return answer


def _timetables(
    request: Request, travel: Travel, settings: Settings, begun: float, monitor: Monitor
) -> list[Timetable]:
    if not settings.choose_eta:
        from permqio.routing.vroom.search import plan  # Plan mode and a refusal need no solver.

        return plan(request, travel, settings, begun, monitor.cancel)
    timetables = []
    for vehicle in request.vehicles:
        monitor.report("Choosing the times")
        if vehicle.steps:
            timetables.append(choose_times(vehicle, travel.networks[vehicle.profile]))
    return timetables
