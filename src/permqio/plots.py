"""How a search went, in pictures: the best cost over time, and what its method reports."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

from permqio.arrays import Array


@dataclass(frozen=True)
class Course:
    """What is drawn of a course."""

    method: str
    step: str
    cost: float
    seconds: float
    history: Any
    diagnostics: dict[str, Array]


Panel = Callable[[Axes, Course], None]

PANEL_INCHES = (4.2, 3.2)
MOST_COLUMNS = 3


def plot_course(course: Course) -> Figure:
    """The figure needs no display. Show it in a notebook, or call its `savefig`."""
    # A run that ends within its first round has nothing of its method's to show.
    reported = any(values.any() for values in course.diagnostics.values())
    panels: list[Panel] = [_best_cost, *(_PANELS.get(course.method, []) if reported else [])]
    rows = -(-len(panels) // MOST_COLUMNS)
    columns = -(-len(panels) // rows)
    figure = Figure(figsize=(PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows), layout="constrained")
    for place, panel in enumerate(panels, start=1):
        axes = figure.add_subplot(rows, columns, place)
        axes.grid(alpha=0.25)
        panel(axes, course)
    method = course.method if course.method == "exact" else f"{course.method.upper()}, {course.step} step"
    figure.suptitle(f"{method}: cost {course.cost:,.8g}")
    return figure


def _best_cost(axes: Axes, course: Course) -> None:
    seconds, costs = np.append(course.history.seconds, course.seconds), np.append(course.history.cost, course.cost)
    # The first cost is a random order's. Left in view, it would flatten all that follows.
    first = 1 if len(course.history) > 2 else 0
    axes.step(seconds[first:], costs[first:], where="post", marker=".", markevery=slice(0, -1))
    axes.set(title="Best cost", xlabel="seconds", xlim=(0, None))


def _from_hot_to_cold(axes: Axes, label: str) -> None:
    axes.set(xscale="log", xlabel=label)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1, 0.4)))
    axes.invert_xaxis()


def _as_it_cools(title: str, names: list[str], axes: Axes, course: Course) -> None:
    """Some of the diagnostics against the temperature, or against the ratio that is SSMC's stand-in for one."""
    schedule, label = ("ratio", "a / b") if course.method == "ssmc" else ("temperature", "temperature")
    for name, style in zip(names, ("-", "--"), strict=False):
        axes.plot(course.diagnostics[schedule], course.diagnostics[name], style, label=name.replace("_", " "))
    axes.set_title(title)
    _from_hot_to_cold(axes, label)
    if len(names) > 1:
        axes.legend(frameon=False)


def _population(axes: Axes, course: Course) -> None:
    _as_it_cools("Population", ["population"], axes, course)
    axes.set_ylim(0, 1.15 * course.diagnostics["population"].max())


def _families(axes: Axes, course: Course) -> None:
    _as_it_cools("Surviving families", ["families"], axes, course)
    axes.set_yscale("log")
    axes.set_ylim(0.8, 1.3 * course.diagnostics["population"].max())
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(LogFormatter())


def _energies(axes: Axes, course: Course) -> None:
    """The free energy is known only if the replicas began as a uniform sample."""
    if np.isfinite(course.diagnostics["free_energy"]).any():
        _as_it_cools("Mean energy and free energy", ["mean_energy", "free_energy"], axes, course)
    else:
        _as_it_cools("Mean energy", ["mean_energy"], axes, course)


def _as_it_breeds(title: str, names: list[str], axes: Axes, course: Course) -> None:
    for name in names:
        axes.plot(course.diagnostics["generation"], course.diagnostics[name], label=name.replace("_", " "))
    axes.set(title=title, xlabel="generation")
    if len(names) > 1:
        axes.legend(frameon=False)


def _variety(axes: Axes, course: Course) -> None:
    _as_it_breeds("Distance between members", ["distance"], axes, course)
    axes.set_ylim(0, None)


def _swap_rates(axes: Axes, course: Course) -> None:
    ladder = course.diagnostics["temperature"]
    axes.plot(np.sqrt(ladder[:-1] * ladder[1:]), course.diagnostics["swap_rate"], marker="o")
    axes.set(title="Swap rate of each gap", ylim=(0, 1.05))
    _from_hot_to_cold(axes, "temperature")


def _round_trips(axes: Axes, course: Course) -> None:
    found = course.diagnostics
    axes.plot(found["temperature"], found["from_hot"], marker="o")
    title = f"{int(found['round_trips']):,} round trips in {int(found['rounds']):,} rounds"
    axes.set(title=title, ylabel="share from the hot end", ylim=(-0.05, 1.05))
    _from_hot_to_cold(axes, "temperature")


_PANELS: dict[str, list[Panel]] = {
    "pt": [_swap_rates, _round_trips],
    "pa": [_energies, _population, _families],
    "ssmc": [partial(_as_it_cools, "Threshold and mean energy", ["threshold", "mean_energy"]), _population],
    "memetic": [partial(_as_it_breeds, "Mean and least energy", ["mean_energy", "least_energy"]), _variety],
    "guided": [
        partial(_as_it_cools, "Mean energy", ["mean_energy"]),
        partial(_as_it_cools, "Share of moves passed over", ["passed_over"]),
    ],
    "sa": [partial(_as_it_cools, "Mean energy", ["mean_energy"])],
}
