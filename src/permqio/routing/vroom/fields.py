"""The values of a JSON object, each checked as it is taken, and named by its path when it is wrong."""

import difflib
import itertools
import json
import math
import re
import reprlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NoReturn, TypeVar

import numpy as np

from permqio.arrays import Ints
from permqio.diagnostics import Diagnostics
from permqio.errors import InputError
from permqio.routing.vroom.request import ALWAYS, Amounts, Position
from permqio.times import Window, Windows

MOST, MOST_ID = 2**32 - 1, 2**64 - 1
_LIST = (list, tuple)

Default = TypeVar("Default")


def parsed(text: str, diagnostics: Diagnostics) -> Any:
    """Of a key that stands twice in an object, the first counts."""

    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        kept: dict[str, Any] = {}
        for key, value in pairs:
            if key in kept:
                diagnostics.warn("ignored_key", f"An object has the key {key!r} twice, and the first one counts.")
            kept.setdefault(key, value)
        return kept

    def refuse(word: str) -> NoReturn:
        raise ValueError(f"{word} is no number")

    try:
        return json.loads(text, object_pairs_hook=members, parse_constant=refuse)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The request is not JSON: {error}.", code="bad_request") from None


def refusal(path: str, message: str) -> InputError:
    return InputError(f"{path or 'The request'} {message}.", code="bad_request", column=path or None)


class Fields:
    """One object. It remembers which keys were asked for, in itself and below, so that the rest can be reported."""

    def __init__(self, members: Any, path: str = "") -> None:
        if not isinstance(members, Mapping):
            raise _wrong(path, "an object", members)
        self.path, self._members = path, members
        self._asked: set[str] = set()
        self._remarks: dict[str, str] = {}
        self._children: list[Fields] = []

    def __contains__(self, key: str) -> bool:
        return key in self._members

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def at(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path else key

    def raw(self, key: str, default: Any = None) -> Any:
        self._asked.add(key)
        return self._members.get(key, default)

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self:
                raise refusal(self.path, f"needs the key {key!r}")

    def remark(self, key: str, remark: str) -> None:
        """Have the key reported with these words, if it is there."""
        if key in self:
            self._remarks[key] = remark

    def id(self) -> int:
        self.require("id")
        return self.whole("id", 0, MOST_ID)

    def whole(self, key: str, default: Default, most: int = MOST) -> int | Default:
        value = self.raw(key)
        return _whole(self.at(key), value, most) if key in self else default

    def number(self, key: str, default: float) -> float:
        if not _is_number(value := self.raw(key, default)) or value < 0:
            raise _wrong(self.at(key), "a number of 0 or more", value)
        return float(value)

    def text(self, key: str) -> str:
        if not isinstance(value := self.raw(key, ""), str):
            raise _wrong(self.at(key), "a string", value)
        return value

    def wholes(self, key: str) -> Amounts:
        return tuple(_whole(f"{self.at(key)}[{k}]", value) for k, value in enumerate(self._list(key)))

    def position(self, key: str) -> Position | None:
        value = self.raw(key)
        if key not in self:
            return None
        if not (isinstance(value, _LIST) and len(value) >= 2 and all(map(_is_number, value[:2]))):
            raise _wrong(self.at(key), "[longitude, latitude]", value)
        if len(value) > 2:
            self.remark(key, "has more than a longitude and a latitude, and the rest is ignored")
        return float(value[0]), float(value[1])

    def window(self, key: str) -> Window:
        value = self.raw(key)
        return self._window(key, self.at(key), value) if key in self else ALWAYS

    def windows(self, key: str) -> Windows:
        path, given = self.at(key), self._list(key)
        if key not in self:
            return (ALWAYS,)
        if not given:
            raise refusal(path, "is empty. Leave it out to allow any time")
        windows = sorted(self._window(key, f"{path}[{k}]", window) for k, window in enumerate(given))
        for (_, closes), (opens, _) in itertools.pairwise(windows):
            if opens <= closes:
                raise refusal(path, f"has windows that touch or overlap, at {opens}")
        return tuple(windows)

    def matrix(self, key: str) -> Ints | None:
        path, rows = self.at(key), self._list(key)
        if key not in self:
            return None
        if not rows:
            raise refusal(path, "is empty")
        for k, row in enumerate(rows):
            if not isinstance(row, _LIST) or len(row) != len(rows):
                raise _wrong(f"{path}[{k}]", f"a row of {len(rows)} entries, as the matrix is square", row)
            # There are millions of entries, so each is looked at only where one is wrong.
            if set(map(type, row)) != {int} or min(row) < 0 or max(row) > MOST:
                for column, entry in enumerate(row):
                    _whole(f"{path}[{k}][{column}]", entry)
        return np.array(rows, np.int64)

    def object(self, key: str) -> "Fields":
        """An empty one, if the key is not there."""
        self._children.append(Fields(self.raw(key, {}), self.at(key)))
        return self._children[-1]

    def objects(self, key: str) -> list["Fields"]:
        children = [Fields(members, f"{self.at(key)}[{k}]") for k, members in enumerate(self._list(key))]
        self._children += children
        return children

    def warn_of_unused(self, diagnostics: Diagnostics) -> None:
        """Once for each key, however many objects of a list have it."""
        paths = defaultdict(list)
        for path, remark in self._unused():
            paths[re.sub(r"\[\d+]", "", path), remark].append(path)
        for (_, remark), (first, *others) in paths.items():
            more = f" (and {len(others):,} more like it)" if others else ""
            diagnostics.warn("ignored_key", f"{first}{more} {remark}.", column=first)

    def _unused(self) -> Iterator[tuple[str, str]]:
        for key in self:
            if key in self._remarks:
                yield self.at(key), self._remarks[key]
            elif key not in self._asked:
                near = difflib.get_close_matches(str(key).lower(), self._asked - {*self}, 1, cutoff=0.8)
                yield self.at(key), "is not known, and is ignored" + (f". A known key is {near[0]!r}" if near else "")
        for child in self._children:
            yield from child._unused()

    def _list(self, key: str) -> Sequence[Any]:
        if not isinstance(value := self.raw(key, ()), _LIST):
            raise _wrong(self.at(key), "a list", value)
        return value

    def _window(self, key: str, path: str, value: Any) -> Window:
        if not isinstance(value, _LIST) or len(value) < 2:
            raise _wrong(path, "[from, to]", value)
        if len(value) > 2:
            self.remark(key, "has a window of more than two times, and the rest is ignored")
        opens, closes = (_whole(f"{path}[{k}]", value[k]) for k in (0, 1))
        if closes < opens:
            raise refusal(path, f"closes at {closes}, before it opens at {opens}")
        return opens, math.inf if closes == MOST else closes


def _whole(path: str, value: Any, most: int = MOST) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not 0 <= value <= most:
        raise _wrong(path, f"an integer from 0 to {most}", value)
    return int(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= MOST_ID


def _wrong(path: str, expected: str, value: Any) -> InputError:
    shown = json.dumps(value) if value is None or isinstance(value, bool) else reprlib.repr(value)
    return refusal(path, f"must be {expected}, not {shown}")
