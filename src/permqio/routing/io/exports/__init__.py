"""The files that are handed over, by their format."""

from permqio.errors import InputError
from permqio.routing.io.exports.data import as_json
from permqio.routing.io.exports.geo import as_geojson, as_gpx
from permqio.routing.io.exports.spreadsheet import as_csv
from permqio.routing.model.instance import Instance
from permqio.routing.model.solution import Solution
from permqio.routing.report.contents import Report
from permqio.routing.report.tiles import Tiles
from permqio.wording import whole_characters

PAGES = ("html", "htm")
FORMATS = ("csv", "xlsx", "json", "geojson", "gpx", "png", *PAGES)


def checked_format(extension: str, instance: Instance, name: object) -> str:
    """`name` is what a message calls the file."""
    file_format = str(extension).lower().removeprefix(".")
    if file_format not in FORMATS:
        raise InputError(f"Cannot write {name}: the format must be one of .{', .'.join(FORMATS)}.", code="bad_format")
    # Without a matrix, a stop that has no coordinates is on no route.
    is_mapped = instance.matrix is None or all(stop.position for stop in (*instance.depots, *instance.stops))
    if file_format in ("geojson", "gpx") and not is_mapped:
        raise InputError(f"Cannot write {name}: the stops have no coordinates.", code="no_coordinates")
    return file_format


def encoded(solution: Solution, report: Report, file_format: str, tiles: Tiles | None) -> bytes:
    """The libraries are imported late: Matplotlib alone takes longer to load than a small round to plan."""
    match file_format:
        case "xlsx":
            from permqio.routing.io.exports.workbook import as_xlsx

            return as_xlsx(solution, report)
        case "png":
            from permqio.routing.report.picture import as_png

            return as_png(report)
        case "html" | "htm":
            from permqio.routing.report.page import as_html

            text = as_html(report, tiles)
        case "geojson" | "gpx":
            text = (as_gpx if file_format == "gpx" else as_geojson)(solution, report)
        case "csv":
            text = as_csv(solution, report)
        case _:
            text = as_json(solution)
    return whole_characters(text).encode()
