"""An njit cost against its own Python. Compiled code checks no index, and keeps the globals that it first saw."""

import math
import time
from typing import Any

import numpy as np

from permqio.arrays import Ints
from permqio.workers.stopping import call_interruptibly

SLOWEST_CHECKED = 0.002
"""Seconds for a compiled call. Python may take hundreds of times as long."""
SAME_SUM = 1e-4
"""Relative. Single precision and `fastmath` round otherwise than Python does."""


def disagreement(function: Any, permutation: Ints, args: tuple[Any, ...]) -> str | None:
    """What `function.py_func` finds wrong with `function`, if anything."""

    def ask(version: Any) -> float:
        copies = (
            value.copy("K") if isinstance(value, np.ndarray) and value.flags.writeable and value.flags.forc else value
            for value in args
        )
        with np.errstate(all="ignore"):
            return float(call_interruptibly(version, permutation.copy(), *copies))

    try:
        compiled, start = ask(function), time.perf_counter()
        if ask(function) != compiled or time.perf_counter() - start > SLOWEST_CHECKED:
            return None
        interpreted = ask(function.py_func)
    except IndexError as error:
        return f"The njit cost reads outside an array. As Python, it raises IndexError: {error}"
    except Exception:  # It may use what only Numba can run.
        return None
    if math.isclose(compiled, interpreted, rel_tol=SAME_SUM, abs_tol=SAME_SUM**3):
        return None
    return (
        f"The njit cost gives {compiled!r} where its Python gives {interpreted!r}. Numba keeps the globals that it saw "
        "when it compiled: pass what changes in args"
    )
