"""The example scripts run as they are, and find what they should."""

import functools
import itertools
import runpy
from pathlib import Path

import numpy as np
import pytest

import permqio

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def run(monkeypatch):
    """A seed and some evaluations stand in for the default time, so that a slow machine gives the same answer."""
    for name in ("solve", "minimize", "maximize"):
        monkeypatch.setattr(permqio, name, functools.partial(getattr(permqio, name), seed=0, max_evaluations=20_000))
    return lambda name: runpy.run_path(str(EXAMPLES / f"{name}.py"))


def test_seating(run):
    script = run("seating")
    others = set(script["GUESTS"]) - {"Ada"}
    seatings = (
        ["Ada", *first, *second, *(others - {*first, *second})]
        for first in itertools.combinations(others, 3)
        for second in itertools.combinations(others - set(first), 4)
    )
    assert script["result"].cost == max(map(script["happiness"], seatings))
    assert script["result"].order[0] == "Ada"


def test_ranking(run, capsys):
    run("ranking")
    assert (
        capsys.readouterr().out
        == "fig > pear > apple > plum > lime\n45 votes agree and 15 do not. No ranking does better.\n"
    )


def test_heat_map(run):
    script = run("heat_map")
    assert abs(np.sign(np.diff(script["peaks"][script["result"].order])).sum()) == 24


def test_paint_line(run):
    script = run("paint_line")
    colours = set(script["BATCHES"]) - {"primer", "white"}
    lines = (["primer", *middle, "white"] for middle in itertools.permutations(colours))
    allowed = (
        line for line in lines if line.index("red") < line.index("silver") and line.index("blue") < line.index("green")
    )
    assert script["result"].cost == min(map(script["cleaning"], allowed))


def test_cipher(run, capsys):
    message = run("cipher")["MESSAGE"]
    assert np.mean([ours == true for ours, true in zip(capsys.readouterr().out.strip(), message, strict=True)]) > 0.97
