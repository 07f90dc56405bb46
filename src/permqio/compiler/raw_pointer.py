"""Arrays, and tuples of them, that compiled code sees as one address.

Numba passes an array as seven words. A workspace with many of those is slow to compile, and too large to pass to a
function that is not inlined.
"""

import hashlib
import operator
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

from permqio.arrays import Array


class RawPointer:
    """In compiled code, a C-ordered array with one index from 0, and no length."""

    def __init__(self, array: Array) -> None:
        assert array.flags.c_contiguous
        self.array, self.address = array, array.ctypes.data


def raw_pointer(array: Array) -> Any:
    """Under NUMBA_BOUNDSCHECK it stays an array, so that its indices can be checked."""
    return array.reshape(-1) if numba.config.BOUNDSCHECK else RawPointer(array)


class RawPointerType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"raw_pointer({dtype})")


typeof_impl.register(RawPointer)(lambda value, _: RawPointerType(numba.from_dtype(value.array.dtype)))


@register_model(RawPointerType)
class _Address(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: RawPointerType) -> None:
        super().__init__(manager, kind, manager.lookup(kind.dtype).get_data_type().as_pointer())


@unbox(RawPointerType)  # type: ignore[untyped-decorator]
def _unbox(kind: RawPointerType, value: Any, c: Any) -> Any:
    number = c.pyapi.object_getattr_string(value, "address")
    address = c.builder.bitcast(c.pyapi.long_as_voidptr(number), c.context.get_value_type(kind))
    c.pyapi.decref(number)
    return NativeValue(address)


@infer_global(operator.getitem)
class _Get(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, keywords: Any) -> Any:
        array = arguments[0]
        return array.dtype(array, types.intp) if isinstance(array, RawPointerType) else None


@infer_global(operator.setitem)
class _Set(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, keywords: Any) -> Any:
        array = arguments[0]
        return types.none(array, types.intp, array.dtype) if isinstance(array, RawPointerType) else None


@lower_builtin(operator.getitem, RawPointerType, types.Integer)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.unpack_value(builder, signature.return_type, builder.gep(arguments[0], [arguments[1]], True))


@lower_builtin(operator.setitem, RawPointerType, types.Integer, types.Any)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    dtype, target = signature.args[0].dtype, builder.gep(arguments[0], [arguments[1]], True)
    if isinstance(dtype, types.Record):  # A load and a store would go byte by byte.
        cgutils.raw_memcpy(builder, target, arguments[2], cgutils.intp_t(1), dtype.size)
    else:
        context.pack_value(builder, dtype, arguments[2], target)
    return context.get_dummy_value()


class TupleByAddress(types.Type):  # type: ignore[misc]
    """Numba's type for a named tuple that holds a `RawPointer`. Its fields stay in the frame of the kernel's caller."""

    def __init__(self, kinds: list[Any], cls: Any) -> None:
        self.instance_class, self.fields = cls, dict(zip(cls._fields, kinds, strict=True))
        # The name goes into every symbol, so it is short. Numba and the kernel cache tell types apart by it.
        super().__init__(f"{cls.__name__}_{hashlib.sha256(repr((cls, kinds)).encode()).hexdigest()[:12]}")


@register_model(TupleByAddress)
class _TupleAddress(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: TupleByAddress) -> None:
        super().__init__(manager, kind, cgutils.voidptr_t)


@unbox(TupleByAddress)  # type: ignore[untyped-decorator]
def _unbox_tuple(kind: TupleByAddress, value: Any, c: Any) -> Any:
    native = c.unbox(types.Tuple(list(kind.fields.values())), value)
    frame = c.builder.bitcast(cgutils.alloca_once_value(c.builder, native.value), cgutils.voidptr_t)
    return NativeValue(frame, native.is_error, native.cleanup)


@lower_getattr_generic(TupleByAddress)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, kind: TupleByAddress, address: Any, name: str) -> Any:
    layout = context.get_value_type(types.Tuple(list(kind.fields.values())))
    fields = builder.bitcast(address, layout.as_pointer())
    return builder.load(cgutils.gep_inbounds(builder, fields, 0, list(kind.fields).index(name)))
