"""What a release wrote for some small days. Each later one must give the same values, and may add to them.

The outputs were made at fc6d9fb by `python -c "from tests.routing.golden import make; make()"`. Do not make them again
to pass a test. Each day is small enough to have one best plan, which any sound search finds.
"""

import contextlib
import io
import shlex
from pathlib import Path

import pytest

from permqio.cli import main

INPUTS, OUTPUTS = (Path(__file__).parent / name for name in ("inputs", "outputs"))
FORMATS = ("json", "csv", "xlsx", "geojson", "gpx")
AS_RELEASED = ("--margin", "0", "--ignore-hours")  # That release kept no time in hand, and put no price on hours.
CASES = {
    "round": "round.csv",
    "open": "round.csv --end open --vehicle van.toml",
    "last-stop": "round.csv --end B --vehicle truck",
    "timed": "round.csv --start 07:30 --service 5",
    "groups": "groups.csv --group-by van --end Garage",
    "shared": "round.csv --vehicles 2 --vehicle cargo-bike",
    "day": "day.csv --fleet vans.csv",
    "cheapest": "day.csv --fleet vans.csv --minimize cost",
    "one-van": "day.csv",
    "night": "pairs.csv --fleet night.csv",
    "matrix": "places.csv --matrix roads.csv",
}


def formats_of(case):
    return FORMATS[:3] if case == "matrix" else FORMATS  # Maps need coordinates.


def run(arguments, folder=INPUTS):
    """Run `permqio route` in this folder."""
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()), pytest.raises(SystemExit) as end:
        main(["route", *arguments, *AS_RELEASED, "--max-evaluations", "20000", "--seed", "1", "--workers", "1"])
    assert not end.value.code


def write(case, folder):
    run([*shlex.split(CASES[case]), *(f"-o{folder / case}.{extension}" for extension in formats_of(case))])


def make():
    for case in CASES:
        write(case, OUTPUTS)
