"""The report as one HTML page, which needs no network and can be read without its script."""

import base64
import hashlib
from importlib.resources import files

import jinja2

from permqio import palette
from permqio.routing.model.codes import ActivityKind
from permqio.routing.report.charts import charts
from permqio.routing.report.contents import Day, Report, Sheet
from permqio.routing.report.maps import MapPlane
from permqio.routing.report.pins import markers
from permqio.routing.report.shapes import PIN_LETTERING, Drawing
from permqio.routing.report.svg import as_svg, elements
from permqio.routing.report.tiles import Tiles
from permqio.routing.report.timeline import Timeline

_TIMELINE_WIDTH = 1000  # It is stretched to fit.
_LANE_PER_ENTRY, _LOWEST_LANE, _HIGHEST_LANE = 4, 36, 200
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


class _DayView:
    """The drawings of one day."""

    def __init__(self, report: Report, day: Day, plane: MapPlane, tiles: Tiles | None) -> None:
        self.day, self.sheets = day, report.sheets_of(day)
        sheets = list(self.sheets.values())
        # For one vehicle, the map on its sheet says it all.
        is_shown = not report.is_excerpt and bool(len(sheets) != 1 or day.heading or day.unserved or tiles)
        self.overview = plane.overview(day) if is_shown else []
        self.streets = _street_map(report, day, tiles) if tiles and self.overview else None
        has_hours = any(entry.hours or entry.kind == ActivityKind.BREAK for sheet in sheets for entry in sheet.entries)
        self.timeline = (
            Timeline(sheets, _TIMELINE_WIDTH) if len(sheets) > 1 or has_hours or (sheets and day.heading) else None
        )
        ticks = self.timeline.ticks if self.timeline else []
        self.hours = [(round(100 * x / _TIMELINE_WIDTH, 2), text) for x, text in ticks]

    def lane(self, sheet: Sheet) -> Drawing:
        assert self.timeline
        return self.timeline.lane(sheet, min(max(_LANE_PER_ENTRY * len(sheet.entries), _LOWEST_LANE), _HIGHEST_LANE))


def as_html(report: Report, tiles: Tiles | None = None) -> str:
    plane = MapPlane(report)
    views = [_DayView(report, day, plane, tiles) for day in report.days]
    style, script = _static("page.css"), _static("page.js")
    if tiles := tiles if any(view.streets for view in views) else None:
        leaflet = files("xstatic.pkg.leaflet") / "data"
        library = (leaflet / "leaflet.js").read_text("utf-8").partition("//# sourceMappingURL")[0]
        style = (leaflet / "leaflet.css").read_text("utf-8") + style
        script = "\n".join([script, library, _static("street_map.js")])
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{_digest(script)}'"
    return _TEMPLATES.get_template("page.html.jinja").render(
        report=report,
        palette=palette,
        pin_lettering=PIN_LETTERING,
        style=style,
        script=script,
        policy=policy + (f"; img-src data: {tiles.origin}" if tiles else ""),
        background=elements(plane.background(), decimals=0),
        views=views,
        maps=plane.of_sheet,
        charts=charts,
        svg=as_svg,
        # Ticks belong to just this list of stops, on this day.
        ticks_key=lambda sheet: _digest(repr([sheet.date, sheet.vehicle, *(each.label for each in sheet.entries)])),
    )


def _static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text("utf-8")


def _digest(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _street_map(report: Report, day: Day, tiles: Tiles) -> dict[str, object]:
    sheets = report.sheets_of(day)
    return {
        "tiles": tiles.url,
        "credit": " · ".join(filter(None, [tiles.credit, report.credit])),
        "lines": [
            {"route": route, "title": sheet.name, "colour": sheet.colour, "points": sheet.line}
            for route, sheet in sheets.items()
        ],
        "pins": [marker._asdict() for marker in markers(sheets, day.unserved)],
    }
