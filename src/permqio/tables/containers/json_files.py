"""JSON, and GeoJSON points as the rows of a table."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from permqio.decoding import File
from permqio.errors import InputError
from permqio.tables.cells.vocabulary import meanings, says

_GEOMETRY_TITLES = ("longitude", "latitude", "elevation")
_JSON_START = re.compile(r"\s*(\{|\[\s*[\[{])")
# What an exported route's points say of their times, which came of the plan and are no rules.
_TIMETABLE = {"vehicle", "window", "arrival", "start", "departure", "arrival_s", "start_s", "departure_s"}
_WGS84_NAMES = ("4326", "4979", "CRS84")


def is_json(file: File, text: str) -> bool:
    return file.name.lower().endswith((".json", ".geojson")) or _JSON_START.match(text) is not None


def parse_json(file: File, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}: the JSON is cut off or broken ({error.msg}).") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{file}: the JSON is nested too deeply, or has a number of too many digits.") from error


def point_records(file: File, text: str) -> list[dict[str, object]]:
    """For each feature, its properties and its coordinates."""
    document = parse_json(file, text)
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not features:
        raise InputError(f"{file} is JSON, but not a GeoJSON FeatureCollection with points in it.")
    system = json.dumps(document.get("crs"))
    if system != "null" and not any(name in system for name in _WGS84_NAMES):
        raise InputError(f"{file} is in the coordinate system {system}. Export it in WGS 84 (EPSG:4326).")
    lines = [feature["properties"] for feature in features if _is_own_line(feature)]
    if any(line.get("is_day", "departure" in line) for line in lines):
        raise InputError(f"{file} is the map of a planned day, and lacks its rules. Plan again from its CSV or xlsx.")
    points = ((number, feature) for number, feature in enumerate(features, 1) if not _is_own_line(feature))
    records = {number: _record(feature, file, number) for number, feature in points}
    if any("is_day" in line for line in lines):
        records = {n: {key: record[key] for key in record if key not in _TIMETABLE} for n, record in records.items()}
    return [records.get(number, {}) for number in range(1, len(features) + 1)]


def point_record(properties: Mapping[str, object], point: Sequence[object]) -> dict[str, object]:
    """One row from a point's properties and its longitude, latitude and height. The point outranks its copies."""
    geometry = dict(zip(_GEOMETRY_TITLES, point, strict=False))
    if not geometry.get("elevation", True) and any("elevation" in meanings(title) for title in properties):
        del geometry["elevation"]  # Many programs pad every point with a height of 0.
    copies = [*geometry, "x", "y"]
    own = {title: value for title, value in properties.items() if not any(says(title, c, "degrees") for c in copies)}
    return own | geometry


def _is_own_line(feature: Any) -> bool:
    """An exported plan draws each route, and lists its stops besides."""
    match feature:
        case {"geometry": {"type": "LineString"}, "properties": {"route": _, "energy_kwh": _}}:
            return True
    return False


def _record(feature: Any, file: File, number: int) -> dict[str, object]:
    place = f"{file}, feature {number}"
    match feature:
        case {"geometry": {"type": "Point", "coordinates": [_, _, *_] as point}}:
            pass
        case {"geometry": {"type": "MultiPoint", "coordinates": [[_, _, *_] as point]}}:
            pass
        case {"geometry": {"type": str(kind)}} if kind != "Point":
            raise InputError(f"{place} is a {kind}, and a stop must be a Point.", code="bad_row", row=number)
        case _:
            raise InputError(f"{place} has no point with a longitude and a latitude.", code="bad_row", row=number)
    properties = feature.get("properties") or {}
    if not isinstance(properties, dict):
        raise InputError(
            f"{place}: the properties are {properties!r}, and must be an object.", code="bad_row", row=number
        )
    identity = {"id": feature["id"]} if "id" in feature and "id" not in map(str.lower, properties) else {}
    return identity | point_record(properties, point)
