"""A user's `numba.njit` cost behind a C pointer, so that the engine's kernel need not be compiled again for it."""

import functools
import inspect
import threading
from dataclasses import dataclass, field
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic, is_jitted

from permqio.arrays import Ints
from permqio.errors import InputError

_workqueue = threading.Lock()


def is_nopython(function: Any) -> bool:
    return bool(is_jitted(function) and not function.targetoptions.get("forceobj"))


def safe_on_threads(function: Any, args: tuple[Any, ...], candidate: Ints) -> Any:
    """`function`, or if two calls at once would abort the process, a stand-in that makes them in turn, from Python.

    That is so of a parallel loop on `workqueue`, the threading layer that Numba has without OpenMP and TBB.
    """
    return _InTurn(function) if Jitted(function, args, candidate).needs_workqueue() else function


@dataclass(frozen=True)
class _InTurn:
    function: Any

    def __call__(self, *arguments: Any) -> Any:
        with _workqueue:
            return self.function(*arguments)

    @property
    def py_func(self) -> "_InTurn":
        return _InTurn(self.function.py_func)


class Jitted:
    """`call(address, argument)` gives `function(candidate, *args)`, or NaN if that raises."""

    def __init__(self, function: Any, args: tuple[Any, ...], candidate: Ints) -> None:
        try:
            arguments = inspect.signature(function.py_func).bind(candidate, *args)
            arguments.apply_defaults()
            values = tuple(arguments.arguments.values())
            kinds = numba.typeof(values)
        except (TypeError, ValueError) as error:
            raise InputError(f"the njit cost cannot be given a permutation and these args: {error}") from None
        compiled = _compile(function, tuple(map(numba.typeof, arguments.args)))
        self._library = compiled.library
        self._adapter, pin, self._unpin, length = _adapt(_Overload(compiled, compiled.library), kinds)
        self._memory = np.zeros(length // 8 + 1, np.int64)
        self.address, self.argument = int(self._adapter.address), int(self._memory.ctypes.data)
        pin(self.argument, values)

    def needs_workqueue(self) -> bool:
        """The module has all that the function calls linked in, and unlike its source it survives Numba's cache."""
        parallel = any(part.name == "numba_parallel_for" for part in self._library._get_module_for_linking().functions)
        return parallel and numba.threading_layer() == "workqueue"

    def __del__(self) -> None:
        if hasattr(self, "argument"):
            self._unpin(self.argument)


def _compile(function: Any, kinds: tuple[Any, ...]) -> Any:
    """The version of `function` that takes these types. Numba's own errors say best what is wrong inside it."""
    function.typingctx.refresh()
    signature = function.typingctx.resolve_function_type(types.Dispatcher(function), kinds, {})
    if signature is None:
        raise InputError(f"the njit cost must take {kinds}, but it only takes {function.signatures}")
    if not isinstance(signature.return_type, types.Integer | types.Float | types.Boolean):
        raise InputError(f"the njit cost must return a real number, but it returns {signature.return_type}")
    return function.overloads[signature.args]


@dataclass(frozen=True)
class _Overload:
    """Numba's result of compiling, as a key."""

    compiled: Any = field(compare=False)
    library: Any


@functools.lru_cache(maxsize=32)
def _adapt(overload: _Overload, kinds: Any) -> tuple[Any, Any, Any, int]:
    """A C function that calls `overload` on the tuple at an address, and the means to put one there and release it."""
    compiled, signature = overload.compiled, overload.compiled.signature

    def slot(context: Any, builder: Any, address: Any) -> Any:
        return builder.inttoptr(address, context.get_value_type(kinds).as_pointer())

    @intrinsic  # type: ignore[untyped-decorator]
    def put(typing_context: Any, address: Any, values: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            context.nrt.incref(builder, kinds, arguments[1])
            builder.store(arguments[1], slot(context, builder, arguments[0]), align=8)
            return context.get_dummy_value()

        return types.none(types.int64, kinds), generate

    @intrinsic  # type: ignore[untyped-decorator]
    def release(typing_context: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            context.nrt.decref(builder, kinds, builder.load(slot(context, builder, arguments[0]), align=8))
            return context.get_dummy_value()

        return types.none(types.int64), generate

    @intrinsic  # type: ignore[untyped-decorator]
    def attempt(typing_context: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            # The tuple is borrowed, so no reference is counted; and a status other than "ok" becomes NaN.
            values = builder.load(slot(context, builder, arguments[0]), align=8)
            pairs = enumerate(zip(kinds, signature.args, strict=True))
            casts = [context.cast(builder, builder.extract_value(values, i), have, want) for i, (have, want) in pairs]
            context.add_linking_libs([compiled.library])
            status, value = context.call_internal_no_propagate(builder, compiled.fndesc, signature, casts)
            cost = context.cast(builder, value, signature.return_type, types.float64)
            return builder.select(status.is_error, context.get_constant(types.float64, np.nan), cost)

        return types.float64(types.int64), generate

    adapter = numba.cfunc("float64(int64)")(lambda address: attempt(address))
    pin = numba.njit(lambda address, values: put(address, values))
    unpin = numba.njit("none(int64)")(lambda address: release(address))
    context = compiled.target_context
    return adapter, pin, unpin, context.get_abi_sizeof(context.get_value_type(kinds))
