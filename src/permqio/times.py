"""Times in seconds, and windows of them."""

import math
from collections.abc import Iterable, Sequence

HOUR, DAY = 3_600, 86_400

Window = tuple[float, float]
"""When it opens, and when it closes."""
Windows = tuple[Window, ...]


def joined(windows: Iterable[Sequence[float]]) -> Windows:
    """In order, and with those that overlap made one."""
    apart: list[Window] = []
    for opens, closes in sorted(map(tuple, windows)):
        if apart and opens <= apart[-1][1]:
            apart[-1] = (apart[-1][0], max(apart[-1][1], closes))
        else:
            apart.append((opens, closes))
    return tuple(apart)


def outside(windows: Windows, closed: Windows, length: float) -> Windows:
    """When a visit of this length may start within `windows`, so that no part of it falls in `closed`."""
    for shuts, reopens in closed:
        parts = (((opens, min(closes, shuts - length)), (max(opens, reopens), closes)) for opens, closes in windows)
        windows = joined(part for both in parts for part in both if part[0] <= part[1] and part[0] < math.inf)
    return windows
