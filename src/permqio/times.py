"""Times in seconds, and windows of them."""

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
