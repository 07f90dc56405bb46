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
    """Service starts after the last window has closed. In seconds."""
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
    """The day ends after the shift. In seconds."""
    MAX_HOURS = "max_hours"
    """The day is too long. In seconds."""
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


class UnservedCode(Code):
    """Why a stop is on no route."""

    NO_LOCATION = "no_location"
    """It has no coordinates."""
    NO_VEHICLE = "no_vehicle"
    """The vehicle that it must go with is not in the fleet."""
    NO_SKILL = "no_skill"
    """No vehicle that may take it has its skills."""
    TOO_HEAVY = "too_heavy"
    """It weighs more than any such vehicle carries."""
    TOO_BULKY = "too_bulky"
    """It has more volume than any holds."""
    TOO_MANY_PIECES = "too_many_pieces"
    """It has more pieces than any holds."""
    OFF_MAP = "off_map"
    """It is outside the map, or far from any road that its vehicles may use."""
    NO_ROAD = "no_road"
    """No road leads there, or back."""
    CLOSED = "closed"
    """It closes before anyone can arrive."""
    BEYOND_SHIFT = "beyond_shift"
    """Even alone, it would keep a vehicle out too late or too long."""
    OUT_OF_RANGE = "out_of_range"
    """Even alone, it is beyond every range or battery."""
    NO_ROOM = "no_room"
    """The vehicles that may take it are full. This is what the search found, and no proof."""
    NO_TIME = "no_time"
    """Some have room, but no time or range is left for it. This is no proof either."""
    SEARCH_CUT_SHORT = "search_cut_short"
    """The search ended before it found a place for it."""
    NOT_PLANNED = "not_planned"
    """The plan that was evaluated leaves it out."""
