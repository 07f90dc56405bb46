"""The roles in a list of stops, and the rules that find each."""

from permqio.routing.io.sheets.inference.address_columns import ADDRESS_ROLES
from permqio.routing.io.sheets.inference.column_profile import ColumnProfile as Cells
from permqio.routing.io.sheets.inference.roles import NOTHING, Role, Schema
from permqio.routing.io.sheets.inference.roles import ColumnRule as Rule
from permqio.routing.io.sheets.inference.rule_columns import EARLY_STOP_RULES, LATE_STOP_RULES
from permqio.routing.io.sheets.inference.shared_rules import BULK, IN_TIME, MASS, SKILLS, axis_rules, edge_rules
from permqio.tables.cells.vocabulary import Meaning as M

_NOT_A_LOAD = M.MOST | M.LEAST | M.CAPACITY | M.UNIT | M.PER | M.COST
_NOT_A_LOAD |= M.TIME | M.DATE | M.VEHICLE | M.EMPTY | M.PRIORITY
_NOT_A_STOP = M.ROUTE | M.VEHICLE | M.DRIVER | M.DEPOT | M.OTHER | M.ADDRESS | M.QUANTITY
_NOT_A_STOP |= M.TIME | M.TYPE | M.PIECES | M.PAIR | M.PLATE | M.WEIGHT | M.PRIORITY
_NOT_A_WINDOW = M.BREAK | M.CLOSED | M.TRAVEL | M.DURATION | M.SHIFT | M.VEHICLE | M.DRIVER
_NOT_A_WINDOW |= M.LATITUDE | M.LONGITUDE | M.ADDRESS | M.QUANTITY | M.COST
_FIRST_END = M.PICKUP | M.ORIGIN | M.START | M.FROM
_ELSEWHERE = M.PICKUP | M.ORIGIN | M.START | M.DEPOT | M.VEHICLE
_PAIRED = ("pickup_latitude", "pickup_coordinates")


def _point(of: M = NOTHING, unless: M = NOTHING) -> list[Rule]:
    return [
        Rule(M.LATITUDE, of, unless=unless),
        Rule(M.COORDINATES, of, unless=unless | M.X | M.Y | M.TYPE),
        Rule(of, unless=unless, cells=Cells.points),
    ]


def _window_roles(prefix: str = "", of: M = NOTHING, only_with: tuple[str, ...] = ()) -> dict[str, Role]:
    whole = [
        Rule(M.WINDOW | M.OPENS | M.TIME, of, unless=_NOT_A_WINDOW, cells=Cells.spans),
        Rule(of, unless=_NOT_A_WINDOW | M.OTHER, cells=Cells.spans),
        Rule(M.WINDOW, of, beside=M.TIME | M.DROP | M.MIN, cells=Cells.ranges),
    ]
    opens = edge_rules(M.OPENS, M.START, weak=M.FROM | M.LEAST, unless=_NOT_A_WINDOW | M.CLOSES | M.END, of=of)
    closes = edge_rules(M.CLOSES, M.END, weak=M.TO | M.MOST, unless=_NOT_A_WINDOW | M.OPENS | M.START, of=of)
    roles = {"window": whole, "opens": opens, "closes": closes}
    return {prefix + name: Role(rules, repeats=True, only_with=only_with) for name, rules in roles.items()}


def _service(of: M = NOTHING) -> list[Rule]:
    unless = M.TRAVEL | M.BREAK | M.CLOSED | M.SHIFT | M.WINDOW | M.OPENS | M.CLOSES | M.START
    unless |= M.END | M.COST | M.MOST | M.ID | M.REFERENCE | M.TYPE | M.PRIORITY
    return [
        Rule(M.SERVICE | M.DURATION, M.TIME | M.DURATION | IN_TIME, of, unless=unless, cells=Cells.durations),
        Rule(M.STOP, M.DURATION | M.TIME, of, unless=unless, beside=IN_TIME, cells=Cells.amounts),
        Rule(M.SERVICE, of, beside=NOTHING, cells=Cells.durations),
    ]


STOPS = Schema(
    noun="stops",
    columns_setting="columns",
    sheet_setting="sheet",
    examples="id, latitude, longitude and kg",
    later_roles=ADDRESS_ROLES,
    roles={
        "latitude": Role(
            [
                *axis_rules(M.LATITUDE, M.LONGITUDE, M.Y, unless=_ELSEWHERE | M.FROM),
                Rule(M.LATITUDE, unless=M.LONGITUDE | M.M),
            ],
            not_with=("coordinates",),
        ),
        "longitude": Role(
            [
                *axis_rules(M.LONGITUDE, M.LATITUDE, M.X, unless=_ELSEWHERE | M.FROM),
                Rule(M.LONGITUDE, unless=M.LATITUDE | M.M | M.NAME),
            ],
            not_with=("coordinates",),
        ),
        "coordinates": Role([*_point(unless=_ELSEWHERE | M.FROM), *_point()], not_with=("latitude", "longitude")),
        "pickup_latitude": Role(
            axis_rules(M.LATITUDE, M.LONGITUDE, M.Y, of=_FIRST_END, unless=M.DEPOT | M.VEHICLE), only_with=("latitude",)
        ),
        "pickup_longitude": Role(
            axis_rules(M.LONGITUDE, M.LATITUDE, M.X, of=_FIRST_END, unless=M.DEPOT | M.VEHICLE),
            only_with=("longitude",),
        ),
        "pickup_coordinates": Role(_point(_FIRST_END, unless=M.DEPOT | M.VEHICLE), only_with=("coordinates",)),
        **EARLY_STOP_RULES,
        **_window_roles("pickup_", of=M.PICKUP | M.ORIGIN, only_with=_PAIRED),
        "pickup_service_min": Role(_service(M.PICKUP | M.ORIGIN), only_with=_PAIRED),
        **_window_roles(),
        "service_min": Role(_service()),
        "date": Role([Rule(M.DATE | M.CLOSES | M.DROP, beside=M.SERVICE | M.WINDOW, cells=Cells.dates)], is_label=True),
        "pickup_m3": Role([Rule(M.PICKUP, BULK, unless=_NOT_A_LOAD | M.WEIGHT, cells=Cells.numbers)]),
        "pickup_pieces": Role(
            [Rule(M.PICKUP, M.PIECES | M.QUANTITY, unless=_NOT_A_LOAD | M.WEIGHT | MASS, cells=Cells.numbers)]
        ),
        "pickup": Role(
            [
                Rule(M.PICKUP, M.WEIGHT | MASS, unless=_NOT_A_LOAD),
                Rule(M.PICKUP, beside=M.TOTAL | M.TO | M.LOAD | M.QUANTITY, cells=Cells.amounts_or_nothing),
            ]
        ),
        "weight": Role(
            [
                Rule(M.WEIGHT | M.KG | M.LB, unless=_NOT_A_LOAD | M.PICKUP | M.VOLUME),
                Rule(
                    M.LOAD | M.G | M.T | M.OZ | M.JIN | M.TON,
                    beside=M.DROP | M.TOTAL | M.QUANTITY | M.QUALIFIER | M.ORDER | M.CUSTOMER | MASS,
                    cells=Cells.named,
                ),
                Rule(M.DROP, beside=NOTHING, cells=Cells.amounts_or_nothing),
            ]
        ),
        "volume_m3": Role([Rule(BULK, unless=_NOT_A_LOAD | M.WEIGHT | MASS | M.ID, cells=Cells.named_numbers)]),
        "pieces": Role(
            [
                Rule(
                    M.PIECES,
                    unless=_NOT_A_LOAD | M.WEIGHT | MASS | BULK | M.ID | M.REFERENCE | M.TYPE,
                    cells=Cells.counts,
                ),
                Rule(M.QUANTITY, beside=M.DROP | M.TOTAL | M.ORDER | M.QUALIFIER, cells=Cells.counts),
            ]
        ),
        "unit": Role(
            [Rule(M.UNIT, beside=M.WEIGHT, cells=Cells.weight_units), Rule(cells=Cells.only_weight_units)],
            is_label=True,
        ),
        "elevation": Role([Rule(M.ELEVATION, cells=Cells.filled), Rule(M.Z, beside=M.M | M.FT, cells=Cells.filled)]),
        "type": Role(
            [
                Rule(M.TYPE, beside=M.STOP | M.ORDER | M.SERVICE, cells=Cells.pickups),
                Rule(cells=Cells.jobs),
                Rule(M.TYPE, unless=M.VEHICLE, cells=Cells.pickups),
                Rule(M.PICKUP, beside=M.IS | M.ORDER | M.STOP, cells=Cells.flags),
                Rule(M.DROP, M.IS, beside=M.ORDER | M.STOP, cells=Cells.flags),
                Rule(cells=Cells.pickup_code),
                Rule(M.TYPE, beside=M.STOP | M.ORDER | M.SERVICE, cells=Cells.drops),
            ],
            is_label=True,
        ),
        "depot": Role(
            [Rule(M.DEPOT, beside=M.IS, cells=Cells.flags), Rule(M.TYPE, unless=M.VEHICLE, cells=Cells.depots)],
            is_label=True,
        ),
        "priority": Role([Rule(M.PRIORITY | M.URGENT, cells=Cells.filled)]),
        "skills": SKILLS,
        "vehicle": Role(
            [
                Rule(
                    M.VEHICLE | M.PLATE,
                    beside=M.ID | M.IS | M.NAME | M.NUMBER | M.REFERENCE | M.FIXED,
                    cells=Cells.labels,
                )
            ],
            is_label=True,
        ),
        "pair": Role([Rule(M.PAIR, beside=M.ID | M.NUMBER | M.REFERENCE | M.ORDER | M.STOP, cells=Cells.labels)]),
        "id": Role(
            [
                Rule(M.ID, beside=M.STOP),
                Rule(M.ID, unless=_NOT_A_STOP),
                Rule(M.STOP | M.REFERENCE, beside=M.NUMBER | M.NAME),
                Rule(M.NAME | M.LABEL, beside=M.STOP | M.CUSTOMER | M.PLACE),
                Rule(M.NUMBER | M.REFERENCE, unless=_NOT_A_STOP),
                Rule(M.CUSTOMER | M.PLACE | M.ORDER, beside=NOTHING),
                Rule(M.ADDRESS, beside=NOTHING, cells=Cells.unique),
            ],
            is_label=True,
        ),
        "name": Role([Rule(M.NAME, unless=_NOT_A_STOP), Rule(M.CUSTOMER | M.LABEL, beside=NOTHING)], is_label=True),
        **LATE_STOP_RULES,
    },
)
# The last two are `coordinates`, with the order of the two said.
ROLES = (
    *STOPS.roles,
    *ADDRESS_ROLES,
    "group",
    "planned_vehicle",
    "planned_position",
    "planned_start",
    "lat_lon",
    "lon_lat",
)
