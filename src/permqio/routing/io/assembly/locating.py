"""Giving coordinates to the rows, depots and ends that have only an address."""

import dataclasses
import functools
import os
from collections.abc import Sequence
from dataclasses import dataclass

from permqio.diagnostics import log, setting
from permqio.errors import InputError
from permqio.routing.geocoding import Address, Candidate, Match, MatchKind, geocode
from permqio.routing.io.assembly.crews import Staffing
from permqio.routing.io.assembly.depots import called, position_in
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import Place
from permqio.routing.travel.roads import positions_of
from permqio.routing.travel.source import Monitor

_MOST_NAMED = 10
_HOW_TO_LOOK_UP = (
    f"Give a map file with {setting('map', 'FILE')}, or your own geocoder with {setting('geocoder', 'URL')}"
)


@dataclass(frozen=True)
class Locator:
    """Looks addresses up in a map, and then on a server. It may have neither."""

    map: str | os.PathLike[str] | None
    geocoder: str | None
    monitor: Monitor

    def __bool__(self) -> bool:
        return self.map is not None or self.geocoder is not None

    def matches(self, addresses: Sequence[Address]) -> list[Match]:
        if not self:
            raise InputError(f"There is nowhere to look the addresses up. {_HOW_TO_LOOK_UP}.", code="no_location")
        return geocode(addresses, map=self.map, geocoder=self.geocoder, monitor=self.monitor) if addresses else []

    def located(self, table: StopTable) -> StopTable:
        """The stops with the coordinates of each sure match. The others say why they have none."""
        wanted = {index: stop for index, stop in enumerate(table.stops) if stop.position is None and stop.address}
        if not wanted and not table.addresses:
            positions_of(table.stops)
            return table
        if not self and not any(stop.position for stop in table.stops):
            raise InputError(
                f"{table.source or 'The list'} has addresses and no coordinates, so it needs geocoding. "
                f"{_HOW_TO_LOOK_UP}. Or give the distances with {setting('matrix')}.",
                code="no_location",
                source=table.source,
            )
        addresses = [table.addresses.get(stop.row) or Address(stop.address) for stop in wanted.values()]
        matches = dict(zip(wanted, self.matches(addresses), strict=True)) if self else {}
        self._report(table, [(wanted[index], match) for index, match in matches.items()])
        stops = (_located(stop, matches.get(index)) for index, stop in enumerate(table.stops))
        return dataclasses.replace(table, stops=tuple(stops))

    def placed(self, staffing: Staffing, stops: Sequence[Stop]) -> Staffing:
        """With coordinates for the depot, and for each vehicle's start and end, that was given as an address."""
        place = functools.cache(lambda given, what: self.place(given, stops, what))
        fleet = staffing.fleet
        if fleet is not None:
            rows = (
                dataclasses.replace(
                    row, start=place(row.start, "A vehicle's start"), end=place(row.end, "A vehicle's end")
                )
                for row in fleet.rows
            )
            fleet = dataclasses.replace(fleet, rows=tuple(rows))
        return dataclasses.replace(staffing, depot=place(staffing.depot, "The depot"), fleet=fleet)

    def place(self, place: Place | None, stops: Sequence[Stop], what: str) -> Place | None:
        """Its coordinates, if it is an address and no stop's id."""
        if not (self and isinstance(place, str) and " " in place) or called(stops, place) or position_in(place):
            return place
        (match,) = self.matches([Address(place)])
        if match.best is None or not match.is_sure:
            raise InputError(f"{what} is no stop's id. {_doubt(place, match)}", code="doubtful_address")
        log.info("%s is placed at %s.", what, match.best.address)
        return match.best.latitude, match.best.longitude

    def _report(self, table: StopTable, found: Sequence[tuple[Stop, Match]]) -> None:
        """A doubt is told with the stop that is not served. What was mended unasked is told here."""
        if found:
            sure = sum(match.is_sure for _, match in found)
            log.info("Addresses found: %d of %d.", sure, len(found))
        mended = [(stop, match) for stop, match in found if match.is_sure and match.kind != MatchKind.EXACT]
        for stop, match in mended[:_MOST_NAMED]:
            assert match.best is not None
            taken = f"is taken as {match.best.address!r}"
            if match.kind == MatchKind.INTERPOLATED:
                taken = "is not in the map, and is placed by the numbers around it"
            message = f"The address of {stop}, {stop.address!r}, {taken}."
            self.monitor.diagnostics.warn("inexact_address", message, **table.where(stop))
        if len(mended) > _MOST_NAMED:
            message = f"{len(mended) - _MOST_NAMED:,} more addresses were mended so. The drivers' sheets mark each."
            self.monitor.diagnostics.warn("inexact_address", message, source=table.source)


def _located(stop: Stop, match: Match | None) -> Stop:
    if stop.position is not None:
        return stop
    if match is None:
        doubt = f"Its address has not been looked up. {_HOW_TO_LOOK_UP}."
        return dataclasses.replace(
            stop, location_doubt=doubt if stop.address else "It has no coordinates and no address."
        )
    if (best := match.best) is None or not match.is_sure:
        return dataclasses.replace(stop, location_doubt=_doubt(stop.address, match))
    note = () if match.kind == MatchKind.EXACT else ((f"placed ({match.kind}) at", best.address),)
    # A row's number, or a street without its house, tells a driver nothing.
    is_nameless = not stop.name and (stop.id == str(stop.row) or stop.address.startswith(f"{stop.id} "))
    return dataclasses.replace(
        stop,
        latitude=best.latitude,
        longitude=best.longitude,
        name=stop.address if is_nameless else stop.name,
        details=(*stop.details, *note),
    )


def _doubt(address: str, match: Match) -> str:
    if not match.candidates:
        return f"The address {address!r} was not found. {match.doubt} Mend it, or give its coordinates."
    choices = spelled(match.candidates)
    return f"The address {address!r} is in doubt. {match.doubt} It may be {choices}. Give its coordinates."


def spelled(candidates: Sequence[Candidate]) -> str:
    """With their coordinates, ready to be copied."""
    shown = (f"{each.address} ({each.latitude:.6f}, {each.longitude:.6f})" for each in candidates)
    return " or ".join(shown)
