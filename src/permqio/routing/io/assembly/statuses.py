"""Which rows are left out of the day, as their status says that nobody need go there."""

import dataclasses
from collections.abc import Iterable, Sequence

from permqio.diagnostics import Diagnostics, setting
from permqio.errors import InputError
from permqio.routing.io.assembly.crews import Crew
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.stops import Stop
from permqio.wording import listed


def without_settled(
    table: StopTable, places: Sequence[Stop], crews: Sequence[Crew], is_under_way: bool, diagnostics: Diagnostics
) -> tuple[list[Stop], list[Crew]]:
    """A day that is under way keeps what has been done, and what was cancelled after it was loaded."""
    places = list(places)
    served = {index: places[index] for crew in crews for index in crew.served if index != crew.last_stop}
    settled = {index: stop for index, stop in served.items() if stop.is_settled}
    if not settled:
        return places, list(crews)

    def warn(code: str, indices: Iterable[int], what: str) -> None:
        if stops := [places[index] for index in sorted(indices)]:
            message = f"{table.source or 'The list'}: {what}: {listed(stop.id for stop in stops)}."
            diagnostics.warn(code, message, **table.where(stops[0], "status"))

    if is_under_way:
        loaded = _pairs(stop for stop in served.values() if _has_left(stop))
        left_out = {index for index, stop in settled.items() if not (_has_left(stop) or stop.pair in loaded)}
    else:
        if len(settled) == len(served):  # A day of the past.
            cancelled = _pairs(stop for stop in settled.values() if stop.status == "cancelled")
            again = {index for index, stop in settled.items() if stop.status == "done" and stop.pair not in cancelled}
            warn("idle_rule", again, "no row is left to do, so those that are done are planned again")
        else:
            on_board = _pairs(stop for stop in served.values() if not stop.is_settled)
            again = {index for index, stop in settled.items() if stop.pair in on_board}
            warn("idle_rule", again, f"without {setting('now')}, what is picked up and not delivered is fetched again")
        for index in again:
            places[index] = dataclasses.replace(places[index], status=None)
        left_out = settled.keys() - again
    for status in ("done", "cancelled"):
        warn("skipped_row", (index for index in left_out if places[index].status == status), f"passed over as {status}")
    kept = [dataclasses.replace(crew, served=[each for each in crew.served if each not in left_out]) for crew in crews]
    if not any(crew.served for crew in kept):
        raise InputError("There are no stops to visit: all are cancelled.", code="no_stops", source=table.source)
    return places, [crew for crew in kept if crew.served]


def _has_left(stop: Stop) -> bool:
    return stop.status == "done" or bool(stop.planned_vehicle or stop.goods_on)


def _pairs(stops: Iterable[Stop]) -> set[str]:
    return {stop.pair for stop in stops if stop.pair is not None}
