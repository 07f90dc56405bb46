"""The routes on a street map that can be panned and zoomed. Leaflet is in the page: only tiles need a network."""

import base64
import hashlib
import json
from dataclasses import dataclass
from importlib.resources import files

from permqio.routing.exports import wording
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.geo import line_of
from permqio.routing.exports.style import INK, RED, colour_of
from permqio.routing.exports.tiles import Tiles
from permqio.wording import one_line


@dataclass(frozen=True)
class StreetMap:
    """What the page embeds. The users' text is all in `data`, which is never run."""

    style: str
    script: str
    data: str
    policy: str


def street_map(plan: Findings, tiles: Tiles) -> StreetMap:
    leaflet = files("xstatic.pkg.leaflet") / "data"
    library = (leaflet / "leaflet.js").read_text("utf-8").partition("//# sourceMappingURL")[0]
    script = f"{library}\n{(files(__package__) / 'street_map.js').read_text('utf-8')}"
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    data = {"tiles": tiles.url, "credit": tiles.credit, "lines": _lines(plan), "pins": _pins(plan)}
    return StreetMap(
        (leaflet / "leaflet.css").read_text("utf-8"),
        script,
        json.dumps(data).replace("<", "\\u003c"),
        f"; script-src 'sha256-{digest}'; img-src data: {tiles.origin}",
    )


def _lines(plan: Findings) -> list[dict[str, object]]:
    return [
        {"text": one_line(route.name), "colour": colour_of(index), "points": line_of(route).round(6).tolist()}
        for index, route in enumerate(plan.routes)
    ]


def _pins(plan: Findings) -> list[dict[str, object]]:
    pins = [(each.stop, "×", RED, f"Not served. {each.reason}") for each in plan.unserved]
    for index, route in enumerate(plan.routes):
        for call in route.schedule:
            when = f", {wording.clock(call.start_s)}" if plan.is_day else ""
            pins.append((call.stop, str(call.number), colour_of(index), f"{route.name}{when}"))
    depots = dict.fromkeys(call.stop for route in plan.routes for call in route.calls if call.is_depot)
    pins += [(depot, "D", INK, "Depot") for depot in depots]
    return [
        {"at": stop.position, "mark": mark, "colour": colour, "text": one_line(f"{wording.label(stop)}: {words}")}
        for stop, mark, colour, words in pins
    ]
