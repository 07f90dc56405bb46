"""The tables of a race."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks.race.rules import Claim, Race
from benchmarks.race.standings import Standings, mean
from benchmarks.tables import percent, table, verdict

HOW_TO_READ = (
    "Each figure is the mean gap over the seeds, to the best known value or, where none is published, to the best "
    "answer of the race. A referee recomputes every cost. The clock starts once a solver's model is built and its "
    "code is loaded, and a run may stop at a proved optimum. A peer's final answer counts even if it came late."
)


def targets(results: list[tuple[Race, Standings]]) -> str:
    rows = [_target_row(race, claim, standings) for race, standings in results for claim in race.claims]
    return table(["Work", "Peer", "Target", "Our gap", "Its gap", "Short of it on", "Verdict"], rows)


def details(race: Race, standings: Standings) -> Iterator[str]:
    yield f"## {race.title}"
    yield f"{race.selection} Versions: {', '.join(sorted({run.version for run in standings.runs}))}."
    for group in standings.groups:
        cases = [key for key in standings.references if key[0] == group]
        header = [group, "Threads", "Seeds", "Budget", *(name for _, name in cases), "Mean", "Longest run"]
        yield table(header, _entrant_rows(race, standings, group, cases))
    if settings := sorted({f"- {run.entrant}, {run.case}: {run.setting}" for run in standings.runs if run.setting}):
        yield "\n".join(settings)


def _entrant_rows(race: Race, standings: Standings, group: str, cases: list[tuple[str, str]]) -> Iterator[list[object]]:
    for entrant in race.entrants:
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


def _target_row(race: Race, claim: Claim, standings: Standings) -> list[str]:
    relation = {None: "better than", 0: "no worse than"}.get(claim.margin, f"within {claim.margin}% of")
    target = f"our {_amount(claim.ours, race)} {relation} its {_amount(claim.theirs, race)}, on {claim.over}"
    work = claim.group or race.title
    outcome = standings.outcome(claim)
    if outcome is None:
        return [work, claim.peer, target, "", "", "", "not run"]
    remarks = [verdict(outcome.met)]
    if outcome.late:
        remarks.append("we overran our limit")
    if outcome.unanswered:
        remarks.append(f"it had no answer on {', '.join(outcome.unanswered)}")
    gaps = percent(outcome.ours), percent(outcome.theirs)
    return [work, claim.peer, target, *gaps, ", ".join(outcome.short_on), "; ".join(remarks)]


def _amount(budget: float, race: Race) -> str:
    return f"{budget:,g} {race.unit}"
