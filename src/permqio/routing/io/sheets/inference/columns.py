"""The roles in a list of stops and in a list of vehicles, and the signs of each."""

from permqio.routing.io.sheets.inference.roles import EXPORTED_COLUMNS, Role, Schema, Sign

__all__ = ["EXPORTED_COLUMNS", "FLEET", "FLEET_ROLES", "ROLES", "STOPS"]

_MASS = "kg g t lb oz jin ton"
_BULK = "volume m3 l cm3 ft3"
_IN_TIME = "s min h"
_NOT_A_LOAD = "most least capacity unit per cost time date vehicle empty priority"
_NOT_A_STOP = "route vehicle driver depot other address quantity time type pieces pair plate weight priority"
_NOT_A_WINDOW = "break travel duration shift vehicle driver latitude longitude address quantity cost"
_FIRST_END = "pickup|origin|start|from"


def _any(meanings: str) -> str:
    return meanings.replace(" ", "|")


def _axis(axis: str, other: str, letter: str, of: str = "", unless: str = "") -> list[Sign]:
    return [
        Sign(f"{axis} {of}", beside="degrees coordinates", cells="angles"),  # A "Breite" can be a parcel's too.
        Sign(f"{axis} {of}", beside="degrees coordinates"),
        Sign(f"{axis} {of}", f"{other} {unless} m km ft", cells="angles"),
        Sign(f"{axis} {of}", f"{other} {unless} m km ft name"),
        Sign(f"{letter} {of}", unless, beside="coordinates"),
        Sign(f"{letter} {of}", unless, "coordinates place customer stop drop destination end to m", "numbers"),
    ]


def _point(of: str = "", unless: str = "") -> list[Sign]:
    return [
        Sign(f"latitude {of}", unless),
        Sign(f"coordinates {of}", f"{unless} x y type"),
        Sign(of, unless, cells="points"),
    ]


def _edge(strong: str, plain: str, weak: str, opposite: str, of: str = "", unless: str = _NOT_A_WINDOW) -> list[Sign]:
    """One end of a span of time: "earliest", "window start" or "from"."""
    unless = f"{unless} {opposite}"
    return [
        Sign(f"{strong} {of}", unless, cells="times_or_numbers"),
        Sign(f"{plain} window {of}", unless, cells="undated"),
        Sign(f"{plain} time|drop|service|shift|{_any(_IN_TIME)} {of}", unless, cells="times_or_numbers"),
        Sign(f"{plain} {of}", unless, cells="times"),
        Sign(f"{weak} window|time {of}", f"{unless} service", cells="single_times"),
        Sign(f"{weak} {of}", unless, "drop clock", "single_times"),
    ]


def _window_roles(prefix: str = "", of: str = "", only_with: str = "") -> dict[str, Role]:
    whole = [
        Sign(f"window|opens|time {of}", _NOT_A_WINDOW, cells="spans"),
        Sign(of, _NOT_A_WINDOW + " other", cells="spans"),
        Sign(f"window {of}", beside="time drop min", cells="ranges"),
    ]
    return {
        f"{prefix}window": Role(whole, repeats=True, only_with=only_with),
        f"{prefix}opens": Role(
            _edge("opens", "start", "from|least", "closes end", of), repeats=True, only_with=only_with
        ),
        f"{prefix}closes": Role(
            _edge("closes", "end", "to|most", "opens start", of), repeats=True, only_with=only_with
        ),
    }


def _service(of: str = "") -> list[Sign]:
    unless = "travel break shift window opens closes start end cost most id reference type priority"
    return [
        Sign(f"service|duration {_any('time duration ' + _IN_TIME)} {of}", unless, cells="durations"),
        Sign(f"stop duration|time {of}", unless, _IN_TIME, "amounts"),
        Sign(f"service {of}", beside="", cells="durations"),
    ]


_ELSEWHERE = "pickup origin start depot vehicle"
_PAIRED = "pickup_latitude pickup_coordinates"
_SKILLS = Role([Sign("skills", cells="filled"), Sign("feature", cells="flags")], takes_all=True)

STOPS = Schema(
    noun="stops",
    columns_setting="columns",
    sheet_setting="sheet",
    examples="id, latitude, longitude and kg",
    roles={
        "latitude": Role(
            [*_axis("latitude", "longitude", "y", unless=_ELSEWHERE + " from"), Sign("latitude", "longitude m")],
            not_with="coordinates",
        ),
        "longitude": Role(
            [*_axis("longitude", "latitude", "x", unless=_ELSEWHERE + " from"), Sign("longitude", "latitude m name")],
            not_with="coordinates",
        ),
        "coordinates": Role([*_point(unless=_ELSEWHERE + " from"), *_point()], not_with="latitude longitude"),
        "pickup_latitude": Role(_axis("latitude", "longitude", "y", _FIRST_END, "depot vehicle"), only_with="latitude"),
        "pickup_longitude": Role(
            _axis("longitude", "latitude", "x", _FIRST_END, "depot vehicle"), only_with="longitude"
        ),
        "pickup_coordinates": Role(_point(_FIRST_END, "depot vehicle"), only_with="coordinates"),
        **_window_roles("pickup_", "pickup|origin", _PAIRED),
        "pickup_service_min": Role(_service("pickup|origin"), only_with=_PAIRED),
        **_window_roles(),
        "service_min": Role(_service()),
        "date": Role([Sign("date|closes|drop", beside="date closes drop service window", cells="dates")], True),
        "pickup_m3": Role([Sign(f"pickup {_any(_BULK)}", _NOT_A_LOAD + " weight", cells="numbers")]),
        "pickup_pieces": Role([Sign("pickup pieces|quantity", f"{_NOT_A_LOAD} weight {_MASS}", cells="numbers")]),
        "pickup": Role(
            [
                Sign(f"pickup {_any('weight ' + _MASS)}", _NOT_A_LOAD),
                Sign("pickup", beside="total to load quantity", cells="amounts_or_nothing"),
            ]
        ),
        "weight": Role(
            [
                Sign("weight|kg|lb", f"{_NOT_A_LOAD} pickup volume"),
                Sign(
                    "load|g|t|oz|jin|ton", beside=f"drop total quantity qualifier order customer {_MASS}", cells="named"
                ),
                Sign("drop", beside="", cells="amounts_or_nothing"),
            ]
        ),
        "volume_m3": Role([Sign(_any(_BULK), f"{_NOT_A_LOAD} weight {_MASS} id", cells="named_numbers")]),
        "pieces": Role(
            [
                Sign("pieces", f"{_NOT_A_LOAD} weight {_MASS} {_BULK} id reference type", cells="counts"),
                Sign("quantity", beside="drop total order qualifier", cells="counts"),
            ]
        ),
        "unit": Role([Sign("unit", beside="weight", cells="weight_units"), Sign("", cells="only_weight_units")], True),
        "elevation": Role([Sign("elevation", cells="filled"), Sign("z", beside="m ft", cells="filled")]),
        "type": Role(
            [
                Sign("type", beside="stop order service", cells="pickups"),
                Sign("", cells="jobs"),
                Sign("type", "vehicle", cells="pickups"),
                Sign("pickup", beside="is order stop", cells="flags"),
                Sign("drop is", beside="order stop", cells="flags"),
                Sign("", cells="pickup_code"),
                Sign("type", beside="stop order service", cells="drops"),
            ],
            is_label=True,
        ),
        "depot": Role([Sign("depot", beside="is", cells="flags"), Sign("type", "vehicle", cells="depots")], True),
        "priority": Role([Sign("priority|urgent", cells="filled")]),
        "skills": _SKILLS,
        "vehicle": Role([Sign("vehicle|plate", beside="id is name number reference fixed", cells="labels")], True),
        "pair": Role([Sign("pair", beside="id number reference order stop", cells="labels")]),
        "id": Role(
            [
                Sign("id", beside="stop"),
                Sign("id", _NOT_A_STOP),
                Sign("stop|reference", beside="number name"),
                Sign("name|label", beside="stop customer place"),
                Sign("number|reference", _NOT_A_STOP),
                Sign("customer|place|order", beside=""),
                Sign("address", beside="", cells="unique"),
            ],
            is_label=True,
        ),
        "name": Role([Sign("name", _NOT_A_STOP), Sign("customer|label", beside="")], is_label=True),
    },
)
# The last two are `coordinates`, with the order of the two said.
ROLES = (*STOPS.roles, "group", "lat_lon", "lon_lat")

_NOT_A_SHIFT = "break duration latitude longitude address depot place cost"
_NOT_A_LIMIT = "per cost empty battery time"


def _terminus(of: str, unless: str) -> list[Sign]:
    return [
        Sign(of, unless, "place depot id vehicle is name address", "labels"),
        Sign(of, unless, cells="points"),
    ]


FLEET = Schema(
    noun="vehicles",
    columns_setting="fleet_columns",
    sheet_setting="fleet_sheet",
    examples="id, payload_kg, shift_start and shift_end",
    roles={
        "end_latitude": Role(_axis("latitude", "longitude", "y", "end|destination")),
        "end_longitude": Role(_axis("longitude", "latitude", "x", "end|destination")),
        "start_latitude": Role([*_axis("latitude", "longitude", "y"), Sign("y", beside="start depot origin")]),
        "start_longitude": Role([*_axis("longitude", "latitude", "x"), Sign("x", beside="start depot origin")]),
        "cost_per_km": Role([Sign("cost km|mi|distance", cells="filled")]),
        "cost_per_hour": Role([Sign("cost h|min|time", cells="filled")]),
        "fixed_cost": Role([Sign("cost fixed|date|vehicle", cells="filled"), Sign("cost", beside="", cells="filled")]),
        "shift": Role([Sign("", _NOT_A_SHIFT, cells="spans")]),
        "shift_start": Role(_edge("opens", "start", "from", "closes end", unless=_NOT_A_SHIFT)),
        "shift_end": Role(_edge("closes", "end", "to", "opens start", unless=_NOT_A_SHIFT)),
        "max_hours": Role(
            [
                Sign("most shift|time|duration|h", "break travel", cells="durations"),
                Sign("shift|duration", "break", "h min s time duration distance", "durations"),
                Sign("h", beside="", cells="amounts"),
            ]
        ),
        "battery_kwh": Role([Sign("battery|kwh", "per km range", cells="numbers")]),
        "range_km": Role([Sign("range", cells="numbers"), Sign("most distance|km|mi", "h", cells="numbers")]),
        "height_m": Role([Sign("height", beside="vehicle most total qualifier m cm mm ft", cells="numbers")]),
        "reloads": Role([Sign("reloads", "time duration place depot min", cells="filled")]),
        "volume_m3": Role([Sign(_any(_BULK), _NOT_A_LIMIT, cells="numbers")]),
        "pieces": Role([Sign("pieces", f"{_NOT_A_LIMIT} weight {_MASS}", cells="counts")]),
        "payload_kg": Role(
            [
                Sign(f"capacity|most {_any('weight load ' + _MASS)}", _NOT_A_LIMIT + " qualifier total"),
                Sign("capacity", _NOT_A_LIMIT),
                Sign(_any("load " + _MASS), beside=""),
            ]
        ),
        "count": Role([Sign("quantity", beside="vehicle available"), Sign("available", beside="", cells="amounts")]),
        "available": Role([Sign("available", beside="is", cells="answers")]),
        "skills": _SKILLS,
        "base": Role([Sign("base", beside="vehicle", cells="filled")]),
        "end": Role(_terminus("end|destination", "start")),
        "start": Role([*_terminus("start|origin", "end"), *_terminus("depot", "end"), Sign("", cells="points")]),
        "id": Role(
            [
                Sign("id", beside="vehicle"),
                Sign("vehicle|plate", beside="name number reference"),
                Sign("name|label|reference|number", beside=""),
                Sign("driver", beside="name id"),
                Sign("type", beside="vehicle", cells="unique"),
            ],
            is_label=True,
        ),
    },
)
FLEET_ROLES = tuple(FLEET.roles)
