"""Finding one group's best plan, and the baselines that it must not lose to."""

import contextlib
import dataclasses
import math
from collections.abc import Iterable, Sequence

from permqio.diagnostics import Diagnostics
from permqio.result import Result
from permqio.routing.model.codes import Objective
from permqio.routing.model.routes import Route
from permqio.routing.model.solution import AS_GIVEN, CHEAPEST, SHORTEST, UNBALANCED
from permqio.routing.planner.budget import SharedBudget
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.formulation import Formulation
from permqio.routing.planner.locks import locked_routes
from permqio.routing.planner.postprocess import reverse_if_better
from permqio.routing.planner.stages import Stage, basic_stages, full_stages, wanted_baselines
from permqio.routing.planner.subproblem import Routes
from permqio.routing.planner.time_price import FREE
from permqio.search.start import Hint
from permqio.solving import solve
from permqio.workers.stopping import Cancel, call_interruptibly


def search_from(
    start: Routes, formulation: Formulation, stage: Stage, budget: SharedBudget, group: int
) -> tuple[Result, Routes]:
    """One search, with its share of the budget."""
    options = budget.options(group, stage, formulation)
    problem = call_interruptibly(formulation.problem, stage, options)
    if any(start) or formulation.serves_all:
        options["initial"] = Hint(formulation.encode(problem, start))
    view = budget.view(group, stage, options, formulation.scale(problem, stage))
    result = view.result(solve(problem, **view.options()))
    budget.note(result)
    return result, formulation.decode(problem, result.permutation)


def as_searched(route: Route, results: Sequence[Result], *, is_finished: bool) -> Route:
    """With the figures of its group's searches."""
    return dataclasses.replace(
        route,
        stop_reason=results[-1].stop_reason if is_finished else "interrupted",
        method=results[-1].method if results else "none",
        seed=results[-1].seed if results else None,
        evaluations=sum(result.evaluations for result in results),
        seconds=sum(result.seconds for result in results),
    )


class GroupSearch:
    """For each baseline and then for the plan, each from the best plan so far. It has an answer at any time."""

    def __init__(self, evaluator: Evaluator, formulation: Formulation, objective: Objective) -> None:
        self._evaluator, self._formulation, self._objective = evaluator, formulation, objective
        self._given = evaluator.subproblem.initial_routes
        self._candidates: list[Routes] = [locked_routes(evaluator.subproblem)]
        self._baselines = wanted_baselines(evaluator.subproblem.day)
        self._results: list[Result] = []
        self._last_found = self._candidates[0]
        self.is_finished = False
        if self._given is not None and self._evaluator.keeps_rules(self._given):
            self._add(self._given, objective)

    def run(self, budget: SharedBudget, group: int, cancel: Cancel) -> None:
        with contextlib.suppress(KeyboardInterrupt):  # From building a problem. A search returns its best so far.
            for stage in self._stages(budget, group):
                if cancel.is_set() or self._search(stage, budget, group).stop_reason == "interrupted":
                    return
            self.is_finished = True

    @property
    def has_failed(self) -> bool:
        """Whether the kernel ended with a plan that breaks a rule, as one that cannot leave a stop out may."""
        return self.is_finished and not self._evaluator.keeps_rules(self._last_found)

    def _stages(self, budget: SharedBudget, group: int) -> list[Stage]:
        """A run that was begun with the basic ones goes on with them."""
        basic = basic_stages(self._objective, self._formulation.checkpoint_names)
        prices_time = self._evaluator.time_price != FREE
        is_basic = self._formulation.serves_all or (self._baselines == [SHORTEST] and not prices_time)
        if is_basic or any(budget.has_begun(group, stage) for stage in basic):
            return basic
        return full_stages(self._objective, self._baselines, prices_time=prices_time)

    def _search(self, stage: Stage, budget: SharedBudget, group: int) -> Result:
        start = self._best(self._candidates, stage.objective, is_balanced=stage.is_balanced)
        if not any(start) and self._given is not None:
            start = self._given  # It breaks a rule, which the search mends.
        result, self._last_found = search_from(start, self._formulation, stage, budget, group)
        self._results.append(result)
        if self._evaluator.keeps_rules(self._last_found):
            self._add(self._last_found, stage.objective)
        return result

    def _add(self, routes: Routes, objective: Objective) -> None:
        merged = self._formulation.merge_colocated(routes, objective)
        for each in dict.fromkeys((self._objective, Objective.DISTANCE)):
            self._candidates.append(reverse_if_better(self._evaluator, merged, each))
        self._candidates.append(merged)

    def _best(self, plans: Iterable[Routes], objective: Objective, **scoring: bool) -> Routes:
        """The first of those that tie."""
        best, *rest = ((self._evaluator.score(routes, objective, **scoring), routes) for routes in plans)
        for candidate in rest:
            if candidate[0].beats(best[0]):
                best = candidate
        return best[1]

    def _choose(self) -> tuple[Routes, dict[str, Routes]]:
        """The plan and its baselines. Each is the best that any search came upon, or a saving would flatter."""
        evaluator, objective = self._evaluator, self._objective
        baselines = {} if self._given is None else {AS_GIVEN: self._given}
        shortest = self._best(self._candidates, Objective.DISTANCE, prices_time=False)
        baselines[SHORTEST] = reverse_if_better(evaluator, shortest, objective, longer=False)
        plans = [*self._candidates, *reversed(baselines.values())]
        if CHEAPEST in self._baselines:
            baselines[CHEAPEST] = self._best(plans, Objective.COST)
        if UNBALANCED in self._baselines:
            baselines[UNBALANCED] = self._best(plans, objective, prices_time=False, is_balanced=False)
        # Whatever time it would save, no plan may lose to a baseline by the figure that the user sees.
        bar = evaluator.score(
            self._best(baselines.values(), objective, prices_time=False), objective, prices_time=False
        )
        fit = [routes for routes in plans if not bar.beats(evaluator.score(routes, objective, prices_time=False))]
        return self._best(fit, objective), baselines

    def answer(self, diagnostics: Diagnostics) -> tuple[Routes, list[Route], dict[str, list[Route]]]:
        """The best plan by nodes and as timetables, and the baselines."""
        evaluator, objective = self._evaluator, self._objective
        best, others = self._choose()
        if best is self._given:
            self._warn_of_second_visit(diagnostics)
        baselines = {name: evaluator.timetables(routes) for name, routes in others.items()}

        results, is_alone = self._results, len(evaluator.subproblem.vehicles) == 1
        found, kept = (evaluator.score(routes, objective) for routes in (self._last_found, best))
        is_as_found = math.isfinite(found.cost) and not (found.beats(kept) or kept.beats(found))
        routes = [
            dataclasses.replace(
                as_searched(route, results, is_finished=self.is_finished),
                baselines={name: others[0] for name, others in baselines.items() if is_alone and others},
                optimal=self.is_finished and results[-1].optimal and is_as_found,
            )
            for route in evaluator.timetables(best)
        ]
        return best, routes, baselines

    def _warn_of_second_visit(self, diagnostics: Diagnostics) -> None:
        subproblem = self._evaluator.subproblem
        whose = repr(subproblem.vehicles[0].id) if len(subproblem.vehicles) == 1 else "The fleet"
        diagnostics.warn(
            "second_visit",
            f"{whose} keeps the order as given. It comes to one place twice, but that takes less "
            f"{self._objective} than any order that was found with one visit.",
        )
