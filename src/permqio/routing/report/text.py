"""The report for a terminal."""

import textwrap
from collections.abc import Container, Iterable, Iterator, Sequence

from rich.cells import cell_len

from permqio.routing.report.contents import Briefing, Report, Sheet

_PROSE_WIDTH = 100


def as_text(report: Report) -> str:
    return "\n\n".join(filter(None, _blocks(report)))


def _blocks(report: Report) -> Iterator[str]:
    if report.violations:
        yield _listed(f"{report.violations_heading}:", report.violations)
    if report.unserved:
        yield _listed(f"{report.unserved_heading}:", (f"{each.label}: {each.reason}" for each in report.unserved))
    for notice in report.notices:
        yield _listed(f"{notice.heading}:", notice.items)
    yield from map(_briefing, report.briefings)
    yield _prose(*report.cautions)
    for day in report.days:
        if day.heading:
            heading = f"{day.heading}: {day.summary}"
            yield f"{heading}\n{'=' * cell_len(heading)}" + (f"\nNot used: {', '.join(day.idle)}" if day.idle else "")
        for sheet in report.sheets_of(day).values():
            uses = ", ".join(gauge.text for gauge in sheet.gauges)
            yield f"{sheet.name} ({sheet.model}): {sheet.summary}" + (uses and f"\nUses {uses}")
            yield _timetable(sheet)
            yield _prose(sheet.saving)
    yield report.headline + (f"\nNot used: {', '.join(report.idle)}" if report.idle else "")
    yield _aligned(report.comparison, text_columns=[""])
    yield _listed(_prose(report.verdict), report.baseline_violations)
    yield "\n".join(report.caveats)


def _prose(*paragraphs: str) -> str:
    return "\n".join(textwrap.fill(each, _PROSE_WIDTH, break_on_hyphens=False) for each in paragraphs)


def _listed(heading: str, items: Iterable[str]) -> str:
    return "\n  ".join([heading, *items])


def _briefing(briefing: Briefing) -> str:
    rows = [(each.label, each.was, each.now, each.what) for each in briefing.differences]
    table = _aligned([("Stop", "Was", "Now", "Change"), *rows], text_columns=["Stop", "Change"])
    return _listed(briefing.heading, table.split("\n"))


def _timetable(sheet: Sheet) -> str:
    """The work at a stop shows in its load. Any other is spelled out, unless it is only the morning's load."""
    rows = [("#", "Stop", "Arrive", "Wait", "Leave", "Window", "Leg km", "Leg kWh", "Then on board", "Note")]
    for entry in sheet.entries:
        times = (entry.arrive, entry.wait, entry.leave, entry.hours)
        driven = (entry.leg_km, entry.leg_kwh, entry.on_board)
        task = entry.task if entry.number is None and entry.task != f"load {entry.on_board}" else ""
        rows.append((entry.mark, entry.label, *times, *driven, ", ".join(filter(None, [*entry.flags, task]))))
    return _aligned(rows, text_columns=["Stop", "Window", "Then on board", "Note"])


def _aligned(rows: Sequence[Sequence[str]], text_columns: Container[str]) -> str:
    """Columns that have something under their header. Rich's own tables take seconds over thousands of rows."""
    widths = {index: max(map(cell_len, cells)) for index, cells in enumerate(zip(*rows, strict=True)) if any(cells[1:])}

    def padded(cell: str, index: int) -> str:
        padding = " " * (widths[index] - cell_len(cell))
        return cell + padding if rows[0][index] in text_columns else padding + cell

    return "\n".join("  ".join(padded(row[index], index) for index in widths).rstrip() for row in rows)
