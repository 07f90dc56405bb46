"""A solution, and the ways to hand it over."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

from permqio.errors import InputError, OutputError
from permqio.routing.io.exports import checked_format, encoded
from permqio.routing.io.exports.data import as_dict
from permqio.routing.io.exports.names import VEHICLE, vehicle_paths
from permqio.routing.io.origin import Origin, write_beside
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.codes import Objective
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.fleet_rows import FleetRow
from permqio.routing.model.routes import Route
from permqio.routing.model.solution import Solution
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.report.contents import Report
from permqio.routing.report.excerpt import Excerpt, unused_vehicles
from permqio.routing.report.replanning import concerns
from permqio.routing.report.summary import report_of
from permqio.routing.report.text import as_text
from permqio.routing.report.tiles import Tiles
from permqio.tables.labels import folded
from permqio.wording import listed


class Plan(Solution):
    """A `Solution`, and the ways to hand it over. `str` gives the text that the command prints."""

    def __str__(self) -> str:
        return as_text(self.report())

    @property
    def vehicles(self) -> tuple[FleetVehicle, ...]:
        """The whole fleet, used or not."""
        return self.instance.vehicles

    @property
    def vehicle(self) -> Vehicle:
        """The energy model of the first of `vehicles`."""
        return self.instance.vehicles[0].model

    @property
    def minimize(self) -> Objective:
        """What was minimised: "energy", "distance", "time" or "cost"."""
        return self.instance.minimize

    @property
    def warnings(self) -> tuple[str, ...]:
        """The message of each of `diagnostics`."""
        return tuple(map(str, self.diagnostics))

    @property
    def table(self) -> StopTable:
        """The list of stops, as it was read."""
        return Origin.of(self.instance).table

    @property
    def inputs(self) -> tuple[Path, ...]:
        """The files that the day was read from. `write` replaces none of them."""
        return Origin.of(self.instance).files

    @property
    def fleet_sheet(self) -> tuple[FleetRow, ...]:
        """The vehicles that came in the stops' own workbook."""
        return Origin.of(self.instance).fleet_sheet

    @property
    def is_day(self) -> bool:
        """Whether a fleet or the clock has a part in it, or an objective other than energy."""
        return self.instance.is_day

    def report(self) -> Report:
        """All that the text, the page and the picture show, as plain data."""
        return self._report

    @cached_property
    def _report(self) -> Report:
        return report_of(self)

    def to_dict(self) -> dict[str, Any]:
        """The plan in its JSON form, as the command prints it."""
        return as_dict(self)

    def to_bytes(
        self,
        format: str,
        *,
        vehicle: str | Route | None = None,
        tiles: str | None = None,
        tiles_credit: str | None = None,
    ) -> bytes:
        """The content of a file.

        Args:
            format: "html", "xlsx", "csv", "json", "geojson", "gpx" or "png".
            vehicle: A vehicle's id, or one of `routes`. The file is then that driver's alone, and names no other stop.
                For a week, an id gives all of the vehicle's days.
            tiles: The address of a street map's tiles for the page, with {z}, {x} and {y} in it.
            tiles_credit: Whom that map must credit.

        Raises:
            InputError: If the format is unknown or needs coordinates that the stops lack, or the vehicle has no route.
        """
        file_format, streets = checked_format(format, self.instance, repr(format)), Tiles.checked(tiles, tiles_credit)
        if vehicle is None:
            return encoded(self, self.report(), file_format, streets)
        excerpt = self._excerpt(vehicle)
        return encoded(excerpt, report_of(excerpt), file_format, streets)

    def write(self, path: str | os.PathLike[str], *, tiles: str | None = None, tiles_credit: str | None = None) -> None:
        """Write a file in the format of its extension: whole or not at all, and never over an input.

        Args:
            path: With {vehicle} in it, as in "sheets/{vehicle}.html", each route gets a file of its own, and the
                folder is made if it is missing. So does a vehicle that has lost its stops in planning again. The
                file of any other that is not used is left as it is. For a
                week, the day's name goes before the vehicle's.
            tiles, tiles_credit: As for `to_bytes`.

        Raises:
            InputError: As for `to_bytes`, or if the plan was read from that file.
            OutputError: If a file cannot be written. The other vehicles' files are still tried.
        """
        path = Path(path)
        file_format = checked_format(path.suffix, self.instance, path)
        if VEHICLE not in str(path):
            write_beside(self.instance, path, self.to_bytes(file_format, tiles=tiles, tiles_credit=tiles_credit))
            return
        paths, failures = vehicle_paths(path, self.instance), []
        drivers: list[tuple[FleetVehicle, str | Route]] = [(route.vehicle, route) for route in self.routes]
        for vehicle, whose in (*drivers, *((each, each.id) for each in self._relieved())):
            content = self.to_bytes(file_format, vehicle=whose, tiles=tiles, tiles_credit=tiles_credit)
            own_path = paths[vehicle.group, vehicle.id]
            try:
                own_path.parent.mkdir(parents=True, exist_ok=True)
                write_beside(self.instance, own_path, content)
            except OSError as error:
                failures.append(f"Cannot make the folder {error.filename}: {error.strerror}.")
            except InputError as error:
                failures.append(str(error))
        if failures:
            raise OutputError(" ".join(dict.fromkeys(failures)))

    def _relieved(self) -> list[FleetVehicle]:
        """Those that have lost their stops in planning again. Their drivers must still be told what becomes of them."""
        return [each for each in unused_vehicles(self) if any(concerns(change, each) for change in self.changes)]

    def _excerpt(self, vehicle: str | Route) -> Excerpt:
        if isinstance(vehicle, Route):
            return Excerpt.of(self, vehicle.vehicle, [vehicle])
        routes = [route for route in self.routes if folded(route.name) == folded(str(vehicle))]
        for own in (*(route.vehicle for route in routes), *self._relieved()):
            if folded(own.id) == folded(str(vehicle)):
                return Excerpt.of(self, own, routes)
        names = listed(dict.fromkeys(route.name for route in self.routes)) or "none"
        raise InputError(f"The vehicle {vehicle!r} has no route. The routes are {names}.", code="unknown_vehicle")
