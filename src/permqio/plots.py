"""How a search went, in pictures: the best cost over time, and what its method reports."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

from permqio.result import Result

Panel = Callable[[Axes, Result], None]

PANEL_INCHES = (4.2, 3.2)
MOST_COLUMNS = 3


def plot_result(result: Result) -> Figure:
    """The figure needs no display. Show it in a notebook, or call its `savefig`."""
    # A run that ends within its first round has nothing of its method's to show.
    reported = any(values.any() for values in result.diagnostics.values())
    panels: list[Panel] = [_best_cost, *(_PANELS.get(result.method, []) if reported else [])]
    rows = -(-len(panels) // MOST_COLUMNS)
    columns = -(-len(panels) // rows)
    figure = Figure(figsize=(PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows), layout="constrained")
    for place, panel in enumerate(panels, start=1):
        axes = figure.add_subplot(rows, columns, place)
        axes.grid(alpha=0.25)
        panel(axes, result)
    method = result.method if result.method == "exact" else f"{result.method.upper()}, {result.step} step"
    figure.suptitle(f"{method}: cost {result.cost:,.8g}")
    return figure


def _best_cost(axes: Axes, result: Result) -> None:
    seconds, costs = np.append(result.history.seconds, result.seconds), np.append(result.history.cost, result.cost)
    # The first cost is a random order's. Left in view, it would flatten all that follows.
    first = 1 if len(result.history) > 2 else 0
    axes.step(seconds[first:], costs[first:], where="post", marker=".", markevery=slice(0, -1))
    axes.set(title="Best cost", xlabel="seconds", xlim=(0, None))


def _from_hot_to_cold(axes: Axes, label: str) -> None:
    axes.set(xscale="log", xlabel=label)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1, 0.4)))
    axes.invert_xaxis()


def _as_it_cools(title: str, names: list[str], axes: Axes, result: Result) -> None:
    """Some of the diagnostics against the temperature, or against the ratio that is SSMC's stand-in for one."""
    schedule, label = ("ratio", "a / b") if result.method == "ssmc" else ("temperature", "temperature")
    for name, style in zip(names, ("-", "--"), strict=False):
        axes.plot(result.diagnostics[schedule], result.diagnostics[name], style, label=name.replace("_", " "))
    axes.set_title(title)
    _from_hot_to_cold(axes, label)
    if len(names) > 1:
        axes.legend(frameon=False)


def _population(axes: Axes, result: Result) -> None:
    _as_it_cools("Population", ["population"], axes, result)
    axes.set_ylim(0, 1.15 * result.diagnostics["population"].max())


def _families(axes: Axes, result: Result) -> None:
    _as_it_cools("Surviving families", ["families"], axes, result)
    axes.set_yscale("log")
    axes.set_ylim(0.8, 1.3 * result.diagnostics["population"].max())
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(LogFormatter())


def _energies(axes: Axes, result: Result) -> None:
    """The free energy is known only if the replicas began as a uniform sample."""
    if np.isfinite(result.diagnostics["free_energy"]).any():
        _as_it_cools("Mean energy and free energy", ["mean_energy", "free_energy"], axes, result)
    else:
        _as_it_cools("Mean energy", ["mean_energy"], axes, result)


def _swap_rates(axes: Axes, result: Result) -> None:
    ladder = result.diagnostics["temperature"]
    axes.plot(np.sqrt(ladder[:-1] * ladder[1:]), result.diagnostics["swap_rate"], marker="o")
    axes.set(title="Swap rate of each gap", ylim=(0, 1.05))
    _from_hot_to_cold(axes, "temperature")


def _round_trips(axes: Axes, result: Result) -> None:
    found = result.diagnostics
    axes.plot(found["temperature"], found["from_hot"], marker="o")
    title = f"{int(found['round_trips']):,} round trips in {int(found['rounds']):,} rounds"
    axes.set(title=title, ylabel="share from the hot end", ylim=(-0.05, 1.05))
    _from_hot_to_cold(axes, "temperature")


_PANELS: dict[str, list[Panel]] = {
    "pt": [_swap_rates, _round_trips],
    "pa": [_energies, _population, _families],
    "ssmc": [partial(_as_it_cools, "Threshold and mean energy", ["threshold", "mean_energy"]), _population],
    "sa": [partial(_as_it_cools, "Mean energy", ["mean_energy"])],
}
