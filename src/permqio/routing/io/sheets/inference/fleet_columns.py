"""The roles in a list of vehicles, and the rules that find each."""

from permqio.routing.io.sheets.inference.column_profile import ColumnProfile as Cells
from permqio.routing.io.sheets.inference.roles import NOTHING, Role, Schema
from permqio.routing.io.sheets.inference.roles import ColumnRule as Rule
from permqio.routing.io.sheets.inference.rule_columns import EARLY_FLEET_RULES, LATE_FLEET_RULES
from permqio.routing.io.sheets.inference.shared_rules import BULK, MASS, SKILLS, axis_rules, edge_rules
from permqio.tables.cells.vocabulary import Meaning as M

_NOT_A_SHIFT = M.BREAK | M.MEAL | M.CLOSED | M.OVERTIME | M.DURATION | M.COST
_NOT_A_SHIFT |= M.LATITUDE | M.LONGITUDE | M.ADDRESS | M.DEPOT | M.PLACE
_NOT_A_DAY = M.BREAK | M.MEAL | M.TRAVEL | M.DRIVING | M.OVERTIME
_LENGTH = M.M | M.CM | M.MM | M.FT
_NOT_A_LIMIT = M.PER | M.COST | M.EMPTY | M.BATTERY | M.TIME


def _terminus(of: M, unless: M) -> list[Rule]:
    return [
        Rule(
            of,
            unless=unless,
            beside=M.PLACE | M.DEPOT | M.ID | M.VEHICLE | M.IS | M.NAME | M.ADDRESS,
            cells=Cells.labels,
        ),
        Rule(of, unless=unless, cells=Cells.points),
    ]


FLEET = Schema(
    noun="vehicles",
    columns_setting="fleet_columns",
    sheet_setting="fleet_sheet",
    examples="id, payload_kg, shift_start and shift_end",
    roles={
        "end_latitude": Role(axis_rules(M.LATITUDE, M.LONGITUDE, M.Y, of=M.END | M.DESTINATION)),
        "end_longitude": Role(axis_rules(M.LONGITUDE, M.LATITUDE, M.X, of=M.END | M.DESTINATION)),
        "start_latitude": Role(
            [*axis_rules(M.LATITUDE, M.LONGITUDE, M.Y), Rule(M.Y, beside=M.START | M.DEPOT | M.ORIGIN)]
        ),
        "start_longitude": Role(
            [*axis_rules(M.LONGITUDE, M.LATITUDE, M.X), Rule(M.X, beside=M.START | M.DEPOT | M.ORIGIN)]
        ),
        **EARLY_FLEET_RULES,
        "cost_per_km": Role([Rule(M.COST, M.KM | M.MI | M.DISTANCE, cells=Cells.filled)]),
        "cost_per_hour": Role([Rule(M.COST, M.H | M.MIN | M.TIME, unless=M.OVERTIME, cells=Cells.filled)]),
        "fixed_cost": Role(
            [
                Rule(M.COST, M.FIXED | M.DATE | M.VEHICLE, cells=Cells.filled),
                Rule(M.COST, beside=NOTHING, cells=Cells.filled),
            ]
        ),
        "shift": Role([Rule(unless=_NOT_A_SHIFT, cells=Cells.spans)]),
        "shift_start": Role(edge_rules(M.OPENS, M.START, weak=M.FROM, unless=_NOT_A_SHIFT | M.CLOSES | M.END)),
        "shift_end": Role(edge_rules(M.CLOSES, M.END, weak=M.TO, unless=_NOT_A_SHIFT | M.OPENS | M.START)),
        "max_hours": Role(
            [
                Rule(M.MOST, M.SHIFT | M.TIME | M.DURATION | M.H, unless=_NOT_A_DAY, cells=Cells.durations),
                Rule(
                    M.SHIFT | M.DURATION,
                    unless=M.BREAK,
                    beside=M.H | M.MIN | M.S | M.TIME | M.DURATION | M.DISTANCE,
                    cells=Cells.durations,
                ),
                Rule(M.H, beside=NOTHING, cells=Cells.amounts),
            ]
        ),
        "battery_kwh": Role([Rule(M.BATTERY | M.KWH, unless=M.PER | M.KM | M.RANGE, cells=Cells.numbers)]),
        "range_km": Role(
            [
                Rule(M.RANGE, cells=Cells.numbers),
                Rule(M.MOST, M.DISTANCE | M.KM | M.MI, unless=M.H, cells=Cells.numbers),
            ]
        ),
        "height_m": Role([Rule(M.HEIGHT, beside=M.VEHICLE | M.MOST | M.TOTAL | _LENGTH, cells=Cells.numbers)]),
        "reloads": Role([Rule(M.RELOADS, unless=M.TIME | M.DURATION | M.PLACE | M.DEPOT | M.MIN, cells=Cells.filled)]),
        "volume_m3": Role([Rule(BULK, unless=_NOT_A_LIMIT, cells=Cells.numbers)]),
        "pieces": Role([Rule(M.PIECES, unless=_NOT_A_LIMIT | M.WEIGHT | MASS, cells=Cells.counts)]),
        "payload_kg": Role(
            [
                Rule(M.CAPACITY | M.MOST, M.WEIGHT | M.LOAD | MASS, unless=_NOT_A_LIMIT | M.QUALIFIER | M.TOTAL),
                Rule(M.CAPACITY, unless=_NOT_A_LIMIT),
                Rule(M.LOAD | MASS, beside=NOTHING),
            ]
        ),
        "count": Role(
            [Rule(M.QUANTITY, beside=M.VEHICLE | M.AVAILABLE), Rule(M.AVAILABLE, beside=NOTHING, cells=Cells.amounts)]
        ),
        "available": Role([Rule(M.AVAILABLE, beside=M.IS, cells=Cells.answers)]),
        "skills": SKILLS,
        "base": Role([Rule(M.BASE, beside=M.VEHICLE, cells=Cells.filled)]),
        "end": Role(_terminus(M.END | M.DESTINATION, unless=M.START)),
        "start": Role(
            [*_terminus(M.START | M.ORIGIN, unless=M.END), *_terminus(M.DEPOT, unless=M.END), Rule(cells=Cells.points)]
        ),
        "id": Role(
            [
                Rule(M.ID, beside=M.VEHICLE),
                Rule(M.VEHICLE | M.PLATE, beside=M.NAME | M.NUMBER | M.REFERENCE),
                Rule(M.NAME | M.LABEL | M.REFERENCE | M.NUMBER, beside=NOTHING),
                Rule(M.DRIVER, beside=M.NAME | M.ID),
                Rule(M.TYPE, beside=M.VEHICLE, cells=Cells.unique),
            ],
            is_label=True,
        ),
        **LATE_FLEET_RULES,
    },
)
FLEET_ROLES = tuple(FLEET.roles)
