"""One group, from its state by now to its share of the solution."""

from permqio.diagnostics import Diagnostics, setting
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
from permqio.routing.planner.search import as_searched
from permqio.wording import listed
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
    _warn(situation, diagnostics)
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


def _warn(situation: Situation, diagnostics: Diagnostics) -> None:
    day, where = situation.day, situation.where
    for vehicle in sorted(day.broken):
        name = day.vehicles[vehicle].id
        if name not in day.instance.out_of_service:
            diagnostics.warn(
                "still_out_of_service",
                f"{name!r} is taken to be out of service still, as it was in the earlier plan. "
                f"Give {setting('out_of_service', name)} for as long as it is.",
            )
        if vehicle in where.standings and where.aboard(vehicle):
            place = day.places[where.standings[vehicle].node]
            diagnostics.warn(
                "standing_place", f"{name!r} is taken to stand at {place.id!r}, where it is last known to have been."
            )
    if nameless := [
        day.places[node].id for node, state in day.states.items() if state.was_visited and node not in day.owners
    ]:
        if not day.owners:
            diagnostics.warn(
                "no_earlier_plan",
                f"Nothing says which vehicle went to {listed(nameless)}, so all start from their depots with no goods. "
                "Give each stop a planned_vehicle and a planned_position.",
            )
    elif where.standings and not any(map(day.has_goods, day.states)):
        diagnostics.warn(
            "no_goods",
            "No stop has an amount to drop, so no goods are taken to be on board or to need loading. "
            "If these are deliveries, give their weight or their pieces.",
        )
