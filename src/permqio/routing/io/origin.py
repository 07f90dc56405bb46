"""What an instance was read from, for the exports that give the user's own rows back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from permqio.errors import InputError
from permqio.files import is_same_file, write_file
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.fleet_rows import FleetRow
from permqio.routing.model.instance import Instance


@dataclass(frozen=True)
class Origin:
    table: StopTable
    files: tuple[Path, ...] = ()  # No export may replace one.
    fleet_sheet: tuple[FleetRow, ...] = ()  # A fleet that came in the stops' own workbook.

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """For an instance that a program made, its places are spelled out as a list."""
        if isinstance(instance.origin, cls):
            return instance.origin
        return cls(StopTable.of((*instance.depots, *instance.stops)))


def write_beside(instance: Instance, path: Path, content: bytes) -> None:
    """Write a file whole or not at all, and never over one that the instance was read from."""
    inputs = instance.origin.files if isinstance(instance.origin, Origin) else ()
    if any(is_same_file(path, source) for source in inputs):
        raise InputError(f"Cannot write {path}: the plan was read from it. Choose another name.")
    write_file(path, content)
