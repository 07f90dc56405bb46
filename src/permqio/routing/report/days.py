"""The days of a plan. Groups that are served by the same vehicles are days, and any others make up one day."""

import datetime

from permqio.routing.model.instance import Instance
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.tables.labels import folded
from permqio.wording import one_line


class Calendar:
    """Which day a vehicle or a stop belongs to. A day's name is that of its group, and is empty if there is one day."""

    def __init__(self, instance: Instance) -> None:
        has_days = len({folded(vehicle.id) for vehicle in instance.vehicles}) < len(instance.vehicles)
        days = instance.groups if has_days else ()
        self._names = {folded(group.name or ""): group.name or "" for group in days}
        self._dates = {"": instance.date} | {group.name or "": group.date for group in days}

    def day_of(self, member: FleetVehicle | Stop) -> str:
        return self._names.get(folded(member.group or ""), "")

    def heading(self, day: str) -> str:
        if date := self._dates[day]:
            return _in_words(date)
        return one_line(day) or f"Planned on {_in_words(datetime.date.today())}"

    def dated(self, member: FleetVehicle | Stop, text: str) -> str:
        """For a list that runs over all the days."""
        return f"{self.heading(day)}: {text}" if (day := self.day_of(member)) else text


def _in_words(date: datetime.date) -> str:
    return f"{date:%A} {date.day} {date:%B %Y}"
