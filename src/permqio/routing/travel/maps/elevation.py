"""Heights of the ground, from SRTM's .hgt files and from GeoTIFF."""

import hashlib
import itertools
import math
import os
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from permqio.arrays import Array, Floats
from permqio.errors import InputError
from permqio.routing.model.stops import RANGES

_HGT_NAME = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)", re.IGNORECASE)
_HGT_SIDES = {2 * side**2: side for side in (1201, 3601)}  # By the file's size.
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_PIXEL_SCALE, _TIE_POINT, _GEO_KEYS, _NO_DATA = 33550, 33922, 34735, 42113  # TIFF tags.
_MODEL_TYPE, _GEOGRAPHIC, _RASTER_TYPE, _PIXEL_IS_POINT = 1024, 2, 1025, 2  # GeoTIFF's keys, each with a value.
_TO_CONVERT = "`gdalwarp -t_srs EPSG:4326 -ot Float32` converts it."


@dataclass(frozen=True)
class _Tile:
    first: tuple[float, float]  # Latitude and longitude of the north-western sample.
    spacing: tuple[float, float]
    shape: tuple[int, int]
    read: Callable[[], Array]
    void: float = math.nan

    def heights(self, positions: Floats) -> Floats:
        """Bilinear among the samples that are not void. Copernicus' tiles end one sample short of the next."""
        cells, last = (positions - self.first) / self.spacing, np.array(self.shape) - 1
        heights, inside = np.full(len(positions), np.nan), ((cells > -1) & (cells < last + 1)).all(axis=1)
        if not inside.any():
            return heights
        cells, samples = np.clip(cells[inside], 0, last), self.read()
        least, most = RANGES["elevation_m"]
        total, weight = np.zeros((2, len(cells)))
        for corner in itertools.product((0, 1), repeat=2):
            neighbours = np.floor(cells).astype(int) + corner
            values = samples[tuple(np.minimum(neighbours, last).T)]
            is_known = (least <= values) & (values <= most) & (values != self.void)
            share = (1 - np.abs(cells - neighbours)).prod(axis=1) * is_known
            total += share * np.where(is_known, values, 0)
            weight += share
        heights[inside] = np.divide(total, weight, out=np.full(len(cells), np.nan), where=weight > 0)
        return heights


class Terrain:
    """Some files of heights. Where they overlap, the first counts. `digest` is of their content and their places."""

    def __init__(self, paths: Sequence[str | os.PathLike[str]]) -> None:
        self._tiles, digest = [], hashlib.sha256()
        for path in map(Path, paths):
            try:
                with path.open("rb") as file:
                    tile = _geotiff(path) if file.read(4) in _TIFF_STARTS else _hgt(path)
                    digest.update(hashlib.file_digest(file, "sha256").digest() + repr(tile.first).encode())
            except OSError as error:
                raise _error(path, f"cannot be read: {error.strerror or error}.") from None
            self._tiles.append(tile)
        self.digest = digest.hexdigest()

    def __bool__(self) -> bool:
        return bool(self._tiles)

    def heights(self, positions: Floats) -> Floats:
        """Metres above the sea, or NaN where no file says."""
        heights = np.full(len(positions), np.nan)
        for tile in self._tiles:
            unknown = np.isnan(heights)
            heights[unknown] = tile.heights(positions[unknown])
        return heights


def _hgt(path: Path) -> _Tile:
    size = path.stat().st_size
    if size not in _HGT_SIDES:
        if path.suffix.lower() == ".hgt":
            raise _error(path, f"has {size:,} bytes, which is not 1201² or 3601² heights. It may be cut short.")
        raise _error(path, "is neither SRTM's .hgt nor GeoTIFF. If it is an archive, unpack it.")
    if (name := _HGT_NAME.search(path.name)) is None:
        raise _error(path, "must keep a name like N42E001.hgt, which alone says where it lies.")
    south = int(name[2]) * (1 if name[1] in "Nn" else -1)
    west = int(name[4]) * (1 if name[3] in "Ee" else -1)
    side = _HGT_SIDES[size]
    step = 1 / (side - 1)
    return _Tile((south + 1, west), (-step, step), (side, side), lambda: np.fromfile(path, ">i2").reshape(side, side))


def _geotiff(path: Path) -> _Tile:
    from PIL import Image, TiffImagePlugin

    def opened() -> TiffImagePlugin.TiffImageFile:
        try:
            with warnings.catch_warnings(action="ignore"):  # Of damage, which is an error below.
                return TiffImagePlugin.TiffImageFile(path)
        except (SyntaxError, ValueError):
            raise _error(path, f"is damaged, or a kind of TIFF that cannot be read. If whole, {_TO_CONVERT}") from None

    def read() -> Array:
        try:
            with opened() as image, warnings.catch_warnings(action="ignore"):
                return np.asarray(image)
        except Image.DecompressionBombError:
            raise _error(path, "has too many samples. Cut it to the region, or give it as several tiles.") from None
        except (OSError, ValueError) as error:
            raise _error(path, f"is cut short or damaged ({error}). Download it again.") from None

    with opened() as image:
        tags, shape, bands = dict(image.tag_v2), (image.height, image.width), image.getbands()
        is_misread = image.tag_v2.prefix == b"MM" and image.info["compression"] != "raw"  # Pillow swaps it twice.
    if is_misread:
        raise _error(path, f"is compressed and big-endian, which cannot be read. {_TO_CONVERT}")
    directory = tags.get(_GEO_KEYS, ())
    keys = dict(zip(directory[4::4], directory[7::4], strict=False))
    if bands not in (("F",), ("I",), ("L",)):
        raise _error(path, "is a picture, and not one band of heights.")
    if keys.get(_MODEL_TYPE) != _GEOGRAPHIC or _PIXEL_SCALE not in tags or _TIE_POINT not in tags:
        raise _error(path, f"is not on a grid of latitude and longitude. {_TO_CONVERT}")
    (width, height, *_), (column, row, _, longitude, latitude, *_) = tags[_PIXEL_SCALE], tags[_TIE_POINT]
    centre = 0 if keys.get(_RASTER_TYPE) == _PIXEL_IS_POINT else 0.5
    first = latitude - (centre - row) * height, longitude + (centre - column) * width
    return _Tile(first, (-height, width), shape, read, float(tags.get(_NO_DATA, "nan")))


def _error(path: Path, fault: str) -> InputError:
    return InputError(f"The elevation file {path} {fault}", code="bad_elevation", source=str(path))
