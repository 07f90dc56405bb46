"""All that is to be planned, checked."""

import datetime
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import NamedTuple

from permqio import checks
from permqio.diagnostics import Diagnostic, setting
from permqio.errors import InputError
from permqio.routing.model.codes import Balance, Objective
from permqio.routing.model.contradictions import check_initial_routes, check_names, check_pair
from permqio.routing.model.matrix import TravelMatrix
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.tables.labels import folded
from permqio.times import DAY
from permqio.wording import listed

MAX_STOPS = 5_000  # Of a group. The search holds several matrices of stops × stops, at 200 MB each.
MAX_VEHICLES = 500
DAY_FIGURES = {"traffic": (0.1, 10), "margin_s": (0, DAY), "cost_per_late_hour": (0, 10**15), "now_s": (0, 366 * DAY)}


class Group(NamedTuple):
    """Some stops, and the vehicles that share them. No other vehicle has a part in it."""

    name: str | None
    stops: tuple[Stop, ...]
    vehicles: tuple[FleetVehicle, ...]

    @property
    def depots(self) -> tuple[Stop, ...]:
        return _depots_of(self.vehicles)

    @property
    def date(self) -> datetime.date | None:
        return self.vehicles[0].date


@dataclass(frozen=True, kw_only=True)
class Instance:
    """A day to be planned. Nothing in it is guessed at any more. Vary one with `dataclasses.replace`.

    Attributes:
        stops: What is to be served, without the depots.
        vehicles: Each with its depots, its limits and any route that it has been given.
        minimize: "energy", "distance", "time" or "cost".
        matrix: The travel distances and times, if they come with the day. Each place then has a `matrix_row`.
        has_weights: False if nothing said what the load weighs, so that it does not enter the energy.
        name: A title for the plan.
        date: The day, if it is known.
        groups_are_days: Whether each group is one day of the same fleet, whose ids therefore repeat.
        balance: "stops" or "hours", to share those evenly among the vehicles.
        traffic: What every travel time is multiplied by.
        margin_s: A vehicle leaves early enough to have this in hand at each window, where its shift allows.
        ignore_hours: Whether a plan for least energy saves its last per cent, however long that keeps the drivers out.
        cost_per_late_hour: The price of lateness. With none, a stop is late only if that saves a stop.
        now_s: The time of day from which the rest of the day is planned again.
        out_of_service: The ids of the vehicles that drive no further from then on.
        diagnostics: What the reader warned of. The plan repeats them.
        origin: What the reader keeps for the exports, such as the user's own columns. The planner never looks at it,
            and it is not saved.

    Raises:
        InputError: If it contradicts itself, or has over 5,000 stops or 500 vehicles in a group.
    """

    stops: tuple[Stop, ...] = field(repr=False)
    vehicles: tuple[FleetVehicle, ...] = field(repr=False)
    minimize: Objective = Objective.ENERGY
    matrix: TravelMatrix | None = field(default=None, repr=False)
    has_weights: bool = True
    name: str = ""
    date: datetime.date | None = None
    groups_are_days: bool = False
    balance: Balance | None = None
    traffic: float = 1.0
    margin_s: float = 900.0
    ignore_hours: bool = False
    cost_per_late_hour: float | None = None
    now_s: float | None = None
    out_of_service: tuple[str, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = field(default=(), repr=False)
    origin: object = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name, kind in (("stops", Stop), ("vehicles", FleetVehicle), ("diagnostics", Diagnostic)):
            object.__setattr__(self, name, _tuple_of(kind, name, getattr(self, name)))
        object.__setattr__(self, "minimize", checked_objective(self.minimize))
        if not self.stops:
            raise InputError("There are no stops to visit besides the depots.", code="no_stops")
        if not self.vehicles:
            raise InputError("The fleet has no vehicle that is available.", code="no_vehicles")
        if self.minimize == Objective.COST and not any(vehicle.has_costs for vehicle in self.vehicles):
            raise InputError(
                f"{setting('minimize', 'cost')} needs a {setting('fleet')} with fixed_cost, cost_per_km or "
                "cost_per_hour."
            )
        self._check_settings()
        self._check_out_of_service()
        self._check_matrix()
        for group in self.groups:
            _check_group(group)

    @property
    def depots(self) -> tuple[Stop, ...]:
        """Where the vehicles start and end."""
        return _depots_of(self.vehicles)

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """The parts that are planned apart. If the vehicles have no group, there is one."""
        if all(vehicle.group is None for vehicle in self.vehicles):
            return (Group(None, self.stops, self.vehicles),)
        vehicles: dict[str, list[FleetVehicle]] = {}
        for vehicle in self.vehicles:
            if vehicle.group is None:
                raise InputError(f"The vehicle {vehicle.id!r} has no group, though others have one.")
            vehicles.setdefault(folded(vehicle.group), []).append(vehicle)
        stops: dict[str, list[Stop]] = {name: [] for name in vehicles}
        for stop in self.stops:
            if folded(stop.group) not in stops:
                raise InputError(f"The stop {stop} is in the group {stop.group!r}, which has no vehicle.", row=stop.row)
            stops[folded(stop.group)].append(stop)
        return tuple(Group(crew[0].group, tuple(stops[name]), tuple(crew)) for name, crew in vehicles.items())

    @property
    def is_day(self) -> bool:
        """Whether it has more to it than places and weights: a fleet, the clock, a rule or another objective."""
        has_fleet = len(self.vehicles) > len(self.groups) or any(
            each.capacity.kg < math.inf or each.shift_start_s is not None or each.has_working_rules
            for each in self.vehicles
        )
        has_rules = any(map(_has_rules, (*self.depots, *self.stops)))
        return (
            has_fleet or has_rules or self.minimize != Objective.ENERGY or self.traffic != 1 or self.now_s is not None
        )

    def _check_settings(self) -> None:
        if self.balance is not None:
            if self.balance not in list(Balance):
                raise InputError(f"{setting('balance')} takes {' or '.join(Balance)}, not {self.balance!r}.")
            object.__setattr__(self, "balance", Balance(self.balance))
        for name, bounds in DAY_FIGURES.items():
            if getattr(self, name) is not None or name in ("traffic", "margin_s"):
                object.__setattr__(self, name, checked_figure(name, getattr(self, name), *bounds))
        if self.now_s is not None and self.groups_are_days and len(self.groups) > 1:
            days = listed(group.name for group in self.groups)
            raise InputError(
                f"{setting('now')} is a time of one day. Keep the rows of one of {days}.", code="several_days"
            )

    def _check_out_of_service(self) -> None:
        """Each is then named as the vehicle itself spells it."""
        given = [self.out_of_service] if isinstance(self.out_of_service, str | int) else self.out_of_service
        if not isinstance(given, Iterable):
            raise InputError(f"{setting('out_of_service')} takes the ids of vehicles, not {given!r}.")
        names, ids = list(map(str, given)), {folded(vehicle.id): vehicle.id for vehicle in self.vehicles}
        if strangers := [name for name in names if folded(name) not in ids]:
            raise InputError(
                f"{setting('out_of_service')} names {listed(strangers)}, and the vehicles are {listed(ids.values())}.",
                code="unknown_vehicle",
            )
        if names and self.now_s is None:
            raise InputError(
                f"{setting('out_of_service')} needs {setting('now', 'HH:MM')}. A vehicle that is out for the whole day "
                "gets a no in the fleet's column 'available'."
            )
        object.__setattr__(self, "out_of_service", tuple(dict.fromkeys(ids[folded(name)] for name in names)))

    def _check_matrix(self) -> None:
        if self.matrix is None:
            if unplaced := [depot for depot in self.depots if depot.position is None]:
                depot = unplaced[0]
                why = depot.location_doubt or "There is no matrix to give its distances."
                raise InputError(f"The depot {depot} has no coordinates. {why}", code="no_location", row=depot.row)
            return
        if not isinstance(self.matrix, TravelMatrix):
            raise InputError(f"matrix must be a permqio.routing.TravelMatrix, not {type(self.matrix).__name__}.")
        size = len(self.matrix.metres)
        for place in (*self.depots, *self.stops):
            if not (isinstance(place.matrix_row, Integral) and 0 <= place.matrix_row < size):
                raise InputError(f"{place} needs a matrix_row from 0 to {size - 1}, and has {place.matrix_row!r}.")


def checked_objective(minimize: object) -> Objective:
    if minimize not in list(Objective):
        raise InputError(f"{setting('minimize')} takes one of {', '.join(Objective)}, not {minimize!r}.")
    return Objective(str(minimize))


def checked_figure(name: str, value: object, least: float, most: float) -> float:
    if not least <= (number := checks.number(name, value)) <= most:
        raise InputError(f"{name} must be from {least:,g} to {most:,g}, not {value!r}.", code="out_of_range")
    return number


def check_size(stops: int = 0, vehicles: int = 1, group: str | None = None) -> None:
    """Refuse a group that is too large. A reader asks early, before it has spent long on one."""
    has = "There are" if group is None else f"{group!r} has"
    if vehicles > MAX_VEHICLES:
        raise InputError(
            f"{has} {vehicles:,} vehicles, and the limit is {MAX_VEHICLES:,}. Split the day.", code="too_large"
        )
    if stops > MAX_STOPS:
        limit = f"for a fleet is {MAX_STOPS:,}. Split the day by area"
        if vehicles == 1:
            limit = f"is {MAX_STOPS:,} a route. Share them among vehicles with {setting('group_by', 'COLUMN')}"
        raise InputError(f"{has} {stops:,} stops, and the limit {limit}.", code="too_large")


def shipments(stops: Sequence[Stop]) -> list[tuple[int, int]]:
    """The index of each pickup and of its delivery."""
    ends: dict[str, dict[str | None, int]] = {}
    for index, stop in enumerate(stops):
        if stop.pair is not None:
            if stop.pair_end in ends.setdefault(stop.pair, {}):
                raise InputError(f"The pair {stop.pair!r} has more than one {stop.pair_end or 'unnamed end'}.")
            ends[stop.pair][stop.pair_end] = index
    if broken := [pair for pair, indices in ends.items() if set(indices) != {"pickup", "delivery"}]:
        raise InputError(f"A pair needs one pickup and one delivery, in the same group. Check {listed(broken)}.")
    return [(indices["pickup"], indices["delivery"]) for indices in ends.values()]


def _check_group(group: Group) -> None:
    check_size(len(group.stops), len(group.vehicles), group.name)
    if not group.stops:
        raise InputError(f"The group {group.name!r} has vehicles and no stops.", code="no_stops")
    ids = Counter(folded(vehicle.id) for vehicle in group.vehicles)
    if repeated := [name for name, times in ids.items() if times > 1]:
        raise InputError(f"More than one vehicle has the id {listed(repeated)}. Give each its own.")
    for pickup, delivery in shipments(group.stops):
        check_pair(group.stops[pickup], group.stops[delivery])
    check_names(group.stops, group.vehicles)
    first, *others = (*group.depots, *(stop for stop in group.stops if stop.position or stop.matrix_row is not None))
    for place in others:
        if (place.elevation_m is None) != (first.elevation_m is None):
            raise InputError(f"Of {first} and {place}, only one has an elevation. Give it for all stops or for none.")
    check_initial_routes(group.stops, group.vehicles)


def _has_rules(stop: Stop) -> bool:
    is_timed = stop.windows or stop.closed or stop.setup_s or stop.service_s is not None
    return bool(is_timed or stop.pair or stop.place_in_route or stop.locked or stop.all_or_none or stop.is_settled)


def _depots_of(vehicles: Iterable[FleetVehicle]) -> tuple[Stop, ...]:
    return tuple(dict.fromkeys(place for vehicle in vehicles for place in (vehicle.start, vehicle.end) if place))


def _tuple_of(kind: type, name: str, given: object) -> tuple[object, ...]:
    for item in (items := tuple(given) if isinstance(given, Iterable) else (None,)):
        if not isinstance(item, kind):
            raise InputError(f"The {name} must be a list of {kind.__name__} objects, and {item or given!r} is not.")
    return items
