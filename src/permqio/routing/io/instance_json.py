"""Saving an instance as JSON, and opening it again."""

import dataclasses
import datetime
import json
import math
import os
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from permqio.arrays import Floats
from permqio.decoding import File, decode
from permqio.diagnostics import Diagnostic
from permqio.errors import InputError
from permqio.routing.io.origin import Origin, write_beside
from permqio.routing.model.energy import VEHICLES, Vehicle
from permqio.routing.model.instance import Instance, checked_objective
from permqio.routing.model.matrix import TravelMatrix
from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.wording import whole_characters

if TYPE_CHECKING:
    from permqio.routing.io import instance_schema

FORMAT, VERSION = "permqio-instance", 1
_CAPACITY = ("payload_kg", "volume_m3", "pieces")
_LIMITS: tuple[str, ...] = ("shift_end_s", "max_hours", "range_km", "battery_kwh", "reloads", *_CAPACITY)
_LIMITS += ("break_after_h", "max_stops", "max_driving_hours")
_SETTINGS: tuple[str, ...] = (
    "groups_are_days",
    "balance",
    "traffic",
    "margin_s",
    "cost_per_late_hour",
    "now_s",
    "out_of_service",
)
_SETTINGS += ("ignore_hours",)


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """The instance in its JSON form, which `read_instance` takes back. Values that are the default are left out."""
    depots = {depot: index for index, depot in enumerate(instance.depots)}
    namer = _Namer(instance)

    def vehicle_to_dict(vehicle: FleetVehicle) -> dict[str, Any]:
        fields = _without_defaults(vehicle)
        model = vehicle.model
        fields["model"] = model.name if VEHICLES.get(model.name) == model else _plain(dataclasses.asdict(model))
        fields |= {"start": depots[vehicle.start], "end": "open" if vehicle.end is None else depots[vehicle.end]}
        fields |= {
            name: most for name, most in zip(_CAPACITY, fields.pop("capacity", ()), strict=False) if most < math.inf
        }
        if vehicle.last_stop is not None:
            fields["last_stop"] = namer.name(vehicle.last_stop, again=True)
        if vehicle.initial_route is not None:
            fields["initial_route"] = list(map(namer.name, vehicle.initial_route))
        return fields

    matrix = instance.matrix
    document = {
        "format": FORMAT,
        "version": VERSION,
        "name": instance.name,
        "date": instance.date,
        "minimize": str(instance.minimize),
        "has_weights": instance.has_weights,
        **{name: value for name, value in _without_defaults(instance).items() if name in _SETTINGS},
        "depots": list(map(_without_defaults, depots)),
        "stops": list(map(_without_defaults, instance.stops)),
        "vehicles": list(map(vehicle_to_dict, instance.vehicles)),
        "diagnostics": [diagnostic.to_dict() for diagnostic in instance.diagnostics],
    }
    tables = matrix and {name: _rows(table) for name, table in vars(matrix).items() if table is not None}
    return {**_plain(document), "matrix": tables}


def save_instance(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write the instance as JSON: whole or not at all, and never over a file that it was read from."""
    lines = []
    for key, value in instance_to_dict(instance).items():  # A stop a line, so that it can be read and edited.
        items = ",\n".join(f"    {_dumps(item)}" for item in value) if isinstance(value, list) else ""
        lines.append(f'  "{key}": ' + (f"[\n{items}\n  ]" if items else _dumps(value)))
    write_beside(instance, Path(path), ("{\n" + ",\n".join(lines) + "\n}\n").encode())


def _dumps(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


class _Namer:
    """Refers to each stop by its id, or by its index where the id is not its own alone."""

    def __init__(self, instance: Instance) -> None:
        self._ids = Counter(stop.id for stop in instance.stops)
        self._indices: dict[Stop, list[int]] = {}
        for index, stop in enumerate(instance.stops):
            self._indices.setdefault(stop, []).append(index)
        self._named: Counter[Stop] = Counter()

    def name(self, place: Stop, again: bool = False) -> object:
        if (indices := self._indices.get(place)) is None or (not again and self._named[place] == len(indices)):
            return {"reload": True}
        index = indices[-1 if again else self._named[place]]
        self._named[place] += not again
        return place.id if self._ids[place.id] == 1 else {"index": index}


def _without_defaults(item: Stop | FleetVehicle | Instance) -> dict[str, Any]:
    fields = dataclasses.fields(item)
    return {field.name: value for field in fields if (value := getattr(item, field.name)) != field.default}


def _plain(value: Any) -> Any:
    """In JSON's own types, with null for infinity."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | frozenset):
        return list(map(_plain, sorted(value) if isinstance(value, frozenset) else value))
    if isinstance(value, str):
        return whole_characters(str(value))
    if isinstance(value, datetime.date):
        return value.isoformat()
    value = value.item() if isinstance(value, np.generic) else value
    return None if value == math.inf else value


def _rows(table: Floats) -> Any:
    return [[None if cell == math.inf else cell for cell in row.tolist()] for row in table]


def _saved_text(source: object) -> str | None:
    if isinstance(source, Mapping):
        try:
            return json.dumps(source)
        except (TypeError, ValueError) as error:
            raise InputError(f"The instance holds something that JSON cannot: {error}.", code="bad_json") from None
    if not isinstance(source, File):
        return None
    letters = source.content.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")  # In UTF-8 or UTF-16.
    is_ours = FORMAT.encode() in letters or (b'"depots"' in letters and b'"Feature' not in letters)
    return decode(source) if letters[:1] == b"{" and is_ours else None


def open_instance(source: object) -> Instance | None:
    """The instance in a `File` or a dict. None if that is no saved instance, and may be a list of stops."""
    if (text := _saved_text(source)) is None:
        return None
    file = source if isinstance(source, File) and source.name else None
    title = str(file or "The instance")
    try:
        instance = _instance(_validated(text))
    except InputError as error:
        raise InputError(f"{title}: {error}", code=error.code, source=title, column=error.column) from error
    files = (file.path.absolute(),) if file and file.path else ()
    return dataclasses.replace(instance, origin=dataclasses.replace(Origin.of(instance), files=files))


def _validated(text: str) -> "instance_schema.Instance":
    from pydantic import ValidationError

    from permqio.routing.io import instance_schema

    try:
        return instance_schema.Instance.model_validate_json(text)
    except ValidationError as error:
        faults = error.errors(include_url=False)
    if newer := [each["input"] for each in faults if each["loc"] == ("version",) and type(each["input"]) is int]:
        raise InputError(f"it has format version {newer[0]}, and this permqio reads version {VERSION}.", code="version")
    fault = max(faults, key=lambda each: (each["loc"][:3] == faults[0]["loc"][:3], len(each["loc"])))
    keys = [
        key for key in fault["loc"] if isinstance(key, int) or (key.islower() and key.isidentifier() and key != "str")
    ]
    where = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")
    words = (
        "there is no such key" if fault["type"] == "extra_forbidden" else fault["msg"][:1].lower() + fault["msg"][1:]
    )
    if fault["type"] == "extra_forbidden" and fault["loc"][-1] not in keys:
        where = f"{where}.{fault['loc'][-1]}".lstrip(".")
    raise InputError(f"{where + ': ' if where else ''}{words}.", code="bad_json", column=where or None)


def _instance(document: "instance_schema.Instance") -> Instance:
    depots, stops = ([_stop(dict(place)) for place in places] for places in (document.depots, document.stops))
    by_id: dict[str, list[Stop]] = {}
    for stop in stops:
        by_id.setdefault(stop.id, []).append(stop)

    def stop_named(name: Any) -> Stop:
        if not isinstance(name, str):
            return _item(stops, "stops", name.index)
        if len(found := by_id.get(name, [])) != 1:
            raise InputError(f"{len(found)} stops have the id {name!r}, so a vehicle cannot name one by it.")
        return found[0]

    def vehicle(fields: dict[str, Any]) -> FleetVehicle:
        fields |= {name: math.inf for name in _LIMITS if fields[name] is None}
        fields["capacity"] = Load(*map(fields.pop, _CAPACITY))
        start = fields["start"] = _item(depots, "depots", fields["start"])
        end, last, route = fields["end"], fields["last_stop"], fields["initial_route"]
        fields["end"] = None if end == "open" else start if end is None else _item(depots, "depots", end)
        fields["last_stop"] = None if last is None else stop_named(last)
        fields["initial_route"] = route and [start if hasattr(each, "reload") else stop_named(each) for each in route]
        fields["model"] = _model(fields["model"])
        return FleetVehicle(**fields)

    return Instance(
        stops=tuple(stops),
        vehicles=tuple(vehicle(dict(each)) for each in document.vehicles),
        minimize=checked_objective(document.minimize),
        matrix=None if document.matrix is None else _matrix(document.matrix),
        has_weights=document.has_weights,
        name=document.name,
        date=document.date,
        **{name: getattr(document, name) for name in _SETTINGS},
        diagnostics=tuple(Diagnostic(**dict(each)) for each in document.diagnostics),
    )


def _stop(fields: dict[str, Any]) -> Stop:
    for name in ("windows", "closed"):
        fields[name] = [(opens, math.inf if closes is None else closes) for opens, closes in fields[name]]
    return Stop(**fields)


def _model(model: Any) -> Vehicle:
    """A name is never taken for a path, so an instance from elsewhere can make no file be read."""
    if not isinstance(model, str):
        return Vehicle(**model.model_dump(exclude={"estimates"}), estimates=tuple(model.estimates))
    if model not in VEHICLES:
        raise InputError(f"a vehicle's model must be its figures or one of {', '.join(VEHICLES)}, not {model!r}.")
    return VEHICLES[model]


def _item(places: list[Stop], name: str, index: int) -> Stop:
    if index >= len(places):
        raise InputError(f"a vehicle names {name}[{index}], and there are only {len(places)}.")
    return places[index]


def _matrix(matrix: "instance_schema.Matrix") -> TravelMatrix:
    return TravelMatrix(_table(matrix.metres), None if matrix.seconds is None else _table(matrix.seconds))


def _table(rows: list[list[float | None]]) -> Floats:
    if any(len(row) != len(rows) for row in rows):
        raise InputError("the matrix must have as many columns as rows.")
    table = np.array(rows, np.float64)
    table[np.isnan(table)] = np.inf
    return table
