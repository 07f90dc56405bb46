"""Programs that read a released version's files keep working, and those files can be planned again."""

import csv
import json
import shlex
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.routing import golden

# How the search went, and sentences for people.
FREE = {"seconds", "evaluations", "method", "stop_reason", "reason", "warnings", "broken_rules", "planned_note", "desc"}
# A given plan that is late was timed as if it left at midnight, and waited for hours at its first stop.
CORRECTED = {"one-van.json.baselines.as_given.hours"}


def assert_holds(new, old, where="the file"):
    """All of `old` is in `new`, which may have further keys."""
    if where in CORRECTED or (where.endswith(".properties.unserved") and new):
        return
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), where
        for key in old.keys() - FREE:
            assert_holds(new[key], old[key], f"{where}.{key}")
        for key in old.keys() & FREE:
            assert type(new[key]) is type(old[key]), f"{where}.{key}"
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for index, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, f"{where}[{index}]")
    else:
        assert new == (pytest.approx(old, rel=1e-9, abs=1e-7) if isinstance(old, float) else old), where


def records(rows):
    """By the title and by the place of each column, as programs go by either."""
    header, *body = rows
    return [{"": dict(enumerate(header))}, *(dict(zip(header, row, strict=True)) for row in body)]


def element(node):
    children = {}
    for child in node:
        children.setdefault(child.tag.partition("}")[2], []).append(element(child))
    return {**node.attrib, **children, "text": (node.text or "").strip()}


def content(path):
    if path.suffix == ".xlsx":
        return records(list(openpyxl.load_workbook(path).worksheets[0].values))
    text = path.read_text("utf-8-sig")
    if path.suffix == ".csv":
        lines = text.splitlines()
        return records(list(csv.reader(lines, delimiter=";" if ";" in lines[0] else ",")))
    return element(ElementTree.fromstring(text)) if path.suffix == ".gpx" else json.loads(text)


@pytest.mark.parametrize("case", golden.CASES)
def test_each_file_holds_what_it_held_when_released(case, tmp_path):
    golden.write(case, tmp_path)
    for extension in golden.formats_of(case):
        name = f"{case}.{extension}"
        assert_holds(content(tmp_path / name), content(golden.OUTPUTS / name), name)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("case", golden.CASES)
def test_a_released_export_is_planned_again_as_it_stands(case, extension, tmp_path):
    _, *flags = shlex.split(golden.CASES[case])
    golden.run([str(golden.OUTPUTS / f"{case}.{extension}"), *flags, f"-o{tmp_path / 'again.json'}"])
    again, first = content(tmp_path / "again.json"), content(golden.OUTPUTS / f"{case}.json")
    orders = [
        {route["name"]: route["order"] for route in plan["routes"]} for plan in (again["baselines"]["as_given"], first)
    ]
    assert orders[0] == orders[1]
    assert_holds(again["totals"], first["totals"])


@pytest.mark.parametrize("new", [{"a": [1.0]}, {"a": [1.0, 2.1]}, {"b": [1.0, 2.0]}])
def test_a_lost_or_changed_value_is_seen(new):
    with pytest.raises(AssertionError):
        assert_holds(new, {"a": [1.0, 2.0]})
