"""The JSON form of an instance. Version 1 must open in every later release, so a new key needs a default."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, NonNegativeInt


def _whole(value: object) -> object:
    """JSON Schema counts 2.0 as an integer, and pydantic's strict mode does not."""
    if isinstance(value, bool):  # To Python, true is the literal 1.
        raise ValueError("true and false are not integers")
    return int(value) if isinstance(value, float) and value.is_integer() else value


Figure = float | None
Integer = Annotated[int, BeforeValidator(_whole)]
Index = Annotated[NonNegativeInt, BeforeValidator(_whole)]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, use_attribute_docstrings=True)


class Stop(_Part):
    """A place to visit, or a depot."""

    id: str
    """What the plan calls it. Parcels for one place may share one."""
    name: str = ""
    """For people."""
    latitude: Figure = None
    """Degrees. It may be left out where there is a matrix."""
    longitude: Figure = None
    """Degrees."""
    address: str = ""
    """Where it is, in words. It is not looked up again."""
    location_doubt: str = ""
    """Why it has no coordinates. Without them or a matrix, it is not served."""
    elevation_m: Figure = None
    """Above the sea. Give it for all places or for none."""
    matrix_row: Index | None = None
    """Its row and column in the matrix, from 0."""
    drop_kg: float = 0
    """The weight that is left there."""
    drop_m3: float = 0
    """The volume that is left there."""
    drop_pieces: float = 0
    """The pieces that are left there."""
    pickup_kg: float = 0
    """The weight that is taken away."""
    pickup_m3: float = 0
    """The volume that is taken away."""
    pickup_pieces: float = 0
    """The pieces that are taken away."""
    windows: list[tuple[float, Figure]] = []
    """When service may start, as [opens, closes] in seconds from midnight. Null never closes."""
    service_s: Figure = None
    """How long it takes. At a depot, how long a reload takes."""
    priority: Figure = None
    """Where not all can be served, the higher are kept first."""
    skills: list[str] = []
    """What its vehicle must have."""
    vehicle: str | None = None
    """The id, the kind or the driver of the vehicle that must serve it."""
    pair: str | None = None
    """A name that the pickup and the delivery of one shipment share."""
    pair_end: Literal["pickup", "delivery"] | None = None
    """Which end of the shipment it is."""
    group: str = ""
    """Counts only if the vehicles have groups."""
    details: list[tuple[str, str]] = []
    """Titles and texts for the driver, such as a phone number."""
    row: Integer | None = None
    """Its number in the list that it came from, for messages."""
    planned_vehicle: str | None = None
    """As that list had it. The planner goes by the vehicles' `initial_route`."""
    planned_position: Figure = None
    """Likewise."""
    planned_start_s: Figure = None
    """When an earlier plan promised to serve it, in seconds from midnight."""
    goods_on: str | None = None
    """The id of the vehicle that had its goods on board when that plan was made."""
    goods_at: str | None = None
    """The id of the place where that vehicle stands, if it was out of service."""
    goods_until_s: Figure = None
    """When that plan takes them off it again, by a transfer or at a depot."""
    status: Literal["pending", "done", "failed", "cancelled"] | None = None
    """With none, it counts as done once `now_s` is past its `planned_start_s`."""
    late_s: float = 0
    """How long after its last window service may still start."""
    has_own_late: bool | None = None
    """Whether `late_s` stands against the setting `late`. By default it does unless it is 0."""
    closed: list[tuple[float, Figure]] = []
    """Hours that no part of the visit may fall in, written as `windows` are."""
    setup_s: float = 0
    """Parking and signing in. Stops in a row at one place take it once."""
    place_in_route: Literal["first", "last"] | None = None
    """Where in its route it must be."""
    locked: bool = False
    """Whether it stays on its `planned_vehicle`, in its sequence with the other locked stops there."""
    zone: str | None = None
    """A vehicle with `zones` serves only stops in those, and stops with no zone."""
    warehouse: str | None = None
    """The id of the depot that its vehicle must start from."""
    same_vehicle: str | None = None
    """Stops with one label here share a vehicle."""
    all_or_none: str | None = None
    """Of the stops with one label here, all are served or none is."""


class EnergyModel(_Part):
    """The figures that price a vehicle's energy."""

    name: str
    """For people."""
    fuel: Literal["electric", "diesel"]
    """What it runs on."""
    mass_kg: float
    """Empty, with the driver."""
    payload_kg: float
    """Its rated payload."""
    rolling_resistance: float
    """Cr."""
    drag_coefficient: float
    """Cd."""
    frontal_area_m2: float
    """A."""
    efficiency: float
    """From the battery or the tank to the wheels."""
    recovery: float
    """The share of braking energy that is won back."""
    auxiliary_kw: float
    """Drawn all the while."""
    speed_kmh: float
    """Where no travel times are known."""
    stops_per_km: float
    """For junctions and traffic."""
    estimates: list[str] = []
    """The figures that come from no published source."""
    height_m: Figure = None
    """For low bridges on a map. By default the usual one of its profile."""
    profile: Literal["van", "lorry", "bike"] | None = None
    """Whose roads it may use on a map. By default it goes by the mass and the speed."""


class StopAt(_Part):
    """A stop whose id is not its own alone."""

    index: Index
    """Of `stops`, from 0."""


class Reload(_Part):
    """A return to the vehicle's start."""

    reload: Literal[True]
    """Always true."""


class Vehicle(_Part):
    """One vehicle with its driver. A limit that is null is none."""

    id: str
    """What the plan calls it."""
    kind: str = ""
    """A name that like vehicles share. By default its id."""
    model: str | EnergyModel = "e-van"
    """The name of a built-in vehicle, or the figures."""
    is_model_guessed: bool = False
    """Whether the model was picked by the payload alone."""
    start: Index = 0
    """The index in `depots` of the one that it leaves from and reloads at."""
    end: Index | Literal["open"] | None = None
    """That of the one that it ends at, or "open" for its last stop. By default its start."""
    last_stop: str | StopAt | None = None
    """The stop to serve last, for a vehicle with an open end that is alone in its group."""
    payload_kg: Figure = None
    """The weight that it can hold."""
    volume_m3: Figure = None
    """The volume that it can hold."""
    pieces: Figure = None
    """The pieces that it can hold."""
    shift_start_s: Figure = None
    """Seconds from midnight. With none, it leaves at 08:00 unless it must go sooner."""
    shift_end_s: Figure = None
    """Seconds from midnight."""
    max_hours: Figure = None
    """From leaving to the end of its day."""
    range_km: Figure = None
    """For the whole day."""
    battery_kwh: Figure = None
    """For the whole day."""
    skills: list[str] = []
    """What it offers to the stops that need it."""
    reloads: Figure = 0
    """How often it may go back to its start for more."""
    fixed_cost: float = 0
    """If it is used."""
    cost_per_km: float = 0
    """Of its route."""
    cost_per_hour: float = 0
    """From leaving to the end of its day."""
    group: str | None = None
    """It serves only the stops of this group. Either all vehicles have one, or none has."""
    initial_route: list[str | StopAt | Reload] | None = None
    """Its stops in the plan as given."""
    date: datetime.date | None = None
    """Of its group, where the groups are days."""
    driver: str = ""
    """For the sheet. A stop may ask for its vehicle by this name too."""
    break_min: float = 0
    """The length of each break in `break_windows`. With 0, each fills its window."""
    break_windows: list[tuple[float, float]] = []
    """A break lies wholly within each, given as [opens, closes] in seconds from midnight."""
    break_always: bool = False
    """Whether those are taken even on a day that is over before the window closes."""
    break_after_h: Figure = None
    """The most driving between breaks."""
    driving_break_min: float = 0
    """The length of the break that ends it. With 0 it is `break_min`, or else 45."""
    max_stops: Figure = None
    """For the whole day. A pair is two stops."""
    max_driving_hours: Figure = None
    """For the whole day."""
    overtime_min: float = 0
    """How far the day may run past `shift_end_s` or `max_hours`."""
    cost_per_overtime_hour: Figure = None
    """What such an hour costs, in place of `cost_per_hour`."""
    speed_kmh: Figure = None
    """Its average speed, if it is not that of its model."""
    loading_min: float = 0
    """At its start, before it leaves."""
    zones: list[str] = []
    """Those that it serves. With none it serves all."""


class Matrix(_Part):
    """From each row to each column. Null is a leg with no road."""

    metres: list[list[Figure]]
    """Square, with 0 on the diagonal."""
    seconds: list[list[Figure]] | None = None
    """Without them, each vehicle goes at its own speed."""


class Diagnostic(_Part):
    """A warning from reading the day."""

    code: str
    """Its kind."""
    message: str
    """A sentence for a person."""
    source: str | None = None
    """The file or the sheet."""
    row: Integer | None = None
    """As a spreadsheet numbers it."""
    column: str | None = None
    """The column's header."""


class Instance(_Part):
    """A day to be planned by permqio."""

    format: Literal["permqio-instance"]
    """Tells it from other JSON."""
    version: Annotated[Literal[1], BeforeValidator(_whole)]
    """Of this format."""
    name: str = ""
    """A title for the plan."""
    date: datetime.date | None = None
    """The day, as YYYY-MM-DD."""
    minimize: Literal["energy", "distance", "time", "cost"] = "energy"
    """What to save, once as many stops as can be are served."""
    has_weights: bool = True
    """False if nothing said what the load weighs."""
    groups_are_days: bool = False
    """Whether each group is one day of the same fleet."""
    balance: Literal["stops", "hours"] | None = None
    """What the vehicles get even shares of."""
    traffic: float = 1
    """What every travel time is multiplied by."""
    margin_s: float = 900
    """A vehicle leaves early enough to have this in hand at each window, where its shift allows."""
    ignore_hours: bool = False
    """Whether a plan for least energy saves its last per cent, however long that keeps the drivers out."""
    cost_per_late_hour: Figure = None
    """The price of lateness. With none, a stop is late only if that saves a stop."""
    now_s: Figure = None
    """The time from which the rest of the day is planned again, in seconds from midnight."""
    out_of_service: list[str] = []
    """The ids of the vehicles that drive no further from then on."""
    depots: list[Stop] = Field(min_length=1)
    """Where the vehicles start and end."""
    stops: list[Stop]
    """What is to be served."""
    vehicles: list[Vehicle]
    """Each single vehicle."""
    matrix: Matrix | None = None
    """Travel distances and times."""
    diagnostics: list[Diagnostic] = []
    """What the reader warned of."""


def schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Instance.model_json_schema()}
