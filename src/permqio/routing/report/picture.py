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
from permqio.routing.report.charts import Timeline, charts
from permqio.routing.report.contents import Report
from permqio.routing.report.maps import Atlas
from permqio.routing.report.shapes import PIN_HEIGHT, PIN_LETTERING, Drawing, Layer, Lines, Pin, Text

_WIDTH, _GAP, _ZOOM = 1260, 20, 1.5
_COLUMN = (_WIDTH - 3 * _GAP) // 2
_NAMES_WIDTH, _LONGEST_NAME = 150, 20
_MOST_LISTED, _MOST_CHARTED = 4, 12
_FONTS = FilePath(matplotlib.get_data_path()) / "fonts" / "ttf"

_Row = Sequence[Drawing]


def as_png(report: Report) -> bytes:
    atlas = Atlas(report)
    rows = [row for row in _rows(report, atlas) if row]
    tops = np.cumsum([_GAP, *(max(each.height for each in row) + _GAP for row in rows)])
    painter = _Painter(tops[-1], atlas.background())
    for row, top in zip(rows, tops, strict=False):
        for drawing, left in zip(row, np.cumsum([_GAP, *(each.width + _GAP for each in row)]), strict=False):
            painter.paint(drawing, left, top)
    return painter.png()


def _rows(report: Report, atlas: Atlas) -> Iterator[_Row]:
    totals = "  ·  ".join(f"{total.name}: {total.value} {total.unit}".strip() for total in report.totals)
    heading = [(f"{report.title}: {report.headline}", 19, INK), (report.date, 12, GREY), (totals, 13, INK)]
    if report.violations:
        heading.append((f"{report.violations_heading}. {' '.join(report.violations[:_MOST_LISTED])}", 12, RED))
    if report.unserved:
        names = [each.label for each in report.unserved]
        rest = ", …" if len(names) > _MOST_LISTED else "."
        heading.append((f"{report.unserved_heading}: {', '.join(names[:_MOST_LISTED])}{rest}", 12, RED))
    yield [_prose([*heading, *((text, 12, GREY) for text in (report.verdict, *report.cautions))])]

    maps = atlas.overview()
    yield [*maps[:1], *([_timeline(report, maps[0] if maps else None)] if report.sheets else [])]
    yield maps[1:]
    if len(report.sheets) <= _MOST_CHARTED:
        for first in range(0, len(report.sheets), 2):
            pair = report.sheets[first : first + 2]
            yield [
                _prose([(f"{sheet.letter} {sheet.vehicle}: {sheet.summary}", 12, sheet.colour)], _COLUMN)
                for sheet in pair
            ]
            yield [chart for sheet in pair for chart in charts(sheet)]
    yield [_prose([(" ".join(report.caveats), 10, GREY)])]


def _prose(paragraphs: Iterable[tuple[str, float, str]], width: float = _WIDTH - 2 * _GAP) -> Drawing:
    """From the text, the size and the colour of each paragraph."""
    texts, y = [], 0.0
    for text, size, colour in paragraphs:
        for line in textwrap.wrap(text, int(width / size / 0.56), max_lines=3):
            y += 1.55 * size
            texts.append(Text(0, y - 0.5 * size, line, size=size, colour=colour))
    return Drawing("", width, y, [Layer(texts)])


def _timeline(report: Report, beside: Drawing | None) -> Drawing:
    """The lanes, each with its vehicle's name and line as the key to the map."""
    width, height = _WIDTH - 2 * _GAP - (beside.width + _GAP if beside else 0), beside.height if beside else 400
    timeline, lane = Timeline(report.sheets, width - _NAMES_WIDTH), (height - _GAP) / len(report.sheets)
    shapes: list[Lines | Text] = [Text(_NAMES_WIDTH + x, 12, text) for x, text in timeline.ticks]
    for index, sheet in enumerate(report.sheets):
        top, name = _GAP + index * lane, f"{sheet.letter} {sheet.vehicle[:_LONGEST_NAME]}"
        middle, size = top + lane / 2, min(11, max(0.8 * lane, 1))
        shapes.append(Text(0, middle, name, size=size, colour=sheet.colour, is_bold=True))
        shapes.append(Lines([np.array([(2, middle + 3), (60, middle + 3)])], sheet.colour, size / 6, 1, sheet.dashes))
        for bars in timeline.lane(sheet, lane).layers[0].shapes:
            assert isinstance(bars, Lines)
            shapes.append(bars._replace(strokes=[np.add(each, (_NAMES_WIDTH, top)) for each in bars.strokes]))
    return Drawing("", width, height, [Layer(shapes)])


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
                self._text(shape, to_page)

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

    def _text(self, text: Text, to_page: Affine2D) -> None:
        file = _FONTS / ("DejaVuSans-Bold.ttf" if text.is_bold else "DejaVuSans.ttf")
        glyphs, font = get_font(file), FontProperties(fname=file, size=text.size)
        words = "".join(letter if glyphs.get_char_index(ord(letter)) else "□" for letter in text.text.strip())
        if words:
            pen, (x, y) = self._renderer.new_gc(), to_page.transform((text.x, text.y))
            pen.set_foreground(text.colour)
            width, _, _ = self._renderer.get_text_width_height_descent(words, font, ismath=False)
            x -= width * {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
            self._renderer.draw_text(pen, x, self._height - y, words, font, 0)
