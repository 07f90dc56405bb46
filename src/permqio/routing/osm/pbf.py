"""The outer frame of a .osm.pbf file. osmium tells nothing of how far it has read, so it is given a part at a time.

Each block is four bytes of length, a header of that length, and as many bytes of data as the header's third field says.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

_DATA_SIZE_FIELD = 3
_MOST_HEADER_BYTES = 64 * 1024  # By the format's definition.
_PARTS, _LEAST_PART_BYTES = 200, 500_000


def starts(head: bytes) -> bool:
    """Whether a file that begins so is one."""
    return b"\x0a\x09OSMHeader" in head[4:32]


def block_ends(path: Path) -> list[int]:
    """Where each block ends. Raises `EOFError` unless the last ends with the file."""
    ends, size = [0], path.stat().st_size
    with path.open("rb") as file:
        while ends[-1] < size:
            file.seek(ends[-1])
            header_size = int.from_bytes(file.read(4))
            data_size = _data_size(file.read(min(header_size, _MOST_HEADER_BYTES)))
            if data_size is None or (end := ends[-1] + 4 + header_size + data_size) > size:
                raise EOFError(f"the block at byte {ends[-1]:,} is not whole")
            ends.append(end)
    return ends[1:]


def parts(path: Path, ends: Sequence[int]) -> Iterator[tuple[bytes, int]]:
    """Runs of blocks, each made a whole file by the first block, and where each run starts."""
    with path.open("rb") as file:
        first = file.read(ends[0])
        for end in ends[1:]:
            start = file.tell()
            if end - start >= max(_LEAST_PART_BYTES, ends[-1] // _PARTS) or end == ends[-1]:
                yield first + file.read(end - start), start


def _data_size(header: bytes) -> int | None:
    """The header is a protocol buffer, whose fields are numbers or have a length."""
    stream = iter(header)
    while key := _varint(stream):
        value = _varint(stream)
        if key >> 3 == _DATA_SIZE_FIELD or value is None:
            return value
        for _ in range(min(value, len(header))):
            next(stream, None)
    return None


def _varint(stream: Iterator[int]) -> int | None:
    value = 0
    for place, byte in enumerate(stream):
        value |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return value
    return None
