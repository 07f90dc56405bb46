"""Columns of numbers, each read with its own unit and decimal mark."""

import re
from collections.abc import Sequence

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.io.sheets.inference.column_profile import BLANKS
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.tables.cells import clock, quantities
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.units import PIECES, SECONDS, CellError, UnitError, Units, header_unit, unit_named
from permqio.tables.cells.vocabulary import meanings, says
from permqio.tables.containers.table import as_text
from permqio.times import HOUR
from permqio.wording import listed

DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}

_COUNTED = re.compile(r"[=:] ?(\d{1,9})\b")  # As in "small-box=1 big-box=2".
_CURRENCY = re.compile(r"R?\$|[€£¥₽]|zł|\b(eur|usd|gbp|pln|brl|chf|rub|cny)\b|руб\.?|元", re.IGNORECASE)
_LISTS = ("skills", "zones")  # In which "1,2" is two.
MONEY: Units = {"cost": 1}


def check_decimal(decimal: str | None) -> None:
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise InputError(f"The decimal mark must be 'point' or 'comma', not {decimal!r}.")


def _says_none(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and (clock.is_unset(cell) or says(cell, "no"))


class Measures:
    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        self._sheet = sheet
        self._given_decimal = DECIMAL_MARKS.get(decimal or "")
        self.file_decimal = self._given_decimal or self._decimal_of_file()

    def unit(self, role: str, units: Units) -> str | None:
        """The symbol of the unit that the user or the header gives the column."""
        sheet = self._sheet
        given = sheet.given_unit(role)
        try:
            if given is None:
                return header_unit(sheet.title(role), units)
            return given if given in units else unit_named(given, units)
        except CellError as error:
            source = f"the header {sheet.title(role)!r}" if given is None else sheet.option(role, given)
            advice = f"Say which it is with {sheet.option(role, 'UNIT')}"
            raise InputError(
                f"{sheet.table.title}: {source} {error}. {advice}.", code="unknown_unit", **sheet.where(role)
            ) from None

    def is_bare(self, role: str, units: Units) -> bool:
        """Whether nothing names the column's unit."""
        return self.unit(role, units) is None and not any(map(quantities.has_unit, self._sheet.column(role).values))

    def read(
        self, role: str, units: Units, bounds: tuple[float, float], scales: Sequence[float | None] = ()
    ) -> list[float | None]:
        """Each row's value in the base unit, and None for a blank. `scales` are the sizes of the rows' own units."""
        sheet, base = self._sheet, next(iter(units))
        if role not in sheet:
            return [None] * len(sheet.rows)
        unit = self.unit(role, units) if len(units) > 1 else None
        if len(units) > 1:
            sheet.read_as[role] = unit or base
        if len(units) > 1 and not any(scales) and self.is_bare(role, units):
            self._warn_of_strange_words(role, base)
        decimal = self.decimal(role)

        def parse(cell: Cell) -> tuple[float, bool] | None:
            if units is PIECES and (counts := _COUNTED.findall(as_text(cell))):
                return sum(map(float, counts)), True
            cell = _CURRENCY.sub("", cell).strip() if units is MONEY and isinstance(cell, str) else cell
            return None if cell in BLANKS else (quantities.quantity(cell, units, 1, decimal), quantities.has_unit(cell))

        values: list[float | None] = []
        for position, parsed in enumerate(sheet.read(role, parse)):
            scale = (scales[position] if scales else None) or units[unit or base]
            values.append(value := parsed and parsed[0] * (1 if parsed[1] else scale))
            if value is not None and not bounds[0] <= value <= bounds[1]:
                why = f"is not from {max(bounds[0], -500):,} to {bounds[1]:,}" + (f" {base}" if len(units) > 1 else "")
                raise sheet.fault(position, role, why, code="out_of_range")
        return values

    def durations(self, role: str, likely: str, plausible: tuple[float, float], most: float) -> list[float | None]:
        """Seconds. Numbers without a unit count in `likely` only if the largest is within `plausible`, as no other
        unit then makes sense."""
        sheet = self._sheet
        if role not in sheet:
            return [None] * len(sheet.rows)
        given, decimal = sheet.given_unit(role), self.decimal(role)
        named = given or meanings(sheet.title(role)) & SECONDS.keys()
        unit = self.unit(role, SECONDS) if named else likely if role in sheet.chosen else None
        texts = [as_text(cell) for cell in set(sheet.cells(role))]
        # "00:45" shows that "01:30" beside it is an hour and a half.
        is_hourly = likely == "h" or any(re.fullmatch(r"0+:(?!00)\d\d", text) for text in texts)
        first_unit = (unit if given else None) or ("h" if is_hourly else None)
        if unit is None and (bare := [text for text in texts if re.fullmatch(r"[\d.,]+", text) and text.strip("0.,")]):
            largest = max(float(re.split("[.,]", text)[0] or 0) for text in bare)
            if plausible[0] <= largest <= plausible[1]:
                unit = likely
                sheet.warn(
                    "guessed_unit",
                    f"{sheet.table.title}: {sheet.title(role)!r} names no unit. Only {likely} fits its numbers, so "
                    f"they are read so. {sheet.option(role, likely)} says that this is right.",
                    role,
                )

        def parse(cell: Cell) -> float | None:
            if cell in BLANKS or (role in sheet.schema.extras and _says_none(cell)):
                return None
            seconds = clock.duration(cell, first_unit) if isinstance(cell, str) else None
            if seconds is None:
                seconds = quantities.quantity(cell, SECONDS, SECONDS[unit or "s"], decimal)
                if seconds and unit is None:
                    raise UnitError("could be minutes, seconds or hours", "min s h")
            if not 0 <= seconds <= most:
                raise CellError(f"is not from 0 to {most / HOUR:g} hours", code="out_of_range")
            return seconds

        if unit:
            sheet.read_as[role] = unit
        return sheet.read(role, parse)

    def decimal(self, role: str) -> str | None:
        sheet = self._sheet
        cells = sheet.cells(role)
        if mark := self._given_decimal or quantities.decimal_mark(set(cells)):
            return mark
        if self.file_decimal is not None:
            mark, reading = self.file_decimal, "as over a thousand, going by the decimal mark of the other columns"
        elif sheet.table.delimiter == ";":
            mark, reading = ",", "with a decimal point"
        else:
            return None
        if cell := next((cell for cell in dict.fromkeys(cells) if quantities.could_be_thousands(cell, mark)), None):
            position = cells.index(cell)
            doubt = f"{cell!r} is read {reading}. If that is wrong, use {setting('decimal')}."
            sheet.warn("ambiguous_decimal", f"{sheet.at(position, role)}: {doubt}", role, position)
        return self.file_decimal

    def _warn_of_strange_words(self, role: str, base: str) -> None:
        """One of them may be a unit in a language that has no table."""
        sheet = self._sheet
        strange = [term.text for term in sheet.column(role).terms if not term.meanings - {"to"}]
        if strange and role not in sheet.chosen:
            sheet.warn(
                "guessed_unit",
                f"{sheet.table.title}: {sheet.title(role)!r} is read in {base}, though {listed(strange)} may be "
                f"another unit. Say which it is with {sheet.option(role, 'UNIT')}.",
                role,
            )

    def _decimal_of_file(self) -> str | None:
        sheet = self._sheet
        roles = [role for role in sheet.columns if role.endswith(("latitude", "longitude"))]
        mark = quantities.decimal_mark(cell for role in roles for cell in sheet.column(role).values)
        if not roles and sheet.table.delimiter == ";":  # Only a decimal comma tells, as it is why there are semicolons.
            figures = (sheet.column(role) for role in sheet.columns if role not in _LISTS)
            mark = quantities.decimal_mark(cell for each in figures for cell in each.values if "," in cell)
        # Coordinates get pasted in with points everywhere, so points prove the writer's habit only between commas.
        return mark if mark == "," or sheet.table.delimiter == "," else None
