"""A request as it was read. Times are whole seconds, and a window holds the start of a task or of a break."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from permqio.arrays import Ints
from permqio.routing.model.energy import Vehicle as EnergyModel
from permqio.times import Window, Windows

TICKS = 100
"""To a second. VROOM keeps its clock in these, and cuts them off in the answer."""
ALWAYS: Window = (0, math.inf)
DEFAULT_PROFILE = "car"

Amounts = tuple[int, ...]
Position = tuple[float, float]
"""Longitude and latitude."""
TaskType = Literal["job", "pickup", "delivery"]


def rounded(value: float) -> int:
    """With a half going up, where Python's goes to the even number."""
    return math.floor(value + 0.5)


class Location(NamedTuple):
    """Those with one index, or without indices one position, are one `place`. Places are numbered from 0."""

    place: int
    index_given: int | None
    position: Position | None


class Durations(NamedTuple):
    """How long something takes, unless the vehicle's type has a time of its own."""

    plain: int
    per_type: dict[str, int]

    def of(self, vehicle_type: str) -> int:
        return self.per_type.get(vehicle_type, self.plain)


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """A job, or one end of a shipment."""

    type: TaskType
    id: int
    description: str
    location: Location
    setup: Durations
    service: Durations
    windows: Windows
    skills: frozenset[int]
    priority: int
    delivery: Amounts
    pickup: Amounts
    delivery_kg: float = 0.0
    pickup_kg: float = 0.0

    def __str__(self) -> str:
        return f"{self.type} {self.id}"


@dataclass(frozen=True, kw_only=True)
class Break:
    id: int = field(compare=False)
    description: str = field(compare=False)
    service: int
    windows: Windows
    max_load: Amounts | None

    def __str__(self) -> str:
        return f"break {self.id}"


class Step(NamedTuple):
    """Of a route. The start and the end have no subject. In plan mode it begins within `forced`."""

    subject: Task | Break | None
    forced: Window = ALWAYS


class Costs(NamedTuple):
    fixed: int = 0
    per_hour: int = 3600
    per_km: int = 0
    per_task_hour: int = 0
    per_kwh: int = 0


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """Those that compare equal can drive each other's routes."""

    id: int = field(compare=False)
    description: str = field(compare=False)
    steps: tuple[Step, ...] = field(compare=False)  # None at all, or from the start to the end.
    profile: str
    type: str
    start: Location | None
    end: Location | None
    capacity: Amounts
    skills: frozenset[int]
    shift: Window
    breaks: tuple[Break, ...]  # In the sequence in which they are taken.
    speed_factor: float
    costs: Costs
    max_tasks: float
    max_travel_time: float
    max_distance: float
    energy_model: EnergyModel | None

    def __str__(self) -> str:
        return f"vehicle {self.id}"

    @property
    def pace(self) -> int:
        """The ticks that it takes for a second of its matrix."""
        return rounded(1 / self.speed_factor * TICKS)

    @property
    def needs_distances(self) -> bool:
        return bool(self.costs.per_km or self.energy_model)

    @property
    def given_tasks(self) -> list[Task]:
        return [step.subject for step in self.steps if isinstance(step.subject, Task)]


class Matrices(NamedTuple):
    """Of one profile, by place."""

    durations: Ints | None = None
    distances: Ints | None = None
    costs: Ints | None = None


@dataclass(frozen=True, eq=False)
class Request:
    vehicles: list[Vehicle]
    tasks: list[Task]
    shipments: list[tuple[Task, Task]]
    places: list[Location]
    matrices: dict[str, Matrices]  # For each profile that is used.

    @property
    def has_windows(self) -> bool:
        """Whether any rule goes by the clock."""
        return any(task.windows != (ALWAYS,) for task in self.tasks) or any(
            vehicle.shift != ALWAYS or vehicle.breaks for vehicle in self.vehicles
        )
