"""The badges of a map: what each says, and where it finds room."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from permqio.arrays import Floats
from permqio.palette import INK, RED
from permqio.routing.model.codes import ActivityKind
from permqio.routing.report.contents import Omission, Position, Sheet
from permqio.routing.report.shapes import PIN_HEIGHT, Pin, Text

_LONGEST_NAME = 24
_LETTER_WIDTH = 6.6
_MARGIN = 18  # Above and below, for the map's own lettering.
# Where a badge may stand, from its place: on it, or else on ever wider rings.
_OFFSETS = [(0.0, 0.0)] + [
    (radius * math.sin(turn), -radius * math.cos(turn))
    for radius in range(15, 130, 8)
    for turn in np.linspace(0, math.tau, radius // 2, endpoint=False)
]


class Marker(NamedTuple):
    position: Position
    text: str
    colour: str
    title: str
    target: str = ""
    route: int | None = None


def markers(sheets: dict[int, Sheet], unserved: Sequence[Omission]) -> Iterator[Marker]:
    """In the order in which they get room. Parcels for one place have one between them."""
    everything = [entry for sheet in sheets.values() for entry in sheet.entries]
    shared = {entry.position: entry for entry in everything if entry.is_depot or entry.kind == ActivityKind.TRANSFER}
    yield from (Marker(position, entry.pin, INK, entry.label) for position, entry in shared.items() if position)
    for route, sheet in sheets.items():
        letter = sheet.letter if len(sheets) > 1 else ""
        places = [entry for entry in sheet.entries if entry.position]
        for entry in places:
            if entry.position and entry.pin and entry.position not in shared:
                text, title = f"{letter} {entry.pin}".strip(), f"{sheet.name}, {entry.kind}: {entry.label}"
                yield Marker(entry.position, text, sheet.colour, title, route=route)
        for position, parcels in itertools.groupby(places, lambda entry: entry.number and entry.position):
            if position:
                first, *rest = entries = list(parcels)
                text = f"{letter}{first.mark}" + (f"–{rest[-1].mark}" if rest else "")
                is_amiss = any(entry.faults or entry.late_s for entry in entries)
                flags = dict.fromkeys(flag for entry in entries for flag in entry.flags)
                names = dict.fromkeys(entry.label for entry in entries)
                title = ", ".join([f"{text}: {sheet.name}", first.arrive, *names, *flags])
                colour, target = RED if is_amiss else sheet.colour, f"stop-{route}-{first.mark}"
                yield Marker(position, text + ("!" if is_amiss else ""), colour, title, target, route)
    for each in unserved:
        if each.position:
            name = each.label if len(each.label) <= _LONGEST_NAME else f"{each.label[: _LONGEST_NAME - 1]}…"
            yield Marker(each.position, f"× {name}", RED, f"{each.label}: Not served. {each.reason}", "unserved")


def placed(
    wanted: Sequence[Marker],
    points: Floats,
    shown: list[int],
    size: int,
    captions: Sequence[Text] = (),
    *,
    may_move: bool = True,
) -> dict[int, Pin]:
    """A pin for each shown marker that finds room, as near its point as it can be without covering another."""
    taken = np.zeros((size, size), bool)
    for caption in captions:
        length = round(_LETTER_WIDTH * len(caption.text))
        left, foot = round(caption.x) - (length if caption.anchor == "end" else 0), round(caption.y)
        taken[max(foot - round(caption.size), 0) : foot + 2, max(left, 0) : left + length] = True
    pins: dict[int, Pin] = {}
    # First all that fit on their own points, so that none is pushed off by one that had to move anyway.
    for offsets in (_OFFSETS[:1], _OFFSETS if may_move else []):
        for index in (index for index in shown if index not in pins):
            marker, (x, y) = wanted[index], points[index].tolist()
            width = max(PIN_HEIGHT, _LETTER_WIDTH * len(marker.text) + 5)
            for dx, dy in offsets:
                left, top = round(x + dx - width / 2), round(y + dy - PIN_HEIGHT / 2)
                room = taken[top : top + PIN_HEIGHT + 1, left : left + round(width) + 1]
                if 0 <= left < size - width and _MARGIN <= top < size - _MARGIN - PIN_HEIGHT and not room.any():
                    room[:] = True
                    pins[index] = Pin(x + dx, y + dy, width, marker.text, marker.colour, marker.title, marker.target)
                    break
    return pins
