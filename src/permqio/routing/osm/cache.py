"""Arrays that were worked out from a map, kept on disk for the next run."""

import contextlib
import hashlib
import io
import os
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from permqio.arrays import Array
from permqio.compiler.cache import cache_root
from permqio.diagnostics import Diagnostics
from permqio.files import write_atomically
from permqio.routing.osm.extract import Extract

Arrays = Mapping[str, Array]

MOST_BYTES = 4_000_000_000
MOST_ENTRIES = 200


def cached(
    extract: Extract,
    name: str,
    build: Callable[[], Arrays],
    diagnostics: Diagnostics,
    *,
    version: int | str,
    parameters: object = (),
) -> Arrays:
    """What `build` returns, from the disk if it was built before. Those used longest ago make room.

    Args:
        extract: What the arrays are made from. It is known by its content, so it may be moved or replaced.
        name: Their kind, which starts the file's name.
        build: Makes them. They hold numbers or texts, and no objects.
        diagnostics: Gets a warning if they cannot be kept.
        version: Changes whenever `build` does.
        parameters: All else that they depend on, with a `repr` that is the same in every run.
    """
    key = hashlib.sha256(repr((extract.digest, version, parameters)).encode()).hexdigest()[:32]
    file_name = f"{name}-{key}.arrays"
    if (arrays := _load(file_name)) is not None:
        return arrays
    arrays = build()
    try:
        _keep(_folder() / file_name, arrays)
    except (OSError, RuntimeError) as error:
        diagnostics.warn(
            "map_not_cached",
            f"The prepared map cannot be kept ({getattr(error, 'strerror', None) or error}), so every run prepares it "
            "again. Set PERMQIO_CACHE_DIR to a folder that can be written.",
        )
    return arrays


def _folder() -> Path:
    return cache_root() / "maps"


def _load(file_name: str) -> Arrays | None:
    """Unless the file is missing or damaged. Its last bytes are a checksum of the others."""
    try:
        path = _folder() / file_name
        with path.open("rb") as file:
            digest, left = hashlib.sha256(), path.stat().st_size - hashlib.sha256().digest_size
            while left > 0 and (block := file.read(min(left, 1 << 20))):
                digest.update(block)
                left -= len(block)
            if digest.digest() != file.read():
                return None
            file.seek(0)
            names = np.load(file, allow_pickle=False).tolist()
            arrays = {name: np.load(file, allow_pickle=False) for name in names}
    except (OSError, RuntimeError, ValueError, EOFError):
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    return arrays


def _keep(path: Path, arrays: Arrays) -> None:
    content = io.BytesIO()
    for array in (np.array(list(arrays), str), *arrays.values()):
        np.save(content, array, allow_pickle=False)
    content.write(hashlib.sha256(content.getbuffer()).digest())
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content.getvalue())
    with contextlib.suppress(OSError):  # Another run may be making room too.
        _make_room(path)


def _make_room(newest: Path) -> None:
    others = [(path.stat(), path) for path in newest.parent.iterdir() if path != newest]
    total = newest.stat().st_size
    for count, (status, path) in enumerate(sorted(others, key=lambda entry: -entry[0].st_mtime_ns), 2):
        total += status.st_size
        if total > MOST_BYTES or count > MOST_ENTRIES:
            path.unlink()
