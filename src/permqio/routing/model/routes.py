"""One vehicle's day: when it is where, with what on board, and which rules that breaks."""

import math
from dataclasses import dataclass, field

from permqio.arrays import Floats
from permqio.routing.model.codes import ActivityKind, ViolationCode
from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.times import HOUR


@dataclass(frozen=True)
class Violation:
    """A rule that a plan breaks.

    Attributes:
        code: Which rule.
        vehicle: The vehicle's id.
        stop: The id of the place where it shows. None for a rule about the whole day.
        amount: The excess, in the unit that the code names.
        message: A sentence with the figures.
    """

    code: ViolationCode
    vehicle: str
    stop: str | None
    amount: float
    message: str


@dataclass(frozen=True)
class Leg:
    """From one place to the next. `load_kg` is the payload on board. With no road, the km and the kWh are `inf`."""

    origin: Stop
    destination: Stop
    distance_km: float
    load_kg: float
    energy_kwh: float
    duration_s: float = 0.0


@dataclass(frozen=True)
class Activity:
    """One line of the driver's list. Times are in seconds from midnight.

    Attributes:
        stop: Where it happens. For a break, the place that the vehicle is at or on its way to.
        kind: What happens.
        number: The start is 0, and the end follows the last stop. Any other kind has that of the stop before it.
        leg: The one that leads here. A break has none: the activity after it has the whole leg.
        arrival_s, start_s, departure_s: Service starts after any wait.
        load: On leaving.
        setup_s: The part of its time that is set-up, or at the start loading.
        late_s: How long after its last window it starts.
        slack_s: How much later it could start, with no window missed from here on.
        driven_share: For a break, the part of the leg that lies behind it: 0 at the last place, and 1 at the next.
        goods: The stops whose goods are taken on board, at a transfer or when the day is planned again.
    """

    stop: Stop
    kind: ActivityKind
    number: int
    leg: Leg | None
    arrival_s: float
    start_s: float
    departure_s: float
    load: Load
    setup_s: float = 0.0
    late_s: float = 0.0
    slack_s: float = math.inf
    driven_share: float = 0.0
    goods: tuple[Stop, ...] = ()

    @property
    def id(self) -> str | None:
        """That of its place. None for a break."""
        return None if self.kind == ActivityKind.BREAK else self.stop.id

    @property
    def is_depot(self) -> bool:
        """Whether it is the start, a reload or the end."""
        return self.kind in (ActivityKind.START, ActivityKind.RELOAD, ActivityKind.END)

    @property
    def wait_s(self) -> float:
        """From arriving until service can start."""
        return self.start_s - self.arrival_s


@dataclass(frozen=True, kw_only=True)
class Route:
    """One vehicle's day. Its distance, energy and hours are `inf` if it needs a leg that has no road.

    Attributes:
        vehicle: Who drives it.
        activities: From the start to the end.
        violations: Only a route that was given, or is locked, can have any.
        baselines: "as_given" and "shortest", for a vehicle that is alone in its group.
        optimal: Whether its group's plan is proved to be the best.
        stop_reason, method, seed, evaluations, seconds: Of its group's searches, as in a `Result`.
        overtime_s: How far the day runs past the shift or the hours, within what is allowed.
        cost_per_late_hour: The day's price of lateness.
        road_line: Latitude and longitude along the roads, if the source of travel times knows them.
    """

    vehicle: FleetVehicle = field(repr=False)
    activities: tuple[Activity, ...] = field(repr=False)
    violations: tuple[Violation, ...] = field(default=(), repr=False)
    baselines: dict[str, "Route"] = field(default_factory=dict, repr=False)
    optimal: bool = False
    stop_reason: str = "evaluated"
    method: str = "none"
    seed: int | None = None
    evaluations: int = 0
    seconds: float = 0.0
    overtime_s: float = 0.0
    cost_per_late_hour: float = field(default=0.0, repr=False)
    road_line: Floats | None = field(default=None, repr=False, compare=False)

    def __repr__(self) -> str:
        return f"Route(name={self.name!r}, order={self.order})"

    @property
    def name(self) -> str:
        """The vehicle's id."""
        return self.vehicle.id

    @property
    def schedule(self) -> list[Activity]:
        """The activity at each of `stops`."""
        return [activity for activity in self.activities if activity.kind == ActivityKind.STOP]

    @property
    def calls(self) -> tuple[Activity, ...]:
        """The activity at each of `visits`."""
        return tuple(each for each in self.activities if each.kind != ActivityKind.BREAK)

    @property
    def stops(self) -> tuple[Stop, ...]:
        """In the order of driving, without the depots."""
        return tuple(activity.stop for activity in self.schedule)

    @property
    def order(self) -> list[str]:
        """The ids of `stops`."""
        return [activity.stop.id for activity in self.schedule]

    @property
    def visits(self) -> list[Stop]:
        """The depots, the stops and the places of transfers, from the start to wherever the route ends."""
        return [activity.stop for activity in self.calls]

    @property
    def legs(self) -> tuple[Leg, ...]:
        """From each of `visits` to the next."""
        return tuple(activity.leg for activity in self.activities if activity.leg)

    @property
    def broken_rules(self) -> tuple[str, ...]:
        """The message of each of `violations`."""
        return tuple(violation.message for violation in self.violations)

    @property
    def is_mapped(self) -> bool:
        """Whether all its places have coordinates."""
        return all(activity.stop.position for activity in self.activities)

    @property
    def energy_kwh(self) -> float:
        """What leaves the battery or the tank."""
        return math.fsum(leg.energy_kwh for leg in self.legs)

    @property
    def distance_km(self) -> float:
        """Of all its legs."""
        return math.fsum(leg.distance_km for leg in self.legs)

    @property
    def departure_s(self) -> float:
        """When it leaves its start."""
        return self.activities[0].departure_s

    @property
    def end_s(self) -> float:
        """When its last activity is over."""
        return self.activities[-1].departure_s

    @property
    def hours(self) -> float:
        """From the start of loading, or else from leaving, to the end."""
        return (self.end_s - self.activities[0].start_s) / HOUR if math.isfinite(self.distance_km) else math.inf

    @property
    def cost(self) -> float:
        """By the vehicle's three costs, and the prices of overtime and of lateness."""
        vehicle, late_s = self.vehicle, math.fsum(activity.late_s for activity in self.activities)
        extras = (overtime_premium(vehicle) * self.overtime_s + self.cost_per_late_hour * late_s) / HOUR
        return vehicle.fixed_cost + vehicle.cost_per_km * self.distance_km + vehicle.cost_per_hour * self.hours + extras

    @property
    def loads_kg(self) -> list[float]:
        """The payload on leaving each of `visits`."""
        return [activity.load.kg for activity in self.calls]

    @property
    def peak_load(self) -> Load:
        """The most of each amount that is ever on board."""
        return Load(*map(max, zip(*(activity.load for activity in self.activities), strict=True)))

    @property
    def peak_load_kg(self) -> float:
        """The heaviest payload."""
        return self.peak_load.kg


def overtime_premium(vehicle: FleetVehicle) -> float:
    """What an hour of overtime costs more than another. It never costs less."""
    return max((vehicle.cost_per_overtime_hour or 0.0) - vehicle.cost_per_hour, 0.0)
