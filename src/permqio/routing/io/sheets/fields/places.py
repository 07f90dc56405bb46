"""Each row's latitude and longitude, and whether they can be degrees at all."""

import re
from collections.abc import Sequence

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.io.sheets.inference.column_profile import BLANKS
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.routing.model.stops import RANGES
from permqio.tables.cells import quantities
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.units import CellError
from permqio.tables.containers.table import as_text
from permqio.wording import listed

Position = tuple[float, float]

_AXES = ("latitude", "longitude")
_WKT = re.compile(
    r"(?:srid=(\d+);)? ?(?:multi)?point ?z?m? ?\(\(? ?([^\s()]+) +([^\s()]+)(?: +[^\s()]+){0,2} ?\)?\)", re.I
)
_GEOJSON = re.compile(r"""\{.*["']coordinates["']: ?\[ ?([^\s,]+), ?([^\s,\]]+).*\}""")
_WIDEST_GRID_DEGREES = 15  # Under the headers x and y. More is a continent, and likelier a drawing's own units.
_OPEN_SEA_DEGREES = 4  # Around (0, 0) there is no land.
_PROJECTED = 1_000  # No angle is so large, and metres on a map's grid are.


def read_positions(sheet: Sheet, prefix: str = "", may_be_blank: bool = False) -> list[Position | None]:
    """From the roles latitude and longitude, or coordinates, each with this prefix."""
    north, east, both = (prefix + role for role in (*_AXES, "coordinates"))
    for role, partner in ((north, east), (east, north)):
        if partner in sheet and role not in sheet:
            raise InputError(
                f"{sheet.table.title} has no {role} column among {listed(sheet.header)}. "
                f"Name it with {sheet.schema.picking({role: 'HEADER'})}.",
                code="no_column",
                **sheet.where(),
            )
    if north in sheet:
        roles = north, east
        pairs = list(zip(_angles(sheet, north, "ns"), _angles(sheet, east, "ew"), strict=True))
    elif both in sheet:
        roles, is_reversed = (both, both), is_longitude_first(sheet, both)
        pairs = sheet.read(both, lambda cell: (None, None) if cell in BLANKS else point(as_text(cell), is_reversed))
    else:
        return [None] * len(sheet.rows)
    positions: list[Position | None] = []
    for index, (latitude, longitude) in enumerate(pairs):
        if latitude is not None and longitude is not None:
            positions.append((latitude, longitude))
        elif may_be_blank and latitude is longitude:
            positions.append(None)
        else:
            role = roles[latitude is not None]
            remedy = "Give both coordinates, or neither" if may_be_blank else "Geocode the place, or take the row out"
            raise InputError(
                f"{sheet.at(index, role)}: the cell is empty. {remedy}.",
                code="no_location",
                **sheet.where(role, index),
            )
    _doubt(sheet, roles, {index: position for index, position in enumerate(positions) if position})
    return positions


def point(text: str, is_longitude_first: bool = False) -> Position:
    """Both coordinates from one cell. WKT, GeoJSON and the letters of hemispheres say their own order."""
    if wkt := _WKT.fullmatch(text[:200]):
        if wkt[1] not in (None, "4326"):
            raise CellError(f"is in the coordinate system {wkt[1]}. Export it in WGS 84 (EPSG:4326)")
        halves = [wkt[3], wkt[2]]
    elif geojson := _GEOJSON.fullmatch(text[:200]):
        halves = [geojson[2], geojson[1]]
    else:
        halves = quantities.split_pair(text)
        marks = [half.strip()[:1] + half.strip()[-1:] for half in map(str.lower, halves)]
        if set("ew") & set(marks[0]) or (is_longitude_first and not set("ns") & set(marks[0])):
            halves.reverse()
    return quantities.degrees(halves[0], "ns"), quantities.degrees(halves[1], "ew")


def is_longitude_first(sheet: Sheet, role: str) -> bool:
    """By the user's word, or the header's, or the values. Square brackets, as in GeoJSON, leave it in doubt."""
    if role not in sheet:
        return False
    if order := sheet.given_unit("coordinates"):
        return order == "lon_lat"
    column = sheet.column(role)
    axes = [axis for term in column.terms for axis in term.meanings & {*_AXES, "x", "y"}]
    if axes:
        return axes[0] in ("longitude", "x")
    if any(_WKT.fullmatch(text[:200]) or _GEOJSON.fullmatch(text[:200]) for text in column.values):
        return True
    if not any(text.startswith("[") for text in column.values):
        return False
    try:
        first, second = (max(map(abs, axis)) for axis in zip(*map(point, column.values), strict=True))
    except CellError:
        return False  # Reading will say which cell it is.
    if (first > 90) == (second > 90):
        raise InputError(
            f"{sheet.table.title}: in {sheet.title(role)!r}, {column.values[0]} could have the latitude or the "
            f"longitude first. Say which with {sheet.option(role, as_role='lat_lon')} or "
            f"{sheet.option(role, as_role='lon_lat')}.",
            code="bad_coordinates",
            **sheet.where(role),
        )
    return bool(first > 90)


def _angles(sheet: Sheet, role: str, hemispheres: str) -> list[float | None]:
    """Under a header such as "Longitude (°W)", a number without a sign is in that hemisphere."""
    angles = sheet.read(role, lambda cell: _angle(cell, hemispheres))
    if re.search(rf"[°(] ?{hemispheres[1]}(outh|est)?\b(?!/)", sheet.title(role), re.IGNORECASE):
        return [angle and -abs(angle) for angle in angles]
    return angles


def _angle(cell: Cell, hemispheres: str) -> float | None:
    if cell in BLANKS:
        return None
    try:
        return quantities.degrees(cell, hemispheres)
    except CellError as error:
        if re.fullmatch(r"-?\d{1,3}([.,' ]\d{3}){2,}([.,]\d+)?", as_text(cell)):
            raise CellError("has groups of digits. Is it projected, as in UTM, or is the decimal mark lost?") from error
        raise


def _doubt(sheet: Sheet, roles: Sequence[str], positions: dict[int, Position]) -> None:
    if not positions:
        return
    titles = listed(dict.fromkeys(map(sheet.title, roles)))
    instead = f"or set them aside with {sheet.without(*roles)} and give {setting('matrix')}"
    sizes = [max(map(abs, position)) for position in positions.values()]
    if 2 * sum(size > _PROJECTED for size in sizes) > len(sizes):
        raise InputError(
            f"{sheet.table.title}: the values of {titles}, such as {next(iter(positions.values()))}, are not degrees. "
            "They look like projected coordinates, such as UTM, or like degrees that have lost their decimal mark. "
            f"Convert them to WGS 84, {instead}.",
            code="bad_coordinates",
            **sheet.where(roles[0]),
        )
    if not sheet.column(roles[0]).meanings & {"latitude"} and sheet.column(roles[0]).meanings & {"x", "y"}:
        found = [position for position in positions.values() if any(position)]
        spread = max((max(axis) - min(axis) for axis in zip(*found, strict=True)), default=0)
        is_whole = all(angle.is_integer() for position in positions.values() for angle in position)
        is_grid = is_whole or spread > _WIDEST_GRID_DEGREES or max(sizes) < _OPEN_SEA_DEGREES
        if is_grid and roles[0] not in sheet.chosen:
            options = sheet.schema.picking({role: sheet.name_of(sheet.columns[role]) for role in roles})
            raise InputError(
                f"{sheet.table.title}: {titles} do not look like degrees, but like places on a grid. "
                f"If they are degrees, say so with {options}. If not, give latitudes and longitudes, {instead}.",
                code="bad_coordinates",
                **sheet.where(roles[0]),
            )
    for index, position in positions.items():
        for axis, role, angle in zip(_AXES, roles, position, strict=True):
            least, most = RANGES[axis]
            if not least <= angle <= most:
                could_swap = axis == "latitude" and abs(angle) <= 180 and abs(position[1]) <= 90
                hint = "Are latitude and longitude swapped?" if could_swap else "Is the decimal mark lost?"
                raise sheet.fault(index, role, f"is not from {least} to {most} degrees. {hint}", code="out_of_range")
    if (lost := [index for index, at in positions.items() if not any(at)]) and not 0 < max(sizes) < _OPEN_SEA_DEGREES:
        names = sheet.cells("id")
        rows = listed(sheet.rows[index].number for index in lost)
        which = f" ({listed(as_text(names[index]) for index in lost)})" if "id" in sheet else ""
        raise InputError(
            f"{sheet.table.title}, {sheet.table.row_word}{'s' * (len(lost) > 1)} {rows}{which}: the coordinates are "
            "(0, 0), which is in the sea, and is what a geocoder writes when it fails. Look them up again.",
            code="bad_coordinates",
            **sheet.where(roles[0], lost[0]),
        )
