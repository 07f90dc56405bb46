"""Checks on settings and data. Kernels do not check their indices, so nothing reaches one except through these."""

import datetime
import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Floats
from permqio.errors import InputError

LARGEST = 1e100
"""Products of two such numbers, summed, are still far from overflow."""
_TIMES = (np.timedelta64, np.datetime64, datetime.timedelta, datetime.date, datetime.time)


def whole(name: str, value: Any, least: int) -> int:
    """`value` as an int. A float such as 1e6 will do."""
    _refuse_times(name, [type(value)])
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not least <= float(value) < math.inf
        or value % 1
    ):
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)  # type: ignore[call-overload,no-any-return]


def number(name: str, value: Any, *, above: float = -math.inf, least: float = -math.inf) -> float:
    """`value` as a finite float."""
    _refuse_times(name, [type(value)])
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    if float(value) <= above or float(value) < least:
        bound = f"above {above:g}" if float(value) <= above else f"at least {least:g}"
        raise InputError(f"{name} must be {bound}, not {value!r}")
    return float(value)


def choice(name: str, value: Any, options: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"unknown {name} {value!r}: choose from {', '.join(options)}")
    return value


def within_limit(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{what} takes at most {limit:,}, and this has {size:,}")


def real(name: str, values: ArrayLike) -> Floats:
    """A copy of `values` as floats, unless it is a read-only array of them."""
    frozen = isinstance(values, np.ndarray) and values.flags.owndata and not values.flags.writeable
    try:
        given = np.asarray(values)
        _refuse_times(name, set(map(type, given.flat)) if given.dtype == object else [given.dtype.type])
        if np.iscomplexobj(given) or np.ma.is_masked(values):  # type: ignore[no-untyped-call,unused-ignore]
            raise TypeError("it has complex or masked entries")
        return (np.asarray if frozen else np.array)(values, np.float64, order="C")
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of real numbers: {error}") from None


def _refuse_times(name: str, kinds: Iterable[type]) -> None:
    """NumPy would turn them into ticks, of whatever unit each happens to have."""
    for kind in kinds:
        if issubclass(kind, _TIMES):
            raise InputError(
                f"{name} takes plain numbers, not a {kind.__name__}. Give all times in one unit, "
                'such as duration / np.timedelta64(1, "m") or (time - midnight) / np.timedelta64(1, "m")'
            )


def table(
    name: str,
    values: ArrayLike,
    shape: tuple[int | None, ...],
    *,
    forbidden: bool = False,
    negative: bool = True,
    diagonal: bool = True,
) -> Floats:
    """`values`, checked and read-only. None in `shape` is any length, and `forbidden` allows `inf`.

    Without `diagonal`, that is not used, and is cleared if it holds anything amiss.
    """
    array = real(name, values)
    if array.shape == (0,):
        array = array.reshape([0, *(length or 0 for length in shape[1:])])
    if array.ndim != len(shape) or any(want not in (None, got) for want, got in zip(shape, array.shape, strict=True)):
        wanted = ", ".join("any" if length is None else str(length) for length in shape)
        raise InputError(f"{name} must have the shape ({wanted}), not {array.shape}")
    least, most = -LARGEST if negative else 0, np.inf if forbidden else LARGEST
    if not least <= array.min(initial=0) <= array.max(initial=0) <= most:
        bad = ~((array >= least) & (array <= most))
        if not diagonal and bad.diagonal().any():
            cleared = handed_over(np.where(np.eye(len(array), dtype=bool), 0.0, array))
            return table(name, cleared, shape, forbidden=forbidden, negative=negative)
        index = tuple(int(i) for i in np.argwhere(bad)[0])
        rule = f"{'a number or inf' if forbidden else 'a finite number'}{'' if negative else ', and not negative'}"
        raise InputError(f"{name}{list(index)} is {array[index]}, but must be {rule}")
    return handed_over(array)


def handed_over(array: Floats) -> Floats:
    """`array`, made read-only, so that a problem can keep it without a copy."""
    array.flags.writeable = False
    return array


def length(name: str, values: ArrayLike) -> int:
    """The rows of a matrix, without a copy of it."""
    try:
        return len(values)  # type: ignore[arg-type]
    except TypeError:
        raise InputError(f"{name} must be a square matrix, not {values!r}") from None
