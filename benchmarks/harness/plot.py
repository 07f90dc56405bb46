"""The picture of the races: gap against time, a panel for each group of instances."""

import math
from pathlib import Path
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from benchmarks.harness.rules import Race
from benchmarks.harness.standings import Standings, mean

COLUMNS = 3
# The gap axis is linear below this many per cent, so that it can show 0.
LINEAR_BELOW = 0.1


def draw(results: list[tuple[Race, Standings]], path: Path) -> None:
    panels = [(race, standings, group) for race, standings in results for group in standings.groups]
    columns, rows = min(COLUMNS, len(panels)), math.ceil(len(panels) / COLUMNS)
    figure = Figure(figsize=(4.4 * columns, 3.3 * rows), layout="constrained")
    for place, panel in enumerate(panels, start=1):
        _draw_panel(figure.add_subplot(rows, columns, place), *panel)
    figure.savefig(path, dpi=110)


def _draw_panel(axes: Axes, race: Race, standings: Standings, group: str) -> None:
    """A line is read from the logs of single runs, and each dot is a set of runs of its own."""
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=LINEAR_BELOW, linscale=0.5)
    for number, entrant in enumerate(race.entrants_in(group)):
        runs = standings.runs_for(entrant.name, entrant.budgets[-1], group)
        if not runs:
            continue
        style = {"color": f"C{number}", "label": entrant.name, "marker": "o", "clip_on": False}
        if entrant.earlier:
            spent = np.geomspace(runs[0].budget / 100, max(runs[0].budget, *(run.spent for run in runs)), 200)
            gaps = [fmean(standings.gap(run, moment) for run in runs) for moment in spent]
            axes.step(spent, gaps, where="post", markevery=[-1], **style)
        else:
            longest = [max(run.spent for run in standings.runs_for(entrant.name, b, group)) for b in entrant.budgets]
            gaps = [mean(standings.gaps(entrant.name, budget, group).values()) for budget in entrant.budgets]
            axes.plot(np.maximum(longest, entrant.budgets), gaps, linestyle=":", **style)
    axes.set_title(f"{race.title}: {group}" if race.summary else group)
    axes.set(xlabel="seconds" if race.unit == "s" else race.unit, ylabel="mean gap")
    axes.set_ylim(min(0, axes.dataLim.y0), 2 * max(LINEAR_BELOW, axes.dataLim.y1))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}%"))
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
