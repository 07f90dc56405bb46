"""The kinds that a program can tell apart. Later releases may add to each."""

import enum


class Code(enum.StrEnum):
    """A kind that is a plain text to a program."""

    def __repr__(self) -> str:
        return repr(self.value)


class Objective(Code):
    """What is minimised, once as many stops as can be are served."""

    ENERGY = "energy"
    DISTANCE = "distance"
    TIME = "time"
    COST = "cost"


class Balance(Code):
    """What the vehicles get even shares of."""

    STOPS = "stops"
    HOURS = "hours"


class ActivityKind(Code):
    """What a driver does."""

    START = "start"
    STOP = "stop"
    RELOAD = "reload"
    BREAK = "break"
    TRANSFER = "transfer"
    END = "end"


class ViolationCode(Code):
    """A rule that a given plan can break."""

    LATE = "late"
    """Service starts after the last window has closed, and after any lateness that is allowed. In seconds."""
    PAYLOAD = "payload"
    """The load is too heavy, at its peak on a trip. In kg."""
    VOLUME = "volume"
    """It is too bulky. In m³."""
    PIECES = "pieces"
    """It has too many pieces."""
    SKILLS = "skills"
    """The vehicle lacks this many of the skills that the stop needs."""
    VEHICLE = "vehicle"
    """The stop must go with another vehicle. The amount is 1."""
    SHIFT = "shift"
    """The day ends after the shift, and after any overtime that is allowed. In seconds."""
    MAX_HOURS = "max_hours"
    """The day is too long, even with any overtime that is allowed. In seconds."""
    RANGE = "range"
    """The route is too long. In km."""
    BATTERY = "battery"
    """It takes more than the battery holds. In kWh."""
    RELOADS = "reloads"
    """A reload more than the vehicle may make. The amount is 1."""
    SEQUENCE = "sequence"
    """A shipment's ends are apart or the wrong way round, or the stop to end at is not last. The amount is 1."""
    NO_ROAD = "no_road"
    """No road leads to the stop from the one before. The amount is 1."""
    BREAK = "break"
    """A break ends after its window. In seconds."""
    MAX_STOPS = "max_stops"
    """The route has this many stops too many."""
    DRIVING = "driving"
    """The day has too much driving. In seconds."""
    ZONE = "zone"
    """The stop is in none of the vehicle's zones. The amount is 1."""
    WAREHOUSE = "warehouse"
    """The vehicle does not start from the stop's warehouse. The amount is 1."""
    LOCK = "lock"
    """A locked stop is off its vehicle or out of its sequence, or a locked route has another stop. The amount is 1."""
    CLOSED = "closed"
    """The visit falls in closed hours, which would have to be this much shorter. In seconds."""
    POSITION = "position"
    """A stop that must be the first or the last of its route is not. The amount is 1."""
    SAME_VEHICLE = "same_vehicle"
    """Stops that must share a vehicle do not. The amount is 1."""
    ALL_OR_NONE = "all_or_none"
    """Of stops that are served all or none, some are served and this many are not."""


class UnservedCode(Code):
    """Why a stop is on no route."""

    NO_LOCATION = "no_location"
    """It has no coordinates."""
    NO_VEHICLE = "no_vehicle"
    """The vehicle that it must go with is not in the fleet."""
    NO_SKILL = "no_skill"
    """No vehicle that may take it has its skills."""
    NO_ZONE = "no_zone"
    """No vehicle that may take it serves its zone."""
    NO_WAREHOUSE = "no_warehouse"
    """No vehicle that may take it starts from its warehouse."""
    LOCKED = "locked"
    """A lock keeps it from every vehicle that could take it."""
    TOO_HEAVY = "too_heavy"
    """It weighs more than any such vehicle carries."""
    TOO_BULKY = "too_bulky"
    """It has more volume than any holds."""
    TOO_MANY_PIECES = "too_many_pieces"
    """It has more pieces than any holds."""
    OFF_MAP = "off_map"
    """It is outside the map, or far from any road that its vehicles may use."""
    NO_ROAD = "no_road"
    """No road leads there, or back, or joins it to the stops of any route."""
    CLOSED = "closed"
    """It closes before anyone can arrive, or its closed hours leave no time for the visit."""
    BEYOND_SHIFT = "beyond_shift"
    """Even alone, it would keep a vehicle out too late or too long."""
    NO_BREAK = "no_break"
    """Even alone, it would keep a driver from a break."""
    TOO_MUCH_DRIVING = "too_much_driving"
    """Even alone, it takes more driving than any vehicle may do."""
    TOO_MANY_STOPS = "too_many_stops"
    """Even alone, it is more stops than any vehicle may make. A shipment is two."""
    OUT_OF_RANGE = "out_of_range"
    """Even alone, it is beyond every range or battery."""
    ALL_OR_NONE = "all_or_none"
    """It is served only with some others, and they cannot all be."""
    SAME_VEHICLE = "same_vehicle"
    """It must share a vehicle with stops whose vehicle may not take it."""
    POSITION_TAKEN = "position_taken"
    """It must be the first or the last of a route, and only that keeps it out of the plan."""
    NO_ROOM = "no_room"
    """The vehicles that may take it are full, of goods or of stops. This is what the search found, and no proof."""
    NO_TIME = "no_time"
    """Some have room, but no time or range is left for it. This is no proof either."""
    SEARCH_CUT_SHORT = "search_cut_short"
    """The search ended before it found a place for it."""
    NOT_PLANNED = "not_planned"
    """The plan that was evaluated leaves it out."""
