"""The plan for a terminal."""

import math
import textwrap
from collections.abc import Container, Iterator, Sequence

from rich.cells import cell_len

from permqio.routing.exports import day_wording, driver, wording
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.wording import figure, kilograms
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.routes import Route
from permqio.wording import one_line

_PROSE_WIDTH = 100


def as_text(plan: Findings) -> str:
    if plan.is_day:
        return "\n\n".join(_day(plan))
    blocks = [block for route in plan.routes for block in _route(route, plan.vehicle)]
    if len(plan.routes) > 1:
        energy = math.fsum(route.energy_kwh for route in plan.routes)
        distance = math.fsum(route.distance_km for route in plan.routes)
        blocks.append(f"All {len(plan.routes)} routes: {figure(energy)} kWh, {figure(distance)} km")
    return "\n\n".join([*blocks, "\n".join(wording.caveats(plan))])


def _day(plan: Findings) -> Iterator[str]:
    if plan.unserved:
        reasons = (f"  {wording.label(each.stop)}: {one_line(each.reason)}" for each in plan.unserved)
        yield "\n".join([f"{day_wording.unserved_heading(plan)}:", *reasons])
    for route in plan.routes:
        heading = f"{one_line(route.name)} ({day_wording.model_name(route)}): {day_wording.route_summary(route)}"
        limits = ", ".join(words for words, _ in day_wording.fullness(route))
        yield f"{heading}\nUses {limits}" if limits else heading
        yield _timetable(route)
    seed = f", seed {plan.routes[0].seed}" if plan.routes and plan.routes[0].seed is not None else ""
    idle = day_wording.idle_vehicles(plan)
    yield day_wording.headline(plan) + seed + (f"\nNot used: {', '.join(idle)}" if idle else "")
    yield _aligned(day_wording.comparison(plan), text_columns=[0])
    rules = (f"  {rule}" for rule in day_wording.broken_rules(plan))
    yield "\n".join([textwrap.fill(day_wording.verdict(plan), _PROSE_WIDTH), *rules])
    yield "\n".join(wording.caveats(plan))


def _timetable(route: Route) -> str:
    rows = [["#", "Stop", "Arrive", "Wait", "Leave", "Window", "Leg km", "Then on board"]]
    for call in route.calls:
        driven = [driver.windows(call), figure(call.leg.distance_km) if call.leg else "", wording.load(call.load)]
        rows.append([wording.mark(call), wording.label(call.stop), *wording.times(call), *driven])
    return _aligned(rows, text_columns=[1, 5, 7])


def _route(route: Route, vehicle: Vehicle) -> list[str]:
    seed = "" if route.seed is None or route.optimal else f", seed {route.seed}"
    return [
        one_line(f"{route.name}: {wording.stop_count(route)}, {vehicle.name}{seed}"),
        _stop_list(route),
        _comparison(route, vehicle),
        textwrap.fill(wording.verdict(route), _PROSE_WIDTH),
    ]


def _stop_list(route: Route) -> str:
    rows = [["#", "Stop", "Leg km", "Load kg", "Leg kWh", "Drop kg", "Pickup kg"]]
    for call in route.calls:
        leg, stop = call.leg, call.stop
        driven = [figure(leg.distance_km), kilograms(leg.load_kg), figure(leg.energy_kwh, 3)] if leg else [""] * 3
        parcels = [kilograms(kg) if kg and not call.is_depot else "" for kg in (stop.drop_kg, stop.pickup_kg)]
        rows.append([wording.mark(call), wording.label(stop), *driven, *parcels])
    return _aligned(rows, text_columns=[1])


def _comparison(route: Route, vehicle: Vehicle) -> str:
    def totals(itinerary: Route) -> list[str]:
        energy = itinerary.energy_kwh
        fuel = ["" if amount is None else figure(amount) for amount in (vehicle.litres(energy), vehicle.co2_kg(energy))]
        return [figure(energy, wording.energy_decimals(route)), *fuel, figure(itinerary.distance_km)]

    rows = [["", "kWh", "litres", "kg CO2e", "km", "Saving"], ["This route", *totals(route), ""]]
    for name, baseline in route.baselines.items():
        rows.append([wording.BASELINE_NAMES[name], *totals(baseline), wording.saving(route, baseline)])
    return _aligned(rows, text_columns=[0])


def _aligned(rows: Sequence[Sequence[str]], text_columns: Container[int]) -> str:
    """Columns that have something under their header. Rich's own tables take seconds over thousands of rows."""
    widths = {index: max(map(cell_len, cells)) for index, cells in enumerate(zip(*rows, strict=True)) if any(cells[1:])}

    def padded(cell: str, index: int) -> str:
        padding = " " * (widths[index] - cell_len(cell))
        return cell + padding if index in text_columns else padding + cell

    return "\n".join("  ".join(padded(row[index], index) for index in widths).rstrip() for row in rows)
