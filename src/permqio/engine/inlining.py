"""How compiled code is written here: small functions, and named tuples with methods, all inlined into one kernel."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, overload

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

# Kernels never allocate, so they need no reference counts, whose atomic updates would cost more than a move's price.
# NumPy's error model drops the zero check from each division.
KERNEL_OPTIONS = {"_nrt": False, "error_model": "numpy"}

_methods: dict[type, dict[str, type[AbstractTemplate]]] = {}
_templates: dict[Callable[..., Any], type[AbstractTemplate]] = {}


def inlined(function: Function) -> Function:
    """Let compiled code call `function`. From Python it stays the plain function."""
    options = {**KERNEL_OPTIONS, "forceinline": True, "no_cfunc_wrapper": True}
    overload(function, jit_options=options, strict=False)(lambda *arguments: function)
    return function


def with_methods(cls: Class, defaults: type | None = None) -> Class:
    """Let compiled code call the methods of the named tuple `cls`, and those of `defaults` that it lacks.

    Numba cannot call a method of an empty tuple, so a class with nothing to hold has a field `filler`.
    """
    members = {**(vars(defaults) if defaults else {}), **vars(cls)}
    _methods[cls] = {
        name: _templates.get(member) or _method_template(member)
        for name, member in members.items()
        if callable(member) and not name.startswith("_")
    }
    return cls


def _method_template(method: Callable[..., Any]) -> type[AbstractTemplate]:
    """Teach Numba that `value.method(...)` is `method(value, ...)`."""
    inlined(method)

    class Method(AbstractTemplate):  # type: ignore[misc]
        key = (types.BaseNamedTuple, method)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            # One width of integer gives one compiled copy of each method.
            widened = [types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind) for kind in arguments]
            function = self.context.resolve_value_type(method)
            return function.get_call_type(self.context, (self.this, *widened), keywords).as_method()

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function = context.typing_context.resolve_value_type(method)
        signature = function.get_call_type(context.typing_context, signature.args, {})
        implementation = context.get_function(function, signature)
        context.add_linking_libs(getattr(implementation, "libs", ()))
        return implementation(builder, arguments)

    lower_builtin(Method.key, types.BaseNamedTuple, types.VarArg(types.Any))(call)
    _templates[method] = Method
    return Method


@infer_getattr
class _MethodLookup(AttributeTemplate):  # type: ignore[misc]
    key = types.BaseNamedTuple

    def generic_resolve(self, value: Any, name: str) -> Any:
        template = _methods.get(value.instance_class, {}).get(name)
        return None if template is None else types.BoundFunction(template, value)
