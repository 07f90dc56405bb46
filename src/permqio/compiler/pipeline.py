"""Where kernels are compiled differently from ordinary Numba code.

This and inlining.py lean on Numba's internals, which is why pyproject.toml bounds Numba's version.
"""

from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import compiler, ir, ir_utils, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.registry import cpu_target

# Kernels never allocate, so they need no reference counts, whose atomic updates would cost more than a move's price.
# NumPy's error model drops the zero check from each division.
KERNEL_OPTIONS = {"_nrt": False, "error_model": "numpy"}

# These serve `with`, closures, `raise`, array expressions, `literally` and debugging, none of which our kernels use.
_NEEDLESS_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.RewriteDynamicRaises,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
    typed_passes.NopythonRewrites,
    typed_passes.AnnotateTypes,
)


@register_pass(mutates_CFG=False, analysis_only=False)
class _NoNegativeIndices(FunctionPass):  # type: ignore[misc]
    """Index arrays as if by unsigned numbers. Allowing for a[-k] takes a quarter of a kernel, and stops vectorising.

    permqio's own kernels never use a computed negative index. A user's workspace may, and is left as it is.
    """

    _name = "permqio_no_negative_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for node, signature in list(state.calltypes.items()):
            indexes = isinstance(node, ir.SetItem) or (isinstance(node, ir.Expr) and node.op == "getitem")
            if indexes and isinstance(signature.args[0], types.Array):
                array, index, *value = signature.args
                state.calltypes.update({node: signature.replace(args=(array, _unsigned(index), *value))})
        return True


@register_pass(mutates_CFG=False, analysis_only=False)
class _ClassFlags(FunctionPass):  # type: ignore[misc]
    """Make a constant of each bool that is read from the class of a function's first argument, a workspace.

    Numba then prunes the branches that it rules out, so a kernel spends no time on compiling what it never runs.
    """

    _name = "permqio_class_flags"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        cls = getattr(state.args[0], "instance_class", None) if state.args else None
        for block in state.func_ir.blocks.values() if cls else ():
            for line in block.find_insts(ir.Assign):
                read = line.value
                is_own = (
                    isinstance(read, ir.Expr) and read.op == "getattr" and read.value.name == state.func_ir.arg_names[0]
                )
                if is_own and isinstance(flag := getattr(cls, read.attr, None), bool):
                    line.value = ir.Const(flag, line.loc)
        state.func_ir._definitions = ir_utils.build_definitions(state.func_ir.blocks)
        return True


def _unsigned(index: Any) -> Any:
    if isinstance(index, types.BaseTuple) and all(isinstance(part, types.Integer) for part in index):
        return types.UniTuple(types.uintp, len(index))
    return types.uintp if isinstance(index, types.Integer) else index


class _Library(JITCodeLibrary):  # type: ignore[misc]
    """Vectorised but not unrolled. Most loops here are short, so unrolling them only makes more to compile."""

    def _pass_builder(self, level: int) -> Any:
        options = llvm.create_pipeline_tuning_options(speed_level=level)
        options.loop_vectorization = options.slp_vectorization = True
        options.loop_unrolling = options.loop_interleaving = False
        return llvm.create_pass_builder(self._codegen._tm, options)

    def _optimize_functions(self, module: Any) -> None:
        """Each by itself, before it is inlined. Any less here slows a delivery's hops by up to a tenth."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                builder = self._pass_builder(3)
                builder.getFunctionPassManager().run(function, builder)


class _Source(_Library):
    """A function that is only there to be inlined. Numba would optimise it again, and make machine code, in vain."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Kernel(_Library):
    """The one function that all others are inlined into."""

    def _optimize_final_module(self) -> None:
        builder = self._pass_builder(2)
        builder.getModulePassManager().run(self._final_module, builder)


class KernelCompiler(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        if self.state.library is None:
            self.state.library = _Kernel(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
            self.state.library.enable_object_caching()
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        if self.state.func_id.modname.startswith("permqio."):
            passes.passes = [entry for entry in passes.passes if entry[0] not in _NEEDLESS_PASSES]
            passes.add_pass_after(_ClassFlags, untyped_passes.IRProcessing)
            passes.add_pass_after(_NoNegativeIndices, typed_passes.NoPythonSupportedFeatureValidation)
        passes.finalize()
        return [passes]


def translate(function: Any, arguments: tuple[Any, ...]) -> Any:
    """`function` as LLVM source, which a kernel inlines."""
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.forceinline = not hasattr(function, "is_shared")
    flags.nrt, flags.error_model = KERNEL_OPTIONS["_nrt"], KERNEL_OPTIONS["error_model"]
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Source(target.codegen(), function.__qualname__)
    return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library, KernelCompiler)
