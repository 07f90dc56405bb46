"""The flags of the commands that read a list of places."""

from pathlib import Path
from typing import Annotated

import typer

from permqio.errors import InputError
from permqio.routing.io.sheets.inference.stop_columns import ROLES
from permqio.routing.model.energy import VEHICLES

Stops = Annotated[Path, typer.Argument(metavar="STOPS", help="CSV, TSV, xlsx, xls, ods, GeoJSON, KML or GPX.")]
Vehicle = Annotated[str, typer.Option(metavar="NAME|FILE.toml", help=f"{', '.join(VEHICLES)} or a file.")]
Map = Annotated[
    Path | None, typer.Option(metavar="FILE", help="OpenStreetMap's roads and addresses: .osm.pbf, .osm or .osm.gz.")
]
Elevation = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="Heights for the map: SRTM .hgt or GeoTIFF. Repeatable.")
]
Geocoder = Annotated[
    str | None, typer.Option(metavar="URL", help="Ask your own Nominatim or Photon for addresses that the map lacks.")
]
Osrm = Annotated[str | None, typer.Option(metavar="URL", help="Ask your own OSRM server for the roads.")]
MaxSnap = Annotated[float, typer.Option(metavar="METRES", help="The farthest that a stop may be from its road.")]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column", metavar="ROLE=HEADER", help=f"Pick a column, as HEADER[:UNIT] or none, for: {', '.join(ROLES)}."
    ),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet, by name or number.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The text's code page, such as cp1250.")]


def by_role(choices: list[str] | None) -> dict[str, str] | None:
    return dict(map(_role_and_header, choices)) if choices else None


def _role_and_header(choice: str) -> tuple[str, str]:
    role, _, header = choice.partition("=")
    if not header:
        raise InputError(f"--column takes ROLE=HEADER, as in weight=Gross, and not {choice!r}.")
    return role.strip().lower(), header.strip()
