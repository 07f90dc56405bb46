"""The plan's JSON, key by key. Times are in seconds from midnight, and a figure is null if a leg has no road.

`pydantic.TypeAdapter(PlanDocument).json_schema()` gives the schema, with these descriptions in it. It would lose
those of a base class, so each record lists all of its keys.
"""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict

from permqio.routing.model.codes import ActivityKind, Balance, Objective, UnservedCode, ViolationCode


class ViolationRecord(TypedDict):
    """A rule that a given plan breaks."""

    code: ViolationCode
    """Which rule."""
    vehicle: str
    """The vehicle's id."""
    stop: str | None
    """The id of the place where it shows. Null for a rule about the whole day."""
    amount: float | None
    """The excess, in seconds, kg, m³, km or kWh, as the code has it."""
    message: str
    """A sentence with the figures."""


class DiagnosticRecord(TypedDict):
    """A warning."""

    code: str
    """Its kind."""
    message: str
    """A sentence for a person."""
    source: NotRequired[str]
    """The file or the sheet that it is about."""
    row: NotRequired[int]
    """The row, as a spreadsheet numbers it."""
    column: NotRequired[str]
    """The column's header."""


class UnservedRecord(TypedDict):
    """A stop that is on no route."""

    id: str
    """The stop's id."""
    reason: str
    """A sentence with the figures."""
    code: UnservedCode
    """The kind of reason."""
    rule: ViolationCode | None
    """The rule that binds, if one does."""
    amount: float | None
    """By how much, in the unit of that rule."""
    vehicle: str | None
    """The id of the vehicle that comes nearest to serving it."""
    group: str | None
    """The stop's group, such as its day of the week."""


class ChangeRecord(TypedDict):
    """What planning again has changed for one stop."""

    id: str
    """The stop's id."""
    old_vehicle: str | None
    """Who was to serve it. Null for a new stop."""
    old_start_s: float | None
    """When it was promised."""
    vehicle: str | None
    """Who serves it now. Null if nobody does."""
    start_s: float | None
    """When."""


class ActivityRecord(TypedDict):
    """One thing that a driver does."""

    kind: ActivityKind
    """What happens. Later releases may add kinds."""
    id: str | None
    """The id of its place. Null for a break."""
    arrival_s: float
    """When the vehicle arrives."""
    start_s: float
    """When work starts, after any wait."""
    departure_s: float
    """When it leaves."""
    setup_s: NotRequired[float]
    """The part of its time that is set-up, or at the start loading, if it has any."""
    late_s: NotRequired[float]
    """How long after its last window it starts, if it does."""
    driven_share: NotRequired[float]
    """For a break, or a start on the road: the part of the leg behind it, from 0 at the last place to 1 at the next."""
    goods: NotRequired[list[str]]
    """For a day that is planned again: the ids of the stops whose goods are taken on here."""


class CallRecord(TypedDict):
    """The visit to a stop."""

    id: str
    """The stop's id."""
    wait_s: float
    """From arriving until work starts."""
    load_kg: float
    """The weight on board on leaving."""
    load_m3: float
    """The volume on board on leaving."""
    load_pieces: float
    """The pieces on board on leaving."""
    arrival_s: float
    """When the vehicle arrives."""
    start_s: float
    """When work starts, after any wait."""
    departure_s: float
    """When it leaves."""
    setup_s: float
    """The part of its time that is set-up."""
    late_s: float
    """How long after its last window it starts. 0 if it is on time, or has no window."""
    slack_s: float | None
    """How much later it could start, with no window missed from here on. Null if there is no limit."""
    tight: bool
    """Whether its own hours leave less than the day's margin in hand."""


# No subclass of CallRecord, as pydantic would drop the descriptions of the inherited keys.
class ReloadRecord(TypedDict):
    """A return to the start for more."""

    id: str
    """The stop's id."""
    wait_s: float
    """From arriving until work starts."""
    load_kg: float
    """The weight on board on leaving."""
    load_m3: float
    """The volume on board on leaving."""
    load_pieces: float
    """The pieces on board on leaving."""
    arrival_s: float
    """When the vehicle arrives."""
    start_s: float
    """When work starts, after any wait."""
    departure_s: float
    """When it leaves."""
    after_stops: int
    """How many stops come before it."""


class LegRecord(TypedDict("_Origin", {"from": str})):
    """The drive from the place whose id is `from` to the next."""

    to: str
    """The id of the place where it ends."""
    distance_km: float | None
    """Its length."""
    load_kg: float
    """The weight on board."""
    energy_kwh: float | None
    """What it takes from the battery or the tank."""
    duration_s: float | None
    """The time that it takes."""


class VehicleRecord(TypedDict):
    """The vehicle of a route. A limit that is none is null."""

    base: str
    """The name of its energy model."""
    base_is_estimate: bool
    """Whether that was picked by the payload alone."""
    payload_kg: float | None
    """The weight that it can carry."""
    volume_m3: float | None
    """The volume that it can hold."""
    pieces: float | None
    """The pieces that it can hold."""


class RouteBaselineRecord(TypedDict):
    """Another order for one vehicle's stops."""

    saving_percent: float | None
    """The energy that the route saves over it."""
    order: list[str]
    """The ids of its stops."""
    energy_kwh: float | None
    """What leaves the battery or the tank."""
    distance_km: float | None
    """The length of all legs."""
    litres: NotRequired[float | None]
    """The fuel, for a diesel vehicle."""
    co2_kg: NotRequired[float | None]
    """What that fuel emits, as CO₂ equivalent."""
    broken_rules: list[str]
    """The message of each of `violations`."""
    violations: list[ViolationRecord]
    """The rules that it breaks."""


class RouteRecord(TypedDict):
    """One vehicle's day."""

    name: str
    """The vehicle's id."""
    driver: str | None
    """The driver's name."""
    group: str | None
    """The group of stops that it serves, such as a day of the week."""
    depot: str
    """The id of its start."""
    order: list[str]
    """The ids of its stops, in the order of driving and without the depots."""
    peak_load_kg: float
    """The most weight that is ever on board."""
    vehicle: VehicleRecord
    """Its model and limits."""
    departure_s: float
    """When it leaves its start."""
    end_s: float
    """When its day is over."""
    hours: float | None
    """From leaving to the end."""
    cost: float | None
    """By the vehicle's costs."""
    overtime_s: float
    """How far the day runs past the shift or the hours, within what is allowed."""
    driving_s: float | None
    """The time on the move."""
    activities: list[ActivityRecord]
    """All that the driver does, from the start to the end."""
    schedule: list[CallRecord]
    """One for each of `order`."""
    reloads: list[ReloadRecord]
    """Its returns to the start."""
    legs: list[LegRecord]
    """From each place to the next."""
    baselines: dict[str, RouteBaselineRecord]
    """`as_given` and `shortest`. Empty where vehicles share the stops."""
    optimal: bool
    """Whether its group's plan is proved to be the best."""
    stop_reason: str
    """Why its group's search ended."""
    method: str
    """The method of that search."""
    seed: int | None
    """Its seed."""
    evaluations: int
    """How many costs it worked out."""
    seconds: float
    """How long it took."""
    energy_kwh: float | None
    """What leaves the battery or the tank."""
    distance_km: float | None
    """The length of all legs."""
    litres: NotRequired[float | None]
    """The fuel, for a diesel vehicle."""
    co2_kg: NotRequired[float | None]
    """What that fuel emits, as CO₂ equivalent."""


class TotalsRecord(TypedDict):
    """The sums over all routes."""

    vehicles: int
    """How many are used. One that drives on several days counts once."""
    stops: int
    """How many are served."""
    distance_km: float | None
    """The length of all routes."""
    energy_kwh: float | None
    """What leaves the batteries and the tanks."""
    hours: float | None
    """The time out, summed."""
    cost: float | None
    """By the vehicles' costs."""
    litres: float | None
    """The fuel of the diesel vehicles."""
    co2_kg: float | None
    """What that fuel emits, as CO₂ equivalent."""
    late_stops: int
    """How many stops start after their last window."""
    late_s: float
    """By how much, summed."""
    overtime_s: float
    """That of all routes."""
    unserved: int
    """How many stops are on no route."""


class OrderRecord(TypedDict):
    """One route of a baseline."""

    name: str
    """The vehicle's id."""
    order: list[str]
    """The ids of its stops."""


class BaselineRecord(TypedDict):
    """Another plan for the day."""

    vehicles: int
    """How many are used. One that drives on several days counts once."""
    stops: int
    """How many are served."""
    distance_km: float | None
    """The length of all routes."""
    energy_kwh: float | None
    """What leaves the batteries and the tanks."""
    hours: float | None
    """The time out, summed."""
    cost: float | None
    """By the vehicles' costs."""
    litres: float | None
    """The fuel of the diesel vehicles."""
    co2_kg: float | None
    """What that fuel emits, as CO₂ equivalent."""
    late_stops: int
    """How many stops start after their last window."""
    late_s: float
    """By how much, summed."""
    overtime_s: float
    """That of all routes."""
    broken_rules: list[str]
    """The message of each of `violations`."""
    violations: list[ViolationRecord]
    """The rules that it breaks."""
    saving_percent: float | None
    """What the plan saves over it, in what is minimised. Null if it serves another number of stops."""
    same_stops: bool
    """Whether it serves just the stops that the plan does. If not, the saving compares unlike work."""
    feasible: bool
    """Whether it can be driven and keeps every rule."""
    routes: list[OrderRecord]
    """Those of the vehicles that it uses."""


class PlanDocument(TypedDict):
    """A plan. Later releases may add keys without a new version."""

    version: Literal[1]
    """That of this format."""
    violations: list[ViolationRecord]
    """The rules that the plan breaks. Only one that was evaluated or planned again can have any."""
    unserved: list[UnservedRecord]
    """The stops that are on no route."""
    routes: list[RouteRecord]
    """Those of the vehicles that are used."""
    totals: TotalsRecord
    """The sums over them."""
    minimize: Objective
    """What is minimised."""
    balance: Balance | None
    """What the vehicles get even shares of."""
    baselines: dict[str, BaselineRecord]
    """`shortest`, and where they apply `as_given`, `cheapest` and `unbalanced`. Empty if evaluated or planned again."""
    vehicle: dict[str, Any]
    """The first vehicle's energy model, with the keys of a vehicle's file. `estimates` names those guessed."""
    unused_vehicles: list[str]
    """The ids of the vehicles that have no route."""
    now_s: float | None
    """The time from which the day is planned again. The routes and the totals have only what follows it."""
    out_of_service: list[str]
    """The ids of the vehicles that drive no further from then on."""
    done: list[str]
    """The ids of the stops that were served by then."""
    changes: list[ChangeRecord]
    """The stops that planning again has added, dropped, given to another vehicle or moved in time."""
    distances: str
    """Their source: "straight-line", "matrix", "osrm" or "map"."""
    load_in_energy: bool
    """False for a list without weights."""
    warnings: list[str]
    """The message of each of `diagnostics`."""
    diagnostics: list[DiagnosticRecord]
    """What may not be as the user expects."""


# Set from outside, as a TypedDict's body may hold only keys, and pydantic need not be imported to write a plan.
PlanDocument.__pydantic_config__ = {"use_attribute_docstrings": True}  # type: ignore[attr-defined]
