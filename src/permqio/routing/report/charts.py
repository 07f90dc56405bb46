"""The load and the energy along a route, and the day along the clock."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from permqio.arrays import Floats
from permqio.palette import INK, RED, RULE
from permqio.routing.report.contents import Sheet
from permqio.routing.report.shapes import Drawing, Layer, Lines, Text
from permqio.times import HOUR
from permqio.wording import clock

_LEFT, _RIGHT, _TOP, _BOTTOM = 40, 16, 26, 18  # A chart's margins.
_MOST_STEPS = 4
_MOST_HOURS_NAMED = 7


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


class Timeline:
    """The whole hours around the day. Each route has a lane, in which it steps down from stop to stop."""

    def __init__(self, sheets: Sequence[Sheet], width: float) -> None:
        first = math.floor(min(sheet.entries[0].times_s[0] for sheet in sheets) / HOUR)
        last = math.floor(max(sheet.entries[-1].times_s[-1] for sheet in sheets) / HOUR) + 1
        self._span, self._width = (first * HOUR, last * HOUR), width
        hours = range(first, last, math.ceil((last - first) / _MOST_HOURS_NAMED))
        self.ticks = [(width * (hour - first) / (last - first), clock(hour * HOUR)) for hour in hours]

    def lane(self, sheet: Sheet, height: float) -> Drawing:
        grid = Lines(np.array([[(x, 0), (x, height)] for x, _ in self.ticks]), RULE, 1)
        return Drawing(sheet.summary, self._width, height, [Layer([grid, *self._bars(sheet, height)])])

    def _bars(self, sheet: Sheet, height: float) -> Iterator[Lines]:
        rows = list(zip(sheet.entries, np.linspace(0.12, 0.88, len(sheet.entries)) * height, strict=True))

        def bars(spans: list[tuple[float, float, float]]) -> Floats:
            """From the two times and the height of each. One of no length would not show."""
            starts, ends, y = np.reshape(spans, (-1, 3)).T
            left, right = (np.interp(times, self._span, (0, self._width)) for times in (starts, ends))
            return np.column_stack([left, y, right + 0.1, y]).reshape(-1, 2, 2)

        stops = [(entry, y) for entry, y in rows if entry.number]
        windows = [(opens, closes or math.inf, y) for entry, y in stops for opens, closes in entry.windows_s]
        yield Lines(bars(windows), sheet.colour, min(0.7 * height / len(rows), 5), opacity=0.22)
        yield Lines([bars([(e.times_s[0], e.times_s[2], y) for e, y in rows]).reshape(-1, 2)], sheet.colour, 1)
        yield Lines(bars([(*entry.times_s[:2], y) for entry, y in rows if entry.wait]), INK, 2)
        yield Lines(bars([(*entry.times_s[1:], y) for entry, y in rows]), sheet.colour, 3.5)
        yield Lines(bars([(*entry.times_s[1:], y) for entry, y in rows if entry.faults]), RED, 7)
