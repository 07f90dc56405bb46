"""Rules of a day that are each sound alone, and cannot hold together."""

from collections import Counter
from collections.abc import Sequence

from permqio.errors import InputError
from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.tables.labels import folded
from permqio.wording import listed


def check_pair(pickup: Stop, delivery: Stop) -> None:
    if Load.picked_up_at(pickup) != Load.dropped_at(delivery):
        raise InputError(f"The pair {pickup.pair!r} must drop at {delivery} just what it picks up at {pickup}.")
    if fault := _contradiction(pickup, delivery):
        message = f"The pair {pickup.pair!r}, from {pickup} to {delivery}, cannot {fault}."
        raise InputError(message, code="bad_pair", row=delivery.row)


def _contradiction(pickup: Stop, delivery: Stop) -> str | None:
    if pickup.place_in_route == "last" or delivery.place_in_route == "first":
        return "be picked up last, or delivered first"
    if delivery.status == "done" and pickup.status not in (None, "done"):
        return f"be delivered while its pickup is {pickup.status}"
    if pickup.warehouse and delivery.warehouse and folded(pickup.warehouse) != folded(delivery.warehouse):
        return "have two warehouses"
    if pickup.locked and delivery.locked:
        if folded(pickup.planned_vehicle or "") != folded(delivery.planned_vehicle or ""):
            return "be locked to two vehicles"
        first, second = pickup.planned_position, delivery.planned_position
        if first is not None and second is not None and second < first:
            return "be locked with its delivery before its pickup"
    return None


def check_names(stops: Sequence[Stop], vehicles: Sequence[FleetVehicle]) -> None:
    """A stop's warehouse, and the vehicle that it is locked to, must be there."""
    ids = {folded(vehicle.id): vehicle.id for vehicle in vehicles}
    starts = {folded(vehicle.start.id): vehicle.start.id for vehicle in vehicles}
    for stop in stops:
        if stop.warehouse is not None and folded(stop.warehouse) not in starts:
            raise InputError(
                f"The stop {stop} is loaded at {stop.warehouse!r}, and the vehicles start from "
                f"{listed(starts.values())}.",
                code="no_depot",
                row=stop.row,
            )
        if stop.locked and folded(stop.planned_vehicle or "") not in ids:
            raise InputError(
                f"The stop {stop} is locked to {stop.planned_vehicle!r}, and the vehicles are {listed(ids.values())}.",
                code="unknown_vehicle",
                row=stop.row,
            )


def check_initial_routes(stops: Sequence[Stop], vehicles: Sequence[FleetVehicle]) -> None:
    unused = Counter(stops)
    for vehicle in vehicles:
        if vehicle.last_stop is not None and (len(vehicles) > 1 or vehicle.last_stop not in stops):
            raise InputError(f"The last_stop of {vehicle.id!r} must be one of the stops, and it their only vehicle.")
        for place in vehicle.initial_route or ():
            if unused[place]:
                unused[place] -= 1
            elif place != vehicle.start:
                fault = "is on a route already" if place in unused else "is neither a stop for it nor its start"
                raise InputError(f"The route of {vehicle.id!r} has {place}, which {fault}.", row=place.row)
