"""`permqio paper` writes rows that can be checked, draws them, keeps them on Ctrl-C, and refuses bad flags at once."""

import csv
import itertools

import numpy as np
import pytest

from permqio.cli import main
from permqio.study import experiments, geometric, instances


def paper(*arguments):
    with pytest.raises(SystemExit) as end:
        main(["paper", *map(str, arguments)])
    return end.value.code


def read(folder):
    with (folder / "results.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.fixture
def small(monkeypatch):
    """Short budgets, and no exact values beyond five stops."""
    for name, (step, queries) in experiments.DELIVERY_SETTINGS.items():
        monkeypatch.setitem(experiments.DELIVERY_SETTINGS, name, (step, queries // 100))
    monkeypatch.setattr(experiments, "MOST_EXACT_STOPS", 5)
    return "--instances", 1, "--seconds", 0.005, "--workers", 1


def test_the_table_and_the_figures_are_written(small, tmp_path, capsys):
    folder = tmp_path / "new" / "study"
    assert paper("--sizes", "6,4", 5, *small, "-o", folder) == 0

    rows = read(folder)
    for name, problem in (("geometric", geometric(5, 0)), ("tour", instances.tour(5, 0))):
        least = min(problem.cost([0, *order]) for order in itertools.permutations(range(1, 6)))
        runs = [row for row in rows if (row["generator"], row["stops"], row["valid"]) == (name, "5", "True")]
        costs, errors = ([float(row[column]) for row in runs] for column in ("cost", "error"))
        assert len(runs) >= 4
        assert errors == pytest.approx(np.array(costs) / least - 1, abs=1e-9)
    adjacent = [row for row in rows if row["experiment"] == "adjacent"]
    assert len(adjacent) == 3 * 2 * 4
    assert all(int(row["queries"]) == 150 * int(row["stops"]) for row in adjacent)
    assert all((row["error"] == "") == (row["stops"] == "6") for row in adjacent)
    assert {row["cost"] for row in rows if row["valid"] == "False"} == {""}
    pictures = {path.name for path in folder.glob("*.png") if path.read_bytes().startswith(b"\x89PNG")}
    assert pictures == {"adjacent-swaps.png", "default-step.png", "penalty-form.png"}
    assert "Mean error: adjacent, unstructured" in capsys.readouterr().out


def test_ctrl_c_keeps_the_instances_that_were_finished(small, tmp_path, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setitem(instances.GENERATORS, "unstructured", interrupt)

    assert paper("--sizes", 6, *small, "-o", tmp_path) == 130
    assert [row["generator"] for row in read(tmp_path)] == ["geometric"] * 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--sizes", "4,x"], "not 'x'"),
        (["--sizes", 1], "from 2 to 200"),
        (["figures"], "unexpected argument 'figures'"),
        (["--instances", 0], "--instances must be"),
        (["--seconds", 0], "--seconds must be above 0"),
        (["--workers", 0], "--workers must be"),
        (["-o", __file__], "not a folder"),
    ],
)
def test_bad_flags_are_refused_before_anything_is_written(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    assert paper(*arguments) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
