"""What maps and charts are made of. The page turns these into SVG, and the picture paints them.

Lengths are in pixels, from the top left corner.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from permqio.arrays import Floats
from permqio.palette import GREY

PIN_HEIGHT = 15
PIN_LETTERING = 9.5


class Lines(NamedTuple):
    """Strokes with round ends, each an array of x and y. With no width, they are outlines and are filled."""

    strokes: Sequence[Floats] | Floats
    colour: str
    width: float = 0
    opacity: float = 1
    dashes: tuple[float, ...] = ()


class Text(NamedTuple):
    """`y` is that of the baseline."""

    x: float
    y: float
    text: str
    anchor: Literal["start", "middle", "end"] = "start"
    size: float = 10
    colour: str = GREY
    is_bold: bool = False


class Pin(NamedTuple):
    """A badge around its centre. On the page it shows `title` when pointed at, and leads to the element `target`."""

    x: float
    y: float
    width: float
    text: str
    colour: str
    title: str
    target: str


class Layer(NamedTuple):
    shapes: Sequence[Lines | Text | Pin]
    route: int | None = None  # The sheet that it belongs to, counted from 1.


class Drawing(NamedTuple):
    title: str
    width: float
    height: float
    layers: Sequence[Layer]
    ground: tuple[float, float, float] | None = None  # For a map: the scale and the shifts from metres to pixels.
