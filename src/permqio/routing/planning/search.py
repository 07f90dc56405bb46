"""Finding one round's order of least energy, and the two baselines that it must not lose to."""

import contextlib
import math
from typing import Literal

import numpy as np

from permqio import checks
from permqio.errors import InputError
from permqio.problems.deliveries.delivery import MOST_STOPS_FOR_LOCAL, Delivery
from permqio.problems.routes.route import backwards
from permqio.problems.tours.tsp import TSP
from permqio.result import Result
from permqio.routing.fleet import FleetVehicle
from permqio.routing.notes import Warnings
from permqio.routing.planning.limits import Limits
from permqio.routing.planning.pricing import Itinerary, Pricing
from permqio.routing.planning.results import Route
from permqio.routing.planning.timetables import without_waiting
from permqio.routing.roads.distances import Indices
from permqio.solve import Options, solve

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
        self.as_given = np.arange(len(self))

    def __len__(self) -> int:
        return len(self._members)

    def distance_problem(self, options: Options) -> TSP | Delivery:
        """Given time, a delivery's kernel finds a small tour as well as a TSP's, which then need not be compiled.

        It takes more evaluations to do so, and a checkpoint belongs to one class of problem.
        """
        metres = checks.handed_over(self._pricing.distances(self._nodes))
        by_the_clock = options.get("time_limit") and not (options.get("max_evaluations") or options.get("checkpoint"))
        if self._end == "depot" and not (by_the_clock and len(self) - 1 <= MOST_STOPS_FOR_LOCAL):
            return TSP(metres)
        return Delivery(metres, np.zeros(len(self)), 1.0, end=self._end)

    def energy_problem(self) -> Delivery:
        pricing = self._pricing
        drops, pickups = ([kg[nodes].sum() for nodes in self._members] for kg in (pricing.drops, pricing.pickups))
        per_kg, fixed = map(checks.handed_over, pricing.energy_terms(self._nodes))
        return Delivery(
            per_kg, drops, pricing.vehicle.mass_kg, fixed, pickups=pickups if any(pickups) else None, end=self._end
        )

    def itinerary(self, order: Indices) -> Itinerary:
        return self._pricing.itinerary(np.concatenate([self._members[place] for place in order]))

    def both_ways(self, orders: list[Indices]) -> list[Indices]:
        """Each order and, where it is a closed tour, its reverse."""
        if self._end != "depot":
            return orders
        return [direction for order in orders for direction in (order, backwards(order))]

    def shortest(self, orders: list[Indices]) -> Indices:
        return min(self.both_ways(orders), key=lambda order: self.itinerary(order).distance_km)

    def thriftiest(self, orders: list[Indices]) -> Indices:
        return min(self.both_ways(orders), key=lambda order: self.itinerary(order).energy_kwh)


def find_route(
    pricing: Pricing, vehicle: FleetVehicle, limits: Limits | None, number: int, warnings: Warnings
) -> Route:
    """With no `limits`, as after Ctrl-C in an earlier route, nothing is searched."""
    name, places = pricing.round.name, _Places(pricing)
    results = [] if limits is None else _search(places, limits, number)
    stop_reason, proved = (results[1].stop_reason, results[1].optimal) if results[1:] else ("interrupted", False)

    orders = [places.as_given, *(result.permutation for result in results)]
    as_given = pricing.itinerary(np.arange(len(pricing.round.nodes)))
    # The search for energy may come upon a shorter tour. Then that is the baseline, or the saving would flatter.
    shortest = places.itinerary(places.thriftiest([places.shortest(orders)]))
    best = _least_energy([*map(places.itinerary, places.both_ways(orders)), as_given])
    if best is as_given:
        warnings.add(
            f"{name!r} keeps the order as given. It comes to one place twice, "
            "but that takes less energy than any order that was found with one visit."
        )
    _check_drivable(best, name, stop_reason, proved)
    return Route(
        best.stops,
        best.legs,
        name,
        {"as_given": without_waiting(as_given, vehicle), "shortest": without_waiting(shortest, vehicle)},
        vehicle=vehicle,
        calls=without_waiting(best, vehicle).calls,
        optimal=proved and best is not as_given,
        stop_reason=stop_reason,
        method=results[-1].method if results else "none",
        seed=results[-1].seed if results else None,
        evaluations=sum(result.evaluations for result in results),
        seconds=sum(result.seconds for result in results),
    )


def _search(places: _Places, limits: Limits, number: int) -> list[Result]:
    """For distance and then for energy, each from the best order so far. After Ctrl-C there are fewer results."""
    results: list[Result] = []
    with contextlib.suppress(KeyboardInterrupt):  # Inside a search, `solve` itself returns the best so far.
        for problem, share, best_of in (
            (places.distance_problem, limits.for_shortest, places.shortest),
            (lambda _: places.energy_problem(), limits.for_energy, places.thriftiest),
        ):
            options = share(number, len(places) - 1)
            options["initial"] = best_of([places.as_given, *(result.permutation for result in results)])
            results.append(solve(problem(options), **options))
            limits.note(results[-1])
            if results[-1].stop_reason == "interrupted":
                break
    return results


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
