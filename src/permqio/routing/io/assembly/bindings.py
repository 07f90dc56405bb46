"""A stop's driver, zone, warehouse and lock, which bind it only where the vehicles answer to them.

A list may have such a column for its own reasons, so what matches nothing is warned of and set aside.
"""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any

from permqio.diagnostics import Diagnostics, setting
from permqio.routing.io.assembly.crews import Crew
from permqio.routing.io.sheets.fields.labels import name_in
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.stops import Stop
from permqio.tables.labels import folded
from permqio.wording import listed


class Bindings:
    """Holds all places, and changes those that the crews serve."""

    def __init__(
        self, table: StopTable, places: Sequence[Stop], crews: Sequence[Crew], diagnostics: Diagnostics
    ) -> None:
        self._table, self._crews, self._diagnostics = table, crews, diagnostics
        self._places = list(places)
        self._served = [index for crew in crews for index in crew.served]
        self._members = [member for crew in crews for member in crew.members]

    def places(self) -> list[Stop]:
        """Stops that a program made stay as they are, for the instance to check."""
        if self._table.cells:
            self._bind_drivers()
            self._bind_zones()
            self._bind_warehouses()
            self._bind_locks()
        return self._places

    def _bind_drivers(self) -> None:
        if "driver" not in self._table.roles:
            return
        cells = ((index, name_in(self._table.cell(self._places[index], "driver"))) for index in self._served)
        asked = {index: name for index, name in cells if name}
        driven = self._by_driver()
        strangers = {index: name for index, name in asked.items() if folded(name) not in driven}
        if len(strangers) == len(asked) and not any(member.fields.get("driver") for member in self._members):
            if len(set(map(folded, asked.values()))) > 1 and len(self._crews) == 1:
                title, source = self._table.title("driver"), self._table.source
                message = f"{source}: {title!r} binds no stop, as no {setting('fleet')} names its drivers."
                self._diagnostics.warn("idle_rule", message, source=source, column=title)
            return
        self._warn("driver", strangers, "no vehicle has the driver {}, so any may serve {}")
        clashes = {}
        for index in sorted(asked.keys() - strangers.keys()):
            kinds, named = driven[folded(asked[index])], self._places[index].vehicle
            if named is None:
                self._change(index, vehicle=next(iter(kinds)) if len(kinds) == 1 else asked[index])
            elif folded(named) not in {folded(name) for name in (asked[index], *kinds, *chain(*kinds.values()))}:
                clashes[index] = asked[index]
        self._warn("driver", clashes, "{} is not the driver of the vehicle named in {}, and the vehicle counts")

    def _by_driver(self) -> dict[str, dict[str, list[str]]]:
        """Each driver's vehicles, by their kind. A fleet that names no drivers may call its vehicles after them."""
        has_drivers = any(member.fields.get("driver") for member in self._members)
        driven: dict[str, dict[str, list[str]]] = {}
        for fields in (member.fields for member in self._members):
            name = fields.get("driver") if has_drivers else None if fields["id"].isdecimal() else fields["id"]
            if name:
                driven.setdefault(folded(name), {}).setdefault(fields["kind" if has_drivers else "id"], []).append(
                    fields["id"]
                )
        return driven

    def _bind_zones(self) -> None:
        asked = self._values("zone")
        zones = {zone for member in self._members for zone in member.fields.get("zones", ())}
        strangers = {index: zone for index, zone in asked.items() if folded(zone) not in zones}
        if not zones:
            return
        if len(strangers) == len(asked):
            message = (
                f"The vehicles have the zones {listed(sorted(zones))}, and no stop is in any of them. So they are set "
                "aside. To bind a stop, name one of them in its column zone."
            )
            self._diagnostics.warn("idle_rule", message, source=self._table.source, column=self._table.title("zone"))
            for index in asked:
                self._change(index, zone=None)
        elif any(not member.fields.get("zones") for member in self._members):  # Else the plan says why it is unserved.
            self._warn("zone", strangers, "no vehicle lists the zone {}, so only those without zones may serve {}")

    def _bind_warehouses(self) -> None:
        strangers, asked = {}, self._values("warehouse")
        for crew in self._crews if asked else ():
            ids = self._start_ids(crew)
            for index in asked.keys() & crew.served:
                self._change(index, warehouse=ids.get(folded(asked[index])))
                if folded(asked[index]) not in ids:
                    strangers[index] = asked[index]
        choices = max(len({member.start for member in crew.members}) for crew in self._crews)
        if choices > 1 or len(set(map(folded, asked.values()))) > 1:
            self._warn("warehouse", strangers, "no vehicle starts from {}, so the goods of {} may leave from any depot")

    def _start_ids(self, crew: Crew) -> dict[str, str]:
        """By each name that is one depot's alone: its id, else its own cell among the warehouses, else its name."""
        starts = [self._places[index] for index in {member.start for member in crew.members}]
        ids: dict[str, str] = {}
        spellings = {start.id: (start.name, self._table.cell(start, "warehouse"), start.id) for start in starts}
        for names in zip(*spellings.values(), strict=True):
            counts = Counter(map(folded, names))
            ids |= {folded(name): own for own, name in zip(spellings, names, strict=True) if counts[folded(name)] == 1}
        return ids

    def _bind_locks(self) -> None:
        strangers = {}
        for crew in self._crews if "locked" in self._table.roles else ():
            ids = {folded(member.fields["id"]) for member in crew.members}
            planned = {index: name for index in crew.served if (name := self._places[index].planned_vehicle)}
            is_one_route = len(ids) == len(set(map(folded, planned.values()))) == 1
            for index, name in planned.items():
                if self._places[index].locked and folded(name) not in ids:
                    if is_one_route:
                        self._change(index, planned_vehicle=crew.members[0].fields["id"])
                    else:
                        self._change(index, locked=False)
                        strangers[index] = name
        self._warn("locked", strangers, "there is no vehicle {}, so {} is not locked")

    def _values(self, name: str) -> dict[int, str]:
        return {index: value for index in self._served if (value := getattr(self._places[index], name))}

    def _change(self, index: int, **fields: Any) -> None:
        self._places[index] = dataclasses.replace(self._places[index], **fields)

    def _warn(self, role: str, values: dict[int, str], what: str) -> None:
        """`what` has a gap for the values, and one for their rows."""
        if stops := [self._places[index] for index in sorted(values)]:
            rows = f"row {listed(dict.fromkeys(stop.row for stop in stops))}"
            said = what.format(listed(dict.fromkeys(values.values())), rows)
            message = f"{self._table.source}, column {self._table.title(role)!r}: {said}."
            self._diagnostics.warn("idle_rule", message, **self._table.where(stops[0], role))
