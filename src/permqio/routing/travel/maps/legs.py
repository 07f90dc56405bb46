"""The legs among some stops on one network: their sums, and their lines."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Floats
from permqio.routing.model.energy import Vehicle
from permqio.routing.osm.extract import Report
from permqio.routing.travel.maps.hierarchy import Search
from permqio.routing.travel.maps.kernels.search import Berths, Hierarchy
from permqio.routing.travel.maps.network import Network
from permqio.routing.travel.maps.ragged import starts_of
from permqio.routing.travel.maps.snapping import Snaps, berths_of, located

_BLOCK_ROWS = 128  # The physics makes temporaries, which must stay small beside the table.


class Measures(NamedTuple):
    """Square tables, with C and ρ for each vehicle."""

    metres: Floats
    seconds: Floats
    energy: list[tuple[Floats, Floats]]

    @classmethod
    def without_roads(cls, size: int, vehicles: int) -> Self:
        missing = np.where(np.eye(size, dtype=bool), 0, np.inf)
        return cls(missing, missing, [(missing, np.zeros_like(missing))] * vehicles)


class Legs:
    """Among stops that are snapped to the network. The vehicles share its roads and speeds. A line needs none."""

    def __init__(self, network: Network, graph: Hierarchy, snaps: Snaps, vehicles: Sequence[Vehicle] = ()) -> None:
        self._network, self._vehicles, self._count = network, vehicles, len(snaps.edges)
        turns, exits = network.turns, network.exits
        stops, nodes, self._places = berths_of(network, snaps)
        terms = self._term_count = 3 + 2 * len(vehicles) if vehicles else 0
        berth_sums, turn_sums = np.empty((len(nodes), terms)), np.empty((len(turns.tails), terms))
        for term, (of_pieces, per_second_turning) in enumerate(itertools.islice(self._terms(), terms)):
            running = np.cumsum(np.broadcast_to(of_pieces, network.speeds.shape), axis=1)
            berth_sums[:, term] = network.sums_to(running, nodes, self._places)
            whole = network.sums_to(running, np.arange(len(exits)), exits)
            turn_sums[:, term] = whole[turns.tails] + per_second_turning * turns.seconds
        progress = np.where(turns.courses[nodes] % 2, -self._places, self._places)
        starts = starts_of(np.bincount(stops, minlength=self._count))
        berths = Berths(starts, nodes, progress, network.weights_to(nodes, self._places), berth_sums)
        self._search = Search(graph, berths, turn_sums)

    def _terms(self) -> Iterator[tuple[Floats, float]]:
        """What is summed: its value for each piece, and for each second of a turn. On a ferry the motor is off."""
        network = self._network
        is_driven = ~network.passages.is_ferry[network.kinds]
        driven, climbs = network.edges.metres * is_driven, network.climbs * is_driven
        yield network.edges.metres, 0
        yield network.seconds, 1
        yield driven * network.speeds**2, 0
        for vehicle in self._vehicles:
            per_kg, fixed = vehicle.stretch_terms(driven, network.speeds, climbs, deliveries=0)
            watts = 1000 * vehicle.auxiliary_kw
            yield per_kg, 0
            yield fixed + watts * network.edges.delays, watts

    def measure(self, size: int, report: Report) -> Measures:
        """Any rows and columns beyond those of the stops are for places that no road leads to."""
        count = self._count
        table = np.full((self._term_count, size, size), np.inf)
        table[:, range(size), range(size)] = 0
        self._search.fill(table, report)
        metres, seconds, speeds_squared, *energy = table
        for first in range(0, count, _BLOCK_ROWS):
            block = np.s_[first : min(first + _BLOCK_ROWS, count), :count]
            # The stop at a leg's end is from its root-mean-square speed, which on a road of one speed is that speed.
            mean_square = np.maximum(speeds_squared[block], 0) / np.maximum(metres[block], 1e-9)
            for vehicle, per_kg in zip(self._vehicles, energy[::2], strict=True):
                per_kg[block] += mean_square * vehicle.stretch_terms(np.zeros(1), 1.0, 0.0, deliveries=1)[0]
        for fixed in energy[1::2]:
            fixed[count:] = fixed[:, count:] = 0
        return Measures(metres, seconds, list(zip(energy[::2], energy[1::2], strict=True)))

    def line(self, report: Report) -> Floats:
        """Latitude and longitude along the paths from each stop to the next."""
        edges, courses = self._network.edges, self._network.turns.courses
        places = [self._places[:0]]
        for origin, target in itertools.pairwise(range(self._count)):
            report("Tracing the routes", origin / self._count)
            departure, nodes, arrival = self._search.path(origin, target)
            begins, ends = (edges.entries(courses[nodes] ^ side).astype(float) for side in (0, 1))
            begins[0], ends[-1] = self._places[departure], self._places[arrival]
            for begin, end in zip(begins.tolist(), ends.tolist(), strict=True):
                between = np.arange(int(min(begin, end)) + 1, int(np.ceil(max(begin, end))))
                places += [np.array([begin]), between[edges.is_mapped[between]][:: 1 if begin < end else -1]]
            places.append(ends[-1:])
        line = located(edges.positions, np.concatenate(places))
        return np.delete(line, 1 + np.flatnonzero((line[1:] == line[:-1]).all(axis=1)), axis=0)
