"""The day along the clock."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from permqio.arrays import Floats
from permqio.palette import AMBER, GREY, INK, RED, RULE
from permqio.routing.model.codes import ActivityKind
from permqio.routing.report.contents import Entry, Sheet
from permqio.routing.report.shapes import Drawing, Layer, Lines
from permqio.times import HOUR
from permqio.wording import clock

_MOST_HOURS_NAMED = 7
_KEY_LENGTH = 14
_ROOMY_LANE = 10_000  # No mark is thinned to fit into it.

_Span = tuple[float, float, float]
"""From when, until when, and at which height."""


class Timeline:
    """The whole hours around the day. Each route has a lane, in which it steps down from stop to stop."""

    def __init__(self, sheets: Sequence[Sheet], width: float) -> None:
        first = math.floor(min(sheet.entries[0].times_s[0] for sheet in sheets) / HOUR)
        last = math.floor(max(sheet.entries[-1].times_s[-1] for sheet in sheets) / HOUR) + 1
        self._sheets, self._span, self._width = sheets, (first * HOUR, last * HOUR), width
        hours = range(first, last, math.ceil((last - first) / _MOST_HOURS_NAMED))
        self.ticks = [(width * (hour - first) / (last - first), clock(hour * HOUR)) for hour in hours]

    def lane(self, sheet: Sheet, height: float) -> Drawing:
        grid = Lines(np.array([[(x, 0), (x, height)] for x, _ in self.ticks]), RULE, 1)
        return Drawing(sheet.summary, self._width, height, [Layer([grid, *self._marks(sheet, height).values()])])

    def key(self, height: float = 12) -> dict[str, Drawing]:
        """A sample of each kind of mark that the lanes have, by what it means."""
        lanes = [self._marks(sheet, _ROOMY_LANE) for sheet in self._sheets]
        samples = {name: next((lane[name] for lane in lanes if len(lane[name].strokes)), None) for name in lanes[0]}
        bar = np.array([[(4, height / 2), (4 + _KEY_LENGTH, height / 2)]])
        band = np.array([[(2, 0), (6 + _KEY_LENGTH, 0), (6 + _KEY_LENGTH, height), (2, height)]])
        dot = bar.mean(axis=1, keepdims=True) + np.array([(0, 0), (0.1, 0)])
        shapes = {
            meaning: lines._replace(strokes=dot if meaning == "tight" else bar if lines.width else band)
            for meaning, lines in samples.items()
            if meaning and lines
        }
        return {meaning: Drawing(meaning, 8 + _KEY_LENGTH, height, [Layer([each])]) for meaning, each in shapes.items()}

    def _marks(self, sheet: Sheet, height: float) -> dict[str, Lines]:
        """By what each means, from the bottom layer up."""
        places = [entry for entry in sheet.entries if entry.kind != ActivityKind.BREAK]
        breaks = [entry.times_s[1:] for entry in sheet.entries if entry.kind == ActivityKind.BREAK]
        rows = list(zip(places, np.linspace(0.12, 0.88, len(places)) * height, strict=True))
        stops = [(entry, y) for entry, y in rows if entry.number]
        end, thickness = sheet.entries[-1].times_s[-1], min(0.7 * height / len(rows), 5)
        overtime = [(end - sheet.overtime_s, end)] if sheet.overtime_s else []
        windows = [(opens, closes or math.inf, y) for entry, y in stops for opens, closes in entry.windows_s]
        closed = [(shuts, opens or math.inf, y) for entry, y in stops for shuts, opens in entry.closed_s]
        late = [(entry.times_s[1] - entry.late_s, entry.times_s[2], y) for entry, y in stops if entry.late_s]
        return {
            "window": Lines(self._bars(windows), sheet.colour, thickness, opacity=0.22),
            "closed": Lines(self._bars(closed), GREY, min(thickness, 1.5), dashes=(0.1, 2.5)),
            "break": Lines(self._bands(breaks, height), GREY, opacity=0.3),
            "overtime": Lines(self._bands(overtime, height), AMBER, opacity=0.45),
            "": Lines([self._bars((e.times_s[0], e.times_s[2], y) for e, y in rows).reshape(-1, 2)], sheet.colour, 1),
            "waiting": Lines(self._bars((*entry.times_s[:2], y) for entry, y in rows if entry.wait), INK, 2),
            "tight": Lines(self._bars((e.times_s[1], e.times_s[1], y) for e, y in rows if _is_tight(e)), AMBER, 10),
            "at a stop": Lines(self._bars((*entry.times_s[1:], y) for entry, y in rows), sheet.colour, 3.5),
            "late": Lines(self._bars(late), RED, 5),
            "breaks a rule": Lines(self._bars((*entry.times_s[1:], y) for entry, y in rows if entry.faults), RED, 8),
        }

    def _bars(self, spans: Iterable[_Span]) -> Floats:
        """One of no length would not show."""
        starts, ends, y = np.reshape(list(spans), (-1, 3)).T
        left, right = (np.interp(times, self._span, (0, self._width)) for times in (starts, ends))
        return np.column_stack([left, y, right + 0.1, y]).reshape(-1, 2, 2)

    def _bands(self, times: Sequence[tuple[float, float]], height: float) -> Floats:
        """Outlines that are as high as the lane."""
        tops, feet = (self._bars((*each, y) for each in times) for y in (1, height - 1))
        return np.concatenate([tops, feet[:, ::-1]], axis=1)


def _is_tight(entry: Entry) -> bool:
    return any(remark.kind == "tight" for remark in entry.remarks)
