"""Eight numbers at a time, in compiled code.

`lanes_at` reads them from a `padded` row. They take +, −, ×, ÷, `min` and `max` lane by lane, with each other or with
one number on their right. The compiler's own vector loops first check for overlap and last run a scalar tail, which on
short rows is most of the work, and they cannot take the least of floats at all.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from permqio.arrays import Array

LANES = 8
Lanes = Any


class LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"lanes({dtype})")


@register_model(LanesType)
class _InRegister(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), LANES))


def vector_of(builder: Any, values: list[Any]) -> Any:
    vector = ir.Constant(ir.VectorType(values[0].type, len(values)), None)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
    return vector


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    row = signature.args[0]
    first = builder.gep(context.make_array(row)(context, builder, arguments[0]).data, [arguments[1]])
    return builder.bitcast(first, context.get_value_type(LanesType(row.dtype)).as_pointer())


def _lanes_at(typing_context: Any, row: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return LanesType(row.dtype)(row, types.intp), generate


def _put_lanes(typing_context: Any, row: Any, start: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(row, types.intp, LanesType(row.dtype)), generate


def _spread(typing_context: Any, row: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return vector_of(builder, [arguments[1]] * LANES)

    return LanesType(row.dtype)(row, row.dtype), generate


def _least_lane(typing_context: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, half = arguments[0], LANES
        while half := half // 2:
            turned = ir.Constant(ir.VectorType(ir.IntType(32), LANES), [lane ^ half for lane in range(LANES)])
            vector = _extreme("min")(builder, vector, builder.shuffle_vector(vector, vector, turned))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return lanes.dtype(lanes), generate


lanes_at: Callable[[Array, int], Lanes] = intrinsic(_lanes_at)
"""row[start : start + LANES]"""
put_lanes: Callable[[Array, int, Lanes], None] = intrinsic(_put_lanes)
spread: Callable[[Array, float], Lanes] = intrinsic(_spread)
"""One number in every lane, of the same type as an array's."""
least_lane: Callable[[Lanes], float] = intrinsic(_least_lane)


def _is_whole(vector: Any) -> bool:
    return isinstance(vector.type.element, ir.IntType)


def _extreme(which: str) -> Callable[..., Any]:
    """For "min" or "max". A comparison and a choice can end up as a masked store, which is many times slower."""

    def emit(builder: Any, left: Any, right: Any) -> Any:
        kind, whole = left.type, _is_whole(left)
        name = f"llvm.{f's{which}' if whole else f'{which}num'}.v{LANES}{kind.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind, kind]), name)
        return builder.call(function, [left, right], fastmath=() if whole else ("nnan", "nsz"))

    return emit


def _instruction(whole: str, fractional: str) -> Callable[..., Any]:
    return lambda builder, left, right: getattr(builder, whole if _is_whole(left) else fractional)(left, right)


def _define(function: Callable[..., Any], emit: Callable[..., Any]) -> None:
    @infer_global(function)
    class Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, arguments: Any, keywords: Any) -> Any:
            if len(arguments) != 2 or not isinstance(left := arguments[0], LanesType):
                return None
            return left(left, left if isinstance(arguments[1], LanesType) else left.dtype)

    @lower_builtin(function, LanesType, types.Any)  # type: ignore[untyped-decorator]
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = arguments
        return emit(builder, left, right if right.type == left.type else vector_of(builder, [right] * LANES))


_define(operator.add, _instruction("add", "fadd"))
_define(operator.iadd, _instruction("add", "fadd"))
_define(operator.sub, _instruction("sub", "fsub"))
_define(operator.mul, _instruction("mul", "fmul"))
_define(operator.truediv, _instruction("sdiv", "fdiv"))
_define(min, _extreme("min"))
_define(max, _extreme("max"))
