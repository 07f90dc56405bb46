"""`permqio geocode`: coordinates for a list of addresses."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from permqio.cli import list_flags as flag
from permqio.cli.paths import check_outputs
from permqio.routing import MatchKind, geocode_list
from permqio.routing.io.assembly.locating import spelled
from permqio.routing.io.placed_lists import check_format
from permqio.wording import one_line


def geocode_command(
    stops: Annotated[Path, typer.Argument(metavar="LIST", help="A list with addresses, as for `route`.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Write a .csv or an .xlsx.")],
    map: flag.Map = None,
    geocoder: flag.Geocoder = None,
    columns: flag.Columns = None,
    sheet: flag.Sheet = None,
    encoding: flag.Encoding = None,
) -> None:
    """Write the list again with each address's coordinates, and name the rows that are in doubt.

    Only a sure match gets coordinates. Type in those of the others, or mend their addresses, and plan from that file.
    A row that has coordinates is left alone.
    """
    check_format(output)
    check_outputs([output], inputs=[stops, map])
    placed = geocode_list(
        stops, map=map, geocoder=geocoder, columns=flag.by_role(columns), sheet=sheet, encoding=encoding, progress=True
    )
    placed.write(output)
    doubts = {row: match for row, match in placed.matches.items() if not match.is_sure}
    for row, match in doubts.items():
        choices = f" It may be {spelled(match.candidates)}." if match.candidates else ""
        typer.echo(one_line(f"Row {row}, {str(placed.addresses[row])!r}: {match.doubt}{choices}"))
    kinds = Counter(match.kind for match in placed.matches.values())
    counts = (
        ", ".join(f"{kinds[kind]:,} {kind}" for kind in MatchKind if kinds[kind]) or "none, as all have coordinates"
    )
    advice = f" Give the rows above their latitude and longitude in {output}." if doubts else ""
    typer.echo(f"Looked up: {counts}.{advice}")
