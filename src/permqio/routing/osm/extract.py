"""A file of OpenStreetMap data."""

import gzip
import hashlib
import os
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from permqio.errors import InputError
from permqio.routing.osm import pbf

Report = Callable[[str, float | None], object]
"""Takes a stage and the fraction of it that is done, if that is known. It may raise, to call the work off."""

MOST_BYTES = 1_000_000_000
"""Reading holds the place of every node in memory, which takes some times the size of a .osm.pbf file."""

UNITS_PER_DEGREE = 10_000_000  # As OpenStreetMap stores them.

_HEAD_BYTES = 4096
_OBJECTS_PER_REPORT = 5000
_WHERE_TO_GET_ONE = "Extracts of every region are at https://download.geofabrik.de."


class Extract:
    """A .osm.pbf, .osm or .osm.gz file, whatever its name.

    Raises:
        InputError: With the code "map_unreadable", "map_foreign", "map_damaged" or "map_too_large". Some damage shows
            only when the objects are read.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        try:
            self._size = self.path.stat().st_size
            self._format = self._format_by_content()
            if self._size > MOST_BYTES:
                raise self.error(
                    "map_too_large",
                    f"has {self._size / 1e9:.2f} GB, and the limit is {MOST_BYTES / 1e9:g} GB. Take the extract of a "
                    "smaller region, or cut one out with `osmium extract`.",
                )
            self._block_ends = pbf.block_ends(self.path) if self._format == "pbf" else []
        except OSError as error:
            raise self._unreadable(error) from None
        except (EOFError, zlib.error) as error:
            raise self._damaged(error) from None

    @cached_property
    def digest(self) -> str:
        """Of the file's content."""
        try:
            with self.path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            raise self._unreadable(error) from None

    def objects(
        self,
        *,
        nodes: Sequence[str] = (),
        ways: Sequence[str] = (),
        relations: Sequence[str] = (),
        report: Report = lambda stage, fraction: None,
        stage: str = "Reading the map",
    ) -> Iterator[Any]:
        """osmium's nodes, ways and relations that have any of the keys given for their kind. Nodes come first.

        An object is valid only until the next is asked for. A way's nodes have their locations, but the edge of an
        extract leaves some without: check `node.location.valid()`.
        """
        import osmium

        kinds = {osmium.osm.NODE: nodes, osmium.osm.WAY: ways, osmium.osm.RELATION: relations}
        wanted, filters = osmium.osm.NOTHING, []
        for kind, keys in kinds.items():
            if keys:
                wanted |= kind
                filters.append(osmium.filter.KeyFilter(*keys))
                filters[-1].enable_for(kind)
        return self._filtered(wanted, filters, report, stage)

    def by_id(self, kind: Literal["node", "way"], ids: Collection[int], report: Report, stage: str) -> Iterator[Any]:
        """As `objects`, for those that have no tags to find them by, such as the ways of a boundary."""
        import osmium

        wanted = osmium.osm.WAY if kind == "way" else osmium.osm.NODE
        return self._filtered(wanted, [osmium.filter.IdFilter(ids)], report, stage) if ids else iter(())

    def _filtered(self, wanted: Any, filters: Sequence[Any], report: Report, stage: str) -> Iterator[Any]:
        import osmium

        handlers: list[Any] = [osmium.filter.EntityFilter(wanted), *filters]
        if ways := wanted & osmium.osm.WAY:
            handlers.insert(0, osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem")))
            handlers[0].ignore_errors()
        for source, entities, fraction in self._passes(wanted | osmium.osm.NODE if ways else wanted):
            report(stage, fraction)
            for count, entity in enumerate(self._read(source, entities, handlers), 1):
                yield entity
                if count % _OBJECTS_PER_REPORT == 0:
                    report(stage, fraction)

    def unsaved_nodes(self) -> dict[int, tuple[int, int]]:
        """The y and x of the nodes that were drawn in an editor. Their ids are negative, so ways lack their places."""
        import osmium

        return {
            node.id: (node.location.y, node.location.x)
            for source, entities, _ in self._passes(osmium.osm.NODE)
            for node in self._read(source, entities, [])
            if node.id < 0
        }

    def error(self, code: str, fault: str) -> InputError:
        """An error about this file. `fault` goes on from "The map FILE"."""
        return InputError(f"The map {self.path} {fault}", code=code, source=str(self.path))

    def _passes(self, entities: Any) -> Iterator[tuple[Any, Any, float | None]]:
        """What to read, which kinds of object to take from it, and how far the work has come by then."""
        import osmium

        if self._format == "pbf":
            for part, start in pbf.parts(self.path, self._block_ends):
                yield osmium.io.FileBuffer(part, "pbf"), entities, start / self._size
        else:
            # Overpass writes ways before their nodes. The path is absolute, or osmium would fetch one like "http:x".
            for kinds in (osmium.osm.NODE, osmium.osm.WAY | osmium.osm.RELATION):
                if entities & kinds:
                    yield osmium.io.File(str(self.path.absolute()), self._format), entities & kinds, None

    def _read(self, source: Any, entities: Any, handlers: Sequence[Any]) -> Iterator[Any]:
        import osmium

        try:
            with osmium.io.Reader(source, entities) as reader:
                if reader.header().has_multiple_object_versions:
                    raise self.error("map_foreign", f"holds edits or a history, and no one state. {_WHERE_TO_GET_ONE}")
                yield from osmium.OsmFileIterator(reader, *handlers)
        except InputError:
            raise
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
            raise self._damaged(error) from None

    def _format_by_content(self) -> str:
        with self.path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        if pbf.starts(head):
            return "pbf"
        if is_packed := head.startswith(b"\x1f\x8b"):
            with gzip.open(self.path) as unpacked:
                head = unpacked.read(_HEAD_BYTES)
        if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and b"<osm" in head:
            return "osm.gz" if is_packed else "osm"
        fault = "is not OpenStreetMap data as .osm.pbf, .osm or .osm.gz" if head else "is empty"
        raise self.error("map_foreign", f"{fault}. {_WHERE_TO_GET_ONE}")

    def _unreadable(self, error: OSError) -> InputError:
        return self.error("map_unreadable", f"cannot be read: {error.strerror or error}.")

    def _damaged(self, error: Exception) -> InputError:
        return self.error("map_damaged", f"is cut short or damaged ({error}). Download it again.")
