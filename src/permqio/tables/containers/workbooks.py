"""The cells of a workbook, with those that hold an error such as #N/A, which Calamine gives as empty."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from permqio.decoding import File
from permqio.errors import InputError
from permqio.tables.containers.xml_files import parse_xml

MAX_UNPACKED_BYTES = 256 * 2**20
MAX_CELLS = 20_000_000  # Of all sheets, each from A1 to its last row and column, as empty cells take memory too.
NO_VALUE = "#UNCALCULATED"  # Stands for a formula that was saved without its result.

Grid = dict[int, list[object]]  # The rows that are not empty, by their places from 0.
_Faults = Iterator[tuple[str, int, int, str]]  # Sheet, row and column from 0, and the error.

_ZIP_MARK, _XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,4})(\d{1,9})["'][^<>/]*>""")
_MAYBE_FAULTY = re.compile(rb"""\bt=["']e["']|(?:</(?:\w+:)?f>|<f\s[^<>]*/>)(?!<(?:\w+:)?v>[^<])""")
_REFERENCE = re.compile(r"([A-Z]{1,4})(\d{1,9})")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP_MARK, _XLS_MARK))


def packed_kml(file: File) -> bytes | None:
    """The KML inside a KMZ file. None for any other content."""
    if not file.content.startswith(_ZIP_MARK):
        return None
    with _damage(file), _archive(file) as archive:
        return next((archive.read(name) for name in archive.namelist() if name.lower().endswith(".kml")), None)


class _Extents:
    """How far each sheet reaches, as far as is known. Growing past the limit is refused before it costs memory."""

    def __init__(self, file: File) -> None:
        self._file = file
        self._sizes: dict[str, tuple[int, int]] = {}
        self._cells = 0

    def grow(self, name: str, rows: int, columns: int) -> None:
        height, width = self._sizes.get(name, (0, 0))
        self._sizes[name] = max(height, rows), max(width, columns)
        self._cells += math.prod(self._sizes[name]) - height * width
        if self._cells > MAX_CELLS:
            name, (rows, columns) = max(self._sizes.items(), key=lambda item: math.prod(item[1]))
            raise InputError(
                f"{self._file} has a sheet of {rows:,} rows and {columns:,} columns, {name!r}, and the limit is "
                f"{MAX_CELLS:,} cells for all sheets together. Delete any stray cell far from the list.",
                code="too_large",
            )


def read_grids(file: File) -> dict[str, Grid]:
    """Each sheet's cells from column A on."""
    from python_calamine import CalamineWorkbook

    is_zipped, extents = file.content.startswith(_ZIP_MARK), _Extents(file)
    with _damage(file):
        faults = list(_zipped_faults(file, extents)) if is_zipped else []
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        grids: dict[str, Grid] = {}
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            extents.grow(name, *(last + 1 for last in sheet.end or (0, 0)))
            rows = enumerate(sheet.to_python(False))
            grids[name] = {place: list(row) for place, row in rows if row.count("") < len(row)}
        for name, row, column, error in faults if is_zipped else _xls_faults(file.content):
            extents.grow(name, row + 1, column + 1)
            cells = grids[name].setdefault(row, [])
            cells += [""] * (column + 1 - len(cells))
            cells[column] = error
    if not grids:
        raise InputError(f"{file} is a workbook without any sheet.")
    return grids


@contextmanager
def _damage(file: File) -> Iterator[None]:
    from python_calamine import PasswordError

    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError as error:
        raise InputError(f"{file} is protected by a password. Save a copy without one.") from error
    except BaseException as error:  # Damage shows as any error of three libraries, and a panic in Rust is no Exception.
        raise InputError(f"{file} is cut off, damaged or not a spreadsheet ({error}).") from error


def _archive(file: File) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(file.content))
    if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{file} unpacks to {size / 2**20:,.0f} MB, and the limit is {MAX_UNPACKED_BYTES / 2**20:,.0f} MB. "
            "Save the one sheet that is needed, or save it as CSV.",
            code="too_large",
        )
    return archive


def _zipped_faults(file: File, extents: _Extents) -> _Faults:
    with _archive(file) as archive:
        for member in archive.infolist():
            member.file_size += 1  # Only so is a part seen to be longer than it says, and the limit evaded.
            if len(archive.read(member)) == member.file_size:
                raise zlib.error("a part is longer than it says")
        if "content.xml" in archive.namelist():
            yield from _ods_faults(file, archive.read("content.xml"))
        elif "xl/workbook.xml" in archive.namelist():
            links = parse_xml(file, archive.read("xl/_rels/workbook.xml.rels"))
            parts = {link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
            for sheet in parse_xml(file, archive.read("xl/workbook.xml")).iter("sheet"):
                name, xml = sheet.get("name", ""), archive.read(f"xl/{parts[sheet.get('id')]}")
                extents.grow(name, *_xlsx_extent(xml))
                yield from _xlsx_faults(file, name, xml)


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    letters, last_row = {b"A"}, 0
    for filled in _FILLED_CELL.finditer(xml):
        letters.add(filled[1])
        last_row = max(last_row, int(filled[2]))
    return last_row, max(_column_number(column.decode()) for column in letters)


def _xlsx_faults(file: File, name: str, xml: bytes) -> _Faults:
    if not _MAYBE_FAULTY.search(xml):
        return
    row = 0
    for cells in parse_xml(file, xml).iter("row"):
        row, column = int(cells.get("r", row + 1)), 0
        for cell in cells.findall("c"):
            reference = _REFERENCE.fullmatch(cell.get("r", ""))
            column = _column_number(reference[1]) if reference else column + 1
            is_uncalculated = cell.find("f") is not None and not cell.findtext("v") and cell.get("t") != "str"
            if cell.get("t") == "e" or is_uncalculated:
                yield name, row - 1, column - 1, cell.findtext("v") or NO_VALUE


def _ods_faults(file: File, xml: bytes) -> _Faults:
    if b'value-type="error"' not in xml:
        return
    for table in parse_xml(file, xml).iter("table"):
        row = 0
        for cells in table.iter("table-row"):
            column = 0
            for cell in cells:
                if cell.get("value-type") == "error":
                    yield table.get("name", ""), row, column, cell.findtext("p") or "#N/A"
                column += int(cell.get("number-columns-repeated", 1))
            row += int(cells.get("number-rows-repeated", 1))


def _xls_faults(content: bytes) -> _Faults:
    import xlrd

    for sheet in xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True).sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    yield sheet.name, row, column, xlrd.error_text_from_code[sheet.cell_value(row, column)]


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
