"""The roles that state the rules of a working day.

Lists have columns such as Zone, Status and Break for many reasons, so each rule here names all that its header may say.
"""

from permqio.routing.io.sheets.inference.column_profile import ColumnProfile as Cells
from permqio.routing.io.sheets.inference.roles import NOTHING, Role
from permqio.routing.io.sheets.inference.roles import ColumnRule as Rule
from permqio.routing.io.sheets.inference.shared_rules import IN_TIME
from permqio.tables.cells.vocabulary import Meaning as M

_LENGTH = M.TIME | M.DURATION | IN_TIME
_BOUND = M.MOST | M.ALLOWED
_A_DAY = M.PER | M.DATE | M.FIXED | M.SHIFT | M.ROUTE | M.VEHICLE | M.DRIVER  # "daily" is FIXED.
_OF_THE_STOP = M.STOP | M.ORDER | M.DROP
_LABEL = M.ID | M.NAME | M.NUMBER | M.REFERENCE | M.IS
_HOURS = M.TIME | M.WINDOW | M.CLOCK | M.FROM | M.TO
_BREAK = M.BREAK | M.MEAL  # A driver's. At a stop, a meal may be what is delivered.
_PAUSE = M.DRIVER | M.MANDATORY | M.SHIFT


def _extra(*rules: Rule, repeats: bool = False, only_with: tuple[str, ...] = ()) -> Role:
    return Role(rules, is_extra=True, repeats=repeats, only_with=only_with)


def _edge(of: M, edge: M, beside: M = NOTHING) -> Rule:
    beside |= M.TIME | M.WINDOW | M.CLOCK
    return Rule(of, edge, beside=beside, cells=Cells.single_times)


# These go first, as a window, a service time or an id would otherwise claim their columns.
EARLY_STOP_RULES = {
    "closed": _extra(
        Rule(M.CLOSED | M.CLOSURE, beside=_HOURS | M.BREAK | M.CUSTOMER | M.DROP, cells=Cells.hours),
        Rule(M.CLOSED, beside=M.TIME, cells=Cells.open_ended_hours),
        repeats=True,
    ),
    "closed_start": _extra(_edge(M.CLOSED, M.START | M.FROM | M.AFTER, M.BREAK), repeats=True),
    "closed_end": _extra(_edge(M.CLOSED, M.END | M.TO | M.CLOSES, M.BREAK), repeats=True),
    "setup_min": _extra(Rule(M.SETUP, _LENGTH, beside=M.STOP | M.PLACE, cells=Cells.lengths)),
    "position": _extra(
        Rule(M.SEQUENCE | M.ORDER | M.STOP, beside=M.DROP | M.ROUTE | M.FIXED | M.PLACE, cells=Cells.route_ends)
    ),
    "same_vehicle": _extra(
        Rule(M.SAME, M.VEHICLE | M.ROUTE | M.DRIVER, unless=M.DATE | M.TYPE, cells=Cells.labels),
        Rule(M.TOGETHER, beside=_LABEL | _OF_THE_STOP, cells=Cells.names),
    ),
    "all_or_none": _extra(Rule(M.INDIVISIBLE, cells=Cells.labels)),
}
LATE_STOP_RULES = {
    "status": _extra(
        Rule(M.STATUS, beside=_OF_THE_STOP, cells=Cells.some_statuses),
        Rule(M.STATE, beside=_OF_THE_STOP, cells=Cells.statuses),
    ),
    "late_min": _extra(
        Rule(M.LATE | M.DELAY, _BOUND | M.TOLERANCE, beside=_LENGTH | M.DROP | M.TO | M.TRAVEL, cells=Cells.lengths),
        Rule(M.TOLERANCE, _LENGTH | M.WINDOW, beside=_BOUND | M.DROP, cells=Cells.lengths),
        only_with=("window", "closes", "pickup_window", "pickup_closes"),
    ),
    "locked": _extra(Rule(M.LOCKED, beside=M.IS | M.STOP | M.ORDER | M.ROUTE | M.VEHICLE, cells=Cells.answers)),
    "zone": _extra(
        *(Rule(word, beside=_LABEL | _OF_THE_STOP | M.SERVICE, cells=Cells.labels) for word in M.ZONE | M.AREA)
    ),
    "warehouse": _extra(
        Rule(M.DEPOT, beside=_LABEL | M.ORIGIN | M.FROM | M.START | M.SHIPPING | M.LOADING, cells=Cells.names)
    ),
    "driver": _extra(Rule(M.DRIVER, beside=_LABEL | M.FIXED, cells=Cells.names)),
}

# These go first, as a shift, a cost for each hour or a payload would otherwise claim their columns.
EARLY_FLEET_RULES = {
    "cost_per_overtime_hour": _extra(Rule(M.OVERTIME, M.COST, beside=M.PER | M.H | M.MIN, cells=Cells.numbers)),
    "overtime_min": _extra(Rule(M.OVERTIME, beside=_BOUND | _LENGTH | _A_DAY, cells=Cells.lengths)),
    "break_after_h": _extra(
        Rule(_BREAK, M.AFTER, beside=_LENGTH | _BOUND | M.MANDATORY | M.DRIVING, cells=Cells.unqualified_lengths),
        Rule(M.DRIVING, _BREAK, M.MOST | M.CLOSES | M.TO | M.FROM | M.NONE, beside=_LENGTH, cells=Cells.lengths),
        Rule(M.DRIVING, M.NONSTOP, beside=_LENGTH | _BOUND, cells=Cells.lengths),
    ),
    "driving_break_min": _extra(Rule(M.DRIVING, _BREAK, beside=_LENGTH | M.AFTER, cells=Cells.lengths)),
    "break_window": _extra(Rule(_BREAK, beside=_HOURS | _PAUSE, cells=Cells.hours), repeats=True),
    "break_min": _extra(Rule(_BREAK, beside=_LENGTH | _PAUSE | M.DISTANCE, cells=Cells.lengths)),  # A "length" too.
    "break_start": _extra(
        _edge(_BREAK, M.START | M.FROM | M.OPENS, _PAUSE), _edge(_BREAK, NOTHING, _PAUSE), repeats=True
    ),
    "break_end": _extra(_edge(_BREAK, M.END | M.TO | M.CLOSES, _PAUSE), repeats=True),
    "break_always": _extra(Rule(_BREAK, M.MANDATORY, beside=M.IS, cells=Cells.answers)),
    "max_driving_hours": _extra(Rule(M.DRIVING | M.TRAVEL, _BOUND, beside=_LENGTH | _A_DAY, cells=Cells.durations)),
    "max_stops": _extra(
        Rule(M.MOST, M.STOPS | M.STOP | M.DROP, beside=_A_DAY | M.QUANTITY | M.NUMBER, cells=Cells.numbers),
        Rule(M.CAPACITY, M.STOPS | M.STOP, beside=_A_DAY, cells=Cells.numbers),
    ),
    "speed_kmh": _extra(Rule(M.SPEED | M.KMH | M.MPH, beside=M.TOTAL | M.VEHICLE | M.TRAVEL, cells=Cells.durations)),
    "loading_min": _extra(
        *(
            Rule(word, _LENGTH, beside=M.DEPOT | M.VEHICLE | M.START, cells=Cells.lengths)
            for word in (M.LOADING, M.LOAD | M.CHARGING)
        )
    ),
}
LATE_FLEET_RULES = {
    "driver": _extra(Rule(M.DRIVER, M.NAME, beside=M.IS, cells=Cells.names), LATE_STOP_RULES["driver"].rules[0]),
    "zones": _extra(
        *(
            Rule(word, beside=_LABEL | M.ALLOWED | M.DROP | M.SERVICE | M.VEHICLE, cells=Cells.labels)
            for word in M.ZONE | M.AREA
        )
    ),
}
