"""A vehicle that starts at its first stop leaves from one more depot, which is no distance from any node."""

import dataclasses
import math
from typing import Any

import numpy as np

from permqio.problems.fleets.model import Constraints
from permqio.problems.fleets.vehicle_types import OPEN, VehicleType
from permqio.problems.fleets.windows import ALWAYS


def with_nowhere(model: Constraints) -> Constraints:
    """With that depot as the last node, if any vehicle needs it."""
    if not any(kind.start == OPEN for kind in model.types):
        return model
    nowhere = model.size
    entries = {"depots": nowhere, "locations": nowhere, "dues": math.inf, "promises": math.inf}
    arrays: dict[str, Any] = {
        name: np.insert(values, len(values), entries.get(name, 0), axis=0)
        for name, values in vars(model).items()
        if isinstance(values, np.ndarray) and name != "stops"
    }
    types = [_leaving_from(nowhere, kind) for kind in model.types]
    return dataclasses.replace(model, types=types, windows=[*model.windows, ALWAYS], **arrays)


def _leaving_from(nowhere: int, kind: VehicleType) -> VehicleType:
    changes: dict[str, Any] = {
        name: (*times, 0.0) for name in ("service_times", "setup_times") if (times := getattr(kind, name)) is not None
    }
    if kind.start == OPEN:
        changes |= {"start": nowhere, "end": OPEN if kind.end is None else kind.end}
    return dataclasses.replace(kind, **changes)
