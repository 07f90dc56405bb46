"""Making the most of the processor's vector lanes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from permqio.arrays import Array, Floats, scratch
from permqio.compiler.inlining import inlined
from permqio.compiler.lanes import LANES, lanes_at, put_lanes, vector_of


def narrowest(values: list[Floats], largest_sum: float, narrow: type) -> type:
    """`narrow`, np.int32 or np.float32, if it holds these values and all their sums exactly. Else np.float64."""
    exact_below = 2**31 if narrow is np.int32 else 2**24
    return (
        narrow if largest_sum < exact_below and all((array == np.rint(array)).all() for array in values) else np.float64
    )


def padded(values: Array, dtype: type) -> Array:
    """A copy whose rows are filled up with zeros to whole vectors."""
    result = scratch((*values.shape[:-1], -(-values.shape[-1] // LANES) * LANES), dtype)
    result[..., : values.shape[-1]] = values
    return result


@inlined
def add_multiple(row: Array, factor: float, addend: Array) -> None:
    """In compiled code: row += factor · addend, on `padded` rows."""
    for k in range(0, len(row), LANES):
        put_lanes(row, k, lanes_at(row, k) + lanes_at(addend, k) * factor)


def _add_to_rows(typing_context: Any, table: Any, addend: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = context.make_array(table)(context, builder, arguments[0])
        lanes = vector_of(builder, cgutils.unpack_tuple(builder, arguments[1]))
        rows = builder.bitcast(target.data, lanes.type.as_pointer())
        with cgutils.for_range(builder, builder.extract_value(target.shape, 0)) as loop:
            row = builder.gep(rows, [loop.index])
            builder.store(builder.fadd(builder.load(row, align=8), lanes), row, align=8)
        return context.get_dummy_value()

    return types.none(table, addend), generate


add_to_rows: Callable[[Array, tuple[float, ...]], None] = intrinsic(_add_to_rows)
"""In compiled code: table += addend, where a row is as long as the tuple and so is one vector."""
