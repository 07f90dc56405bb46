"""A solution under the names that the exports know."""

from pathlib import Path

from permqio.routing.io.origin import Origin
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.codes import Objective
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.solution import Solution
from permqio.routing.model.vehicles import FleetRow, FleetVehicle
from permqio.routing.planner.delivery_formulation import is_plain_round


class Findings(Solution):
    @property
    def vehicles(self) -> tuple[FleetVehicle, ...]:
        return self.instance.vehicles

    @property
    def vehicle(self) -> Vehicle:
        return self.instance.vehicles[0].model

    @property
    def minimize(self) -> Objective:
        return self.instance.minimize

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.diagnostics))

    @property
    def table(self) -> StopTable:
        return Origin.of(self.instance).table

    @property
    def inputs(self) -> tuple[Path, ...]:
        return Origin.of(self.instance).files

    @property
    def fleet_sheet(self) -> tuple[FleetRow, ...]:
        return Origin.of(self.instance).fleet_sheet

    @property
    def is_day(self) -> bool:
        instance = self.instance
        is_timed = self.vehicles[0].shift_start_s is not None or any(s.service_s is not None for s in instance.stops)
        is_plain = instance.minimize == "energy" and all(map(is_plain_round, instance.groups))
        return is_timed or not is_plain or not self.searched or bool(self.unserved)
