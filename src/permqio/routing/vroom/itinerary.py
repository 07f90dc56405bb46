"""One vehicle's steps, with all that follows from their sequence alone: places, loads, legs and stays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from permqio.routing.vroom.request import TICKS, Amounts, Break, Location, Task, Vehicle
from permqio.routing.vroom.travel import Network, place_of


class Visit(NamedTuple):
    type: str
    subject: Task | Break | None
    location: Location | None  # A break has none.
    leg: int  # The one that leads to it, or that a break lies on. The start has the first.
    setup: int
    service: int
    load: Amounts  # On leaving.
    kg: float


class Times(NamedTuple):
    """Of one visit, in ticks."""

    arrival: int
    start: int


class Itinerary:
    """`visits` go from the start to the end. An end that the vehicle lacks lies at its task, over a free leg."""

    def __init__(self, vehicle: Vehicle, subjects: Sequence[Task | Break], network: Network) -> None:
        self.vehicle = vehicle
        self.tasks = [subject for subject in subjects if isinstance(subject, Task)]
        locations = [vehicle.start, *(task.location for task in self.tasks), vehicle.end]
        self.locations = [location for location in locations if location is not None]
        places = np.array([place_of(location) for location in locations])
        self.legs = network.among(places[:-1], places[1:])

        jobs = [task for task in self.tasks if task.type == "job"]
        load = total([job.delivery for job in jobs], len(vehicle.capacity))
        kg, leg = sum(job.delivery_kg for job in jobs), 0
        self.visits = [Visit("start", None, self.locations[0], leg, 0, 0, load, kg)]
        for subject in subjects:
            if isinstance(subject, Break):
                self.visits.append(Visit("break", subject, None, leg, 0, subject.service, load, kg))
                continue
            load = tuple(had + on - off for had, on, off in zip(load, subject.pickup, subject.delivery, strict=True))
            kg += subject.pickup_kg - subject.delivery_kg
            setup = 0 if places[leg] == places[leg + 1] else subject.setup.of(vehicle.type)
            service = subject.service.of(vehicle.type)
            self.visits.append(Visit(subject.type, subject, subject.location, leg, setup, service, load, kg))
            leg += 1
        self.visits.append(Visit("end", None, self.locations[-1], leg, 0, 0, load, kg))

    @property
    def stays(self) -> list[int]:
        """The ticks of each visit."""
        return [TICKS * (visit.setup + visit.service) for visit in self.visits]

    @property
    def drives(self) -> list[int]:
        """The ticks of each leg."""
        return [self.vehicle.pace * seconds for seconds in self.legs.durations.tolist()]


class Timetable(NamedTuple):
    itinerary: Itinerary
    times: list[Times]


def total(amounts: Sequence[Sequence[int]], size: int) -> Amounts:
    return tuple(sum(each[k] for each in amounts) for k in range(size))
