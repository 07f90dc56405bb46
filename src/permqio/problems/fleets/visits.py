"""A plan as a table."""

from collections.abc import Callable, Iterator
from typing import Any

from permqio.problems.fleets.model import Constraints
from permqio.problems.fleets.plans import FleetPlan
from permqio.problems.fleets.vehicle_types import Node


def visits(model: Constraints, plan: FleetPlan, name: Callable[[int], Node]) -> Iterator[dict[str, Any]]:
    """Of a plan by rows. `Fleet.visits` describes the columns."""
    depots = set(model.depots.tolist())
    for vehicle, (route, journey) in enumerate(zip(plan.routes, plan.journeys, strict=True)):
        if journey is None:
            continue
        kinds = ["start", *("reload" if node in depots else "stop" for node in route), "end"]
        distances = [0.0, *journey.legs.distances.tolist()]
        for k, (row, load) in enumerate(zip(journey.nodes, journey.loads.tolist(), strict=True)):
            if name(row) is not None:
                yield {
                    "vehicle": vehicle,
                    "node": name(row),
                    "kind": kinds[k],
                    "distance": float("inf") if k and journey.legs.missing[k - 1] else distances[k],
                    "arrival": float(journey.arrivals[k]),
                    "start": float(journey.starts[k]),
                    "departure": float(journey.departures[k]),
                    "late": float(journey.late[k]),
                    "load": load[0] if len(load) == 1 else tuple(load),
                }
