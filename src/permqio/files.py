"""Writing a file whole or not at all."""

import os
import secrets
from pathlib import Path

from permqio.errors import OutputError


def write_atomically(path: Path, content: bytes) -> None:
    """Replace `path` with `content`. On any failure, a full disk included, what was there stays."""
    path = path.resolve()  # Write through a link, and do not replace it.
    draft = path.with_name(f".permqio-{secrets.token_hex(8)}.tmp")  # The name itself may be as long as one can be.
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_file(path: Path, content: bytes) -> None:
    """The same for a file that the user asked for, with an error that names it."""
    try:
        write_atomically(path, content)
    except OSError as error:
        raise OutputError(f"Cannot write {path}: {error.strerror}.") from error


def obstacle_to_writing(path: Path) -> str | None:
    """Why `write_atomically` would fail or do harm, as far as that can be seen beforehand."""
    path = Path(os.path.realpath(path))
    try:
        path.exists()
    except OSError as error:
        return str(error.strerror).lower()
    if not path.parent.is_dir():
        return f"there is no folder {path.parent}"
    if path.exists() and not path.is_file():
        return "it is a folder" if path.is_dir() else "it is not an ordinary file"
    if not os.access(path.parent, os.W_OK | os.X_OK):
        return f"the folder {path.parent} is read-only"
    if path.exists() and not os.access(path, os.W_OK):
        return "it is read-only"
    return None


def is_same_file(one: Path, other: Path) -> bool:
    """Also through a link, and before either exists."""
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
