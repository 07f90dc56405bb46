"""The plan for maps and satellite navigators."""

import itertools
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from permqio.routing.io.exports.data import route_sums, strict
from permqio.routing.io.exports.names import route_title
from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.solution import Solution
from permqio.routing.model.stops import Stop
from permqio.routing.report.breaks import break_times, breaks_before
from permqio.routing.report.contents import Entry, Position, Report, Sheet
from permqio.routing.report.days import Calendar
from permqio.routing.report.phrases import label
from permqio.wording import clock, one_line

_GPX_NAMESPACE = "http://www.topografix.com/GPX/1/1"


class _Place(NamedTuple):
    activity: Activity
    entry: Entry
    remarks: str


def as_geojson(solution: Solution, report: Report) -> str:
    """A point for each stop that is not served, a line for each route, and a point for its depot and each stop."""
    features = [
        _point(each.stop, {"vehicle": None, "unserved": each.reason, "code": each.code}) for each in solution.unserved
    ]
    is_day = solution.instance.is_day or bool(solution.unserved)  # If not, the file can be planned again.
    for route, sheet in zip(solution.routes, report.sheets, strict=True):
        whose = {"route": route.name, "vehicle": route.name}
        day = {"distances": solution.distances, "departure": clock(route.departure_s), "end": clock(route.end_s)}
        features.append(
            _feature(_line(sheet.line), whose | route_sums(route) | day | _rules(route) | {"is_day": is_day})
        )
        for activity, entry, remarks in _once_each(_places(route, sheet)):
            stop, times = activity.stop, dict(zip(("arrival", "start", "departure"), entry.times_s, strict=True))
            if entry.pin and not entry.is_depot:  # It may be a customer's door, but none of the customer's work.
                stop = Stop(stop.id, stop.latitude, stop.longitude, name=entry.label)
            properties = {
                **whose,
                "order": activity.number,
                "drop_kg": stop.drop_kg,
                "pickup_kg": stop.pickup_kg,
                "on_board_kg": activity.load.kg,
                "window": ", ".join(entry.windows),
                **{name: clock(time) for name, time in times.items()},
                **{f"{name}_s": time for name, time in times.items()},
            }
            # These come last, so that a column of the user's keeps its name.
            extras = {"kind": entry.kind, "late_s": activity.late_s, "slack_s": activity.slack_s, "remarks": remarks}
            features.append(_point(stop, properties, _grouped(route) | extras | dict(stop.details)))
    credit = {"attribution": report.credit} if report.credit else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}, ensure_ascii=False) + "\n"


def as_gpx(solution: Solution, report: Report) -> str:
    """Waypoints, a route through them and, along known roads, a track. Devices differ in which they show."""
    root = Element("gpx", version="1.1", creator="permqio", xmlns=_GPX_NAMESPACE)
    _add(root, "metadata", desc=" ".join([*report.cautions, *report.caveats]))
    for each in solution.unserved:
        if each.stop.position:
            _add_stop(root, "wpt", each.stop, f"Not served. {each.reason}")
    calendar = Calendar(solution.instance)
    routes = list(zip(solution.routes, report.sheets, strict=True))
    for route, sheet in routes:
        for place in _once_each(_places(route, sheet)):
            _add_stop(root, "wpt", place.activity.stop, _description(sheet, place, calendar.dated(route.vehicle, "")))
    for route, sheet in routes:
        about = " ".join(filter(None, [f"{sheet.name}: {sheet.summary}.", sheet.notice]))
        element = _add(root, "rte", name=route_title(route.vehicle, calendar), desc=about)
        for place in _places(route, sheet):
            _add_stop(element, "rtept", place.activity.stop, _description(sheet, place, ""))
    for route, sheet in routes:
        if sheet.follows_roads:
            segment = _add(_add(root, "trk", name=route_title(route.vehicle, calendar)), "trkseg")
            for position in sheet.line:
                _add(segment, "trkpt", position)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _places(route: Route, sheet: Sheet) -> Iterator[_Place]:
    """A break has no point to drive to, so it is told at the place that follows it."""
    for activity, entry, breaks in zip(route.activities, sheet.entries, breaks_before(route), strict=True):
        if activity.kind != ActivityKind.BREAK:
            pauses = [f"after the break {break_times(each)}" for each in breaks]
            yield _Place(activity, entry, ", ".join([*entry.flags, *pauses]))


def _once_each(places: Iterable[_Place]) -> Iterator[_Place]:
    """Each depot only once."""
    depots = set()
    for place in places:
        if not place.entry.is_depot or place.activity.stop not in depots:
            yield place
        if place.entry.is_depot:
            depots.add(place.activity.stop)


def _grouped(route: Route) -> dict[str, Any]:
    return {} if route.vehicle.group is None else {"group": route.vehicle.group}


def _rules(route: Route) -> dict[str, Any]:
    breaks = ", ".join(break_times(each) for each in route.activities if each.kind == ActivityKind.BREAK)
    return _grouped(route) | {"driver": route.vehicle.driver or None, "breaks": breaks, "overtime_s": route.overtime_s}


def _line(line: Sequence[Position]) -> dict[str, Any]:
    """It is cut where it crosses the 180th meridian, as RFC 7946 asks."""
    parts = [[line[0][::-1]]]
    for (y0, x0), (y1, x1) in itertools.pairwise(line):
        if abs(x1 - x0) > 180:
            edge = math.copysign(180, x0)
            y = y0 + (y1 - y0) * (edge - x0) / (x1 + 2 * edge - x0 or 1)
            parts[-1].append((edge, y))
            parts.append([(-edge, y)])
        parts[-1].append((x1, y1))
    if len(parts) > 1:
        return {"type": "MultiLineString", "coordinates": parts}
    return {"type": "LineString", "coordinates": parts[0]}


def _point(stop: Stop, properties: dict[str, Any], details: dict[str, Any] | None = None) -> dict[str, Any]:
    properties = {"id": stop.id, "name": stop.name or stop.id, **properties}
    properties |= {title: text for title, text in (details or {}).items() if title not in properties}
    return _feature(stop.position and {"type": "Point", "coordinates": stop.position[::-1]}, properties)


def _feature(geometry: object, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": strict(properties)}


def _description(sheet: Sheet, place: _Place, day: str) -> str:
    entry = place.entry
    what = f"Stop {entry.number}" if entry.number else entry.pin
    return (
        f"{day}{sheet.vehicle}, {clock(entry.times_s[1])}: {', '.join(filter(None, [what, entry.task, place.remarks]))}"
    )


def _add_stop(parent: Element, tag: str, stop: Stop, description: str) -> None:
    height = {} if stop.elevation_m is None else {"ele": f"{stop.elevation_m:.1f}"}
    _add(parent, tag, stop.position, **height, name=label(stop), desc=description)


def _add(parent: Element, tag: str, position: Position | None = None, /, **texts: str) -> Element:
    element = SubElement(parent, tag)
    if position:
        latitude, longitude = (f"{degrees:.7f}" for degrees in position)
        # The schema of GPX has -180 and not 180.
        element.attrib |= {"lat": latitude, "lon": f"-{longitude}" if float(longitude) == 180 else longitude}
    for name, text in texts.items():
        SubElement(element, name).text = one_line(text)
    return element
