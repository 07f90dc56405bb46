"""Which rows and columns of a table hold the values, and which the labels."""

from collections.abc import Iterable

from permqio.diagnostics import log
from permqio.tables.cells.vocabulary import meanings
from permqio.tables.containers.table import Row
from permqio.tables.labels import counts_up, folded, match_labels
from permqio.tables.matrices.dialect import NO_VALUE, SAMPLE, Dialect


class Layout:
    """`rows` and `columns` are those of the values, in the order of `labels`. `corner` is where the edges meet."""

    def __init__(self, sample: list[Row], rows: Iterable[Row], dialect: Dialect) -> None:
        self._dialect, self._ids, self._top, self._below = dialect, set(dialect.ids), sample[0], sample[1:SAMPLE]
        filled = [column for column in range(max(row.extent for row in sample)) if any(r.text(column) for r in sample)]
        self._margin, self._side = filled[0], next(filter(self._holds_labels, filled), filled[0])
        # A large table does not fit in memory as text, so a row keeps only its length and what may be its label.
        self.rows: dict[int, str] = {}
        lengths, width, self.corner = {}, 0, ""
        for row in rows:
            self.rows[row.number], lengths[row.number] = dialect.spell(row.text(self._side)), len(row.cells)
            width = max(width, row.extent)
        self.columns = list(range(self._margin, width)) if dialect.has_gaps else filled
        self._across = [dialect.spell(self._top.text(column)) for column in self.columns]

        has_top, has_side = self._edges()
        if has_top:
            self._take_top(has_side)
        self.labels = self._take_side(has_top) if has_side else self._across if has_top else None
        self._check_square({number: lengths[number] for number in self.rows})

    def _are_names(self, labels: list[str]) -> bool:
        """All words, or words and ids, as a depot among numbered stops is."""
        return bool(labels) and (any if self._ids & set(labels) else all)(map(self._dialect.is_word, labels))

    def _holds_labels(self, column: int) -> bool:
        labels = [self._dialect.spell(row.text(column)) for row in self._below]
        return bool(not self._ids or self._ids & set(labels)) and self._are_names(labels)

    def _edges(self) -> tuple[bool, bool]:
        """Whether there are labels on top, and whether there are down the side."""
        dialect, ids = self._dialect, self._ids
        corner, *down = side = list(self.rows.values())
        across = [text for column, text in zip(self.columns, self._across, strict=True) if column != self._side]
        has_names, spare_rows = self._are_names(down), len(self.rows) - len(self.columns)
        if spare_rows and down:
            top = [text for text in (across if has_names else self._across) if text or not dialect.has_gaps]
            has_ids = bool(ids) and ids <= set(top) and (spare_rows > 0 or any(map(dialect.is_word, set(top) - ids)))
            has_top = has_ids or (spare_rows > 0 and counts_up(top)) or not any(map(dialect.is_value, top))
            # A table that lacks a row is as wide as one with numbers down the side, so ids must vouch for those.
            return has_top, has_names or (spare_rows < 0 and bool(ids) and (ids <= set(side) or counts_up(side)))
        if not down or has_names:
            return has_names, has_names
        if dialect.is_word(corner):  # Or it is the first heading of a table that lacks a row.
            return True, not self._across[-1] or not set(self._across).isdisjoint(down)
        # Labels such as 1, 2, 3 look like values.
        if ids:  # Without labels there is a row for each id, and a 0 in the corner.
            is_bare = corner == "0" and len(side) == len(dialect.ids) and all(map(dialect.is_value, across))
            labelled = not is_bare and (ids <= set(down) or set(down) <= ids or counts_up(down))
        elif corner in NO_VALUE and across == down and len(set(down)) == len(down):
            labelled = self._below[0].text(self.columns[1]) != corner  # Or else the corner is of the diagonal.
            if not labelled and len(down) > 1 and counts_up(down):
                raise dialect.error("this row may be headings or values. Put 0 on the diagonal", self._top.number)
        else:  # Named columns and numbered rows, as pandas writes them.
            labelled = not corner and counts_up(down) and not any(map(dialect.is_value, across))
        return labelled, labelled

    def _take_top(self, has_side: bool) -> None:
        del self.rows[self._top.number]
        *headings, last = self._across
        is_short = len(self._top.cells) == self.columns[-1] or set(headings) == set(self.rows.values())
        if self._dialect.has_gaps and not has_side:  # The headings may stop short, as the rows may.
            del self._across[self._top.extent - self._margin :]
        elif is_short and not last and self._side == self._margin:
            self._across = ["", *headings]  # R leaves out the corner.
        if self._dialect.is_value(last):
            log.info("The first row of %s was read as headings.", self._dialect.source)

    def _take_side(self, has_top: bool) -> list[str]:
        """Set the column of labels aside, put the others in the order of the rows, and return the labels."""
        dialect, across, numbers, down = self._dialect, self._across, list(self.rows), list(self.rows.values())
        del self.columns[place := self.columns.index(self._side)]
        if not has_top:
            if self._ids and not down[0]:
                raise dialect.error("expected an id, as in the other rows", numbers[0], self._side)
            return down
        self.corner = across.pop(place)
        places, missing, extra = match_labels(across, down, lambda text: text if text in self._ids else folded(text))
        are_words = not any(map(dialect.is_value, across))
        if not places and are_words and not self.corner and counts_up(down):
            return across  # One edge only counts, so the other names both.
        if not places and self._are_names(down) and (counts_up(across) or (are_words and dialect.edges_may_differ)):
            return down
        if self._ids and places and len(missing) == 1 and "total" in meanings(down[missing[0]]):
            log.info("%s, row %d is taken as a total, and is passed over.", dialect.source, numbers[missing[0]])
            del self.rows[numbers[missing.pop()]]
        if missing:
            raise dialect.error(f"{down[missing[0]]!r} has no column of that name", numbers[missing[0]], self._side)
        for place in extra:  # Where every id has its row, a column of words can only be notes.
            cells = [text for row in self._below if (text := row.text(self.columns[place]))]
            if not (self._ids and self._ids <= set(down) and all(map(dialect.is_word, cells))):
                raise dialect.error(f"{across[place]!r} has no row of that name", self._top.number, self.columns[place])
        self.columns = [self.columns[place] for place in places]
        return list(self.rows.values())

    def _check_square(self, lengths: dict[int, int]) -> None:
        found, height, width = list(lengths.values()), len(self.rows), len(self.columns)
        is_triangle = self._dialect.has_gaps and found[0] <= self._margin + 2  # It starts with a single value.
        if min(found) <= max(self.columns, default=0) and not is_triangle:
            usual = max(found[:SAMPLE], key=found.count) if len(set(found)) > 1 else max(self.columns) + 1
            row = next(number for number, length in lengths.items() if length != usual)
            raise self._dialect.error(f"expected {usual:,} cells, as in the other rows, found {lengths[row]:,}", row)
        if height != width:
            why = f"the matrix must be square, and has {height:,} x {width:,} values"
            raise self._dialect.error(why, list(lengths)[min(width, height - 1)], code=None)
