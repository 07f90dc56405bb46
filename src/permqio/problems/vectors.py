"""Making the most of the processor's vector lanes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from permqio.engine.arrays import Array, Floats, scratch

LANES = 8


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


def _add_multiple(typing_context: Any, row: Any, factor: Any, addend: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target, source = (context.make_array(signature.args[k])(context, builder, arguments[k]) for k in (0, 2))
        vector = ir.VectorType(arguments[1].type, LANES)
        factors = ir.Constant(vector, None)
        for lane in range(LANES):
            factors = builder.insert_element(factors, arguments[1], ir.IntType(32)(lane))
        zero, step = target.nitems.type(0), target.nitems.type(LANES)
        with cgutils.for_range_slice(builder, zero, target.nitems, step) as (index, _):
            to, of = (builder.bitcast(builder.gep(a.data, [index]), vector.as_pointer()) for a in (target, source))
            product = builder.fmul(factors, builder.load(of, align=4))
            builder.store(builder.fadd(builder.load(to, align=4), product), to, align=4)
        return context.get_dummy_value()

    return types.none(row, row.dtype, addend), generate


add_multiple: Callable[[Array, float, Array], None] = intrinsic(_add_multiple)
"""In compiled code: row += factor · addend, on `padded` rows.

The compiler's own vector loop first checks for overlap and last runs a scalar tail, which on short rows is most of it.
"""
