"""A solution, and the ways to hand it over."""

import os
from pathlib import Path
from typing import Any

from permqio.routing import exports
from permqio.routing.exports.data import as_dict
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.text import as_text
from permqio.routing.exports.tiles import Tiles


class Plan(Findings):
    """A `Solution`, and the ways to hand it over. `str` gives the text that the command prints."""

    def __str__(self) -> str:
        return as_text(self)

    def to_dict(self) -> dict[str, Any]:
        """What `permqio route --json` prints."""
        return as_dict(self)

    def write(self, path: str | os.PathLike[str], *, tiles: str | None = None, tiles_credit: str | None = None) -> None:
        """Write CSV, xlsx, JSON, GeoJSON, GPX, PNG or HTML, by the extension: whole or not at all, never over an input.

        `tiles` is the address of a street map's tiles for the page, with {z}, {x} and {y} in it.
        """
        exports.write(self, Path(path), Tiles.checked(tiles, tiles_credit))
