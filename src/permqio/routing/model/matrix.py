"""Travel distances and times that come with a day."""

from dataclasses import dataclass

import numpy as np

from permqio import checks
from permqio.arrays import Floats
from permqio.errors import InputError


@dataclass(frozen=True, eq=False)
class TravelMatrix:
    """From each row to each column. A place says which row is its own with `matrix_row`.

    Attributes:
        metres: Square, with `inf` where there is no road and 0 on the diagonal.
        seconds: The same for times. Where there are none, or an entry is 0 or `inf`, a vehicle goes at its own speed.
    """

    metres: Floats
    seconds: Floats | None = None

    def __post_init__(self) -> None:
        size = checks.length("metres", self.metres)
        for name in ("metres", "seconds") if self.seconds is not None else ("metres",):
            table = checks.table(name, getattr(self, name), (size, size), forbidden=True, negative=False)
            if table.diagonal().any():
                raise InputError(f"{name} must have 0 on its diagonal.")
            object.__setattr__(self, name, table)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TravelMatrix) and all(
            np.array_equal(own, others) for own, others in zip(vars(self).values(), vars(other).values(), strict=True)
        )

    def __hash__(self) -> int:
        return len(self.metres)
