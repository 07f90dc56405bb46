"""The figures show the means of the rows, and shade the sizes without exact values."""

import dataclasses
import math

import pytest

from permqio.study import figures
from permqio.study.experiments import ADJACENT, DIRECT, PENALTY, Measurement
from permqio.study.measurements import Measurements


def row(**values):
    blank = dict.fromkeys((field.name for field in dataclasses.fields(Measurement)), math.nan)
    return Measurement(
        **blank | {"method": "pa", "seed": 0, "queries": 10, "unique_evaluations": 5, "seconds": 0.1} | values
    )


def test_the_papers_figure_has_mean_errors_and_a_shaded_region():
    runs = [(10, 0.01), (10, 0.03), (20, 0.5), (30, math.nan)]
    table = Measurements([row(experiment=ADJACENT, generator="geometric", stops=n, error=error) for n, error in runs])
    errors = figures.adjacent_swaps(table).axes[4]

    assert errors.lines[0].get_ydata() == pytest.approx([0.02, 0.5, math.nan], nan_ok=True)
    (shade,) = errors.patches
    assert 20 < shade.get_x() < 30 < shade.get_x() + shade.get_width()


def test_an_invalid_answer_lowers_the_share_and_has_no_gap():
    answers = [(True, 0.1), (True, 0.3), (False, math.nan), (False, math.nan)]
    rows = [row(experiment=PENALTY, stops=5, penalty_weight=1.0, valid=valid, error=gap) for valid, gap in answers]
    valid, gaps = figures.penalty_form(
        Measurements([*rows, row(experiment=DIRECT, stops=5, valid=True, error=0.0)])
    ).axes

    assert [line.get_ydata()[0] for line in valid.lines[:2]] == [0.5, 1]
    assert [line.get_ydata()[0] for line in gaps.lines[:2]] == pytest.approx([0.2, 0])
