"""The tables of the races."""

import math
from collections.abc import Iterator
from statistics import fmean

from benchmarks.harness.rules import US, Comparison, Race
from benchmarks.harness.standings import Standings, mean
from benchmarks.tables import machine, percent, table

HOW_TO_READ = (
    "Each figure is the mean gap over the seeds, to the best known value or, where none is published, to the best "
    "answer of the race. A referee recomputes every cost. The clock starts once a solver's model is built and its "
    "code is loaded. A peer's final answer counts even if it came late."
)
QUICK_WARNING = "**Quick mode**: one instance of each group and short budgets. It shows that all runs, and no more."
AS_GOOD = 0.005  # per cent


def paragraphs(results: list[tuple[Race, Standings]], picture: str, *, quick: bool) -> Iterator[str]:
    yield "# permqio against its peers"
    if quick:
        yield QUICK_WARNING
    yield f"{HOW_TO_READ} {machine()}."
    yield f"![Gap against time]({picture})"
    for race, standings in results:
        yield f"## {race.title}"
        yield f"{race.selection} Versions: {', '.join(sorted({run.version for run in standings.runs}))}."
        yield (race.summary or _comparisons)(race, standings)
        for group in standings.groups:
            cases = standings.cases(group)
            header = [group, "Threads", "Seeds", "Budget", *(name for _, name in cases), "Mean", "Longest run"]
            yield table(header, _entrant_rows(race, standings, group, cases))
        if settings := sorted({f"- {run.entrant}, {run.case}: {run.setting}" for run in standings.runs if run.setting}):
            yield "\n".join(settings)


def by_family(race: Race, standings: Standings) -> str:
    """For each group, every solver's gap after our budget, and the peers' after their own."""
    (budget,) = race.entrants[0].budgets
    early = list(dict.fromkeys(entrant.name for entrant in race.entrants if entrant.name == US or entrant.earlier))
    peers = list(dict.fromkeys(entrant.name for entrant in race.entrants[1:]))
    rows = []
    for group in standings.groups:
        longest = max(entrant.budgets[-1] for entrant in race.entrants_in(group))
        soon = [_mean_of_plans(standings.pooled(name, budget, group)) for name in early]
        last = [_mean_of_plans(standings.pooled(name, longest, group)) for name in peers]
        rows.append([group, len(standings.cases(group)), *soon, _amount(longest, race), *last])
    header = ["Family", "Instances", *(f"{name}, {_amount(budget, race)}" for name in early), "Peers' time", *peers]
    overruns = [
        f"{name} {max(run.spent - run.budget for run in standings.runs if run.entrant == name):+.2f} s"
        for name in dict.fromkeys(run.entrant for run in standings.runs)
    ]
    return f"{table(header, rows)}\n\nThe longest run against its limit: {', '.join(overruns)}."


def our_spread(race: Race, standings: Standings) -> str:
    """For each group, our mean and worst gap."""
    (budget,) = race.entrants[0].budgets
    rows = []
    for group in standings.groups:
        gaps = standings.pooled(US, budget, group)
        figures = _mean_of_plans(gaps), _mean_of_plans([max(gaps)]), sum(gap < AS_GOOD for gap in gaps)
        rows.append([group, len(standings.cases(group)), len(gaps), *figures])
    header = ["Family", "Instances", "Runs", f"Mean gap, {_amount(budget, race)}", "Worst", f"Runs within {AS_GOOD}%"]
    return table(header, rows)


def against_peer(race: Race, standings: Standings) -> str:
    """For each group, how much dearer our runs are than the one run of a peer."""
    ours, peer = race.entrants
    theirs = {run.case: run.cost() for run in standings.runs if run.entrant == peer.name}
    rows = []
    for group in standings.groups:
        runs = [run for run in standings.runs if (run.entrant, run.group) == (US, group) and run.case in theirs]
        if excess := [100 * (run.cost() / theirs[run.case] - 1) for run in runs]:
            figures = (f"{figure:+.2f}%" for figure in (fmean(excess), min(excess), max(excess)))
            rows.append([group, len(excess), *figures, sum(each > 1 for each in excess)])
    title = f"{_amount(ours.budgets[0], race)} against {peer.name}'s {_amount(peer.budgets[0], race)}"
    return table(["Fleet", "Runs", title, "Best", "Worst", "Runs over +1%"], rows)


def by_energy(race: Race, standings: Standings) -> str:
    sides = [standings.gaps(entrant.name, entrant.budgets[-1], None) for entrant in race.entrants]
    rows = [
        [case[1], f"{energy:,.0f}", *(_mean_of_plans(gaps.get(case, [])) for gaps in sides)]
        for case, energy in standings.references.items()
    ]
    means = [_mean_of_plans(standings.pooled(entrant.name, entrant.budgets[-1], None)) for entrant in race.entrants]
    names = [f"{entrant.name}, {_amount(entrant.budgets[-1], race)}" for entrant in race.entrants]
    return table(["Instance", "Shortest plan's energy", *names], [*rows, ["Mean", "", *means]])


def by_day(race: Race, standings: Standings) -> str:
    """The stops served and the cost, of us and of one peer."""
    ours, peer = race.entrants
    rows, differences = [], []
    for _, day in standings.references:
        sides = [[run for run in standings.runs if (run.entrant, run.case) == (e.name, day)] for e in race.entrants]
        if all(sides):
            served = [fmean(run.served for run in runs) for runs in sides]
            costs = [fmean(run.cost() for run in runs) for runs in sides]
            differences.append(100 * (costs[0] / costs[1] - 1) if math.isfinite(costs[1]) else math.nan)
            rows.append([day, *(f"{figure:,.1f}" for figure in served + costs), f"{differences[-1]:+.2f}%"])
    if not rows:
        return "No day has been run by both sides."
    budgets = f"Cost, {_amount(ours.budgets[0], race)}", f"{peer.name}, {_amount(peer.budgets[0], race)}"
    header = ["Day", "Served", f"{peer.name} served", *budgets, "Difference"]
    return f"{table(header, rows)}\n\nMean difference: {fmean(differences):+.2f}%."


def _mean_of_plans(gaps: list[float]) -> str:
    """The mean over the runs that have a plan, and how many those are if not all."""
    finite = [gap for gap in gaps if math.isfinite(gap)]
    if not finite:
        return "no plan" if gaps else "–"
    return f"{fmean(finite):z.2f}%" + (f" ({len(finite)} of {len(gaps)})" if len(finite) < len(gaps) else "")


def _comparisons(race: Race, standings: Standings) -> str:
    rows = [_comparison_row(race, comparison, standings) for comparison in race.comparisons]
    return table(["Work", "Peer", "Our budget", "Our gap", "Its budget", "Its gap", "Behind on", "Remarks"], rows)


def _entrant_rows(race: Race, standings: Standings, group: str, cases: list[tuple[str, str]]) -> Iterator[list[object]]:
    for entrant in race.entrants_in(group):
        for budget in entrant.earlier + entrant.budgets:
            if runs := standings.runs_for(entrant.name, budget, group):
                gaps = standings.gaps(entrant.name, budget, group)
                yield [
                    entrant.name,
                    runs[0].threads,
                    len({run.seed for run in runs}),
                    _amount(budget, race),
                    *(percent(fmean(gaps[case])) if case in gaps else "not run" for case in cases),
                    percent(mean(gaps.values())),
                    _amount(round(max(run.spent for run in runs), 3), race) if budget in entrant.budgets else "",
                ]


def _comparison_row(race: Race, comparison: Comparison, standings: Standings) -> list[str]:
    names = comparison.group or race.title, comparison.peer
    ours, theirs = _amount(comparison.ours, race), _amount(comparison.theirs, race)
    outcome = standings.outcome(comparison)
    if outcome is None:
        return [*names, ours, "", theirs, "", "", "not run"]
    remarks = ["we overran our limit"] if outcome.late else []
    if outcome.unanswered:
        remarks.append(f"it had no answer on {', '.join(outcome.unanswered)}")
    figures = ours, percent(outcome.ours), theirs, percent(outcome.theirs)
    return [*names, *figures, ", ".join(outcome.behind_on), "; ".join(remarks)]


def _amount(budget: float, race: Race) -> str:
    return f"{budget:,g} {race.unit}"
