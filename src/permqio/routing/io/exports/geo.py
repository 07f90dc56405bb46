"""The plan for maps and satellite navigators."""

import itertools
import json
import math
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from permqio.routing.io.exports.data import route_sums, strict
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.solution import Solution
from permqio.routing.model.stops import Stop
from permqio.routing.report.contents import Entry, Position, Report, Sheet
from permqio.routing.report.sheets import label
from permqio.wording import clock, one_line

_GPX_NAMESPACE = "http://www.topografix.com/GPX/1/1"


def as_geojson(solution: Solution, report: Report) -> str:
    """A point for each stop that is not served, a line for each route, and a point for its depot and each stop."""
    features = [
        _point(each.stop, {"vehicle": None, "unserved": each.reason, "code": each.code}) for each in solution.unserved
    ]
    is_day = solution.instance.is_day or bool(solution.unserved)  # If not, the file can be planned again.
    for route, sheet in zip(solution.routes, report.sheets, strict=True):
        whose = {"route": route.name, "vehicle": route.name}
        day = {"distances": solution.distances, "departure": clock(route.departure_s), "end": clock(route.end_s)}
        features.append(_feature(_line(sheet.line), whose | route_sums(route) | day | {"is_day": is_day}))
        for activity, entry in _places(route, sheet):
            stop, times = activity.stop, dict(zip(("arrival", "start", "departure"), entry.times_s, strict=True))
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
            features.append(_point(stop, properties, dict(stop.details)))
    credit = {"attribution": report.credit} if report.credit else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}, ensure_ascii=False) + "\n"


def as_gpx(solution: Solution, report: Report) -> str:
    """Waypoints, a route through them and, along known roads, a track. Devices differ in which they show."""
    root = Element("gpx", version="1.1", creator="permqio", xmlns=_GPX_NAMESPACE)
    _add(root, "metadata", desc=" ".join([*report.cautions, *report.caveats]))
    for each in solution.unserved:
        if each.stop.position:
            _add_stop(root, "wpt", each.stop, f"Not served. {each.reason}")
    routes = list(zip(solution.routes, report.sheets, strict=True))
    for route, sheet in routes:
        for activity, entry in _places(route, sheet):
            _add_stop(root, "wpt", activity.stop, _description(sheet, entry))
    for route, sheet in routes:
        element = _add(root, "rte", name=route.name)
        for activity, entry in zip(route.activities, sheet.entries, strict=True):
            _add_stop(element, "rtept", activity.stop, _description(sheet, entry))
    for sheet in report.sheets:
        if sheet.follows_roads:
            segment = _add(_add(root, "trk", name=sheet.vehicle), "trkseg")
            for position in sheet.line:
                _add(segment, "trkpt", position)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _places(route: Route, sheet: Sheet) -> Iterator[tuple[Activity, Entry]]:
    """The start only once."""
    for index, (activity, entry) in enumerate(zip(route.activities, sheet.entries, strict=True)):
        if not (index and activity.is_depot and activity.stop == route.vehicle.start):
            yield activity, entry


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


def _point(stop: Stop, properties: dict[str, Any], details: dict[str, str] | None = None) -> dict[str, Any]:
    properties = {"id": stop.id, "name": stop.name or stop.id, **properties}
    properties |= {title: text for title, text in (details or {}).items() if title not in properties}
    return _feature(stop.position and {"type": "Point", "coordinates": stop.position[::-1]}, properties)


def _feature(geometry: object, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": strict(properties)}


def _description(sheet: Sheet, entry: Entry) -> str:
    what = "Depot" if entry.is_depot else f"Stop {entry.number}" if entry.number else entry.kind
    return f"{sheet.vehicle}, {clock(entry.times_s[1])}: {', '.join(filter(None, [what, entry.task, *entry.faults]))}"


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
