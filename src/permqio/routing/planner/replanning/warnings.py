"""What had to be assumed about the day so far, where the dispatcher may know better."""

from permqio.diagnostics import Diagnostics, setting
from permqio.routing.model.stops import Load
from permqio.routing.planner.replanning.progress import State
from permqio.routing.planner.replanning.situation import Situation
from permqio.wording import amount, listed


def warn_of_assumptions(situation: Situation, diagnostics: Diagnostics) -> None:
    for warn in (_of_breakdowns, _of_stops, _of_gaps):
        warn(situation, diagnostics)


def _of_breakdowns(situation: Situation, diagnostics: Diagnostics) -> None:
    day, where = situation.day, situation.where
    for vehicle in sorted(day.broken):
        name = day.vehicles[vehicle].id
        if name not in day.instance.out_of_service:
            still = f"{name!r} is taken to be out of service still, as it was in the earlier plan."
            diagnostics.warn(
                "still_out_of_service", f"{still} Give {setting('out_of_service', name)} for as long as it is."
            )
        if vehicle not in where.standings:
            continue
        left = [amount(size, unit) for size, unit in zip(where.ballast(vehicle), Load._fields, strict=True) if size]
        if left or where.aboard(vehicle):
            place = day.places[where.standings[vehicle].node]
            keeps = f" Nobody fetches the {', '.join(left)} of returns or cancelled goods on it." if left else ""
            diagnostics.warn(
                "standing_place",
                f"{name!r} is taken to stand at {place.id!r}, the last place that it reached.{keeps}",
            )


def _of_stops(situation: Situation, diagnostics: Diagnostics) -> None:
    day = situation.day
    for node, vehicle in day.put_back.items():
        stop, carrier = day.places[node].id, day.vehicles[day.owners[node]].id
        moved = f"The list gives {stop!r} to {day.vehicles[vehicle].id!r}"
        diagnostics.warn("goods_elsewhere", f"{moved}, but its goods are on {carrier!r}. It stays with that vehicle.")
    overdue = [day.places[node].id for node in day.open if day.states[node] == State.OVERDUE]
    # With nothing done at all, the reader has doubted the whole column.
    if overdue and any(stop.status in ("done", "failed") for stop in day.places):
        diagnostics.warn("overdue", f"Taken to be still to do, though the planned start has passed: {listed(overdue)}.")


def _of_gaps(situation: Situation, diagnostics: Diagnostics) -> None:
    day = situation.day
    for vehicle, route in zip(day.vehicles, day.routes, strict=True):
        if route and (position := day.places[route[0]].planned_position or 0) >= 2 and route[0] in day.states:
            begins = f"The route of {vehicle.id!r} begins at position {position:g}, and is taken to be its whole day."
            diagnostics.warn("no_earlier_plan", f"{begins} If rows that were done are deleted, put them back.")
    if day.done and not day.owners:
        nameless = f"Nothing says which vehicle went to {listed(stop.id for stop in day.done)}"
        remedy = "Give each stop a planned_vehicle and a planned_position."
        diagnostics.warn("no_earlier_plan", f"{nameless}, so all start from their depots with no goods. {remedy}")
    if situation.where.standings and not any(map(day.has_goods, day.states)):
        none = "No stop has an amount to drop, so no goods are taken to be on board or to need loading."
        diagnostics.warn("no_goods", f"{none} If these are deliveries, give their weight or their pieces.")
