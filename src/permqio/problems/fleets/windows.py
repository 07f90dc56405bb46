"""Time windows, as the user gives them."""

import itertools
import math
from typing import Any

import numpy as np

from permqio import checks
from permqio.errors import InputError
from permqio.times import Windows, joined

ALWAYS: Windows = ((0.0, math.inf),)


def is_table(values: Any) -> bool:
    try:
        return np.ndim(values) > 1
    except ValueError:  # Rows of different lengths, which the check of the table will name.
        return True


def with_both_ends(window: Any) -> Any:
    """None is no limit on that side."""
    if not isinstance(window, list | tuple | np.ndarray) or not np.iterable(window) or len(window) != 2:
        return window
    opens, closes = window
    return 0 if opens is None else opens, math.inf if closes is None else closes


def checked_windows(name: str, entry: Any, *, otherwise: Windows = ALWAYS, may_join: bool = True) -> Windows:
    """One window or several, in sequence. With `may_join`, those that overlap become one."""
    if entry is None or (hasattr(entry, "__len__") and not len(entry)):
        return otherwise
    shape: tuple[int | None, ...] = (None, 2) if is_table(entry) else (2,)
    if isinstance(entry, list | tuple | np.ndarray):
        entry = with_both_ends(entry) if shape == (2,) else list(map(with_both_ends, entry))
    windows = checks.table(name, entry, shape, forbidden=True, negative=False).reshape(-1, 2).tolist()
    for opens, closes in windows:
        if closes < opens or opens == math.inf:
            raise InputError(f"{name} closes at {closes:g}, before it opens at {opens:g}")
    if may_join:
        return joined(windows)
    spans = [(opens, closes) for opens, closes in sorted(windows)]
    if any(later[1] < earlier[1] for earlier, later in itertools.pairwise(spans)):
        raise InputError(f"{name} lies within another: {spans}")
    return tuple(spans)
