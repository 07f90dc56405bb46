"""A vehicle by name, or from a TOML file."""

import dataclasses
import difflib
import os
import tomllib
from pathlib import Path
from typing import Any

from permqio.decoding import blame, read_text
from permqio.diagnostics import log, setting
from permqio.errors import InputError
from permqio.routing.model.energy import FIGURES, VEHICLES, Vehicle

_WORDS = ("base", "fuel", "profile")
_KEYS = ("name", *_WORDS, *FIGURES, "height_m")
_NOT_TOML = (
    f"{setting('vehicle')} expects a TOML file of one vehicle's settings. "
    f"Give a list of vehicles with {setting('fleet')}."
)


def read_vehicle(name_or_path: str | os.PathLike[str]) -> Vehicle:
    """A built-in vehicle, or the one that a TOML file describes.

    What the file leaves out is taken from the built-in vehicle that its `base` names, by default the van that runs on
    its `fuel`, and counts as an estimate.
    """
    path = vehicle_path(name_or_path)
    if path is None:
        return VEHICLES[str(name_or_path).lower()]
    with blame(path, code="bad_vehicle"):
        return _read_toml(path)


def _read_toml(path: Path) -> Vehicle:
    if not path.suffix and not path.exists():
        raise InputError(f"Unknown vehicle {str(path)!r}. Use {', '.join(VEHICLES)} or a TOML file.")
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path}: {_NOT_TOML}")
    text = read_text(path).replace("\xa0", " ")  # As pasted from a web page.
    try:
        return _vehicle(tomllib.loads(text), path.stem)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        if path.suffix.lower() != ".toml":
            raise InputError(f"{path}: {_NOT_TOML}") from error
        raise InputError(f"{path}: {error}") from error
    except (InputError, ValueError, OverflowError) as error:
        raise InputError(f"{path}: {error}") from error


def vehicle_path(name_or_path: str | os.PathLike[str]) -> Path | None:
    """None for the name of a built-in vehicle."""
    return None if str(name_or_path).lower() in VEHICLES else Path(name_or_path)


def _vehicle(settings: dict[str, Any], default_name: str) -> Vehicle:
    if list(settings) == ["vehicle"] and isinstance(settings["vehicle"], dict):
        settings = settings["vehicle"]
    for key in settings:
        if key not in _KEYS:
            hint = "".join(f" Is it {match!r}?" for match in difflib.get_close_matches(key.lower(), _KEYS, n=1))
            raise InputError(f"unknown setting {key!r}.{hint} The settings are {', '.join(_KEYS)}.")
    if not settings:
        raise InputError("there are no settings in it.")
    settings |= {key: word.strip().lower() for key in _WORDS if isinstance(word := settings.get(key), str)}
    base_name = str(settings.pop("base", "diesel-van" if settings.get("fuel") == "diesel" else "e-van"))
    if base_name not in VEHICLES:
        raise InputError(f"base must be one of {', '.join(VEHICLES)}, not {base_name!r}.")
    base = VEHICLES[base_name]
    borrowed = tuple(figure for figure in FIGURES if figure not in settings)
    settings["name"] = str(settings.get("name") or default_name)
    vehicle = dataclasses.replace(base, **settings, estimates=borrowed)
    if vehicle.fuel != base.fuel and "efficiency" in borrowed:
        raise InputError(f"{base_name} is {base.fuel}, so with another fuel the efficiency must be given too.")
    if borrowed:
        log.info("The vehicle %r takes %s from %s.", vehicle.name, ", ".join(borrowed), base_name)
    return vehicle
