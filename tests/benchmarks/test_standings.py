"""A race's verdicts follow from its runs, and each kind of target can be missed."""

import pytest

from benchmarks.race import runs
from benchmarks.race.rules import US, Claim
from benchmarks.race.standings import Standings


def run(entrant, case, log, budget=10, spent=10):
    return runs.Run(entrant, "1.0", 1, "group", case, 100, 0, budget, spent, "", log)


def outcome(claim, ours, theirs):
    """Each side is given as final costs by instance, where the best known cost is 100."""
    sides = {US: ours, "peer": theirs}
    finished = [
        run(entrant, case, [(5, cost)] if cost else [])
        for entrant, side in sides.items()
        for case, costs in side.items()
        for cost in costs
    ]
    return Standings(finished).outcome(claim)


@pytest.mark.parametrize(
    ("over", "margin", "ours", "met"),
    [
        ("the mean", None, {"a": [100, 100], "b": [103, 103]}, True),
        ("the mean", None, {"a": [102, 102], "b": [102, 102]}, False),
        ("the mean", 0, {"a": [102, 102], "b": [102, 102]}, True),
        ("each instance", 0, {"a": [100, 100], "b": [103, 103]}, False),
        ("each instance", 1, {"a": [100, 100], "b": [103, 103]}, True),
        ("every run", 0, {"a": [100, 102], "b": [100, 100]}, False),
        ("every run", 0, {"a": [100, 101], "b": [100, 100]}, True),
    ],
)
def test_verdicts(over, margin, ours, met):
    assert outcome(Claim("peer", 10, 10, over, margin), ours, {"a": [101, 103], "b": [102, 102]}).met is met


def test_a_missing_answer_does_not_hide_a_loss_elsewhere():
    result = outcome(Claim("peer", 10, 10, "the mean"), {"a": [100], "b": [105]}, {"a": [None], "b": [101]})
    assert (result.met, result.short_on, result.unanswered) == (False, ["b"], ["a"])


def test_an_earlier_reading_comes_from_the_log_and_the_last_counts_even_if_late():
    standings = Standings([run("peer", "a", [(0.5, 110), (3, 105), (12, 101)], spent=12)])
    assert standings.gaps("peer", 1, None) == {("group", "a"): [10]}
    assert standings.gaps("peer", 10, None) == {("group", "a"): [1]}


def test_we_cannot_win_by_overrunning():
    standings = Standings([run(US, "a", [(2, 100)], budget=1, spent=2), run("peer", "a", [(1, 110)])])
    assert not standings.outcome(Claim("peer", 1, 10, "the mean")).met


def test_running_one_side_again_keeps_the_other(tmp_path):
    path = tmp_path / "race.jsonl"
    runs.save(path, [run(US, "a", [(1, 120)]), run("peer", "a", [(1, 110)])])
    runs.save(path, [run(US, "a", [(1, 100)])])
    assert sorted((kept.entrant, kept.cost()) for kept in runs.load(path)) == [("peer", 110), (US, 100)]
