"""Compiling a kernel once per installation.

Numba's own cache notices changes to the kernel's file only, and two processes that add different signatures to one
index can mix up their files. So the folder is named after all compiled sources, and each signature has its own index.
"""

import functools
import hashlib
import logging
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np

from permqio.engine.pipeline import KERNEL_OPTIONS, KernelCompiler

log = logging.getLogger("permqio")

_PACKAGE = Path(__file__).parents[1]
_lock = threading.Lock()
_kernels: dict[tuple[Any, ...], Callable[..., Any]] = {}


def compile_kernel(function: Callable[..., Any], *examples: Any) -> Callable[..., Any]:
    """`function` as machine code that releases the GIL, for arguments of the same types as `examples`."""
    signature = tuple(numba.typeof(example) for example in examples)
    key = (function, signature)
    with _lock:
        if key not in _kernels:
            # A user's workspace can change without our sources changing, so its kernel is never kept on disk.
            ours = all(type(example).__module__.startswith("permqio.") for example in examples if _is_named(example))
            _kernels[key] = _load_or_compile(function, signature, cache_folder() if ours else None)
        return _kernels[key]


@functools.cache
def cache_folder() -> Path | None:
    """Where this version's kernels are kept, or None if there is nowhere to write."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__}".encode())
    for part in ("engine", "methods", "problems"):
        for source in sorted((_PACKAGE / part).glob("*.py")):
            digest.update(source.read_bytes())
    try:
        folder = _cache_root() / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError) as error:
        log.warning("Compiled code cannot be kept (%s). Set PERMQIO_CACHE_DIR to a folder that can be written.", error)
        return None
    return folder


def _cache_root() -> Path:
    if chosen := os.environ.get("PERMQIO_CACHE_DIR"):
        return Path(chosen)
    return (
        Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache") / "permqio"
    )


def _is_named(example: Any) -> bool:
    return isinstance(example, tuple) and hasattr(example, "_fields")


def _load_or_compile(function: Callable[..., Any], signature: tuple[Any, ...], folder: Path | None) -> Any:
    name = hashlib.sha256(f"{function.__qualname__} {signature}".encode()).hexdigest()[:16]
    if folder is not None:
        folder /= name
        if not any(folder.glob("*/*.nbc")):
            log.info("Compiling the solver for this kind of problem. That takes some seconds, and happens once.")
        try:
            return _compile(function, name, signature, folder)
        except numba.core.errors.NumbaError:
            raise
        except Exception as error:  # A damaged pickle can raise anything.
            log.warning("Compiling afresh, as the compiled code in %s cannot be read or written: %s", folder, error)
            for file in folder.glob("*/*.nb[ci]"):
                file.unlink(missing_ok=True)
    return _compile(function, name, signature, None)


def _compile(function: Callable[..., Any], name: str, signature: tuple[Any, ...], folder: Path | None) -> Any:
    # A copy under its own name, so that kernels compiled by different processes never share a symbol.
    copy = FunctionType(function.__code__, function.__globals__, function.__name__)
    copy.__qualname__ = f"{function.__qualname__}_{name}"
    kernel = numba.njit(nogil=True, no_cfunc_wrapper=True, pipeline_class=KernelCompiler, **KERNEL_OPTIONS)(copy)
    if folder is not None:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            kernel.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
    # The entry point skips the dispatcher, which would work out the type of every field on every call.
    return kernel.compile(signature)
