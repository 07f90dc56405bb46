"""The files that are handed over."""

import importlib
from collections.abc import Iterable
from pathlib import Path

from permqio.errors import InputError
from permqio.files import write_atomically
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.tiles import Tiles
from permqio.routing.model.stops import Stop

# Module and function, imported on demand: Matplotlib alone takes longer to load than a small round to plan.
_WRITERS = {
    ".csv": ("spreadsheet", "as_csv"),
    ".xlsx": ("workbook", "as_xlsx"),
    ".json": ("data", "as_json"),
    ".geojson": ("geo", "as_geojson"),
    ".gpx": ("geo", "as_gpx"),
    ".png": ("figures", "as_png"),
    ".html": ("page", "as_html"),
    ".htm": ("page", "as_html"),
}
_NEED_COORDINATES = (".geojson", ".gpx")


def is_page(path: Path) -> bool:
    return path.suffix.lower() in (".html", ".htm")


def check_format(path: Path, stops: Iterable[Stop]) -> None:
    suffix = path.suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"Cannot write {path}: end the name in one of {', '.join(_WRITERS)}.")
    if suffix in _NEED_COORDINATES and not all(stop.position for stop in stops):
        raise InputError(f"Cannot write {path}: the stops have no coordinates.")


def write(plan: Findings, path: Path, tiles: Tiles | None = None) -> None:
    if path.exists() and any(source.exists() and path.samefile(source) for source in plan.inputs):
        raise InputError(f"Cannot write {path}: the plan was read from it. Choose another name.")
    check_format(path, plan.table.stops)
    module, function = _WRITERS[path.suffix.lower()]
    if plan.is_day and module == "figures":
        module = "day_figures"
    writer = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    content: str | bytes = writer(plan, tiles) if is_page(path) else writer(plan)
    try:
        write_atomically(path, content.encode(errors="replace") if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
