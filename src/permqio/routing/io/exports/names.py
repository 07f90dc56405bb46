"""Names for each vehicle's file and sheet, which any system takes and no two share."""

import itertools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from permqio.routing.model.instance import Instance
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.report.days import Calendar
from permqio.tables.labels import folded
from permqio.wording import one_line

VEHICLE = "{vehicle}"
_LONGEST_FILE_NAME, _LONGEST_SHEET_NAME = 60, 31
_DEVICES = ("con", "prn", "aux", "nul", *(f"{port}{n}" for port in ("com", "lpt") for n in range(10)))  # Of Windows.


def vehicle_paths(pattern: Path, instance: Instance) -> dict[tuple[str | None, str], Path]:
    """By each vehicle's group and id. Idle ones have one too, so that a name does not depend on who is used."""
    calendar = Calendar(instance)
    stems = (re.sub(r'[<>:"/\\|?*.]', "_", route_title(vehicle, calendar)) for vehicle in instance.vehicles)
    names = zip(instance.vehicles, _distinct(stems, _LONGEST_FILE_NAME, _DEVICES), strict=True)
    return {(vehicle.group, vehicle.id): Path(str(pattern).replace(VEHICLE, name)) for vehicle, name in names}


def route_title(vehicle: FleetVehicle, calendar: Calendar) -> str:
    """In a week the day leads, so that a day's files stand together."""
    day = calendar.day_of(vehicle)
    return one_line(f"{vehicle.date or day} {vehicle.id}" if day else vehicle.id)


def sheet_names(wanted: Iterable[str], taken: Iterable[str]) -> Iterator[str]:
    """Excel keeps "History" for itself."""
    return _distinct((re.sub(r"[\[\]:*?/\\']", " ", name) for name in wanted), _LONGEST_SHEET_NAME, ["History", *taken])


def cut(text: str, units: int) -> str:
    """To so many UTF-16 units, which is how Excel and Windows count. An emoji is two."""
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore")


def _distinct(stems: Iterable[str], longest: int, reserved: Iterable[str]) -> Iterator[str]:
    taken = set(map(folded, reserved))
    for stem in stems:
        suffixes = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
        names = (cut(stem.strip() or "Vehicle", longest - len(suffix)).rstrip() + suffix for suffix in suffixes)
        name = next(name for name in names if folded(name) not in taken)
        taken.add(folded(name))
        yield name
