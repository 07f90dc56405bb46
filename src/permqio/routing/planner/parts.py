"""One group's share of a solution."""

from collections.abc import Sequence
from typing import NamedTuple

from permqio.routing.model.routes import Route
from permqio.routing.model.solution import Change, Holding, Unserved
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle


class Part(NamedTuple):
    """The fields are those of `Solution`."""

    routes: list[Route]
    unserved: list[Unserved]
    baselines: dict[str, list[Route]]
    interrupted: bool = False
    done: Sequence[Stop] = ()
    changes: Sequence[Change] = ()
    holdings: Sequence[Holding] = ()
    past: Sequence[tuple[FleetVehicle, tuple[Stop, ...]]] = ()
