"""A stop's driver, zone, warehouse and lock, which bind it only where the vehicles answer to them.

A list may have such a column for its own reasons, so what matches nothing is warned of and set aside.
"""

import dataclasses
from collections.abc import Sequence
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
        vehicles: dict[str, set[str]] = {}
        for fields in (member.fields for member in self._members):
            names = {folded(fields[key]) for key in ("id", "kind", "driver") if fields.get(key)}
            for name in names:
                vehicles.setdefault(name, set()).update(names)
        # Drivers that are numbered are not the vehicles that have those numbers.
        drivers = {folded(member.fields.get("driver", "")) for member in self._members} - {""}
        known = drivers or {name for name in vehicles if not name.isdecimal()}
        strangers = {index: name for index, name in asked.items() if folded(name) not in known}
        if len(strangers) == len(asked) and not drivers:
            if len(set(map(folded, asked.values()))) > 1 and len(self._crews) == 1:
                self._warn_of_column("driver", f"a {setting('fleet')} with a column driver")
            return
        self._warn("driver", strangers, "no vehicle has the driver {}, so any may serve {}")
        clashes = {}
        for index in sorted(asked.keys() - strangers.keys()):
            if (vehicle := self._places[index].vehicle) is None or folded(vehicle) in vehicles[folded(asked[index])]:
                self._change(index, vehicle=asked[index])
            else:
                clashes[index] = asked[index]
        self._warn("driver", clashes, "{} is not the driver of the vehicle named in {}, and the vehicle counts")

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
            starts = [self._places[member.start] for member in crew.members]
            ids = {folded(start.name): start.id for start in starts}
            ids |= (
                {folded(self._table.cell(start, "warehouse")): start.id for start in starts}
                if self._are_named(starts)
                else {}
            )
            ids |= {folded(start.id): start.id for start in starts}
            for index in asked.keys() & crew.served:
                self._change(index, warehouse=ids.get(folded(asked[index])))
                if folded(asked[index]) not in ids:
                    strangers[index] = asked[index]
        choices = max(len({member.start for member in crew.members}) for crew in self._crews)
        if choices > 1 or len(set(map(folded, asked.values()))) > 1:
            self._warn("warehouse", strangers, "no vehicle starts from {}, so the goods of {} may leave from any depot")

    def _are_named(self, starts: Sequence[Stop]) -> bool:
        """Whether the depots' own rows tell them apart in the column of warehouses."""
        return len({folded(self._table.cell(start, "warehouse")) for start in starts}) == len({s.id for s in starts})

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

    def _warn_of_column(self, role: str, need: str) -> None:
        title = self._table.title(role)
        message = f"{self._table.source}: {title!r} binds no stop to a vehicle. That takes {need}."
        self._diagnostics.warn("idle_rule", message, source=self._table.source, column=title)
