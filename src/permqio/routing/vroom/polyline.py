"""The encoded polyline, in which routers give a line. Its points are latitude and longitude."""

import numpy as np

from permqio.arrays import Floats

_BITS, _MORE, _OFFSET = 5, 0x20, 63  # A character holds five bits and says if more follow. The offset makes it print.


def encode(points: Floats, digits: int = 5) -> str:
    scaled = np.rint(points * 10**digits).astype(np.int64)
    characters = []
    for change in np.diff(scaled, axis=0, prepend=0).ravel().tolist():
        value = ~(change << 1) if change < 0 else change << 1
        while value >= _MORE:
            characters.append(_MORE | value % _MORE)
            value >>= _BITS
        characters.append(value)
    return "".join(chr(character + _OFFSET) for character in characters)


def decode(text: str, digits: int = 5) -> Floats:
    changes, value, shift = [], 0, 0
    for character in (ord(letter) - _OFFSET for letter in text):
        value, shift = value | (character % _MORE) << shift, shift + _BITS
        if character < _MORE:
            changes.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    points: Floats = np.cumsum(np.reshape(changes, (-1, 2)), axis=0) / 10**digits
    return points
