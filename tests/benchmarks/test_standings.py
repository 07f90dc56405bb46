"""A race's gaps follow from its runs, and no loss is hidden."""

from benchmarks.fleets.races import RACES
from benchmarks.harness import report, runs
from benchmarks.harness.rules import US, Comparison
from benchmarks.harness.standings import Standings


def run(entrant, case, log, budget=10, spent=10, seed=0, group="group"):
    return runs.Run("race", entrant, group, case, seed, budget, reference=100, spent=spent, log=log)


def outcome(ours, theirs):
    """Each side is given as final costs by instance, where the best known cost is 100."""
    sides = {US: ours, "peer": theirs}
    finished = [
        run(entrant, case, [(5, cost)] if cost else [])
        for entrant, side in sides.items()
        for case, costs in side.items()
        for cost in costs
    ]
    return Standings(finished).outcome(Comparison("peer", 10, 10))


def test_a_better_mean_does_not_hide_a_worse_instance_and_a_tie_is_no_loss():
    ours = {"a": [100, 100], "b": [103, 105], "c": [102, 102]}
    result = outcome(ours, {"a": [104, 106], "b": [102, 102], "c": [101, 103]})
    assert (result.ours, result.theirs, result.behind_on, result.late) == (2, 3, ["b"], False)


def test_a_missing_answer_does_not_hide_a_loss_elsewhere():
    result = outcome({"a": [100], "b": [105]}, {"a": [None], "b": [101]})
    assert (result.ours, result.theirs, result.behind_on, result.unanswered) == (5, 1, ["b"], ["a"])


def test_an_earlier_reading_comes_from_the_log_and_the_last_counts_even_if_late():
    standings = Standings([run("peer", "a", [(0.5, 110), (3, 105), (12, 101)], spent=12)])
    assert standings.gaps("peer", 1, None) == {("group", "a"): [10]}
    assert standings.gaps("peer", 10, None) == {("group", "a"): [1]}


def test_our_overrun_is_pointed_out():
    standings = Standings([run(US, "a", [(2, 100)], budget=1, spent=2), run("peer", "a", [(1, 110)])])
    assert standings.outcome(Comparison("peer", 1, 10)).late


def test_running_one_side_again_replaces_its_run_and_keeps_the_other(tmp_path):
    path = tmp_path / "runs.jsonl"
    for entrant, cost in (US, 100), ("peer", 110), (US, 120):
        runs.append(path, run(entrant, "a", [(1, cost)]))
    assert sorted((kept.entrant, kept.cost()) for kept in runs.load(path)) == [("peer", 110), (US, 120)]


def test_a_run_without_a_plan_is_counted_and_left_out_of_the_mean():
    kept = [run(US, "a", log, seed=seed) for seed, log in enumerate([[(1, 101)], [(1, 103)], []])]
    assert "2.00% (2 of 3)" in report.our_spread(RACES["gaps"], Standings(kept))


def test_a_family_shows_each_peer_after_our_time_and_after_its_own():
    kept = [
        run(US, "a", [(1, 101)], budget=1, group="sop"),
        run("OR-Tools", "a", [(0.9, 120), (4, 105)], budget=5, group="sop"),
    ]
    row = report.by_family(RACES["fleets"], Standings(kept)).splitlines()[2]
    assert [cell.strip() for cell in row.split("|")[1:-1]] == [
        "sop",
        "1",
        "1.00%",
        "–",
        "20.00%",
        "5 s",
        "–",
        "5.00%",
        "–",
    ]
