"""The audit of the rules that tie stops to one another, across all routes."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter

from permqio.problems.fleets.model import Constraints, merged
from permqio.problems.fleets.rule_violations import Rule, RuleViolation

Places = dict[int, tuple[int, int]]
"""For each stop that is served, its vehicle and its index in that journey's nodes."""


def broken_links(model: Constraints, routes: list[list[int]]) -> Iterator[RuleViolation]:
    places = {node: (vehicle, k) for vehicle, route in enumerate(routes) for k, node in enumerate(route, 1)}
    for pickup, delivery in model.pairs:
        ends = [places[node] for node in (pickup, delivery) if node in places]
        if ends and (len(ends) == 1 or ends[0][0] != ends[1][0] or ends[0] > ends[1]):
            vehicle, position = ends[-1]
            yield RuleViolation.at(Rule.PAIR, vehicle, delivery if delivery in places else pickup, position)
    if model.before:
        yield from _out_of_sequence(model, places)
    if model.together:
        yield from _apart(model, places)
    for nodes in model.all_or_none:
        if 0 < len(served := [node for node in nodes if node in places]) < len(nodes):
            vehicle, position = places[served[0]]
            yield RuleViolation.at(Rule.ALL_OR_NONE, vehicle, served[0], position, len(nodes) - len(served))


def _out_of_sequence(model: Constraints, places: Places) -> Iterator[RuleViolation]:
    links = [*model.pairs, *model.before]
    earlier: dict[int, list[int]] = defaultdict(list)
    for first, second in links:
        earlier[second].append(first)
    groups = {node: number for number, nodes in enumerate(merged(links)) for node in nodes}
    vehicles: dict[int, int] = {}
    reached: dict[int, int] = {}  # The last place of the stop, or of any that must come before it.
    for node in TopologicalSorter(earlier).static_order():
        reached[node] = max((reached[first] for first in earlier.get(node, ())), default=-1)
        if node in places:
            vehicle, place = places[node]
            if vehicles.setdefault(groups[node], vehicle) != vehicle or reached[node] > place:
                yield RuleViolation.at(Rule.BEFORE, vehicle, node, place)
            reached[node] = max(reached[node], place)


def _apart(model: Constraints, places: Places) -> Iterator[RuleViolation]:
    """A stop that is linked to one of a set shares its vehicle too."""
    named = set().union(*model.together)
    for nodes in merged([*model.together, *model.pairs, *model.before]):
        served = [node for node in sorted(nodes) if node in places] if named.intersection(nodes) else []
        for node in served:
            vehicle, position = places[node]
            if vehicle != places[served[0]][0]:
                yield RuleViolation.at(Rule.TOGETHER, vehicle, node, position)
