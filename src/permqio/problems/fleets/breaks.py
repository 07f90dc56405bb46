"""A driver's break, as the user describes it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from permqio import checks
from permqio.errors import InputError
from permqio.problems.fleets.windows import checked_windows
from permqio.times import Windows


@dataclass(frozen=True)
class Break:
    """A rest with no place of its own. It may fill a wait or interrupt a leg, and never a service.

    Attributes:
        duration: How long it lasts.
        windows: The whole break lies within one: (opens, closes), or a list of those. By default any time will do.
        always: Whether each vehicle that is used takes it. Otherwise a day that is over when the last window closes
            needs none, nor does a day that has no reason to begin in time for it. One that never closes is
            always taken.
        max_load: The most that may be on board meanwhile: a number, or one for each amount.
    """

    duration: float
    windows: Any = ()
    always: bool = False
    max_load: float | Sequence[float] | None = None

    def __post_init__(self) -> None:
        duration = checks.number("a break's duration", self.duration, least=0)
        windows = checked_windows("a break's window", self.windows, may_join=False)
        for opens, closes in windows:
            if opens + duration > closes:
                raise InputError(f"a break of {duration:g} does not fit into its window from {opens:g} to {closes:g}")
        checked = {"duration": duration, "windows": windows, "always": bool(self.always) or windows[-1][1] == math.inf}
        if self.max_load is not None:
            loads = checks.table("max_load", np.atleast_1d(self.max_load), (None,), forbidden=True, negative=False)
            checked["max_load"] = tuple(loads.tolist())
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def start_windows(self) -> Windows:
        """When it may begin."""
        return tuple((opens, max(opens, closes - self.duration)) for opens, closes in self.windows)

    @property
    def last_start(self) -> float:
        """The latest that it may begin."""
        return self.start_windows[-1][1]

    @property
    def closes(self) -> float:
        """The latest that it may end."""
        return float(self.windows[-1][1])


def checked_breaks(given: Any) -> tuple[Break, ...]:
    breaks = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(each, Break) for each in breaks):
        raise InputError(f"breaks must be a list of permqio.Break, not {given!r}")
    if len({each.always for each in breaks}) > 1:
        raise InputError("either all of a vehicle's breaks are always taken, or none is")
    free = 0.0
    for k, each in enumerate(breaks):
        if free > each.last_start:
            raise InputError(f"breaks are taken in sequence, and breaks[{k}] closes too soon for those before it")
        free = each.duration + next(max(free, opens) for opens, last in each.start_windows if free <= last)
    return breaks
