"""The colours of every drawing, and how routes are told apart."""

GREEN = "#0b7a5b"
RED = "#c0262d"
AMBER = "#f0a202"
GREY = "#5d6a72"
INK = "#17232b"
RULE = "#dde3e6"
LAND = "#f3f6f5"
WHITE = "#ffffff"

# Dark enough for white lettering, and none is the red of a fault.
_COLOURS = (
    *(GREEN, "#1f66c1", "#c25e00", "#8a3fb5", "#0b8599", "#c22f86"),
    *("#7d7400", "#2b2f7e", "#7a4522", "#448a12", "#56626e", "#701a45"),
)
# In widths of the line. Five of these by twelve colours give sixty routes before one repeats.
_DASHES = ((), (6.0, 2.5), (2.2, 2.4), (6.0, 2.4, 0.1, 2.4), (0.3, 2.0))


def route_colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def route_dashes(index: int) -> tuple[float, ...]:
    """For a line with round ends. They tell routes apart in grey print."""
    return _DASHES[index % len(_DASHES)]
