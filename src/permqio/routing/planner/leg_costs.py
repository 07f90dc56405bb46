"""What legs cost one kind of vehicle: those of a path for the audit, and all at once for the search."""

from collections.abc import Iterator, Sequence

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.leg_matrices import PathLegs
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.stops import Stop
from permqio.routing.travel.roads import Indices, Roads

_BLOCK_ROWS = 128  # The physics makes a dozen temporaries, which must stay small beside the matrix.


class LegCosts:
    """Nodes are indices of `places`."""

    def __init__(self, places: Sequence[Stop], roads: Roads, vehicle: Vehicle) -> None:
        self.roads, self.vehicle = roads, vehicle
        self._elevations = np.array([place.elevation_m or 0.0 for place in places])

    @property
    def goes_by_length(self) -> bool:
        """Whether the roads give only lengths. A leg's time and its ρ are then in proportion to its length."""
        node = np.zeros(1, np.intp)
        return self.roads.between(node, node)[1] is None and self.roads.energy_terms(node, node) is None

    @property
    def is_flat(self) -> bool:
        return not np.ptp(self._elevations)

    @property
    def speed(self) -> float:
        """In metres a second, where the roads give no times."""
        return self.vehicle.speed_kmh / 3.6

    @property
    def resistance_rate(self) -> float:
        """ρ for one metre at that speed."""
        return float(self.vehicle.leg_terms(np.ones(1), None, 0.0)[1][0])

    def along(self, path: Sequence[int]) -> PathLegs:
        nodes = np.array(path)
        origins, destinations = nodes[:-1], nodes[1:]
        metres, seconds = self.roads.between(origins, destinations)
        figures = (
            metres,
            self.vehicle.leg_seconds(metres, seconds),
            *self.energy(origins, destinations, metres, seconds),
        )
        missing = np.isinf(metres)
        distances, durations, coefficients, resistance = np.where(missing, 0.0, figures)
        return PathLegs(distances, durations, coefficients, resistance, missing)

    def seconds(self, origins: Indices, destinations: Indices) -> Floats:
        """The indices broadcast."""
        return self.vehicle.leg_seconds(*self.roads.between(origins, destinations))

    def distances(self, nodes: Indices) -> Floats:
        metres = np.empty((len(nodes), len(nodes)))
        for block in _blocks(len(nodes)):
            metres[block], _ = self.roads.between(nodes[block, None], nodes)
        return metres

    def energy_terms(self, nodes: Indices) -> tuple[Floats, Floats]:
        """The matrices C and ρ among these nodes."""
        per_kg, fixed = np.empty((len(nodes), len(nodes))), np.empty((len(nodes), len(nodes)))
        for block in _blocks(len(nodes)):
            origins = nodes[block, None]
            per_kg[block], fixed[block] = self.energy(origins, nodes, *self.roads.between(origins, nodes))
        return per_kg, fixed

    def energy(
        self, origins: Indices, destinations: Indices, metres: Floats, seconds: Floats | None
    ) -> tuple[Floats, Floats]:
        """C and ρ of legs whose lengths and times have been looked up."""
        if (summed := self.roads.energy_terms(origins, destinations)) is not None:
            return summed
        return self.vehicle.leg_terms(metres, seconds, self._elevations[destinations] - self._elevations[origins])


def _blocks(size: int) -> Iterator[slice]:
    return (slice(start, start + _BLOCK_ROWS) for start in range(0, size, _BLOCK_ROWS))
