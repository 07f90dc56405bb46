"""From one list of stops to each group's round: where it starts, whom it serves and where it ends."""

import dataclasses
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from permqio.diagnostics import Diagnostics, log, setting
from permqio.errors import InputError
from permqio.routing.io.assembly.depots import called, find_depots, is_called_depot
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import Place
from permqio.routing.travel.validation import check_places
from permqio.tables.labels import folded


@dataclass(frozen=True)
class Round:
    """One group's places, as indices of the list of all places."""

    name: str
    start: int
    served: tuple[int, ...]  # As given, and without `last`.
    last: int | None  # A place to end at.
    is_open: bool  # Whether it ends wherever its last stop is.

    @property
    def indices(self) -> tuple[int, ...]:
        return (self.start, *self.served) if self.last is None else (self.start, *self.served, self.last)


def make_rounds(
    table: StopTable, depot: Place | None, end: str, bases: Collection[str] | None, diagnostics: Diagnostics
) -> tuple[list[Stop], list[Round]]:
    """All places, and a round for each group. With a fleet, `bases` are the ids that it starts or ends at."""
    if not table.stops:
        raise InputError("There are no stops.", code="no_stops")
    found, depots = find_depots(table, depot, end, bases or ())
    ends = [] if end in ("depot", "open") else called(found, end)
    if not ends and end not in ("depot", "open"):
        raise InputError(f"The end must be 'depot', 'open' or a stop's id, and no stop has the id {end!r}.")
    if set(ends) & set(depots):
        ends, end = [], "depot"
    termini = {*depots, *ends}
    if bases is not None:
        termini |= {k for k, stop in enumerate(found) if folded(stop.id) in bases or stop.row in table.marked_depots}
    places = [stop if index in termini else _with_weight(table, stop, diagnostics) for index, stop in enumerate(found)]
    shared_ends = [index for index in ends if not places[index].has_parcel]

    ungrouped = {index for index in termini if "group" in table.columns and not places[index].group}
    shared = {index for index in ungrouped - {*depots, *ends} if not places[index].has_parcel}  # Vehicles' own ends.

    rounds = []
    for name, members in _groups(table, places, {*depots, *shared_ends, *shared}).items():
        start = _own_or_shared(places, depots, name, "depot")
        last = next((index for index in reversed(ends) if index in members), None)
        if ends and last is None:
            last = _own_or_shared(places, shared_ends, name, f"stop {end!r} to end at")
        served = tuple(index for index in members if index != last)
        rounds.append(Round(name or "Route", start, served, last, end == "open"))
        _check_round([places[index] for index in rounds[-1].indices], table, diagnostics)
    _report_depots(places, rounds, shared, diagnostics)
    return places, rounds


def _with_weight(table: StopTable, stop: Stop, diagnostics: Diagnostics) -> Stop:
    """Only a place to start or end at may leave its weight blank."""
    if stop.row not in table.blank_weights:
        return stop
    if stop.row in table.marked_depots or is_called_depot(stop):
        message = f"Another depot was given, so {stop} is visited like any other stop."
        diagnostics.warn("depot_as_stop", message, **table.where(stop))
    elif table.default_weight is not None:
        is_pickup = stop.pair_end == "pickup" or stop.row in table.marked_pickups
        drop_kg, pickup_kg = (0, table.default_weight) if is_pickup else (table.default_weight, 0)
        return dataclasses.replace(stop, drop_kg=drop_kg, pickup_kg=pickup_kg)
    elif table.has_weight and not stop.is_settled:
        role = "weight" if "weight" in table.columns else "pickup"
        raise InputError(
            f"{table.at(stop, role)}: the stop {stop.id!r} has no weight. Fill it in, with 0 if nothing is carried, "
            f"or use {setting('default_weight', 'KG')}.",
            code="no_weight",
            **table.where(stop, role),
        )
    return stop


def _groups(table: StopTable, places: Sequence[Stop], termini: set[int]) -> dict[str, list[int]]:
    spellings: dict[str, str] = {}
    groups: dict[str, list[int]] = {}
    for index, stop in enumerate(places):
        if index in termini:
            continue
        if "group" in table.columns and not stop.group:
            raise InputError(
                f"{table.at(stop, 'group')}: the stop {stop.id!r} is in no group, so nobody would serve it.",
                code="no_group",
                **table.where(stop, "group"),
            )
        groups.setdefault(spellings.setdefault(folded(stop.group), stop.group), []).append(index)
    if not groups:
        raise InputError("There are no stops to visit besides the depot.", code="no_stops")
    return groups


def _own_or_shared(places: Sequence[Stop], candidates: list[int], group: str, role: str) -> int:
    """The candidate in this group, or else the one in no group, or else the one that there is."""
    for wanted in (folded(group), ""):
        if found := [index for index in candidates if folded(places[index].group) == wanted]:
            candidates = found
            break
    whose = f" for {group!r}" if group else ""
    if not candidates:
        raise InputError(
            f"There is no {role}{whose}. A row that all groups share must have no weight.", code="no_depot"
        )
    if len({places[index].position or places[index].id for index in candidates}) > 1:
        rows = " and ".join(str(places[index]) for index in candidates[:3])
        raise InputError(f"The {role}{whose} could be {rows}, which are at different places.", code="no_depot")
    return candidates[0]


def _check_round(places: Sequence[Stop], table: StopTable, diagnostics: Diagnostics) -> None:
    first_with_id: dict[str, Stop] = {}
    for stop in places:
        first = first_with_id.setdefault(stop.id, stop)
        if first.whereabouts != stop.whereabouts and first.row is not None:
            raise InputError(
                f"{first} and {stop} have one id and are at different places. Change one, take the ids from another "
                f"column with {setting('columns', {'id': 'HEADER'})}, or number the rows with "
                f"{setting('columns', {'id': 'none'})}.",
                code="repeated_id",
                **table.where(stop, "id"),
            )
    if located := [stop for stop in places if stop.position]:
        check_places(located, diagnostics)


def _report_depots(places: Sequence[Stop], rounds: list[Round], bases: set[int], diagnostics: Diagnostics) -> None:
    depots = {round_.start: places[round_.start] for round_ in rounds}
    log.info("Depot: %s.", ", ".join(map(str, depots.values())))
    on_a_round = {index for round_ in rounds for index in round_.indices} | bases
    starts = {(depot.position or depot.id) for depot in depots.values()}
    for index, stop in enumerate(places):
        if index not in on_a_round and (stop.position or stop.id) not in starts:
            message = f"{stop} is left out: it is a place to start or end at, and no route does so there."
            diagnostics.warn("unused_depot", message, row=stop.row)
        elif index not in on_a_round:
            log.info("%s repeats the depot.", stop)
        if stop.has_parcel and (index in depots or index not in on_a_round):
            message = f"{stop} is the depot, so its weight of {stop.drop_kg + stop.pickup_kg:g} kg is not carried."
            diagnostics.warn("load_at_depot", message, row=stop.row)
