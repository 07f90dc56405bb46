"""A fleet's plan on a map, or, where the file has no coordinates, along the time."""

from matplotlib.axes import Axes

from permqio.formats.fleets.solutions import FleetAnswer
from permqio.formats.problem_file import ProblemFile
from permqio.problems import Fleet
from permqio.problems.fleets.drawing import draw_map, draw_times


def draw_plan(axes: Axes, instance: ProblemFile, answer: FleetAnswer) -> None:
    assert isinstance(instance.problem, Fleet)
    if instance.positions is not None:
        draw_map(axes, answer.plan, instance.positions, instance.problem.depots, answer.missed)
        return
    draw_times(axes, answer.plan)
    if instance.kind == "sop":
        axes.set_xlabel("cost so far")
