"""A plan in the day's own nodes, which all the problems that are derived from the day have in common."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from permqio.routing.model.codes import ActivityKind


class Call(NamedTuple):
    """A step of a route. For a transfer, the node is the stop whose goods are fetched."""

    kind: ActivityKind
    node: int


Plan = list[list[Call]]
"""The calls of each vehicle, without its start and its end."""


def stops_of(*routes: Iterable[Call]) -> list[int]:
    return [node for calls in routes for kind, node in calls if kind == ActivityKind.STOP]


def first_trip(calls: Iterable[Call]) -> list[Call]:
    return list(itertools.takewhile(lambda call: call.kind != ActivityKind.RELOAD, calls))


def without_empty_trips(calls: Iterable[Call], *, has_left: bool) -> list[Call]:
    """A vehicle that has left may go straight back to reload."""
    kept = [call for call, _ in itertools.groupby(calls)]
    if kept and kept[-1].kind == ActivityKind.RELOAD:
        del kept[-1]
    if kept and kept[0].kind == ActivityKind.RELOAD and not has_left:
        del kept[0]
    return kept
