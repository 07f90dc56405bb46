"""What a server has answered, kept on disk so that no address is asked for twice."""

import contextlib
import hashlib
import json
import time
from pathlib import Path

from permqio.compiler.cache import cache_root
from permqio.diagnostics import Diagnostics
from permqio.files import write_atomically
from permqio.routing.geocoding.apis import Result

_KEPT_SECONDS = 30 * 24 * 3600  # New houses get mapped, and customers' addresses should not pile up.


class Answers:
    """One small file for each, so that a run which fails keeps what it had, and a damaged file costs one request."""

    def __init__(self, server: str, diagnostics: Diagnostics) -> None:
        self._server, self._diagnostics = server, diagnostics
        with contextlib.suppress(OSError, RuntimeError):
            for path in _folder().glob("*.json"):
                if path.stat().st_mtime < time.time() - _KEPT_SECONDS:
                    path.unlink()

    def get(self, query: str) -> list[Result] | None:
        try:
            return [Result.checked(*fields) for fields in json.loads(self._path(query).read_bytes())]
        except (OSError, RuntimeError, ValueError, TypeError):
            return None

    def keep(self, query: str, results: list[Result]) -> None:
        try:
            _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
            write_atomically(self._path(query), json.dumps(results).encode())
        except (OSError, RuntimeError) as error:
            self._diagnostics.warn(
                "answers_not_cached",
                f"The geocoder's answers cannot be kept ({getattr(error, 'strerror', None) or error}), so every run "
                "asks again. Set PERMQIO_CACHE_DIR to a folder that can be written.",
            )

    def _path(self, query: str) -> Path:
        return _folder() / f"{hashlib.sha256(json.dumps([self._server, query]).encode()).hexdigest()[:32]}.json"


def _folder() -> Path:
    return cache_root() / "geocoder"
