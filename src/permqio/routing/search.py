"""Finding one round's order of least energy, and the two baselines that it must not lose to."""

import math
from typing import Literal

import numpy as np

from permqio.errors import InputError
from permqio.problems.delivery import Delivery
from permqio.problems.tsp import TSP
from permqio.result import Result
from permqio.routing.limits import Limits
from permqio.routing.notes import Warnings
from permqio.routing.pricing import Itinerary, Pricing
from permqio.routing.results import Route
from permqio.routing.roads import Indices
from permqio.solve import solve

_TIE = 1e-12  # Relative. Sums of the same legs in another order differ by less.


class _Places:
    """The round with all parcels for one place as one node, so that no order can part them.

    The depot stays a node of its own: a parcel for its address is best dropped first, and a pickup there made last.
    """

    def __init__(self, pricing: Pricing) -> None:
        self._pricing = pricing
        labels = pricing.roads.places().tolist()
        members: dict[int, list[int]] = {-1: [0]}
        for node in range(1, len(labels)):
            members.setdefault(labels[node], []).append(node)
        self._end: Literal["depot", "open"] | int
        if pricing.round.end == "stop":
            members[labels[-1]] = members.pop(labels[-1])  # The place to end at goes last.
            self._end = len(members) - 1
        else:
            self._end = pricing.round.end
        self._members = list(members.values())
        self._nodes = np.array([nodes[0] for nodes in self._members])

    def __len__(self) -> int:
        return len(self._members)

    def distance_problem(self) -> TSP | Delivery:
        metres = self._pricing.distances(self._nodes)
        return TSP(metres) if self._end == "depot" else Delivery(metres, np.zeros(len(self)), 1.0, end=self._end)

    def energy_problem(self) -> Delivery:
        pricing = self._pricing
        drops, pickups = ([kg[nodes].sum() for nodes in self._members] for kg in (pricing.drops, pricing.pickups))
        per_kg, fixed = pricing.energy_terms(self._nodes)
        return Delivery(
            per_kg, drops, pricing.vehicle.mass_kg, fixed, pickups=pickups if any(pickups) else None, end=self._end
        )

    def itinerary(self, places: Indices) -> Itinerary:
        return self._pricing.itinerary(np.concatenate([self._members[place] for place in places]))

    def directions(self, places: Indices) -> list[Indices]:
        """A closed tour can be driven both ways."""
        return [places, np.roll(places[::-1], 1)] if self._end == "depot" else [places]


def find_route(pricing: Pricing, limits: Limits | None, number: int, warnings: Warnings) -> Route:
    """Ctrl-C gives the best so far. With no `limits`, as after Ctrl-C in an earlier route, nothing is searched."""
    places = _Places(pricing)

    def energy(order: Indices) -> float:
        return places.itinerary(order).energy_kwh

    def distance(order: Indices) -> float:
        return places.itinerary(order).distance_km

    def with_reverses(orders: list[Indices]) -> list[Indices]:
        return [direction for order in orders for direction in places.directions(order)]

    orders = [np.arange(len(places))]
    results: list[Result] = []
    if limits is not None:
        try:
            for build, share, cost in (
                (places.distance_problem, limits.for_shortest, distance),
                (places.energy_problem, limits.for_energy, energy),
            ):
                options = share(number, len(places) - 1)
                options["initial"] = min(with_reverses(orders), key=cost)
                results.append(solve(build(), **options))
                limits.note(results[-1])
                orders.append(results[-1].permutation)
                if results[-1].stop_reason == "interrupted":
                    break
        except KeyboardInterrupt:  # Between the searches. The orders so far still stand.
            pass

    last = results[1] if len(results) == 2 else None
    stop_reason = last.stop_reason if last else "interrupted"
    candidates = [places.itinerary(order) for order in with_reverses(orders)]
    # The search for energy may come upon a shorter tour. Then that is the baseline, or the saving would flatter.
    shortest_order = min(with_reverses(orders), key=distance)
    shortest = _least_energy([places.itinerary(order) for order in places.directions(shortest_order)])
    as_given = pricing.itinerary(np.arange(len(pricing.round.nodes)))
    best = _least_energy([*candidates, as_given])
    if best is as_given:
        warnings.add(
            f"{pricing.round.name!r} keeps the order as given. It comes to one place twice, "
            "but that takes less energy than any order that was found with one visit."
        )
    _check_drivable(best, pricing.round.name, stop_reason, proved=bool(last and last.optimal))
    return Route(
        best.stops,
        best.legs,
        pricing.round.name,
        {"as_given": as_given, "shortest": shortest},
        optimal=bool(last and last.optimal) and best is not as_given,
        stop_reason=stop_reason,
        method=results[-1].method if results else "none",
        seed=results[-1].seed if results else None,
        evaluations=sum(result.evaluations for result in results),
        seconds=sum(result.seconds for result in results),
    )


def _least_energy(itineraries: list[Itinerary]) -> Itinerary:
    """The first of those that tie, so that an order is not changed for nothing."""
    least = min(itinerary.energy_kwh for itinerary in itineraries)
    return next(itinerary for itinerary in itineraries if math.isclose(itinerary.energy_kwh, least, rel_tol=_TIE))


def _check_drivable(best: Itinerary, name: str, stop_reason: str, proved: bool) -> None:
    gap = next((leg for leg in best.legs if math.isinf(leg.distance_km)), None)
    if gap is None:
        return
    if stop_reason == "interrupted":
        raise KeyboardInterrupt
    raise InputError(
        f"No order of {name!r} {'exists' if proved else 'was found'} that keeps to the roads. "
        f"The best needs a leg from {gap.origin} to {gap.destination}, which has none."
    )
