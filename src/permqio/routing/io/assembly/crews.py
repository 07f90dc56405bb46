"""Which vehicles share which stops, and where each of them starts and ends."""

import dataclasses
from dataclasses import dataclass
from typing import Any, NamedTuple

from permqio.diagnostics import Diagnostics, setting
from permqio.errors import InputError
from permqio.routing.io.assembly.depots import as_row, place_at
from permqio.routing.io.assembly.rounds import Round, make_rounds
from permqio.routing.io.assembly.vehicles import like_vehicles, model_of, vehicle_fields
from permqio.routing.io.sheets.lists import Day, FleetTable, StopTable
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.fleet_rows import FleetRow
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import Place
from permqio.tables.labels import folded
from permqio.wording import listed


class Member(NamedTuple):
    """A vehicle whose places are still indices of the list of all places."""

    fields: dict[str, Any]
    start: int
    end: int | None


@dataclass(frozen=True)
class Crew:
    """Some vehicles, and the indices of the stops that they share."""

    group: str | None
    members: list[Member]
    served: list[int]
    last_stop: int | None = None
    is_loaded: bool = False  # Whether it is one vehicle that has all the goods on board, and so has no limits.
    is_a_day: bool = False  # Whether it is the whole fleet, on one of several days.


@dataclass(frozen=True)
class Staffing:
    """What the user said of the vehicles. With no `fleet` and no `count`, each group of stops has one `model`."""

    model: Vehicle
    fleet: FleetTable | None
    count: int | None
    depot: Place | None
    end: str
    start_s: float | None

    def crews(self, table: StopTable, diagnostics: Diagnostics) -> tuple[list[Stop], list[Crew]]:
        """All places, in the order of a matrix's rows, and the crews."""
        depot = self.depot
        if any(stop.planned_vehicle for stop in table.stops):  # An export has rows for a depot that was coordinates.
            depot = as_row(depot, table.stops)
        if self.fleet is not None:
            return self._fleet_crew(self.fleet, table, depot, diagnostics)
        places, rounds = make_rounds(table, depot, self.end, None, diagnostics)
        has_groups = "group" in table.roles
        return places, [self._group_crew(round_, places, has_groups, diagnostics) for round_ in rounds]

    def _group_crew(self, round_: Round, places: list[Stop], has_groups: bool, diagnostics: Diagnostics) -> Crew:
        group = round_.name if has_groups else None
        if self.count is None:
            fields = {"id": round_.name, "model": self.model, "shift_start_s": self.start_s}
            end = None if round_.is_open or round_.last is not None else round_.start
            return Crew(group, [Member(fields, round_.start, end)], list(round_.indices[1:]), round_.last, True)
        rows = like_vehicles(self.count, group or self.model.name, (places[index] for index in round_.indices))
        members = [
            Member(fields, *_ends(row, [round_], places))
            for row in rows
            for fields in vehicle_fields(row, self.model, self.start_s, diagnostics)
        ]
        return Crew(group, members, _served([round_], places, set()))

    def _fleet_crew(
        self, fleet: FleetTable, table: StopTable, depot: Place | None, diagnostics: Diagnostics
    ) -> tuple[list[Stop], list[Crew]]:
        rows = [
            dataclasses.replace(row, start=as_row(row.start, table.stops), end=as_row(row.end, table.stops))
            for row in fleet.rows
            if row.count
        ]
        bases = {folded(place) for row in rows for place in (row.start, row.end) if isinstance(place, str)}
        if depot is None and all(row.start not in (None, "depot") for row in rows):
            depot = rows[0].start
            bases.add("depot")
        places, rounds = make_rounds(table, depot, self.end, bases, diagnostics)
        marked = {folded(stop.id) for stop in table.stops if stop.row in table.marked_depots}
        models = [model_of(row, fleet, self.model) for row in rows]
        vehicles = [
            (row, fields)
            for row, model in zip(rows, models, strict=True)
            for fields in vehicle_fields(row, model, self.start_s, diagnostics)
        ]
        names = {folded(fields[key]) for _, fields in vehicles for key in ("id", "kind")}
        names |= {folded(row.driver) for row in rows if not row.driver.isdecimal()}
        strangers = [round_.name for round_ in rounds if folded(round_.name) not in names]
        # Days that are numbered are not the vehicles that have those numbers.
        if "group" in table.roles and (strangers or (table.days and all(map(str.isdecimal, table.days)))):
            crews = []
            for day, own in _days(table, rounds, strangers).items():
                members = [Member(fields | {"date": day.date}, *_ends(row, own, places)) for row, fields in vehicles]
                crews.append(Crew(own[0].name, members, _served(own, places, bases | marked), is_a_day=True))
            return places, [crew for crew in crews if crew.served] or crews
        served = _served(rounds, places, bases | marked)
        members = [Member(fields, *_ends(row, rounds, places)) for row, fields in vehicles]
        for index in served if "group" in table.roles else ():
            places[index] = dataclasses.replace(places[index], vehicle=places[index].group)
        return places, [Crew(None, members, served)]


def _days(table: StopTable, rounds: list[Round], strangers: list[str]) -> dict[Day, list[Round]]:
    """In the calendar's order. A day has several rounds if the list spells it in several ways."""
    days: dict[Day, list[Round]] = {}
    if unknown := [round_.name for round_ in rounds if folded(round_.name) not in table.days]:
        fault = (
            f"the fleet has no {listed(strangers)}"
            if len(unknown) == len(rounds)
            else f"{listed(unknown)} is not one day"
        )
        raise InputError(
            f"With a fleet, {setting('group_by')} names each stop's vehicle or its day, and {fault}.",
            source=table.source,
            column=table.title("group"),
        )
    for round_ in sorted(rounds, key=lambda round_: table.days[folded(round_.name)].number):
        days.setdefault(table.days[folded(round_.name)], []).append(round_)
    return days


def _served(rounds: list[Round], places: list[Stop], bases: set[str]) -> list[int]:
    """A place to start or end at is a stop only if it has a parcel."""
    ends = {round_.last for round_ in rounds}
    indices = {index for round_ in rounds for index in round_.indices[1:]}
    return sorted(
        index
        for index in indices
        if places[index].has_parcel or not (index in ends or folded(places[index].id) in bases)
    )


def _ends(row: FleetRow, rounds: list[Round], places: list[Stop]) -> tuple[int, int | None]:
    """A place that has no row is added to `places`."""

    def find(place: Place, role: str) -> int:
        for index, stop in enumerate(places):
            if folded(stop.id) == folded(place) if isinstance(place, str) else stop.position == place:
                return index
        if not isinstance(place, str):
            places.append(place_at(f"{row.id} {role}", place, places))
            return len(places) - 1
        if folded(place) == "depot":
            return rounds[0].start
        raise InputError(f"The {role} of the vehicle {row.id!r} is {place!r}, and no stop has that id.", row=row.row)

    round_ = next((each for each in rounds if folded(each.name) in (folded(row.id), folded(row.driver))), rounds[0])
    start = round_.start if row.start is None else find(row.start, "start")
    if row.end == "open" or (row.end is None and round_.is_open):
        return start, None
    if row.end is not None:
        return start, find(row.end, "end")
    return start, start if round_.last is None else round_.last
