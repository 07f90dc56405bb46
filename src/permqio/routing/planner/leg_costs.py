"""What legs cost one kind of vehicle: those of a path for the audit, and all at once for the search."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.leg_matrices import PathLegs
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.travel.roads import Indices, Roads

_BLOCK_ROWS = 128  # The physics makes a dozen temporaries, which must stay small beside the matrix.


class Pace(NamedTuple):
    """Vehicles with one pace share their legs. `model` has their speed, which `is_stated` if the fleet gives it."""

    model: Vehicle
    is_stated: bool

    @classmethod
    def of(cls, vehicle: FleetVehicle) -> Self:
        model = vehicle.model
        if vehicle.speed_kmh is None:
            return cls(model, False)
        return cls(dataclasses.replace(model, speed_kmh=vehicle.speed_kmh, profile=model.road_profile), True)


class LegCosts:
    """Nodes are indices of `places`.

    Where the roads give times, a stated speed is the most that the vehicle averages on a leg. `traffic` multiplies the
    times. The vehicle stands still for that delay, so only what it draws all the while is added to the energy.
    """

    def __init__(self, places: Sequence[Stop], roads: Roads, pace: Pace, traffic: float = 1.0) -> None:
        self.roads, self.vehicle = roads, pace.model
        self._is_limited, self._traffic = pace.is_stated, traffic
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
        return self.vehicle.speed_kmh / 3.6 / self._traffic

    @property
    def resistance_rate(self) -> float:
        """ρ for one metre at that speed."""
        metre = np.ones(1)
        return float((self.vehicle.leg_terms(metre, None, 0.0)[1] + self._idling(metre, None))[0])

    def along(self, path: Sequence[int]) -> PathLegs:
        nodes = np.array(path)
        origins, destinations = nodes[:-1], nodes[1:]
        metres, seconds = self.roads.between(origins, destinations)
        figures = (
            metres,
            self.durations(metres, seconds),
            *self.energy(origins, destinations, metres, seconds),
        )
        missing = np.isinf(metres)
        distances, durations, coefficients, resistance = np.where(missing, 0.0, figures)
        return PathLegs(distances, durations, coefficients, resistance, missing)

    def seconds(self, origins: Indices, destinations: Indices) -> Floats:
        """The indices broadcast."""
        return self.durations(*self.roads.between(origins, destinations))

    def durations(self, metres: Floats, seconds: Floats | None) -> Floats:
        """Of legs whose lengths and times have been looked up."""
        return self._without_traffic(metres, seconds) * self._traffic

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
        is_held_back = self._is_limited and seconds is not None
        own = self._without_traffic(metres, seconds) if is_held_back else seconds
        if (summed := self.roads.energy_terms(origins, destinations)) is None:
            climbs = self._elevations[destinations] - self._elevations[origins]
            per_kg, fixed = self.vehicle.leg_terms(metres, own, climbs)
        elif is_held_back:
            # The sums have the hills, which stay. What the lower speed changes is reckoned as on the flat.
            lengths = np.where(np.isinf(metres), 0.0, metres)
            slow, quick = (np.array(self.vehicle.leg_terms(lengths, times, 0.0)) for times in (own, seconds))
            per_kg, fixed = np.array(summed) + slow - quick
        else:
            per_kg, fixed = summed
        return per_kg, fixed + self._idling(metres, seconds)

    def _without_traffic(self, metres: Floats, seconds: Floats | None) -> Floats:
        times = self.vehicle.leg_seconds(metres, seconds)
        return np.maximum(times, self.vehicle.leg_seconds(metres, None)) if self._is_limited else times

    def _idling(self, metres: Floats, seconds: Floats | None) -> Floats | float:
        """The joules that traffic adds."""
        if self._traffic == 1:
            return 0.0
        times = np.nan_to_num(self._without_traffic(metres, seconds), posinf=0.0)
        return 1000 * self.vehicle.auxiliary_kw * (self._traffic - 1) * times


def _blocks(size: int) -> Iterator[slice]:
    return (slice(start, start + _BLOCK_ROWS) for start in range(0, size, _BLOCK_ROWS))
