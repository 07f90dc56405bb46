"""Small changes to a finished plan, each kept only if every rule still holds, and it is no later or less even."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator

from permqio.routing.model.codes import Objective
from permqio.routing.planner.evaluation import TIE, Changes, Evaluator, changed
from permqio.routing.planner.subproblem import Routes

# Of the cost of the routes concerned. Nobody would call twice at one door to save less than this.
_WORTH_A_SECOND_VISIT = 0.01
_MOST_TRIALS = 400  # Each is an audit in plain Python, and the search has left few places split.

_Visit = tuple[int, list[int]]  # A vehicle, and the nodes that it serves in a row at one place.


def reverse_if_better(evaluator: Evaluator, routes: Routes, objective: Objective, *, longer: bool = True) -> Routes:
    """Each route driven its better way round. Without `longer`, only where that adds no distance."""
    routes = list(routes)
    for vehicle, route in enumerate(routes):
        visits = [list(nodes) for _, nodes in itertools.groupby(route, evaluator.subproblem.locations.__getitem__)]
        forth, back = {vehicle: route}, {vehicle: [node for visit in reversed(visits) for node in visit]}
        if len(route) > 1 and _is_below(evaluator.cost(back, objective), evaluator.cost(forth, objective)):
            there, reverse = (evaluator.measure(way, Objective.DISTANCE) for way in (forth, back))
            if (longer or not _is_below(there, reverse)) and evaluator.is_as_sound(routes, back):
                routes[vehicle] = back[vehicle]
    return routes


def _is_below(cost: float, other: float) -> bool:
    return cost < other and not math.isclose(cost, other, rel_tol=TIE)


def merge_colocated(evaluator: Evaluator, routes: Routes, objective: Objective) -> Routes:
    """With the parcels for one place in one visit."""
    locations, trials = evaluator.subproblem.locations, 0
    counts = Counter(place for route in routes for place, _ in itertools.groupby(route, locations.__getitem__))
    for place in sorted(place for place, count in counts.items() if count > 1 and place >= 0):
        while trials < _MOST_TRIALS:
            visits = [
                (vehicle, list(nodes))
                for vehicle, route in enumerate(routes)
                for label, nodes in itertools.groupby(route, locations.__getitem__)
                if label == place
            ]
            best, least = None, math.inf
            for changes in itertools.islice(_mergers(routes, visits), _MOST_TRIALS - trials):
                trials += 1
                before = evaluator.cost({vehicle: routes[vehicle] for vehicle in changes}, objective)
                rise = evaluator.cost(changes, objective) - before
                is_worth_it = rise < least and rise <= _WORTH_A_SECOND_VISIT * abs(before)
                if is_worth_it and evaluator.is_as_sound(routes, changes):
                    best, least = changes, rise
            if best is None:
                break
            routes = changed(routes, best)
    return routes


def _mergers(routes: Routes, visits: list[_Visit]) -> Iterator[Changes]:
    """Each visit moved to just after, and to just before, each other one."""
    for (giver, moved), (taker, staying) in itertools.permutations(visits, 2):
        rest = {vehicle: [node for node in routes[vehicle] if node not in moved] for vehicle in (giver, taker)}
        route, first = rest[taker], rest[taker].index(staying[0])
        for position in (first + len(staying), first):
            yield rest | {taker: route[:position] + moved + route[position:]}
