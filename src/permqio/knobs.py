import numpy as np

VALUES: dict[str, float] = {}
ARRAY = np.zeros(16)


def K(name: str, default: float) -> float:
    return VALUES.get(name, default)
