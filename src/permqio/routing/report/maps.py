"""Maps of some routes: their lines, which way they run, and their stops by number. Crowded parts are enlarged."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Floats
from permqio.palette import GREY, INK
from permqio.routing.report.charts import round_step
from permqio.routing.report.contents import Day, Position, Report, Sheet
from permqio.routing.report.pins import Marker, markers, placed
from permqio.routing.report.shapes import Drawing, Layer, Lines, Pin, Text

_OVERVIEW_SIZE, _SHEET_SIZE = 600, 380
_METRES_PER_DEGREE = 111_195
_FILL = 0.84  # Of a map's width. The rest is its margins.
_LEAST_SPAN_M = 100
_MOST_NUMBERED, _SAMPLE = 300, 100  # With more stops than the first, lines are finer and only a sample get a number.
_NEAR = 4  # Times the routes' span. To show a stop from farther off would shrink them to a blot.
_MOST_MAPS = 3
_CROWDS = {_OVERVIEW_SIZE: 9, _SHEET_SIZE: 4}  # So many pins that must give way to others are worth an enlargement.
_LEAST_ZOOM, _MOST_ZOOM = 2, 10
_ARROW_SPACING, _MOST_ARROWS = 85, 60
_ARROW = np.array([5.5, -4 + 4j, -2, -4 - 4j])  # Pointing along the real axis.
_BACKGROUND = {
    "waterways": ("#bcd9ea", 2.0),
    "paths": ("#e3e8e6", 0.6),
    "streets": ("#d9dfdd", 0.9),
    "main_roads": ("#c7cecc", 1.8),
}


class _Frame(NamedTuple):
    """A square of ground, in metres."""

    centre: Floats
    span: float

    @classmethod
    def around(cls, points: Floats, least: float = 0) -> Self:
        low, high = points.min(axis=0), points.max(axis=0)
        return cls((low + high) / 2, max((high - low).max() / _FILL, least, _LEAST_SPAN_M))

    def corners(self) -> Floats:
        return np.array([self.centre - self.span / 2, self.centre + self.span / 2])

    def holds(self, points: Floats) -> Array:
        """Well enough inside for a pin."""
        inside: Array = np.abs(points - self.centre).max(axis=1) <= self.span * (_FILL + 0.02) / 2
        return inside

    def meets(self, line: Floats) -> bool:
        """Whether it overlaps the box around the line."""
        least, most = self.corners()
        return bool((line.max(axis=0) >= least).all() and (line.min(axis=0) <= most).all())

    def pixels(self, points: Floats, size: int) -> Floats:
        return ((points - self.centre) / self.span + 0.5) * size


class MapPlane:
    """All maps of one report lie on one plane, so that they can share a background."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._sheets = dict(enumerate(report.sheets, 1))
        starts = [
            *(sheet.line[0] for sheet in report.sheets if sheet.line),
            *(each.position for each in report.unserved),
        ]
        self._origin = next(filter(None, starts), (0.0, 0.0))

    def overview(self, day: Day) -> list[Drawing]:
        """Of its routes, and the stops near them that are not served. There is none if a route has no coordinates."""
        sheets, unserved = self._report.sheets_of(day), [each for each in day.unserved if each.position]
        if driven := [position for sheet in sheets.values() for position in sheet.line]:
            frame = _Frame.around(self._metres(driven))
            near = frame._replace(span=frame.span * _NEAR)
            unserved = [each for each in unserved if each.position and near.holds(self._metres([each.position]))[0]]
        return list(self._maps(sheets, list(markers(sheets, unserved)), _OVERVIEW_SIZE))

    def of_sheet(self, number: int) -> list[Drawing]:
        sheets = {number: self._sheets[number]}
        return list(self._maps(sheets, list(markers(sheets, [])), _SHEET_SIZE))

    def background(self) -> list[Lines]:
        """In metres, but for the widths."""
        kinds = {kind: list(map(self._metres, lines)) for kind, lines in self._report.basemap.items()}
        driven = [position for sheet in self._sheets.values() for position in sheet.line]
        if self._report.is_excerpt and driven:  # A driver's file needs only its own part.
            frame = _Frame.around(self._metres(driven))
            kinds = {kind: list(filter(frame.meets, lines)) for kind, lines in kinds.items()}
        return [Lines(kinds[kind], *style) for kind, style in _BACKGROUND.items() if kind in kinds]

    def _metres(self, positions: Sequence[Position]) -> Floats:
        """East and south of the origin. The flat projection is true to a percent over a day's drive."""
        degrees = (np.reshape(positions, (-1, 2)) - self._origin + 180) % 360 - 180
        metres: Floats = degrees[:, ::-1] * (math.cos(math.radians(self._origin[0])), -1) * _METRES_PER_DEGREE
        return metres

    def _maps(self, sheets: dict[int, Sheet], wanted: list[Marker], size: int) -> Iterator[Drawing]:
        if not wanted or not all(sheet.line for sheet in sheets.values()):
            return
        points = self._metres([marker.position for marker in wanted])
        lines = {route: self._metres(sheet.line) for route, sheet in sheets.items()}
        is_sparse, is_shared = len(wanted) <= _MOST_NUMBERED, len(sheets) > 1
        is_stop = np.array([bool(marker.target) for marker in wanted])
        step = 1 if is_sparse else round_step(len(wanted) / _SAMPLE)
        has_pin = ~is_stop | (np.arange(len(wanted)) % step == 0)
        frames = [_Frame.around(np.concatenate([points, *lines.values()]))]
        for number, frame in enumerate(frames):  # Enlargements join the list as they are found.
            shown, notes = has_pin & frame.holds(points), self._furniture(frame, number, size)
            while len(frames) < _MOST_MAPS and (inner := _crowd(frame, wanted, points, shown, size)):
                notes += _outline(frame.pixels(inner.corners(), size), len(frames), size)
                shown &= ~(inner.holds(points) & is_stop)
                frames.append(inner)
            pixels = frame.pixels(points, size)
            captions = [note for note in notes if isinstance(note, Text)]
            pins = placed(wanted, pixels, np.flatnonzero(shown).tolist(), size, captions)
            if not is_sparse or len(pins) < shown.sum():
                notes.append(Text(size - 8, 14, "Only some stops have room for a number", "end"))
            layers = [
                Layer(_course(sheet, frame.pixels(lines[route], size), size, is_sparse, is_shared), route)
                for route, sheet in sheets.items()
            ]
            layers += [Layer(notes), *_marks(wanted, pixels, pins, 5 if is_sparse else 2.5)]
            x, y = frame.pixels(np.zeros(2), size)
            title = f"Enlargement {number}" if number else "Map of the stops, numbered in driving order"
            yield Drawing(title, size, size, layers, (size / frame.span, x, y))

    def _furniture(self, frame: _Frame, number: int, size: int) -> list[Lines | Text]:
        """Which map it is, its scale, and what its lines are."""
        metres = round_step(frame.span / 12)
        right, foot = 8 + metres * size / frame.span, size - 7
        is_straight = not all(sheet.follows_roads for sheet in self._report.sheets)
        return [
            Text(8, 14, f"Enlargement {number}", colour=INK, is_bold=True) if number else Text(8, 14, "↑ N"),
            Lines([np.array([(8, foot - 4), (8, foot), (right, foot), (right, foot - 4)])], GREY, 1.2),
            Text(right + 5, foot, f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"),
            Text(size - 8, foot, self._report.credit or ("Straight lines between stops" if is_straight else ""), "end"),
        ]


def _crowd(frame: _Frame, wanted: Sequence[Marker], points: Floats, shown: Array, size: int) -> _Frame | None:
    """Around the densest cluster of the stops whose pins have no room on their own points."""
    indices = np.flatnonzero(shown).tolist()
    pins = placed(wanted, frame.pixels(points, size), indices, size, may_move=False)
    crowded = points[[index for index in indices if index not in pins]]
    if len(crowded) < _CROWDS[size]:
        return None
    gaps = np.abs(crowded[:, None] - crowded).max(axis=2) / frame.span
    neighbours = (gaps < 1 / _MOST_ZOOM / 2).sum(axis=1)
    core = crowded[(neighbours >= neighbours.max() / 2) & (gaps[neighbours.argmax()] < _FILL / _LEAST_ZOOM / 2)]
    inner = _Frame.around(core, least=frame.span / _MOST_ZOOM)
    return inner if len(core) >= _CROWDS[size] and inner.span * _LEAST_ZOOM <= frame.span else None


def _outline(corners: Floats, number: int, size: int) -> list[Lines | Text]:
    (left, top), (right, bottom) = corners
    box = np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])
    caption = Text(left, top - 4, f"Enlargement {number}", colour=INK, is_bold=True)
    return [Lines([box], INK, 1), caption if left < size / 2 else caption._replace(x=right, anchor="end")]


def _course(sheet: Sheet, line: Floats, size: int, is_sparse: bool, is_shared: bool) -> list[Lines]:
    """The route's line, with arrows at even distances along it."""
    line = line[np.r_[True, np.diff(line.round(), axis=0).any(axis=1)]]  # A road has many points to a pixel.
    shapes = [Lines([line], sheet.colour, 2 if is_sparse else 0.8, 0.85, sheet.dashes if is_shared else ())]
    if is_sparse or not is_shared:
        path = line @ (1, 1j)
        lengths = np.r_[0, np.abs(np.diff(path)).cumsum()]
        spacing = _ARROW_SPACING * (2 if is_shared else 1)
        along = np.arange(spacing / 2, lengths[-1], spacing)
        centres, ahead = np.interp(along, lengths, path), np.interp(along + 3, lengths, path)
        arrows = centres[:, None] + _ARROW * np.exp(1j * np.angle(ahead - centres))[:, None]
        corners = np.stack([arrows.real, arrows.imag], axis=2)
        corners = corners[((corners > 0) & (corners < size)).all(axis=(1, 2))]
        shapes.append(Lines(corners[:: 1 + len(corners) // _MOST_ARROWS], sheet.colour))
    return shapes


def _marks(wanted: Sequence[Marker], points: Floats, pins: dict[int, Pin], dot: float) -> list[Layer]:
    """A dot for each marker, and a thread to its pin. All pins lie above all of those."""
    members: dict[tuple[int | None, str], list[int]] = {}
    for index, marker in enumerate(wanted):
        members.setdefault((marker.route, marker.colour), []).append(index)
    below, above = [], []
    for (route, colour), indices in members.items():
        own = {index: pin for index in indices if (pin := pins.get(index))}
        threads = [np.array([points[index], (pin.x, pin.y)]) for index, pin in own.items()]
        dots = points[indices, None] + ((0, 0), (0.1, 0))
        below.append(Layer([Lines(threads, INK, 0.7, 0.7), Lines(dots, colour, dot)], route))
        above.append(Layer(list(own.values()), route))
    return below + above
