"""From a plan that breaks rules to one that keeps them, by leaving stops out."""

import bisect
from collections import defaultdict

from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.rule_violations import Rule, RuleViolation

_OF_ONE_VISIT = {Rule.WINDOW, Rule.ALLOWED, Rule.RELOAD, Rule.RANK}
_OF_LINKS = {Rule.PAIR, Rule.BEFORE, Rule.TOGETHER, Rule.ALL_OR_NONE}


def mended(auditor: Auditor, routes: list[list[int]]) -> list[list[int]]:
    """Each pass shortens the routes that break a rule, and an empty one breaks none."""
    routes = list(routes)
    while violations := auditor.plan(routes, []).violations:
        by_vehicle = defaultdict(list)
        for violation in violations:
            by_vehicle[violation.vehicle].append(violation)
        for vehicle, own in by_vehicle.items():
            routes[vehicle] = _shortened(auditor, vehicle, routes[vehicle], own)
    return routes


def _shortened(auditor: Auditor, vehicle: int, route: list[int], violations: list[RuleViolation]) -> list[int]:
    """Without the visits that are to blame. If none is, as for an overload, it is cut where it still fits."""
    blamed = {each.position for each in violations if each.rule in _OF_ONE_VISIT | _OF_LINKS}
    kept = [node for position, node in enumerate(route, 1) if position not in blamed]
    if len(kept) < len(route):
        return kept

    def breaks_a_rule(length: int) -> bool:
        return bool(auditor.journey(vehicle, route[:length]).violations)

    return route[: bisect.bisect_left(range(1, len(route)), True, key=breaks_a_rule)]
