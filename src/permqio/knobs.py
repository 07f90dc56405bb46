from typing import Any

import numpy as np

VALUES: dict[str, float] = {}


def K(name: str, default: float) -> float:
    return VALUES.get(name, default)


def knob(*defaults: float) -> Any:
    return np.array([K(f"k{i}", value) for i, value in enumerate(defaults)], float)
