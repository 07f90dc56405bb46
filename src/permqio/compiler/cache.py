"""Compiling a kernel once per installation.

Numba's own cache notices changes to the kernel's file only, and two processes that add to one index can mix up their
files. So each kernel is one file, written atomically, in a folder that is named after all that it was compiled from.
"""

import functools
import gc
import hashlib
import logging
import os
import pickle
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from permqio.compiler import notices
from permqio.compiler.pipeline import KERNEL_OPTIONS, KernelCompiler
from permqio.errors import InputError
from permqio.files import write_atomically

log = logging.getLogger("permqio")

CHECKSUM_BYTES = 32
SOLVER_FOLDERS = ("compiler", "kernel", "workers", "problems")
"""All that a kernel is compiled from, and that a worker runs."""

_NOTHING_KEPT = "Compiled code cannot be kept (%s). Set PERMQIO_CACHE_DIR to a folder that can be written."

_kernels: dict[tuple[Any, ...], CompileResult] = {}
_signatures: dict[object, tuple[Any, ...]] = {}
_waits: list[float] = []


def digest_of(*parts: str) -> str:
    """Of these files and folders of the package. Take it on import: an upgrade may replace them under running code."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for part in parts:
        # An installation without sources has its .pyc files in their place.
        for source in sorted([*package.glob(f"{part}*"), *(package / part).rglob("*.py*")]):
            if not source.is_file() or "__pycache__" in source.parts:
                continue
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


SOURCES = digest_of("arrays.py", *SOLVER_FOLDERS)


class Family(NamedTuple):
    """Kernels that serve one purpose. `sources` is the digest of what they are compiled from besides `SOURCES`."""

    title: str
    sources: str = ""


SOLVER = Family("the solver for this kind of problem")


def compile_kernel(function: Callable[..., Any], *examples: Any, family: Family = SOLVER) -> Callable[..., Any]:
    """`function` as machine code that releases the GIL, for arguments of the same types as `examples`."""
    if (outline := _outline(examples)) not in _signatures:
        _signatures[outline] = tuple(numba.typeof(example) for example in examples)
    signature = _signatures[outline]
    key = (function, signature)
    if key not in _kernels:
        with global_compiler_lock:
            if key not in _kernels:
                # A user's workspace can change without our sources changing, so its kernel is never kept on disk.
                start = time.perf_counter()
                _kernels[key] = _load_or_compile(function, signature, family, keep=all(map(_is_ours, examples)))
                _waits.append(time.perf_counter() - start)
    # The entry point skips the dispatcher, which would work out the type of every field on every call.
    kernel: Callable[..., Any] = _kernels[key].entry_point
    return kernel


def clock_without_compiling() -> float:
    """Seconds, on a clock that stands still while a kernel is compiled or loaded."""
    return time.perf_counter() - sum(_waits)


def _outline(example: Any) -> object:
    """All that decides a value's type. Numba takes milliseconds over a workspace, which a short run would notice."""
    if isinstance(example, tuple):
        return type(example), *map(_outline, example)
    if isinstance(example, np.ndarray | np.void):
        return type(example), example.dtype, example.ndim, example.flags.num
    return numba.typeof(example)


def _is_ours(example: Any) -> bool:
    if not isinstance(example, tuple):
        return True
    return type(example).__module__.partition(".")[0] in ("permqio", "builtins") and all(map(_is_ours, example))


def _load_or_compile(
    function: Callable[..., Any], signature: tuple[Any, ...], family: Family, keep: bool
) -> CompileResult:
    name = f"{function.__name__}_{_short_hash(function.__module__, signature, family.sources)}"
    folder = cache_folder() if keep else None
    if folder is not None and (kept := _load(folder / name)) is not None:
        return kept
    # A copy under its own name, so that kernels compiled by different processes never share a symbol.
    copy = FunctionType(function.__code__, function.__globals__, function.__name__)
    copy.__qualname__ = name
    jit = numba.njit(nogil=True, no_cfunc_wrapper=True, pipeline_class=KernelCompiler, **KERNEL_OPTIONS)
    with notices.compiling(family.title, kept=folder is not None), _without_collecting_garbage(), _with_jit_enabled():
        dispatcher = jit(copy)
        dispatcher.compile(signature)
    compiled = dispatcher.overloads[signature]
    if folder is not None and not compiled.library.has_dynamic_globals:
        _keep(folder / name, compiled)
    return compiled


@contextmanager
def _without_collecting_garbage() -> Iterator[None]:
    """Numba makes millions of objects that stay alive, and Python would sweep over them again and again."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


@contextmanager
def _with_jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is for debugging a user's own functions. A kernel cannot run as Python."""
    numba.config.reload_config()  # Or Numba would, as it compiles, if the variable was set after its import.
    disabled, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, False
    try:
        yield
    except numba.TypingError as error:
        if disabled:
            error.add_note("NUMBA_DISABLE_JIT is set, so a workspace cannot call an njit function.")
        raise
    finally:
        numba.config.DISABLE_JIT = disabled


def _load(path: Path) -> CompileResult | None:
    """The kernel in this file, unless it is missing or damaged."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
    if hashlib.sha256(payload).digest() != checksum:
        return None
    # Numba would first import all that it needs to compile, which takes longer than the loading.
    rtsys.initialize(cpu_target.target_context)
    return CompileResult._rebuild(cpu_target.target_context, *pickle.loads(payload))


def _keep(path: Path, compiled: CompileResult) -> None:
    payload = serialize.dumps(compiled._reduce())
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, hashlib.sha256(payload).digest() + payload)
    except OSError as error:
        log.warning(_NOTHING_KEPT, error)


@functools.cache
def cache_folder() -> Path | None:
    """Where the kernels of these sources, libraries and processor are kept."""
    try:
        root = cache_root()
    except RuntimeError as error:  # The user has no home.
        log.warning(_NOTHING_KEPT, error)
        return None
    processor = cpu_target.target_context.codegen().magic_tuple()
    switches = (numba.config.BOUNDSCHECK, numba.config.OPT)
    return root / _short_hash(SOURCES, sys.version, numba.__version__, np.__version__, processor, switches)


def require_cache() -> None:
    """Refuse to go on if what is compiled would not be kept."""
    if (folder := cache_folder()) is None:
        raise InputError(_NOTHING_KEPT % "there is no home folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(_NOTHING_KEPT % error) from None


def cache_root() -> Path:
    """The folder of all that permqio keeps between runs. Raises `RuntimeError` if the user has no home."""
    return Path(os.environ.get("PERMQIO_CACHE_DIR") or _user_cache() / "permqio")


def _user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache")


def _short_hash(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
