"""The plan for maps and satellite navigators."""

import json
from typing import Any
from xml.etree import ElementTree

from permqio.arrays import Floats
from permqio.routing.exports import wording
from permqio.routing.exports.data import totals
from permqio.routing.exports.driver import tasks, windows
from permqio.routing.exports.findings import Findings
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.solution import Unserved
from permqio.routing.model.stops import Stop
from permqio.routing.travel.roads import positions_of
from permqio.wording import one_line

_GPX_NAMESPACE = "http://www.topografix.com/GPX/1/1"


def line_of(route: Route) -> Floats:
    """Latitude and longitude along the roads if these are known, or else from stop to stop."""
    return positions_of(route.visits) if route.road_line is None else route.road_line


def as_geojson(plan: Findings) -> str:
    """A point for each stop that is not served, a line for each route, and a point for its depot and each stop."""
    features = [_unserved_feature(each) for each in plan.unserved]
    for route in plan.routes:
        line = {"route": route.name, **totals(route), "distances": plan.distances}
        if plan.is_day:
            line |= {
                "vehicle": route.name,
                "departure": wording.clock(route.departure_s),
                "end": wording.clock(route.end_s),
            }
        features.append(_feature("LineString", line_of(route)[:, ::-1].tolist(), line))
        for call in _distinct_calls(route):
            stop = call.stop
            point = {"route": route.name, "order": call.number, "id": stop.id, "name": stop.name or stop.id}
            point |= {"drop_kg": stop.drop_kg, "pickup_kg": stop.pickup_kg, "on_board_kg": call.load.kg}
            if plan.is_day:
                point |= {"vehicle": route.name, "window": windows(call), **_times(call)}
            properties = point | {title: text for title, text in stop.details if title not in point}
            features.append(_feature("Point", [stop.longitude, stop.latitude], properties))
    credit = {"attribution": wording.MAP_CREDIT} if plan.distances == "osrm" else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}, ensure_ascii=False) + "\n"


def as_gpx(plan: Findings) -> str:
    """Waypoints, a route through them and, along known roads, a track. Devices differ in which they show."""
    root = ElementTree.Element("gpx", version="1.1", creator="permqio", xmlns=_GPX_NAMESPACE)
    _add_text(ElementTree.SubElement(root, "metadata"), "desc", " ".join(wording.caveats(plan)))
    for each in plan.unserved:
        _add_stop(root, "wpt", each.stop, f"Not served. {each.reason}")
    for route in plan.routes:
        for call in _distinct_calls(route):
            _add_stop(root, "wpt", call.stop, _description(plan, route, call))
    for route in plan.routes:
        element = _add_named(root, "rte", route)
        for call in route.calls:
            _add_stop(element, "rtept", call.stop, _description(plan, route, call))
    for route in plan.routes:
        if route.road_line is not None:
            segment = ElementTree.SubElement(_add_named(root, "trk", route), "trkseg")
            for latitude, longitude in route.road_line:
                _add_point(segment, "trkpt", latitude, longitude)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _distinct_calls(route: Route) -> list[Activity]:
    return [call for call in route.calls if call.kind in ("start", "stop") or call.stop != route.calls[0].stop]


def _times(call: Activity) -> dict[str, str | float]:
    seconds = {name: getattr(call, f"{name}_s") for name in ("arrival", "start", "departure")}
    return {name: wording.clock(time) for name, time in seconds.items()} | {
        f"{name}_s": time for name, time in seconds.items()
    }


def _description(plan: Findings, route: Route, call: Activity) -> str:
    words = "Depot" if call.is_depot else ", ".join([f"Stop {call.number}", *tasks(call)])
    return f"{route.name}, {wording.clock(call.start_s)}: {words}" if plan.is_day else words


def _unserved_feature(unserved: Unserved) -> dict[str, Any]:
    stop = unserved.stop
    properties = {"id": stop.id, "name": stop.name or stop.id, "vehicle": None, "unserved": unserved.reason}
    return _feature("Point", [stop.longitude, stop.latitude], properties)


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def _add_stop(parent: ElementTree.Element, tag: str, stop: Stop, description: str) -> None:
    point = _add_point(parent, tag, stop.latitude, stop.longitude)
    if stop.elevation_m is not None:
        _add_text(point, "ele", f"{stop.elevation_m:.1f}")
    _add_text(point, "name", wording.label(stop))
    _add_text(point, "desc", description)


def _add_point(
    parent: ElementTree.Element, tag: str, latitude: float | None, longitude: float | None
) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, lat=f"{latitude:.7f}", lon=f"{longitude:.7f}")


def _add_named(parent: ElementTree.Element, tag: str, route: Route) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag)
    _add_text(element, "name", route.name)
    return element


def _add_text(parent: ElementTree.Element, tag: str, text: str) -> None:
    ElementTree.SubElement(parent, tag).text = one_line(text)
