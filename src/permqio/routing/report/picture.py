"""The report as one PNG. It goes straight to Matplotlib's renderer, so no global setting is touched."""

import io
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path as FilePath

import matplotlib
import matplotlib.image
import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from permqio.palette import GREY, INK, LAND, RED, WHITE
from permqio.routing.report.charts import charts
from permqio.routing.report.contents import Day, Report, Sheet
from permqio.routing.report.maps import MapPlane
from permqio.routing.report.shapes import PIN_HEIGHT, PIN_LETTERING, Drawing, Layer, Lines, Pin, Text
from permqio.routing.report.timeline import Timeline

_WIDTH, _GAP, _ZOOM = 1260, 20, 1.5
_COLUMN = (_WIDTH - 3 * _GAP) // 2
_NAMES_WIDTH, _LONGEST_NAME = 150, 20
_MOST_CHARTED = 12
_FONTS = FilePath(matplotlib.get_data_path()) / "fonts" / "ttf"

_Column = Sequence[Drawing]


def as_png(report: Report) -> bytes:
    plane, places, top = MapPlane(report), [], float(_GAP)
    for row in _rows(report, plane):
        left, foot = float(_GAP), top
        for column in filter(None, row):
            tops = np.cumsum([top, *(drawing.height + _GAP / 2 for drawing in column)])
            places += [(drawing, left, y) for drawing, y in zip(column, tops, strict=False)]
            left, foot = left + column[0].width + _GAP, max(foot, tops[-1] + _GAP / 2)
        top = foot
    painter = _Painter(top, plane.background())
    for place in places:
        painter.paint(*place)
    return painter.png()


def _rows(report: Report, plane: MapPlane) -> Iterator[list[_Column]]:
    yield [[_heading(report)]]
    for day in report.days:
        if day.heading:
            yield [[_prose([(f"{day.heading}: {day.summary}", 16, INK)])]]
        yield from _day(report, day, plane)
    yield [[_prose([(" ".join(report.caveats), 10, GREY)])]]


def _day(report: Report, day: Day, plane: MapPlane) -> Iterator[list[_Column]]:
    maps, sheets = plane.overview(day), list(report.sheets_of(day).values())
    if len(sheets) == 1:
        third = (_COLUMN - _GAP) / 3
        yield [maps[:1], [*charts(sheets[0], _COLUMN, third), _timeline(sheets, third)]]
    else:
        yield [maps[:1], [_timeline(sheets, _COLUMN)] if sheets else []]
    yield [[enlargement] for enlargement in maps[1:]]
    for first in range(0, len(sheets), 2) if 1 < len(sheets) <= len(report.sheets) <= _MOST_CHARTED else ():
        pair = sheets[first : first + 2]
        yield [[_prose([(f"{each.letter} {each.name}: {each.summary}", 12, each.colour)], _COLUMN)] for each in pair]
        yield [[chart] for sheet in pair for chart in charts(sheet)]


def _heading(report: Report) -> Drawing:
    totals = "  ·  ".join(f"{total.name}: {total.value} {total.unit}".strip() for total in report.totals)
    lines = [(f"{report.title}: {report.headline}", 19, INK), (report.date, 12, GREY), (totals, 13, INK)]
    if report.violations:
        lines.append((f"{report.violations_heading}: {' '.join(report.violations)}", 12, RED))
    if report.unserved:
        lines.append((f"{report.unserved_heading}: {', '.join(each.label for each in report.unserved)}", 12, RED))
    lines += [(f"{notice.heading}: {' '.join(notice.items)}", 12, RED) for notice in report.notices]
    lines.append(("; ".join(briefing.heading for briefing in report.briefings), 12, INK))
    return _prose([*lines, *((text, 12, GREY) for text in (report.verdict, *report.cautions))])


def _prose(paragraphs: Iterable[tuple[str, float, str]], width: float = _WIDTH - 2 * _GAP) -> Drawing:
    """From the text, the size and the colour of each paragraph. A long one is cut short."""
    texts, y = [], 0.0
    for text, size, colour in paragraphs:
        for line in textwrap.wrap(text, int(width / size / 0.56), max_lines=3):
            y += 1.55 * size
            texts.append(Text(0, y - 0.5 * size, line, size=size, colour=colour))
    return Drawing("", width, y, [Layer(texts)])


def _timeline(sheets: Sequence[Sheet], height: float) -> Drawing:
    """The lanes, each with its vehicle's name and line as the key to the map. Below them, the key to their marks."""
    timeline, lane = Timeline(sheets, _COLUMN - _NAMES_WIDTH), (height - 2 * _GAP) / len(sheets)
    shapes: list[Lines | Text] = [Text(_NAMES_WIDTH + x, 12, text) for x, text in timeline.ticks]
    for index, sheet in enumerate(sheets):
        top, name = _GAP + index * lane, f"{sheet.letter} {sheet.name[:_LONGEST_NAME]}"
        middle, size = top + lane / 2, min(11, max(0.8 * lane, 1))
        shapes.append(Text(0, middle, name, size=size, colour=sheet.colour, is_bold=True))
        shapes.append(Lines([np.array([(2, middle + 3), (60, middle + 3)])], sheet.colour, size / 6, 1, sheet.dashes))
        shapes += _moved(timeline.lane(sheet, lane), _NAMES_WIDTH, top)
    left = 0.0
    for meaning, sample in timeline.key().items():
        shapes += [*_moved(sample, left, height - sample.height), Text(left + sample.width + 2, height - 3, meaning)]
        left += sample.width + 5.2 * len(meaning) + 10
    return Drawing("", _COLUMN, height, [Layer(shapes)])


def _moved(drawing: Drawing, left: float, top: float) -> Iterator[Lines]:
    for lines in drawing.layers[0].shapes:
        assert isinstance(lines, Lines)
        yield lines._replace(strokes=[np.add(each, (left, top)) for each in lines.strokes])


class _Painter:
    def __init__(self, height: float, background: Sequence[Lines]) -> None:
        self._height, self._background = round(height * _ZOOM), background
        self._renderer = RendererAgg(round(_WIDTH * _ZOOM), self._height, 72 * _ZOOM)  # A point is one of our pixels.
        np.asarray(self._renderer.buffer_rgba())[:] = 255

    def paint(self, drawing: Drawing, left: float, top: float) -> None:
        to_page = Affine2D().translate(left, top).scale(_ZOOM, -_ZOOM).translate(0, self._height)
        corners = np.array([(0, 1), (0, 0), (1, 0), (1, 1)]) * (drawing.width, drawing.height)
        self._clip = Bbox(to_page.transform(corners[::2]))
        if drawing.ground:
            scale, x, y = drawing.ground
            self._lines(Lines([corners], LAND), to_page.frozen())
            for lines in self._background:
                self._lines(lines, Affine2D(to_page.get_matrix() @ [[scale, 0, x], [0, scale, y], [0, 0, 1]]))
        for shape in (shape for layer in drawing.layers for shape in layer.shapes):
            if isinstance(shape, Pin):
                reach = (shape.width - PIN_HEIGHT) / 2 + 0.1
                stroke = [np.array([(shape.x - reach, shape.y), (shape.x + reach, shape.y)])]
                self._lines(Lines(stroke, WHITE, PIN_HEIGHT + 1), to_page)
                self._lines(Lines(stroke, shape.colour, PIN_HEIGHT - 0.5), to_page)
                self._text(
                    Text(shape.x, shape.y + 3.4, shape.text, "middle", PIN_LETTERING - 0.5, WHITE, True), to_page
                )
            elif isinstance(shape, Lines):
                self._lines(shape, to_page)
            else:
                self._text(shape, to_page, ground=LAND if drawing.ground else None)

    def png(self) -> bytes:
        output = io.BytesIO()
        matplotlib.image.imsave(output, np.asarray(self._renderer.buffer_rgba()), format="png", origin="upper")
        return output.getvalue()

    def _lines(self, lines: Lines, to_page: Affine2D) -> None:
        pen, colour = self._renderer.new_gc(), to_rgba(lines.colour, lines.opacity)
        pen.set_foreground(colour)
        pen.set_linewidth(lines.width)
        pen.set_capstyle("round")
        pen.set_snap(False)
        pen.set_clip_rectangle(self._clip)
        pen.set_dashes(0, [dash * lines.width for dash in lines.dashes] or None)
        for stroke in lines.strokes:
            self._renderer.draw_path(pen, Path(stroke), to_page, None if lines.width else colour)

    def _text(self, text: Text, to_page: Affine2D, ground: str | None = None) -> None:
        file = _FONTS / ("DejaVuSans-Bold.ttf" if text.is_bold else "DejaVuSans.ttf")
        glyphs, font = get_font(file), FontProperties(fname=file, size=text.size)
        words = "".join(letter if glyphs.get_char_index(ord(letter)) else "□" for letter in text.text.strip())
        if words:
            width = self._renderer.get_text_width_height_descent(words, font, ismath=False)[0] / _ZOOM
            left, middle = text.x - width * {"start": 0, "middle": 0.5, "end": 1}[text.anchor], text.y - text.size / 3
            if ground:  # So that it can be read over streets.
                stroke = np.array([(left + 3, middle), (left + width - 3, middle)])
                self._lines(Lines([stroke], ground, text.size + 2), to_page)
            pen, (x, y) = self._renderer.new_gc(), to_page.transform((left, text.y))
            pen.set_foreground(text.colour)
            self._renderer.draw_text(pen, x, self._height - y, words, font, 0)
