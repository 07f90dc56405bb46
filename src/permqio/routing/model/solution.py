"""The answer: a route for each vehicle that is used, beside its baselines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

from permqio.arrays import Floats
from permqio.diagnostics import Diagnostic
from permqio.routing.model.codes import Objective, UnservedCode, ViolationCode
from permqio.routing.model.instance import Instance
from permqio.routing.model.routes import Route, Violation
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle

AS_GIVEN, SHORTEST, CHEAPEST, UNBALANCED = "as_given", "shortest", "cheapest", "unbalanced"


@dataclass(frozen=True)
class Unserved:
    """A stop that no vehicle takes.

    Attributes:
        reason: A sentence with the figures, and the least change that would serve it.
        code: Its kind.
        rule: The rule that binds, if one does.
        amount: By how much, in the unit of that rule.
        vehicle: The id of the vehicle that comes nearest to serving it.
    """

    stop: Stop
    reason: str
    code: UnservedCode
    rule: ViolationCode | None = None
    amount: float | None = None
    vehicle: str | None = None

    @property
    def id(self) -> str:
        """That of the stop."""
        return self.stop.id


@dataclass(frozen=True)
class Change:
    """What planning again has changed for one stop. A vehicle and a time are None where it had, or has, no route.

    Attributes:
        stop: Which.
        old_vehicle, old_start_s: As it was promised.
        vehicle, start_s: As it is now planned.
    """

    stop: Stop
    old_vehicle: str | None
    old_start_s: float | None
    vehicle: str | None
    start_s: float | None


@dataclass(frozen=True)
class Holding:
    """Who has a stop's goods at the time from which a day is planned again.

    Attributes:
        stop: Whose goods. It may be unserved or cancelled.
        vehicle: The id of the vehicle that has them on board. None for goods that wait at a depot for a reload.
        until_s: When they are fetched, loaded, or left at a depot. None if they stay where they are until delivered.
        place: Where that vehicle stands, if it is out of service.
    """

    stop: Stop
    vehicle: str | None
    until_s: float | None = None
    place: Stop | None = None


@dataclass(frozen=True)
class Totals:
    """Sums over some routes. `litres` and `co2_kg` are those of the diesel vehicles."""

    vehicles: int
    stops: int
    distance_km: float
    energy_kwh: float
    hours: float
    cost: float
    litres: float
    co2_kg: float

    @classmethod
    def of(cls, routes: Sequence[Route]) -> Self:
        """Those of these routes."""
        return cls(
            vehicles=len({route.name for route in routes}),
            stops=sum(len(route.stops) for route in routes),
            distance_km=math.fsum(route.distance_km for route in routes),
            energy_kwh=math.fsum(route.energy_kwh for route in routes),
            hours=math.fsum(route.hours for route in routes),
            cost=math.fsum(route.cost for route in routes),
            litres=math.fsum(route.vehicle.model.litres(route.energy_kwh) or 0 for route in routes),
            co2_kg=math.fsum(route.vehicle.model.co2_kg(route.energy_kwh) or 0 for route in routes),
        )

    def measure(self, objective: Objective) -> float:
        """The sum that this objective minimises."""
        return {
            Objective.ENERGY: self.energy_kwh,
            Objective.DISTANCE: self.distance_km,
            Objective.TIME: self.hours,
            Objective.COST: self.cost,
        }[objective]


@dataclass(frozen=True, eq=False)
class Basemap:
    """What lies around the routes, for a map's background. Each line is an array of latitudes and longitudes."""

    main_roads: Sequence[Floats]
    streets: Sequence[Floats]
    paths: Sequence[Floats]
    waterways: Sequence[Floats]


@dataclass(frozen=True)
class Baseline:
    """The routes of one plan for the day."""

    routes: tuple[Route, ...]

    @property
    def totals(self) -> Totals:
        """The sums over its routes."""
        return Totals.of(self.routes)

    @property
    def violations(self) -> list[Violation]:
        """The rules that its routes break."""
        return [violation for route in self.routes for violation in route.violations]

    @property
    def broken_rules(self) -> list[str]:
        """The message of each of `violations`."""
        return [violation.message for violation in self.violations]


@dataclass(frozen=True, kw_only=True)
class Solution(Baseline):
    """A plan for an instance. One that was searched for breaks no rule, unless its locked stops do.

    Attributes:
        routes: Those of the vehicles that are used.
        instance: What was planned.
        unserved: The stops that are on no route, with the reasons.
        baselines: "shortest", and "as_given" if a plan was given. A plan that was only evaluated has none.
        distances: The name of the source of travel times, such as "straight-line", "matrix", "osrm" or "map".
        diagnostics: All warnings, the reader's too.
        searched: False for a plan that was only evaluated.
        interrupted: Whether Ctrl-C or `cancel` cut the work short.
        basemap: The streets around the routes, if they were planned on a map.
        has_terrain: Whether that map came with the ground's heights.
        done: For a day that is planned again, the stops that were served by then. The routes have only the rest.
        changes: The stops that this has added, dropped, given to another vehicle or moved in time.
        holdings: The goods that were on a vehicle by then, and those that a reload is to take on.
        past: Each vehicle with what it had behind it, in order: the stops that are done, and its start for each
            reload.
    """

    instance: Instance = field(repr=False)
    unserved: tuple[Unserved, ...] = ()
    baselines: dict[str, Baseline] = field(default_factory=dict, repr=False)
    distances: str
    diagnostics: tuple[Diagnostic, ...] = ()
    searched: bool = True
    interrupted: bool = False
    basemap: Basemap | None = field(default=None, repr=False)
    has_terrain: bool = False
    done: tuple[Stop, ...] = field(default=(), repr=False)
    changes: tuple[Change, ...] = field(default=(), repr=False)
    holdings: tuple[Holding, ...] = field(default=(), repr=False)
    past: tuple[tuple[FleetVehicle, tuple[Stop, ...]], ...] = field(default=(), repr=False)
