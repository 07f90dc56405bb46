"""Which rows are depots, and places that are given by their coordinates."""

import dataclasses
from collections.abc import Collection, Sequence

from permqio.diagnostics import log, setting
from permqio.errors import InputError
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import Place
from permqio.routing.travel.roads import great_circle, positions_of
from permqio.tables.cells.quantities import degrees, split_pair
from permqio.tables.cells.units import CellError
from permqio.tables.cells.vocabulary import says, words
from permqio.tables.labels import folded
from permqio.wording import listed


def find_depots(
    table: StopTable, wanted: Place | None, end: str, bases: Collection[str] = ()
) -> tuple[tuple[Stop, ...], list[int]]:
    """All places, led by the depot if it was given as coordinates, and the indices of the depots.

    `bases` are the ids that a fleet names as its starts and ends. A row's type makes one of those the common depot only
    if it makes no other row so.
    """
    stops = table.stops
    if wanted is not None:
        if isinstance(wanted, str) and (found := called(stops, wanted)):
            return stops, found
        if (position := position_in(wanted)) is None:
            ids = listed(stop.id for stop in stops)
            raise InputError(f"The depot {wanted!r} is neither LAT,LON nor one of the ids {ids}.", code="no_depot")
        return (place_at("depot", position, stops), *stops), [0]
    marked = table.marked_depots - {stop.row for stop in stops if folded(stop.id) in bases} or table.marked_depots
    found = [index for index, stop in enumerate(stops) if stop.row in marked or is_called_depot(stop)]
    found = found or [index for index, stop in enumerate(stops) if _has_depot_name(stop) and stop.id != end]
    found = found or _weightless_firsts(table, bases) or _planned_starts(stops)
    if not found:
        raise InputError(
            f"Which is the depot? No row is called depot, and the first, {stops[0]}, does not stand out as having "
            f"no weight. Give {setting('depot', 'ID')} or {setting('depot', 'LAT,LON')}.",
            code="no_depot",
        )
    return stops, found


def called(stops: Sequence[Stop], wanted: str) -> list[int]:
    exact = [index for index, stop in enumerate(stops) if stop.id == wanted]
    return exact or [index for index, stop in enumerate(stops) if folded(stop.id) == folded(wanted)]


def is_called_depot(stop: Stop) -> bool:
    # A digit makes it an ordinary name: "Depot 2" may well be a customer.
    return ["depot"] in (words(name) for name in (stop.id, stop.name) if not any(map(str.isdigit, name)))


def _has_depot_name(stop: Stop) -> bool:
    """A customer can be called "Warehouse" or "Lager" too, but then it has a parcel."""
    return not stop.has_parcel and any(name.isalpha() and says(name, "depot") for name in (stop.id, stop.name))


def _weightless_firsts(table: StopTable, bases: Collection[str]) -> list[int]:
    """The first row of each group, or else of the file, if it has no weight. With it, any repeat of that row."""
    stops = table.stops
    firsts = list({folded(stop.group): stop for stop in reversed(stops)}.values())
    if any(stop.has_parcel for stop in firsts):
        firsts = [] if stops[0].has_parcel else [stops[0]]
    blanks = table.blank_weights - {stop.row for stop in stops if folded(stop.id) in bases}
    if (table.default_weight is not None or not table.has_weight) and len(blanks) > len(firsts):
        return []  # Many rows lack a weight, so lacking one says nothing.
    marks = {(stop.id, stop.position) for stop in firsts}
    return [index for index, stop in enumerate(stops) if (stop.id, stop.position) in marks and not stop.has_parcel]


def _planned_starts(stops: Sequence[Stop]) -> list[int]:
    """Where the routes of an earlier plan began."""
    ids = {stop.id for stop in stops if stop.planned_position == 0}
    return [index for index, stop in enumerate(stops) if stop.id in ids and not stop.has_parcel]


def place_at(name: str, position: tuple[float, float], stops: Sequence[Stop]) -> Stop:
    """A place that has no row. If the stops have heights, it gets that of the nearest."""
    place = Stop(name, *position)
    if not (surveyed := [stop for stop in stops if stop.elevation_m is not None and stop.position]):
        return place
    nearest = surveyed[great_circle(positions_of([place]), positions_of(surveyed)).argmin()]
    log.info("%r is taken to be as high as the stop nearest to it, %s.", name, nearest)
    return dataclasses.replace(place, elevation_m=nearest.elevation_m)


def as_row(place: Place | None, stops: Sequence[Stop]) -> Place | None:
    """The id of a row without a parcel, in place of its coordinates, unless another place has that id too."""
    if place is None or (position := position_in(place)) is None:
        return place
    name = next((stop.id for stop in stops if stop.position == position and not stop.has_parcel), None)
    return place if name is None or any(stop.id == name and stop.position != position for stop in stops) else name


def position_in(place: Place) -> tuple[float, float] | None:
    try:
        latitude, longitude = split_pair(place) if isinstance(place, str) else place
        return degrees(latitude, "ns"), degrees(longitude, "ew")
    except (CellError, ValueError, TypeError):
        return None
