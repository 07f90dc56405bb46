"""Any function of a permutation, as a problem."""

import itertools
import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Generator, Iterable, Sized
from concurrent.futures import Future
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Ints, scratch
from permqio.compiler.jitted import Jitted, is_nopython, safe_on_threads
from permqio.compiler.pointers import Callback, call
from permqio.errors import InputError
from permqio.kernel.capabilities import BlackBox, Labelled, Layout, OpenWorkspace, Ruleable, names_of
from permqio.kernel.moves import Move, copy, rearrange
from permqio.kernel.parameters import Tuning
from permqio.kernel.problem import Problem
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import workspace
from permqio.problems.functions.jit_check import disagreement
from permqio.problems.rules.neighbourhoods import AnyMoves
from permqio.workers.stopping import call_interruptibly

SAME_COST = 1e-9
"""Relative. Another machine may add up the same terms in another sequence."""
NOT_REAL = (str, bytes, np.complexfloating)


@workspace
class FunctionSpace(NamedTuple):
    """The function reads `candidate`, which is written afresh for each call. So it cannot harm `order`."""

    order: Array
    candidate: Array
    function: int
    argument: int
    sign: float

    def total(self, walk: Walk) -> float:
        return self.price(walk, Move(0, 0, 0, 0), 0.0)

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        self.write(move)
        cost = self.sign * call(self.function, self.argument)
        if cost > -np.inf:
            return cost
        self.write(move)  # For the error to show, whatever the function did to it.
        walk.fail()
        return np.nan

    def write(self, move: Move) -> None:
        copy(self.order, self.candidate)
        rearrange(self.candidate, move)


class Function(Problem, BlackBox, Labelled, Ruleable):
    """`function(permutation, *args)`. It is called as it is: compiling it here would freeze the globals it reads.

    With items in place of the `size`, the function is given a list of them.
    """

    MAX_SIZE: ClassVar[int] = 1_000_000
    SIGN: ClassVar[int] = 1

    def __init__(
        self, function: Callable[..., float], size: int | Iterable[Any], *, args: tuple[Any, ...] = (), cache: int = 0
    ) -> None:
        if not callable(function):
            raise InputError(f"the cost must be a function, not {function!r}")
        if not isinstance(args, tuple):
            raise InputError(f"args must be a tuple, such as (data,), not a {type(args).__name__}")
        self.labels = _items(size, self.MAX_SIZE)
        self.size = checks.whole("size", size, 0) if self.labels is None else len(self.labels)
        checks.within_limit("a function, in elements,", self.size, self.MAX_SIZE)
        self._items = None if self.labels is None else np.fromiter(self.labels, object, self.size)
        self.function, self.args = function, args
        self._capacity = checks.whole("cache", cache, 0)
        self._ask = Cache(self._call, self._capacity) if self._capacity else self._call
        # A cache and a list of items live in Python, so with either even an njit function is called from there.
        self._jitted = is_nopython(function) and self.labels is None
        # This compiles it now, while no clock runs.
        self._safe = safe_on_threads(function, args, np.arange(self.size)) if self._jitted else function
        self.compiled = self._jitted and self._safe is function and not self._capacity

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), self.function, self.labels or self.size, self.args, self._capacity)

    def cost(self, permutation: ArrayLike) -> float:
        return self._ask(self.check(permutation))

    def could_cost(self, permutation: Ints, cost: float) -> bool:
        """A function that contradicts itself is noisy, and is trusted."""
        answer = self._ask(permutation)
        return math.isclose(answer, cost, rel_tol=SAME_COST) or answer != self._call(permutation)

    def doubt_about(self, permutation: Ints) -> str | None:
        return disagreement(self._safe, permutation, self.args) if self._jitted else None

    def _call(self, permutation: Ints) -> float:
        order = permutation.copy() if self._items is None else self._items[permutation].tolist()
        value = call_interruptibly(self._safe, order, *self.args)
        cost = self.SIGN * (float(value) if isinstance(value, float) else _as_float(value))
        if cost > -math.inf:
            return cost
        raise InputError(
            f"the cost function returned {value!r} for the permutation {names_of(self).order(permutation)}. "
            f"It must return a number, or {self.SIGN * math.inf} to forbid the permutation"
        )

    def layout(self) -> Layout:
        return Layout(AnyMoves())

    def workspace(self) -> tuple[Any, ...]:
        raise NotImplementedError("a function's workspace has to be opened")

    def open_workspace(self) -> OpenWorkspace:
        order, candidate = scratch(self.size, np.int64), scratch(self.size, np.int64)
        caller = Jitted(self.function, self.args, candidate) if self.compiled else _Interpreted(self._ask, candidate)

        sign = float(self.SIGN if self.compiled else 1)  # `_call` turns its own answers.
        space = FunctionSpace(order, candidate, caller.address, caller.argument, sign)

        def failure() -> BaseException:
            if isinstance(caller, _Interpreted):
                return caller.errors.pop()
            try:  # An exception cannot leave compiled code through a pointer, so have it raised again here.
                self._call(candidate)
            except Exception as error:
                return error
            return InputError(
                f"the cost function failed on the permutation {candidate.tolist()}, but not when asked again"
            )

        return space, failure

    def defining_data(self) -> list[Any]:
        return [self.size]

    def tuning(self, step: str) -> Tuning:
        # The speed is a Python function's, also for an njit one, so that the two give the same result.
        if step == "hop":
            return Tuning(hot=0.1, cold=0.005, sweeps=5, speed=4e5)
        if step == "adjacent":
            return replace(super().tuning(step), speed=4e5)
        return Tuning(hot=0.15, cold=0.003, sweeps=100 * self.size, melt=100 * self.size, speed=4e5)


class Score(Function):
    """A function to maximise. Its cost is its answer, negated."""

    SIGN: ClassVar[int] = -1


def _rebuild(
    kind: type[Function], function: Callable[..., float], size: Any, args: tuple[Any, ...], cache: int
) -> Function:
    return kind(function, size, args=args, cache=cache)


def _items(given: Any, limit: int) -> list[Any] | None:
    if not np.iterable(given):
        return None
    if tabular.is_frame(given):
        raise InputError("a DataFrame is no sequence of items. Give its index, or its to_dict('records')")
    if isinstance(given, Sized):
        checks.within_limit("a function, in items,", len(given), limit)
    items = list(itertools.islice(given, limit + 1))
    return (
        given.tolist() if isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "biufU" else items
    )


def _as_float(value: Any) -> float:
    """NaN for what is not a real number, even if `float` would take it."""
    try:
        return math.nan if isinstance(value, NOT_REAL) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


class _Interpreted:
    """A Python function behind a pointer. What it raises waits in `errors` until the kernel has returned."""

    argument = 0

    def __init__(self, ask: Callable[[Ints], float], candidate: Ints) -> None:
        self.errors: list[BaseException] = []
        answers = _answers(ask, candidate, self.errors)
        next(answers)
        self._callback = Callback(answers.send)
        self.address = self._callback.address


def _answers(ask: Callable[[Ints], float], candidate: Ints, errors: list[BaseException]) -> Generator[float, int, None]:
    """A generator, because it resumes inside its `try`.

    A signal's handler can raise as a function is entered. Ctypes would drop that, and hand the kernel a random cost.
    """
    while True:
        try:
            yield math.nan
            while True:
                yield ask(candidate)
        except GeneratorExit:
            return
        except BaseException as error:
            errors.append(error)


class Cache:
    """The most recently used answers. A thread that wants one that is being worked out waits for it."""

    def __init__(self, ask: Callable[[Ints], float], capacity: int) -> None:
        self._ask, self._capacity = ask, capacity
        self._known: OrderedDict[bytes, float] = OrderedDict()
        self._asked: dict[bytes, Future[float]] = {}
        self._lock = threading.Lock()

    def __call__(self, permutation: Ints) -> float:
        key = permutation.astype(np.min_scalar_type(len(permutation))).tobytes()
        with self._lock:
            if key in self._known:
                self._known.move_to_end(key)
                return self._known[key]
            theirs = self._asked.get(key)
            answer = self._asked[key] = theirs or Future()
        if theirs is None:
            try:
                answer.set_result(self._ask(permutation))
            except BaseException as error:
                answer.set_exception(error)
            with self._lock:
                del self._asked[key]
                if answer.exception() is None:
                    self._known[key] = answer.result()
                if len(self._known) > self._capacity:
                    self._known.popitem(last=False)
        return answer.result()
