"""Deadlines that keep a route free of tolls. Where nothing may be late, they are those of the windows."""

import numpy as np

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined
from permqio.problems.fleets.kernel.constraints.time_windows import no_later_than


@inlined
def deadline(space: Space, index: int) -> float:
    """The latest arrival at the next visit that keeps the rest of the route punctual."""
    return float(space.deadlines[index] if space.params.has_tolls else space.visits[index].deadline)


@inlined
def last_punctual(space: Space, index: int) -> float:
    """The last start of service that does."""
    visit = space.visits[index]
    start = min(space.terms[index].punctual, deadline(space, index) - visit.drive - visit.service)
    start = no_later_than(space, index, start)
    return start if start >= visit.opens else -np.inf


@inlined
def track_deadlines(space: Space, route: Record, last: int) -> None:
    """Those before `last`."""
    space.deadlines[route.end] = np.inf
    while last != route.start:
        latest, last = last_punctual(space, last), signed(space.visits[last].previous)
        space.deadlines[last] = latest
