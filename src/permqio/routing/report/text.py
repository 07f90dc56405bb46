"""The report for a terminal."""

import textwrap
from collections.abc import Container, Iterable, Iterator, Sequence

from rich.cells import cell_len

from permqio.routing.report.contents import Report, Sheet

_PROSE_WIDTH = 100


def as_text(report: Report) -> str:
    return "\n\n".join(filter(None, _blocks(report)))


def _blocks(report: Report) -> Iterator[str]:
    if report.violations:
        yield _listed(f"{report.violations_heading}:", report.violations)
    if report.unserved:
        yield _listed(f"{report.unserved_heading}:", (f"{each.label}: {each.reason}" for each in report.unserved))
    yield _prose(*report.cautions)
    for sheet in report.sheets:
        uses = ", ".join(gauge.text for gauge in sheet.gauges)
        yield f"{sheet.vehicle} ({sheet.model}): {sheet.summary}" + (uses and f"\nUses {uses}")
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


def _timetable(sheet: Sheet) -> str:
    rows = [("#", "Stop", "Arrive", "Wait", "Leave", "Window", "Leg km", "Leg kWh", "Then on board", "Fault")]
    for entry in sheet.entries:
        times = (entry.arrive, entry.wait, entry.leave, ", ".join(entry.windows))
        driven = (entry.leg_km, entry.leg_kwh, entry.on_board)
        rows.append((entry.mark, entry.label, *times, *driven, ", ".join(entry.faults)))
    return _aligned(rows, text_columns=["Stop", "Window", "Then on board", "Fault"])


def _aligned(rows: Sequence[Sequence[str]], text_columns: Container[str]) -> str:
    """Columns that have something under their header. Rich's own tables take seconds over thousands of rows."""
    widths = {index: max(map(cell_len, cells)) for index, cells in enumerate(zip(*rows, strict=True)) if any(cells[1:])}

    def padded(cell: str, index: int) -> str:
        padding = " " * (widths[index] - cell_len(cell))
        return cell + padding if rows[0][index] in text_columns else padding + cell

    return "\n".join("  ".join(padded(row[index], index) for index in widths).rstrip() for row in rows)
