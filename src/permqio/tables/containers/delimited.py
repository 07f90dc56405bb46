"""CSV and its kin: what divides the cells, and the cells of each row."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from permqio.errors import InputError
from permqio.tables.cells.vocabulary import says

_DELIMITERS = "\t;|,"  # In order of trust: commas also turn up inside numbers and names.
_NO_DELIMITER = "\x1f"
_SNIFFED_ROWS = 40
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\n])"?\n', re.IGNORECASE)


def split_text(source: str, text: str) -> tuple[str, Iterator[list[str]]]:
    """The delimiter, and the rows one at a time."""
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _NO_DELIMITER if _is_column_of_addresses(text) else likely_delimiter(text)
    return delimiter, _records(source, text, delimiter)


def _is_column_of_addresses(text: str) -> bool:
    """Whether a lone header stands over lines whose commas and blanks are their own. A title has words under it."""
    header, first = (*itertools.islice(_lines(text), 2), "", "")[:2]
    is_lone = not set(header) & set(_DELIMITERS) and says(header, "address", "drop destination shipping customer")
    return is_lone and any(map(str.isdigit, first)) and not set(first) & set(_DELIMITERS[:-1])


def likely_delimiter(text: str) -> str:
    """The delimiter that splits the most rows into the same number of cells. Failing all, blanks separate."""

    def agreeing_rows(delimiter: str) -> int:
        records = filter(None, csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True))
        widths: Counter[int] = Counter()
        with suppress(csv.Error):  # A line of a wide table, taken as one cell, is over the module's limit.
            widths.update(len(record) for record in itertools.islice(records, _SNIFFED_ROWS) if len(record) > 1)
        return max(widths.values(), default=0)

    best = max(_DELIMITERS, key=agreeing_rows)
    return best if agreeing_rows(best) > 1 else max((best, " "), key=agreeing_rows)


def _records(source: str, text: str, delimiter: str) -> Iterator[list[str]]:
    # Strict, because a quote that is never closed would otherwise swallow the rows after it.
    row = 1
    try:
        for record in csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True):
            yield record
            row += 1
    except csv.Error as error:
        why = 'a quotation mark (") is misplaced or never closed, or the file is cut off'
        if "field limit" in str(error):  # The limit is the whole process's, so a library must not raise it.
            why = f"a cell is over the limit of {csv.field_size_limit():,} characters, or its quotation never ends"
        raise InputError(f"{source}, row {row}: {why}.", code="bad_row", row=row) from error


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))
