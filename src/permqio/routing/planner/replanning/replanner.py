"""One group, from its state by now to its share of the solution."""

from permqio.diagnostics import Diagnostics
from permqio.routing.planner.budget import SharedBudget
from permqio.routing.planner.explanation import CUT_SHORT, NOT_PLANNED
from permqio.routing.planner.parts import Part
from permqio.routing.planner.reasons.obstacles import Reason
from permqio.routing.planner.replanning.calls import Plan
from permqio.routing.planner.replanning.changes import changes, holdings, past
from permqio.routing.planner.replanning.day import Day
from permqio.routing.planner.replanning.explanation import explain
from permqio.routing.planner.replanning.routes import routes_of
from permqio.routing.planner.replanning.search import RestSearch
from permqio.routing.planner.replanning.situation import Situation
from permqio.routing.planner.replanning.timing import Referee
from permqio.routing.planner.replanning.warnings import warn_of_assumptions
from permqio.routing.planner.search import as_searched
from permqio.workers.stopping import Interruption


def replan(day: Day, budget: SharedBudget, group: int, cancel: Interruption, diagnostics: Diagnostics) -> Part:
    referee = Referee(Situation(day))
    search = RestSearch(referee, budget, group, cancel)
    search.run()
    part = _part(referee, search.best, None if search.is_finished else CUT_SHORT, diagnostics)
    if search.results or not search.is_finished:
        part = part._replace(
            routes=[as_searched(route, search.results, is_finished=search.is_finished) for route in part.routes]
        )
    return part._replace(interrupted=not search.is_finished)


def evaluate_rest(day: Day, diagnostics: Diagnostics) -> Part:
    """What is left of the earlier plan, timed from where the vehicles are."""
    situation = Situation(day)
    return _part(Referee(situation), situation.given, NOT_PLANNED, diagnostics)


def _part(referee: Referee, plan: Plan, otherwise: Reason | None, diagnostics: Diagnostics) -> Part:
    situation = referee.situation
    warn_of_assumptions(situation, diagnostics)
    routes = routes_of(situation, referee.timed(plan), plan)
    return Part(
        list(routes.values()),
        list(explain(situation, referee.exact(plan), plan, otherwise)),
        baselines={},  # A plan that is made afresh could not be driven, and the earlier one may serve other stops.
        done=situation.day.done,
        changes=list(changes(situation, plan, routes)),
        holdings=list(holdings(situation, plan, routes)),
        past=list(past(situation, plan)),
    )
