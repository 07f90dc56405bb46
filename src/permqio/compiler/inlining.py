"""How compiled code is written here: small functions, and named tuples with methods, all inlined into one kernel."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba import types
from numba.core import datamodel
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import infer_getattr, lower_builtin, register_jitable, register_model, typeof_impl

from permqio.compiler.pipeline import translate
from permqio.compiler.raw_pointer import RawPointerType, TupleByAddress

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

_translate = functools.cache(translate)


def inlined(function: Function) -> Function:
    """Let compiled code call `function`. From Python it stays the plain function."""
    infer_global(function, types.Function(_template(function)))
    return function


def shared(function: Function) -> Function:
    """The same for a long function with several callers, which is compiled once unless LLVM sees a gain in copies."""
    function.is_shared = True  # type: ignore[attr-defined]
    return inlined(function)


def noinline(function: Function) -> Function:
    """The same for a rare path over arrays or numbers, which stays a call so that it does not crowd the usual one."""
    register_jitable(_nrt=False)(function)
    return function


def with_methods(cls: Class, defaults: type | None = None) -> Class:
    """Let compiled code call the methods of the named tuple `cls`, and those of `defaults` that it lacks.

    Numba cannot call a method of an empty tuple, so a class with nothing to hold has a field `filler`.
    """
    members = {**(vars(defaults) if defaults else {}), **vars(cls)}
    methods = {name: member for name, member in members.items() if callable(member) and name[0] != "_"}
    cls._methods = _Methods(cls, methods)  # type: ignore[attr-defined]
    return cls


class _Methods:
    """Introduces a class to Numba, here and wherever it is unpickled. A script's class arrives without decorators."""

    def __init__(self, cls: type, by_name: dict[str, Callable[..., Any]]) -> None:
        self.cls, self.by_name = cls, by_name
        typeof_impl.register(cls)(_type_of_tuple)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Methods, (self.cls, self.by_name)


def _type_of_tuple(value: Any, _: Any) -> Any:
    kinds = [numba.typeof(field) for field in value]
    has_pointer = any(isinstance(kind, RawPointerType) for kind in kinds)
    return (TupleByAddress if has_pointer else TupleWithMethods)(kinds, type(value))


class TupleWithMethods(types.NamedTuple):  # type: ignore[misc]
    """Numba's type for such a named tuple."""


@register_model(TupleWithMethods)
class _PassedWhole(datamodel.models.TupleModel):  # type: ignore[misc]
    """As one argument. Numba would take the tuple apart into a hundred, at every call."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


@infer_getattr
class _MethodLookup(AttributeTemplate):  # type: ignore[misc]
    key: Any = TupleWithMethods

    def generic_resolve(self, value: Any, name: str) -> Any:
        method = value.instance_class._methods.by_name.get(name)
        return None if method is None else types.BoundFunction(_template(method), value)


@infer_getattr
class _MemberLookup(_MethodLookup):
    key = TupleByAddress

    def generic_resolve(self, value: Any, name: str) -> Any:
        return value.fields.get(name) or super().generic_resolve(value, name)


@functools.cache
def _template(function: Callable[..., Any]) -> Any:
    """Teach Numba the type of a call to `function`, and how to make one."""

    class Call(AbstractTemplate):  # type: ignore[misc]
        key = function
        this = None  # Numba sets it for a method.

        def generic(self, arguments: Any, keywords: Any) -> Any:
            # One width of integer gives one copy of each function.
            widened = [types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind) for kind in arguments]
            receiver = () if self.this is None else (self.this,)
            signature = _translate(function, (*receiver, *widened)).signature.replace(pysig=inspect.signature(function))
            return signature.as_method() if receiver else signature

    @lower_builtin(function, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translated = _translate(function, tuple(signature.args))
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, translated.signature, arguments)

    return Call
