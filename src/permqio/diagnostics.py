"""Telling the user what is wrong, in a form that a terminal, a page and a program can each show in their own way."""

import ast
import dataclasses
import logging
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

Value = str | Mapping[str, str] | None
Spelling = Callable[[str, Value], str | None]
"""Takes a setting's name and value. Gives the words for them, or None for a name that it does not know."""

CODES = {
    # Files and settings
    "bad_input": "A value or a setting cannot be used, and no other code fits.",
    "bad_file": "A file is missing, empty, damaged, or in no format that is read.",
    "too_large": "A file or a day is over one of the limits.",
    "guessed_encoding": "Text that is not Unicode was read in the likeliest code page.",
    "bad_json": "A saved instance does not follow its schema. The column is the path of the key.",
    "version": "A saved instance is of a later format.",
    "bad_format": "An output's format is none that is written.",
    "no_coordinates": "An output needs coordinates, and the stops have none.",
    "write_failed": "A file could not be written.",
    # Sheets, columns and rows
    "no_sheet": "The sheet that was asked for is not there.",
    "ambiguous_sheet": "Several sheets could hold the list.",
    "no_header": "No row has known names for the columns.",
    "no_rows": "The list is empty.",
    "no_column": "A column that is needed, or was asked for, is not there.",
    "ambiguous_column": "Several columns could have one role.",
    "guessed_column": "What a column means was guessed, or has to be confirmed.",
    "unused_column": "A column that may matter has no role.",
    "bad_row": "A row does not fit under the header.",
    "skipped_row": "A row was passed over: a total, a comment, a stop that is done or cancelled, or an absent vehicle.",
    # Cells
    "empty_cell": "A cell that needs a value has none.",
    "bad_cell": "A cell cannot be read as what its column holds.",
    "out_of_range": "A number is outside its bounds.",
    "unknown_unit": "A unit is not known, or is not given and could be one of several.",
    "guessed_unit": "A column names no sure unit, and was read in the likeliest.",
    "ambiguous_decimal": "A number such as 1,250 can be read in two ways.",
    "bad_coordinates": "Coordinates are not degrees, are in an unknown order, or are (0, 0).",
    "bad_window": "A row's times contradict each other.",
    "several_days": "The list is for more than one day.",
    "night_shift": "Early windows were taken to be after midnight.",
    "bad_pair": "The rows of a pair are not one pickup and its delivery.",
    "guessed_pair": "Rows were taken as a pair, or as a pickup, by their ids.",
    "bad_vehicle": "A vehicle's model is not known, or its file cannot be used.",
    "bare_vehicle": "A row of the fleet has nothing but a name.",
    # The day
    "no_stops": "There is nothing to visit.",
    "no_vehicles": "No vehicle is available.",
    "no_depot": "The depot or the end is not in the list, or could be one of several rows.",
    "no_group": "A stop belongs to no group, where the others do.",
    "no_location": "A place has no coordinates, and no matrix gives its distances.",
    "inexact_address": "An address was found after its spelling was mended, or between two house numbers.",
    "doubtful_address": "The address of a depot or of a vehicle's end is not found, or could be several places.",
    "no_weight": "A stop has no weight, where the others do.",
    "repeated_id": "Stops at different places share an id.",
    "depot_as_stop": "A row that looks like a depot is served as a stop.",
    "unused_depot": "No vehicle starts or ends at a depot.",
    "load_at_depot": "A depot's row has a load, which is set aside.",
    "skills_set_aside": "Stops need skills, and there is no fleet to say who has them.",
    "several_vehicles": "The list names several vehicles, and is planned for one.",
    "idle_rule": "A rule is set aside, as what it needs is missing, such as the vehicle of a locked stop.",
    "guessed_break": "A break has no window and was given one, or its hours were taken to be in the afternoon.",
    "no_battery": "A vehicle that is not electric was given a battery.",
    "no_costs": "Cost is minimised, and a vehicle has none.",
    "no_service_times": "No time is counted for unloading.",
    # Planning again
    "goods_elsewhere": "A stop was moved to a vehicle that does not have its goods, and is put back.",
    "overdue": "A stop is still to do by its status, though its planned start has passed.",
    "no_earlier_plan": "The list does not tell what a vehicle has done so far.",
    "no_goods": "No stop has an amount, so no goods are taken to be on board.",
    "standing_place": "Where a vehicle that is out of service is taken to stand.",
    "still_out_of_service": "A vehicle was out of service in the earlier plan, and is not named as such again.",
    # Roads
    "bad_matrix": "A matrix cannot be read, or does not match the stops.",
    "implausible_matrix": "A matrix's legs are too short or too long for the stops.",
    "implausible_places": "The stops span a continent, or lie at one point.",
    "implausible_speed": "The travel times do not suit the vehicle.",
    "stray_stop": "A stop is far from all the others.",
    "false_zero": "A leg of 0 m between places that are apart counts as no road.",
    "missing_legs": "Some legs have no road, and were routed around.",
    "no_road": "No road is near a stop.",
    "far_from_road": "A stop is far from the nearest road.",
    "off_map": "A depot, or a row of a matrix, is outside the map or far from any road.",
    "map_not_cached": "What was made from a map could not be kept, so it will be made again.",
    "bad_elevation": "A file of heights cannot be used.",
    "heights_missing": "The files of heights leave out some of the roads around the stops.",
    "elevation_unused": "The stops' own elevations are not used on a map.",
    "no_lines": "Maps show straight lines, as the router gave none along the roads.",
    "router_failed": "A server that was asked for roads gave no answer that can be used.",
    # VROOM's JSON
    "bad_request": "A request is one that VROOM refuses too. The column is the path of the key.",
    "ignored_key": "A key of a request has no effect, or only a part of it has.",
    # Addresses
    "no_geocoder": "There are addresses, but neither a map nor a server to look them up in.",
    "public_geocoder": "OpenStreetMap's public Nominatim server is not for lists of addresses.",
    "answers_not_cached": "A geocoder's answers could not be kept, so it will be asked again.",
    # Plans
    "no_plan": "There is no plan to evaluate.",
    "unknown_vehicle": "A given plan names a vehicle that the day lacks.",
    "unknown_stop": "A given plan names a stop that the day lacks.",
    "repeated_stop": "A given plan serves a stop twice.",
    "second_visit": "A route comes to one place more than once.",
    "overload": "A vehicle without a limit carries more than its model's payload.",
    "long_day": "A vehicle without a shift is out for very long.",
}
"""The code of every warning and error, with its meaning. A new code needs only its line here."""

log = logging.getLogger("permqio.routing")
_SETTING = re.compile(r"`(?P<name>[a-z_]+)(?:=(?P<value>[^`]*))?`")


@dataclass(frozen=True)
class Diagnostic:
    """One warning, or the cause of one error.

    Attributes:
        code: Its kind, for a program, such as "unused_column". docs/reference/codes.md lists them.
        message: A sentence for a person. A setting that would help stands in backticks, as Python names it.
        source: The file or the sheet that it is about.
        row: The row, as a spreadsheet numbers it.
        column: The column's header.
    """

    code: str
    message: str
    source: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        return self.message

    def to_dict(self) -> dict[str, str | int]:
        """The fields that apply, for JSON."""
        return {name: value for name, value in dataclasses.asdict(self).items() if value is not None}


class Diagnostics(list[Diagnostic]):
    """The warnings so far. Each is logged when it arises, and kept for the plan."""

    def warn(
        self, code: str, message: str, *, source: str | None = None, row: int | None = None, column: str | None = None
    ) -> None:
        """Add a warning, unless the same one is there already."""
        if (diagnostic := Diagnostic(code, message, source, row, column)) not in self:
            log.warning("%s", message)
            self.append(diagnostic)


def setting(name: str, value: object = None) -> str:
    """A keyword of the library as a message names it, such as `depot=ID`. A front end puts its own words there."""
    if value is None:
        return f"`{name}`"
    text = repr(dict(value)).replace("`", r"\x60") if isinstance(value, Mapping) else str(value).replace("`", "'")
    return f"`{name}={text}`"


def respell(message: str, spelling: Spelling) -> str:
    """The message with each setting in a front end's own words."""
    return _SETTING.sub(lambda match: spelling(match["name"], _value(match["value"])) or match[0], message)


def _value(text: str | None) -> Value:
    if text is None or not text.startswith("{"):
        return text
    try:
        return {str(key): str(value) for key, value in ast.literal_eval(text).items()}
    except (ValueError, TypeError, SyntaxError, AttributeError, RecursionError):  # A user's own text, in backticks.
        return text
