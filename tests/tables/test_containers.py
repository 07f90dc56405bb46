"""Files as rows of cells: what each format means, and where its limits are."""

import io
import zipfile

import openpyxl
import pytest

from permqio.errors import InputError
from permqio.tables.containers import table, workbooks
from permqio.tables.containers.table import read_tables


def rows(content):
    return [[(row.number, row.cells) for row in each.rows] for each in read_tables(content, None, "The file")]


def with_strays(sheets, corner):
    book = openpyxl.Workbook()
    book.active["A1"] = "id"
    for number in range(sheets):
        book.create_sheet(f"Old {number}")[corner] = "stray"
    book.save(content := io.BytesIO())
    return content.getvalue()


def kml(mode):
    point = f"<Point>{mode and f'<altitudeMode>{mode}</altitudeMode>'}<coordinates>6,50,120</coordinates></Point>"
    return f"<kml><Placemark>{point}</Placemark></kml>".encode()


def test_the_limit_on_cells_is_the_whole_workbooks():
    with pytest.raises(InputError, match=r"'Old 0', and the limit is 20,000,000 cells for all sheets") as error:
        rows(with_strays(6, "ALL19000"))
    assert error.value.code == "too_large"


def test_empty_rows_cost_no_work(monkeypatch):
    seen, cell = [], table._cell
    monkeypatch.setattr(table, "_cell", lambda value: seen.append(value) or cell(value))
    monkeypatch.setattr(workbooks, "MAX_CELLS", 30_001)
    assert rows(with_strays(2, "C5000")) == [[(1, ["id"])], *[[(5000, ["", "", "stray"])]] * 2]
    assert len(seen) == 7


@pytest.mark.parametrize("mode", ["absolute", "relativeToGround", "clampToGround", "relativeToSeaFloor", ""])
def test_only_an_absolute_height_is_an_elevation(mode):
    (((_, header), (_, cells)),) = rows(kml(mode))
    assert dict(zip(header, cells, strict=True)).get("elevation") == ("120" if mode == "absolute" else None)


def test_the_name_inside_a_kmz_may_be_in_capitals():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("DOC.KML", kml(""))
    assert rows(content.getvalue()) == [[(0, ["longitude", "latitude"]), (1, ["6", "50"])]]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("words", ["note ", "a line\n"])
def test_a_huge_cell_is_refused_by_the_true_limit(delimiter, words):
    with pytest.raises(InputError, match="row 3: a cell is over the limit of 131,072 characters"):
        rows(f'id,note\nA,x\nB,"{words * 40_000}"\n'.replace(",", delimiter).encode())
    assert rows(f'id,note\nB,"{"n" * 40_000}"\n'.replace(",", delimiter).encode())[0][1] == (2, ["B", "n" * 40_000])
