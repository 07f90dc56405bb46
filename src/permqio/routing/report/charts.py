"""The load and the energy along a route."""

import math

import numpy as np

from permqio.arrays import Floats
from permqio.palette import INK, RULE
from permqio.routing.report.contents import Sheet
from permqio.routing.report.shapes import Drawing, Layer, Lines, Text

_LEFT, _RIGHT, _TOP, _BOTTOM = 40, 16, 26, 18  # A chart's margins.
_MOST_STEPS = 4


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on, or of their fractions, that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * digit for digit in (1, 2, 5, 10) if power * digit >= least)


def charts(sheet: Sheet, width: float = 290, height: float = 130) -> list[Drawing]:
    km, kg, kwh = np.array([(entry.total_km, entry.load_kg, entry.total_kwh) for entry in sheet.entries]).T
    # The load is level along a leg and jumps at a stop, so each of its points is there twice.
    return [
        _area("Load on board, kg", km.repeat(2)[1:], kg.repeat(2)[:-1], sheet.colour, width, height),
        _area("Energy used, kWh", km, kwh, sheet.colour, width, height),
    ]


def _area(title: str, km: Floats, values: Floats, colour: str, width: float, height: float) -> Drawing:
    length, least, most = km[-1] or 1, min(values.min(), 0), max(values.max(), 0)
    step, km_step = round_step((most - least or 1) / _MOST_STEPS), round_step(length / _MOST_STEPS)
    levels = step * np.arange(math.floor(least / step), max(math.ceil(most / step), 1) + 1)
    marks = np.arange(0, length * 1.001, km_step)

    def across(distances: Floats) -> Floats:
        return np.interp(distances, (0, length), (_LEFT, width - _RIGHT))

    def down(heights: Floats) -> Floats:
        return np.interp(heights, levels[[0, -1]], (height - _BOTTOM, _TOP))

    outline = np.column_stack([across(np.r_[0, km, km[-1]]), down(np.r_[0, values, 0])])
    shapes: list[Lines | Text] = [
        Text(0, 13, title, size=11.5, colour=INK, is_bold=True),
        Lines(np.array([[(_LEFT, y), (width - _RIGHT, y)] for y in down(levels)]), RULE, 1),
        *(Text(_LEFT - 5, y + 3, f"{level:z,g}", "end") for level, y in zip(levels, down(levels), strict=True)),
        *(Text(x, height - 4, f"{mark:,g} km", "middle") for mark, x in zip(marks, across(marks), strict=True)),
        Lines([outline], colour, opacity=0.15),
        Lines([outline[1:-1]], colour, 1.8),
    ]
    return Drawing(title, width, height, [Layer(shapes)])
