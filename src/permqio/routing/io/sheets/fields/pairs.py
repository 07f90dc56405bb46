"""Jobs that are picked up at one place and delivered at another, on one row or on two."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from permqio.errors import InputError
from permqio.routing.io.sheets.fields.loads import AMOUNTS
from permqio.routing.io.sheets.inference.roles import EXPORTED_COLUMNS
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.routing.model.stops import Stop
from permqio.tables.cells.vocabulary import terms
from permqio.tables.containers.table import as_text
from permqio.wording import listed

_ENDINGS = [ending for *_, ending in AMOUNTS]


def kinds_in_ids(ids: Sequence[str]) -> tuple[list[str | None], list[str]]:
    """For ids such as "pickup_1" and "delivery_1": what each row is, and the key that its partner shares."""
    kinds: list[str | None] = []
    keys = []
    for identity in ids:
        said = terms(identity.strip("0123456789"))
        own = {kind for term in said for kind in term.meanings & {"pickup", "drop"}}
        rest = [term.text for term in said if not term.meanings & own]
        kinds.append(min(own) if len(own) == 1 else None)
        keys.append(" ".join([*rest, "".join(filter(str.isdigit, identity))]).strip() if len(own) == 1 else "")
    both = {
        key for key, rows in _rows_by(keys).items() if sorted(kinds[row] or "" for row in rows) == ["drop", "pickup"]
    }
    keys = [key if key in both else "" for key in keys]
    return [kind if key else None for kind, key in zip(kinds, keys, strict=True)], keys


def given_keys(sheet: Sheet, ids: Sequence[str]) -> list[str]:
    """The pair column, in which two rows share a key, or name each other."""
    keys = [key if key not in ("-", "0") else "" for key in sheet.texts("pair")]
    rows, row_of = _rows_by(keys), {identity: position for position, identity in enumerate(ids)}
    for position, key in enumerate(list(keys)):
        partner = row_of.get(key, position)
        if partner != position and len(rows[key]) == 1 and keys[partner] in ("", ids[position]):
            keys[position] = keys[partner] = ids[position]
    return keys


def likely_keys(sheet: Sheet, stops: Sequence[Stop], kinds: Sequence[str | None], id_keys: list[str]) -> list[str]:
    """Without a pair column: ids or order numbers that stand on a pickup and on a like drop at another place."""

    def is_job(rows: list[int]) -> bool:
        if len(rows) != 2 or {kinds[row] == "pickup" for row in rows} != {True, False}:
            return False
        first, second = (stops[row] for row in rows)
        return first.whereabouts != second.whereabouts and _amounts(first, second) is not None

    columns = [index for index, column in sheet.unused().items() if column.meanings & {"id", "order", "reference"}]
    columns = [index for index in columns if sheet.header[index] not in EXPORTED_COLUMNS]  # Routes share their numbers.
    for index in [None, sheet.columns.get("id"), *columns] if "pickup" in kinds else ():
        keys = id_keys if index is None else [as_text(row.cells[index]) for row in sheet.rows]
        shared = {
            key: rows for key, rows in _rows_by(keys).items() if len({stops[row].whereabouts for row in rows}) > 1
        }
        if shared and all(map(is_job, shared.values())):
            title = sheet.title("id") if index is None else sheet.header[index]
            sheet.diagnostics.warn(
                "guessed_pair",
                f"{sheet.table.title}: rows that share {listed(shared)} in {title!r} "
                "are taken as pairs, picked up at one and delivered at the other. "
                f"If not, say {sheet.without('pair')}.",
                source=sheet.table.title,
                column=title,
            )
            return [key if key in shared else "" for key in keys]
    return [""] * len(stops)


def join_rows(sheet: Sheet, stops: list[Stop], kinds: Sequence[str | None], keys: list[str]) -> list[Stop]:
    """The stops, with the two rows of each key made a pair."""
    stops = list(stops)
    for key, rows in _rows_by(keys).items():
        where = f"{sheet.table.title}, {sheet.table.row_word} {listed(sheet.rows[row].number for row in rows)}"
        pickups = [row for row in rows if kinds[row] == "pickup"]
        if len(rows) != 2 or len(pickups) != 1:
            raise InputError(
                f"{where}: the pair {key!r} needs two rows, of which one is a pickup by its type, its pickup_kg or a "
                f"weight that is positive where the other's is negative. {sheet.without('pair')} sets pairs aside.",
                code="bad_pair",
                **sheet.where("pair", rows[0]),
            )
        first, second = pickups[0], sum(rows) - pickups[0]
        if (amounts := _amounts(stops[first], stops[second])) is None:
            raise InputError(
                f"{where}: the pair {key!r} does not deliver the same as it picks up.",
                code="bad_pair",
                **sheet.where("pair", rows[0]),
            )
        stops[first], stops[second] = _ends(key, stops[first], stops[second], amounts)
    return stops


def split_rows(
    sheet: Sheet,
    stops: list[Stop],
    pickups: Iterable[dict[str, Any] | None],
    own: Iterable[tuple[dict[str, Any], dict[str, Any]]],
) -> list[Stop]:
    """Two stops for each row that has a place to pick up at. `pickups` has that place, and `own` what else differs."""
    result = []
    for stop, changes, (first, second) in zip(stops, pickups, own, strict=True):
        if changes is None:
            result.append(stop)
            continue
        amounts = {ending: getattr(stop, f"drop_{ending}") + getattr(stop, f"pickup_{ending}") for ending in _ENDINGS}
        ends = dataclasses.replace(stop, **changes, **first), dataclasses.replace(stop, **second)
        result += _ends(f"{stop.id} ({sheet.table.row_word} {stop.row})", *ends, amounts)
    return result


def _ends(key: str, pickup: Stop, delivery: Stop, amounts: dict[str, float]) -> tuple[Stop, Stop]:
    def end(stop: Stop, name: str, has: str, lacks: str) -> Stop:
        changes: dict[str, Any] = {"pair": key, "pair_end": name}
        changes |= {f"{has}_{ending}": amount for ending, amount in amounts.items()}
        changes |= {f"{lacks}_{ending}": 0.0 for ending in amounts}
        return dataclasses.replace(stop, id=f"{stop.id} {name}" if pickup.id == delivery.id else stop.id, **changes)

    return end(pickup, "pickup", "pickup", "drop"), end(delivery, "delivery", "drop", "pickup")


def _amounts(first: Stop, second: Stop) -> dict[str, float] | None:
    """What the job carries, which one row may leave out. None if they disagree."""
    amounts = {}
    for ending in _ENDINGS:
        given = {getattr(stop, f"{way}_{ending}") for stop in (first, second) for way in ("drop", "pickup")} - {0}
        if len(given) > 1:
            return None
        amounts[ending] = max(given, default=0.0)
    return amounts


def _rows_by(keys: Iterable[str]) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for position, key in enumerate(keys):
        if key:
            rows[key].append(position)
    return rows
