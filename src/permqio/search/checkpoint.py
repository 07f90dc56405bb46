"""The checkpoint file: a zip of plain .npy arrays and one JSON header, with no pickle."""

import dataclasses
import hashlib
import io
import json
import logging
import time
import typing
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from permqio.arrays import Array
from permqio.errors import InputError
from permqio.files import obstacle_to_writing, write_atomically

log = logging.getLogger("permqio")
State = TypeVar("State")

FORMAT, VERSION = "permqio checkpoint", 1
INTERVAL_SECONDS = 3.0
LARGEST_SHARE = 0.01
"""Saves are spaced out further where they would take more than this share of the time."""


class Checkpoint:
    """A file that holds dataclasses of arrays and JSON values, for one problem and its settings only."""

    def __init__(self, path: Path, problem: str, settings: dict[str, Any]) -> None:
        """`problem` is a fingerprint. A file that is there is read, and refused unless it was made for these."""
        if obstacle := obstacle_to_writing(path):
            raise InputError(f"the checkpoint {path} cannot be written: {obstacle}")
        self.path = path.absolute()  # The cost function may change the working folder.
        self.found = path.exists()
        self._identity = json.loads(json.dumps({"problem": problem, "settings": settings}))
        self._due = time.perf_counter() + INTERVAL_SECONDS
        self._failing = False
        self._arrays: dict[str, Array] = {}
        self._saved: dict[str, Any] = {}
        if self.found:
            self._read()

    def __contains__(self, name: str) -> bool:
        return self._saved.get(name) is not None

    def get(self, name: str, kind: type[State]) -> State:
        try:
            return typing.cast(State, self._restore(self._saved[name], kind))
        except (KeyError, TypeError) as error:
            raise self.refusal(f"is damaged: its {name} cannot be read ({error!r})") from None

    @property
    def due(self) -> bool:
        return time.perf_counter() >= self._due

    def save(self, **parts: Any) -> None:
        """Replace the file. If that fails, the last one stays and the run goes on."""
        start = time.perf_counter()
        arrays: dict[str, Any] = {}
        state = {name: _flatten(part, name, arrays) for name, part in parts.items()}
        body = {**self._identity, "state": state}
        header = {"format": FORMAT, "version": VERSION, "checksum": _checksum(body, arrays), **body}
        content = io.BytesIO()
        np.savez(content, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)
        try:
            write_atomically(self.path, content.getvalue())
            self._failing = False
        except OSError as error:
            if not self._failing:
                log.warning("The checkpoint %s could not be saved, and is as it was: %s", self.path, error)
            self._failing = True
        end = time.perf_counter()
        self._due = end + max(INTERVAL_SECONDS, (end - start) / LARGEST_SHARE)

    def refusal(self, reason: str) -> InputError:
        return InputError(f"the checkpoint {self.path} {reason}. It is untouched: give another path, or delete it")

    def other_setting(self, name: str, was: Any, now: Any) -> InputError:
        return self.refusal(f"was made with other settings: {name} was {was}, and is {now}")

    def _read(self) -> None:
        try:
            content = self.path.read_bytes()
        except OSError as error:
            raise self.refusal(f"cannot be read ({error.strerror})") from None
        try:
            with np.load(io.BytesIO(content), allow_pickle=False) as archive:
                self._arrays = dict(archive)
            header = json.loads(self._arrays.pop("header").tobytes())
            ours, version = header.pop("format") == FORMAT, int(header.pop("version"))
        except Exception:  # The zip, .npy and JSON readers each have their own ways to fail.
            ours = False
        if not ours:
            raise self.refusal("is damaged, or is not a permqio checkpoint")
        if version > VERSION:
            raise self.refusal(f"has format version {version}, from a newer permqio: this one reads version {VERSION}")
        if header.pop("checksum", None) != _checksum(header, self._arrays) or version != VERSION:
            raise self.refusal("is damaged: its content does not match its checksum")
        if header["problem"] != self._identity["problem"]:
            raise self.refusal("belongs to another problem")
        for name, value in self._identity["settings"].items():
            if header["settings"].get(name) != value:
                raise self.other_setting(name, header["settings"].get(name), value)
        self._saved = header["state"]

    def _restore(self, saved: Any, kind: Any) -> Any:
        if isinstance(saved, dict) and "array" in saved:
            return self._arrays[saved["array"]]
        if isinstance(saved, dict) and "set" in saved:
            return {row.tobytes() for row in self._arrays[saved["set"]]}
        if dataclasses.is_dataclass(kind):
            kinds, names = typing.get_type_hints(kind), _saved_names(kind)
            values = {names[key]: self._restore(value, kinds[names[key]]) for key, value in saved.items()}
            return typing.cast(Any, kind)(**values)
        return saved


def _saved_names(state: Any) -> dict[str, str]:
    """Each field by its name in the file. That is part of the format, so a renamed field keeps it as `saved_as`."""
    return {field.metadata.get("saved_as", field.name): field.name for field in dataclasses.fields(state)}


def _checksum(body: dict[str, Any], arrays: dict[str, Array]) -> str:
    """Kernels do not check their indices, so no changed order may reach one."""
    layout = {name: (array.shape, array.dtype.str) for name, array in arrays.items()}
    digest = hashlib.sha256(json.dumps([body, layout], sort_keys=True).encode())
    for _, array in sorted(arrays.items()):
        # Field by field, as the padding between them is not kept.
        for part in [array[name] for name in array.dtype.names] if array.dtype.names else [array]:
            digest.update(part.tobytes())
    return digest.hexdigest()


def _flatten(value: Any, name: str, arrays: dict[str, Array]) -> Any:
    """`value` as JSON, with its arrays moved into `arrays`."""
    if isinstance(value, np.ndarray):
        arrays[name] = value
        return {"array": name}
    if isinstance(value, set):
        arrays[name] = np.frombuffer(b"".join(value), np.uint8).reshape(len(value), -1 if value else 0)
        return {"set": name}
    if dataclasses.is_dataclass(value):
        fields = _saved_names(value).items()
        return {key: _flatten(getattr(value, field), f"{name}.{key}", arrays) for key, field in fields}
    return value.item() if isinstance(value, np.generic) else value
