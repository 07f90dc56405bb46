"""Lines of numbers that remember where they stand in their file, so that every error can say where."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from permqio.arrays import Floats, Ints
from permqio.errors import InputError

_LONGEST_QUOTE = 40


class Line(NamedTuple):
    number: int
    text: str

    def is_prose(self) -> bool:
        """Whether this is a title or a caption. A row of numbers with a slip in it is not."""
        words = self.text.split(maxsplit=8)[:8]
        if is_number(words[0]):
            return len(words) > 2 and sum(map(is_number, words)) == 1
        return 2 * sum(map(is_number, words)) <= len(words)


@dataclass(frozen=True)
class LineReader:
    """Some lines of a file, none of them blank. A slice picks lines, and iterating gives the words."""

    path: Path
    lines: list[Line]
    heading: int = 0  # The line that introduces these, where an error points if there are none.

    @classmethod
    def of(cls, path: Path, text: str) -> Self:
        """A whole file, less its blank lines and its `#` comments."""
        lines = (Line(number, line.strip()) for number, line in enumerate(text.split("\n"), 1))
        return cls(path, [line for line in lines if line.text and line.text[0] != "#"])

    def __getitem__(self, part: slice) -> "LineReader":
        heading = self.lines[part.start - 1].number if part.start else self.heading
        return LineReader(self.path, self.lines[part], heading)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(line.text.split() for line in self.lines)

    def word_by_word(self) -> "LineReader":
        """The same, with a line for each word, to be cut between any two."""
        words = [Line(line.number, word) for line in self.lines for word in line.text.split()]
        return LineReader(self.path, words, self.heading)

    def without_title(self) -> "LineReader":
        """These lines from the first of numbers on."""
        for index, line in enumerate(self.lines):
            if not line.is_prose():
                return self[index:]
        start = f" It starts with {quote(self.lines[0].text)}." if self.lines else ""
        raise InputError(f"{self.path} has no lines of numbers, and is not a TSPLIB file.{start}")

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {message}.")

    @property
    def end(self) -> int:
        """The number of the last line."""
        return self.lines[-1].number if self.lines else self.heading

    def widths(self) -> Ints:
        """How many words each line has."""
        return np.array([len(line.text.split()) for line in self.lines], dtype=np.int64)

    def locate(self, index: int) -> tuple[int, str]:
        """The line number and the spelling of the word at `index`."""
        for line in self.lines:
            words = line.text.split()
            if index < len(words):
                return line.number, words[index]
            index -= len(words)
        raise IndexError(index)

    def require(self, valid: NDArray[np.bool_], expected: str) -> None:
        """Refuse the first word that is not `valid`, an array with one entry for each word."""
        if not valid.all():
            line, word = self.locate(int(np.argmin(valid)))
            raise self.error(line, f"expected {expected}, found {quote(word)}")

    def numbers(self, *, allow_inf: bool = False) -> Floats:
        """Every number, wherever the lines break."""
        values = to_floats(self)
        self.require(usable(values, allow_inf), "a number")
        return values

    def exactly(self, count: int, what: str, *, allow_inf: bool = False) -> Floats:
        """The `count` numbers that make up `what`."""
        values = self.numbers(allow_inf=allow_inf)
        if len(values) != count:
            raise self.miscount(count, what)
        return values

    def miscount(self, count: int, what: str) -> InputError:
        """The error for lines that should have had `count` numbers."""
        found = int(self.widths().sum())
        message = f"expected {count:,} numbers for {what}, found {found:,}"
        if found < count:
            return self.error(self.end, f"{message} up to here")
        return self.error(self.locate(count)[0], f"{message}; the surplus starts here")

    def table(self, rows: int, columns: int, row_content: str) -> Floats:
        """One row to a line."""
        values = self.numbers()
        for line, width in zip(self.lines, self.widths().tolist(), strict=True):
            if width != columns:
                raise self.error(line.number, f"expected {columns} numbers ({row_content}), found {width}")
        if len(self.lines) != rows:
            where = self.lines[rows].number if len(self.lines) > rows else self.end
            raise self.error(where, f"expected {rows:,} lines ({row_content}), found {len(self.lines):,}")
        return values.reshape(rows, columns)

    def each_once(self, values: Floats, first: int, what: str, *, stride: int = 1) -> Ints:
        """Every `stride`-th of their `values`, as a permutation from 0. The file counts from `first`."""
        listed = values[::stride]
        wanted = np.arange(len(listed)) + first
        sound = np.zeros(len(listed), dtype=bool)
        sound[np.unique(listed, return_index=True)[1]] = True
        sound &= np.isin(listed, wanted)
        if not sound.all():
            index = int(np.argmin(sound))
            line, word = self.locate(index * stride)
            fault = "is repeated" if listed[index] in wanted else f"is not one of {first} to {wanted[-1]}"
            raise self.error(line, f"{what} {word} {fault}, and {np.setdiff1d(wanted, listed)[0]} is missing")
        return listed.astype(np.int64) - first

    def size(self, index: int, what: str) -> int:
        """The word at `index`, which counts `what`."""
        line, word = self.locate(index)
        if not (is_number(word) and float(word).is_integer() and float(word) >= 1):
            raise self.error(line, f"expected the number of {what}, found {quote(word)}")
        return int(float(word))


def to_floats(words: Iterable[str]) -> Floats:
    """With NaN for a word that is not a number. The words may be gone through twice."""
    try:
        return np.fromiter(map(float, words), np.float64)
    except ValueError:
        return np.fromiter((float(word) if is_number(word) else np.nan for word in words), np.float64)


def usable(values: Floats, allow_inf: bool) -> NDArray[np.bool_]:
    """An infinite distance forbids a leg. Anything else has to be finite."""
    return values > -np.inf if allow_inf else np.isfinite(values)


def is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def plain(value: float) -> int | float:
    """A whole number without its ".0", as the libraries write it."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)


def quote(text: str) -> str:
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")
