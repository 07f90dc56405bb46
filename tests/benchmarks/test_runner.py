"""A race keeps each refereed run, ends a peer that hangs, and refuses a false claim."""

import pytest

from benchmarks.harness import command, runs
from benchmarks.harness.rules import Case, Entrant, Race
from tests.benchmarks.fake_solvers import line


def race(folder, function, *options, grace=60):
    peer = Entrant("peer", "numpy", f"tests.benchmarks.fake_solvers:{function}", (10,), earlier=(2,), seeds=(1, 2))
    races = {"line": Race("Line", "", lambda _: [Case("g", "a", line, 6)], (peer,), unit="evaluations", grace=grace)}
    arguments = command.argument_parser("", races).parse_args([str(folder), "--output", str(folder), *options])
    command.main("line", races, arguments)
    return runs.load(folder / "runs.jsonl")


def test_runs_are_kept_and_made_again_unless_resumed(tmp_path):
    assert [(run.cost(2), run.cost()) for run in race(tmp_path, "improve")] == [(8, 6), (8, 6)]
    assert "33.333%" in (tmp_path / "line.md").read_text()
    assert len(race(tmp_path, "boast", "--resume")) == 2
    with pytest.raises(SystemExit, match=r"claims 5 on a, but its answer costs 6"):
        race(tmp_path, "boast")


def test_a_peer_that_hangs_has_no_answer_and_its_next_run_is_made(tmp_path):
    hung, following = race(tmp_path, "hang_on_seed_one", grace=8)
    assert (hung.log, hung.setting, following.cost()) == ([], "ended after 8 s", 6)
