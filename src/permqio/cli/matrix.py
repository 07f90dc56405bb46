"""`permqio matrix`: road distances and times for other tools."""

import io
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from permqio.cli import list_flags as flag
from permqio.cli.paths import check_outputs
from permqio.errors import InputError
from permqio.files import write_file
from permqio.routing import road_matrix
from permqio.routing.travel.osrm import MAX_SNAP_METRES


def matrix_command(
    stops: flag.Stops,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.npy", help="Where to write the table.")],
    map: flag.Map = None,
    osrm: flag.Osrm = None,
    vehicle: flag.Vehicle = "e-van",
    depot: Annotated[
        str | None, typer.Option(metavar="LAT,LON|ADDRESS", help="A depot that is no row. It comes first.")
    ] = None,
    elevation: flag.Elevation = None,
    geocoder: flag.Geocoder = None,
    max_snap: flag.MaxSnap = MAX_SNAP_METRES,
    columns: flag.Columns = None,
    sheet: flag.Sheet = None,
    encoding: flag.Encoding = None,
) -> None:
    """Write the metres and the seconds from each row to each, as a NumPy array of the shape (2, n, n).

    Rows and columns are in the order of the list, and a leg with no road is inf. `permqio route --matrix` reads it.
    """
    if output.suffix.lower() != ".npy":
        raise InputError(f"Cannot write {output}: end the name in .npy.")
    check_outputs([output], inputs=[stops, map, *(elevation or ())])
    matrix = road_matrix(
        stops,
        map=map,
        osrm=osrm,
        vehicle=vehicle,
        depot=depot,
        elevation=elevation or (),
        geocoder=geocoder,
        max_snap=max_snap,
        columns=flag.by_role(columns),
        sheet=sheet,
        encoding=encoding,
        progress=True,
    )
    content = io.BytesIO()
    np.save(content, np.array([matrix.metres, matrix.seconds]))
    write_file(output, content.getvalue())
    typer.echo(f"{output} has the metres and the seconds among {len(matrix.metres):,} places.")
