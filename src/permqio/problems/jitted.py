"""A user's `numba.njit` cost behind a C pointer, so that the engine's kernel need not be compiled again for it."""

import functools
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from permqio.engine.arrays import Ints
from permqio.errors import InputError


class Jitted:
    """`call(address, argument)` gives `function(candidate, *args)`, or NaN if that raises."""

    def __init__(self, function: Any, args: tuple[Any, ...], candidate: Ints) -> None:
        values = (candidate, *args)
        try:
            kinds = numba.typeof(values)
        except ValueError as error:
            raise InputError(f"an njit cost cannot be given these args: {error}") from None
        self._adapter, pin, self._unpin, length = _adapt(function, kinds)
        self._memory = np.zeros(length // 8 + 1, np.int64)
        self.address, self.argument = int(self._adapter.address), int(self._memory.ctypes.data)
        pin(self.argument, values)

    def __del__(self) -> None:
        if hasattr(self, "argument"):
            self._unpin(self.argument)


@functools.lru_cache(maxsize=32)
def _adapt(function: Any, kinds: Any) -> tuple[Any, Any, Any, int]:
    """A C function that calls `function` on the tuple at an address, and the means to put one there and release it."""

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
        signature = typing_context.resolve_function_type(types.Dispatcher(function), tuple(kinds), {})
        if signature is None or not isinstance(signature.return_type, types.Integer | types.Float | types.Boolean):
            raise InputError(
                f"an njit cost must take {kinds.types} and return a number, but its signature is {signature}"
            )
        compiled = function.overloads[signature.args]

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
    context = function.targetctx
    return adapter, pin, unpin, context.get_abi_sizeof(context.get_value_type(kinds))
