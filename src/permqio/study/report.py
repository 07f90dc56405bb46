"""What the study leaves behind: its files, and its means as text."""

import io
import math
from collections.abc import Iterator
from pathlib import Path

from permqio.files import write_atomically
from permqio.study.experiments import DELIVERY_SETTINGS, DIRECT, METHODS, PENALTY
from permqio.study.figures import FIGURES
from permqio.study.instances import GENERATORS
from permqio.study.measurements import Measurements

RESULTS = "results.csv"
FILES = (RESULTS, *FIGURES)
DOTS_PER_INCH = 100


def write_files(table: Measurements, folder: Path) -> list[Path]:
    """The CSV, and a figure for each experiment that has rows."""
    written = [folder / RESULTS]
    write_atomically(written[0], table.csv().encode())
    for name, (experiment, draw) in FIGURES.items():
        if table.where(experiment=experiment).rows:
            picture = io.BytesIO()
            draw(table).savefig(picture, format="png", dpi=DOTS_PER_INCH)
            written.append(folder / name)
            write_atomically(written[-1], picture.getvalue())
    return written


def summary(table: Measurements) -> str:
    return "\n\n".join([*_delivery_errors(table), *_tour_gaps(table)])


def _delivery_errors(table: Measurements) -> Iterator[str]:
    for experiment in DELIVERY_SETTINGS:
        for generator in GENERATORS:
            runs = table.where(experiment=experiment, generator=generator)
            lines = [["stops", "queries", *METHODS]]
            for stops in runs.distinct("stops"):
                same = runs.where(stops=stops)
                errors = [_percent(same.where(method=method).mean("error")) for method in METHODS]
                lines.append([str(stops), f"{same.mean('queries'):,.0f}", *errors])
            if runs.rows:
                yield _aligned(f"Mean error: {experiment}, {generator}", lines, 10)


def _tour_gaps(table: Measurements) -> Iterator[str]:
    for stops in table.where(experiment=PENALTY).distinct("stops"):
        forms = table.where(experiment=PENALTY, stops=stops)
        groups = {f"{weight:g}": forms.where(penalty_weight=weight) for weight in forms.distinct("penalty_weight")}
        groups[DIRECT] = table.where(experiment=DIRECT, stops=stops)
        lines = [["penalty weight", *METHODS]]
        for name, runs in groups.items():
            each = [runs.where(method=method) for method in METHODS]
            lines.append([name, *(f"{one.mean('valid'):.0%} {_percent(one.mean('error')):>8}" for one in each)])
        yield _aligned(f"Valid answers and their mean gap: tours of {stops} stops", lines, 16)


def _percent(error: float) -> str:
    return "-" if math.isnan(error) else f"{error:.3%}"


def _aligned(title: str, lines: list[list[str]], width: int) -> str:
    return "\n".join([title, *("".join(cell.rjust(width) for cell in line) for line in lines)])
