"""The plan as one HTML page that needs no network, and no script unless it has a street map."""

import math

import jinja2

from permqio.routing.exports import day_figures, day_wording, driver, figures, style, wording
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.street_map import street_map
from permqio.routing.exports.tiles import Tiles
from permqio.routing.exports.timeline import Timeline
from permqio.routing.model.energy import FIGURES
from permqio.wording import one_line


def as_html(plan: Findings, tiles: Tiles | None = None) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "figure": wording.figure,
        "kg": wording.kilograms,
        "clock": wording.clock,
        "one_line": one_line,
    }
    environment.tests["finite"] = math.isfinite
    return environment.get_template("day.html.jinja" if plan.is_day else "page.html.jinja").render(
        plan=plan,
        title=plan.table.path.name if plan.table.path else "Delivery plan",
        figures=day_figures if plan.is_day else figures,
        streets=street_map(plan, tiles) if tiles and day_figures.is_mapped(plan) else None,
        timeline=Timeline.of(plan) if plan.routes else None,
        day=day_wording,
        driver=driver,
        style=style,
        wording=wording,
        vehicle_figures=FIGURES,
    )
