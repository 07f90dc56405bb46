"""The report as one HTML page, which needs no network and can be read without its script."""

import base64
import hashlib
from importlib.resources import files

import jinja2

from permqio import palette
from permqio.routing.report.charts import Timeline, charts
from permqio.routing.report.contents import Report, Sheet
from permqio.routing.report.maps import MapPlane
from permqio.routing.report.pins import markers
from permqio.routing.report.shapes import PIN_LETTERING, Drawing
from permqio.routing.report.svg import as_svg, elements
from permqio.routing.report.tiles import Tiles

_TIMELINE_WIDTH = 1000  # It is stretched to fit.
_LANE_PER_ENTRY, _LOWEST_LANE, _HIGHEST_LANE = 4, 36, 200
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def as_html(report: Report, tiles: Tiles | None = None) -> str:
    plane, sheets = MapPlane(report), report.sheets
    # For one vehicle, the map on its sheet says it all.
    overview = plane.overview() if len(sheets) != 1 or report.unserved or tiles else []
    style, script = _static("page.css"), _static("page.js")
    if tiles := tiles if overview else None:
        leaflet = files("xstatic.pkg.leaflet") / "data"
        library = (leaflet / "leaflet.js").read_text("utf-8").partition("//# sourceMappingURL")[0]
        style = (leaflet / "leaflet.css").read_text("utf-8") + style
        script = "\n".join([script, library, _static("street_map.js")])
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{_digest(script)}'"
    has_timeline = len(sheets) > 1 or any(entry.windows for sheet in sheets for entry in sheet.entries)
    timeline = Timeline(sheets, _TIMELINE_WIDTH) if has_timeline else None
    return _TEMPLATES.get_template("page.html.jinja").render(
        report=report,
        palette=palette,
        pin_lettering=PIN_LETTERING,
        style=style,
        script=script,
        policy=policy + (f"; img-src data: {tiles.origin}" if tiles else ""),
        streets=tiles and _street_map(report, tiles),
        background=elements(plane.background(), decimals=0),
        overview=overview,
        hours=[(round(100 * x / _TIMELINE_WIDTH, 2), text) for x, text in timeline.ticks] if timeline else [],
        lane=lambda sheet: timeline and _lane(timeline, sheet),
        maps=plane.of_sheet,
        charts=charts,
        svg=as_svg,
        # Ticks belong to just this list of stops, on this day.
        ticks_key=lambda sheet: _digest(repr([report.date, sheet.vehicle, *(each.label for each in sheet.entries)])),
    )


def _static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text("utf-8")


def _digest(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _lane(timeline: Timeline, sheet: Sheet) -> Drawing:
    return timeline.lane(sheet, min(max(_LANE_PER_ENTRY * len(sheet.entries), _LOWEST_LANE), _HIGHEST_LANE))


def _street_map(report: Report, tiles: Tiles) -> dict[str, object]:
    sheets = dict(enumerate(report.sheets, 1))
    return {
        "tiles": tiles.url,
        "credit": " · ".join(filter(None, [tiles.credit, report.credit])),
        "lines": [
            {"route": route, "title": sheet.vehicle, "colour": sheet.colour, "points": sheet.line}
            for route, sheet in sheets.items()
        ],
        "pins": [marker._asdict() for marker in markers(sheets, report.unserved)],
    }
