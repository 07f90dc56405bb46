"""The one way from an instance to a solution: find the roads, plan or evaluate each group, and draw the lines."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from typing import TypeVar

from permqio.diagnostics import Diagnostics, log
from permqio.errors import RoutingError
from permqio.routing.model.codes import Objective
from permqio.routing.model.instance import Group, Instance
from permqio.routing.model.routes import Route
from permqio.routing.model.solution import Baseline, Solution
from permqio.routing.planner.budget import SharedBudget
from permqio.routing.planner.delivery_formulation import DeliveryFormulation, is_plain_round
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.explanation import CUT_SHORT, NOT_PLANNED, explain
from permqio.routing.planner.fleet_formulation import FleetFormulation
from permqio.routing.planner.formulation import Formulation
from permqio.routing.planner.leg_costs import Pace
from permqio.routing.planner.parts import Part
from permqio.routing.planner.replanning.day import Day
from permqio.routing.planner.replanning.replanner import evaluate_rest, replan
from permqio.routing.planner.search import GroupSearch
from permqio.routing.planner.subproblem import Subproblem
from permqio.routing.planner.warnings import warn_of_gaps, warn_of_strain
from permqio.routing.travel.source import HasStreets, Monitor, TravelSource
from permqio.search.progress import ShowProgress, showing_progress
from permqio.solving import Options
from permqio.workers.stopping import Cancel, Interruption, call_interruptibly

_T = TypeVar("_T")


def plan(instance: Instance, source: TravelSource, options: Options) -> Solution:
    """Once the roads are known, Ctrl-C and `cancel` end the search and lose nothing. Later groups are not searched."""
    diagnostics = Diagnostics(instance.diagnostics)
    with Interruption(options.get("cancel")) as cancel:
        budget = SharedBudget({**options, "cancel": cancel}, len(instance.groups))
        # All roads come first, so that a fault in the last group does not wait for the searches before it.
        finding = instance, source, diagnostics, options.get("progress", False), cancel
        if instance.now_s is not None:
            days = _with_roads(*finding, Day)
            parts = [replan(day, budget, number, cancel, diagnostics) for number, day in enumerate(days)]
            return _solution(instance, parts, source, diagnostics, cancel, searched=True)
        evaluators = list(map(Evaluator, _with_roads(*finding, Subproblem)))
        is_plain = instance.minimize == Objective.ENERGY and all(map(is_plain_round, instance.groups))
        formulations: list[Formulation] = [
            DeliveryFormulation(each.subproblem, diagnostics) if is_plain else FleetFormulation(each)
            for each in evaluators
        ]
        parts = []
        for number, (evaluator, formulation) in enumerate(zip(evaluators, formulations, strict=True)):
            if len(evaluators) > 1 and not cancel.is_set():
                log.info("Planning %r, route %d of %d.", evaluator.subproblem.name, number + 1, len(evaluators))
            search = GroupSearch(evaluator, formulation, instance.minimize)
            search.run(budget, number, cancel)
            if search.has_failed:  # No order of all the stops keeps to the roads, so some must be left out.
                search = GroupSearch(evaluator, FleetFormulation(evaluator), instance.minimize)
                search.run(budget, number, cancel)
            if not search.is_finished:
                cancel.set()
            best, routes, baselines = search.answer(diagnostics)
            unserved = list(explain(evaluator, best, None if search.is_finished else CUT_SHORT))
            parts.append(Part(routes, unserved, baselines, not search.is_finished))
        return _solution(instance, parts, source, diagnostics, cancel, searched=True)


def evaluate(instance: Instance, source: TravelSource, progress: bool | ShowProgress) -> Solution:
    """The vehicles' initial routes, timed and checked."""
    diagnostics, parts = Diagnostics(instance.diagnostics), []
    if instance.now_s is not None:
        days = _with_roads(instance, source, diagnostics, progress, None, Day)
        parts = [evaluate_rest(day, diagnostics) for day in days]
        return _solution(instance, parts, source, diagnostics, None, searched=False)
    for evaluator in map(Evaluator, _with_roads(instance, source, diagnostics, progress, None, Subproblem)):
        routes = evaluator.subproblem.initial_routes or [[] for _ in evaluator.subproblem.vehicles]
        parts.append(Part(evaluator.timetables(routes), list(explain(evaluator, routes, NOT_PLANNED)), {}))
    return _solution(instance, parts, source, diagnostics, None, searched=False)


def _with_roads(
    instance: Instance,
    source: TravelSource,
    diagnostics: Diagnostics,
    progress: bool | ShowProgress,
    cancel: Cancel | None,
    make: Callable[[Group, Instance, TravelSource, Monitor], _T],
) -> list[_T]:
    """Finding the roads may be slow, and until it is done there is no plan to lose."""
    with showing_progress(progress) as show_progress:
        monitor = Monitor(diagnostics, show_progress, cancel)
        return [call_interruptibly(make, group, instance, source, monitor) for group in instance.groups]


def _solution(
    instance: Instance,
    parts: Sequence[Part],
    source: TravelSource,
    diagnostics: Diagnostics,
    cancel: Cancel | None,
    *,
    searched: bool,
) -> Solution:
    routes = [route for part in parts for route in part.routes]
    interrupted = any(part.interrupted for part in parts)
    basemap = None
    if isinstance(source, HasStreets):
        routes = _along_the_roads(routes, source, Monitor(diagnostics))
        lines = [route.road_line for route in routes if route.road_line is not None]
        points = [stop.position for stop in (*instance.depots, *(each for route in routes for each in route.stops))]
        basemap = source.basemap([*lines, *filter(None, points)], Monitor(diagnostics))
    elif not interrupted:
        try:
            routes = call_interruptibly(_along_the_roads, routes, source, Monitor(diagnostics, cancel=cancel))
        except RoutingError as error:  # The lines are only for drawing, so they must not cost the answer.
            diagnostics.warn("no_lines", f"Maps show straight lines between the stops, and not the roads. {error}")
        except (KeyboardInterrupt, CancelledError):
            interrupted = True
    warn_of_strain(routes, diagnostics)
    warn_of_gaps(instance, diagnostics)
    names = [name for name in parts[0].baselines if all(name in part.baselines for part in parts)]
    return Solution(
        tuple(routes),
        instance=instance,
        unserved=tuple(each for part in parts for each in part.unserved),
        baselines={name: Baseline(tuple(route for part in parts for route in part.baselines[name])) for name in names},
        distances=source.name,
        diagnostics=tuple(diagnostics),
        searched=searched,
        interrupted=interrupted,
        basemap=basemap,
        has_terrain=isinstance(source, HasStreets) and source.has_terrain,
        done=tuple(each for part in parts for each in part.done),
        changes=tuple(each for part in parts for each in part.changes),
        holdings=tuple(each for part in parts for each in part.holdings),
        past=tuple(each for part in parts for each in part.past),
    )


def _along_the_roads(routes: list[Route], source: TravelSource, monitor: Monitor) -> list[Route]:
    return [
        dataclasses.replace(route, road_line=source.line(route.visits, Pace.of(route.vehicle).model, monitor))
        if math.isfinite(route.distance_km)
        else route
        for route in routes
    ]
