"""From the arguments of `Fleet` to its constraints. Each that is wrong is named."""

import dataclasses
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from graphlib import CycleError
from typing import Any, get_args

import numpy as np

from permqio import checks
from permqio.errors import InputError
from permqio.problems.fleets.argument_checker import ArgumentChecker
from permqio.problems.fleets.model import Balance, Constraints, merged, sequence
from permqio.problems.fleets.vehicle_types import Node, VehicleType
from permqio.problems.fleets.windows import ALWAYS
from permqio.times import Windows, outside


def checked_constraints(
    size: int,
    types: Sequence[VehicleType],
    *,
    depots: Iterable[int] | None = None,
    demands: Any = None,
    pickups: Any = None,
    weights: Any = None,
    pickup_weights: Any = None,
    windows: Any = None,
    service_times: Any = None,
    release_times: Any = None,
    pairs: Iterable[Sequence[int]] = (),
    before: Iterable[Sequence[int]] = (),
    prizes: Any = None,
    priorities: Any = None,
    importance: Any = None,
    setup_times: Any = None,
    locations: Any = None,
    closed: Any = None,
    lateness: Any = None,
    late_cost: float | None = None,
    promises: Any = None,
    promise_cost: float = 0.0,
    first: Iterable[int] = (),
    last: Iterable[int] = (),
    ranks: Any = None,
    together: Iterable[Iterable[int]] = (),
    all_or_none: Iterable[Iterable[int]] = (),
    balance: Balance | None = None,
    name_of: Callable[[int], Node] = int,
) -> Constraints:
    """The keywords are those of `Fleet`, with nodes as rows. `name_of` gives what an error calls a row."""
    check = ArgumentChecker(size, types, depots, name_of)
    drops, taken = check.cargo(demands, pickups, weights, pickup_weights)
    paired, kinds = check.links("pairs", pairs), check.types(drops.shape[1] - 1)
    on_time, sets = check.windows("windows", windows, ALWAYS), merged(check.sets("all_or_none", all_or_none))
    if priorities is not None and importance is not None:
        raise InputError("give priorities or importance, and not both")
    if (promises is None) != (not checks.number("promise_cost", promise_cost, least=0)):
        raise InputError("promises and promise_cost go together: give both, or neither")
    if balance is not None:
        checks.choice("balance", balance, get_args(Balance))
    constraints = Constraints(
        types=kinds,
        depots=check.depots,
        stops=check.stops,
        drops=drops,
        pickups=taken,
        windows=on_time,
        service_times=check.by_stop("service_times", service_times),
        release_times=check.by_stop("release_times", release_times),
        pairs=paired,
        before=check.links("before", before)
        + [link for kind in kinds for link in itertools.pairwise(kind.locked or ())],
        prizes=check.prizes(prizes, merged([*paired, *sets])),
        priorities=np.zeros(size) if priorities is None else check.table("priorities", priorities),
        importance=None if importance is None else check.importance(importance),
        setup_times=check.by_stop("setup_times", setup_times),
        locations=check.locations(locations),
        dues=np.array([spans[-1][1] for spans in on_time]),
        lateness=check.by_stop("lateness", lateness),
        late_cost=None if late_cost is None else checks.number("late_cost", late_cost, least=0),
        promises=check.promises(promises),
        promise_cost=float(promise_cost),
        **check.ranks(ranks, first, last),
        together=merged(check.sets("together", together)),
        all_or_none=sets,
        balance=balance,
    )
    if lateness is not None or closed is not None:
        open_hours = _open_hours(constraints, check.windows("closed", closed, ()), name_of)
        constraints = dataclasses.replace(constraints, windows=open_hours)
    _check_links(constraints, name_of)
    return constraints


def _open_hours(model: Constraints, closed: list[Windows], name_of: Callable[[int], Node]) -> list[Windows]:
    """When each visit may start: late if it may be, and never so that it reaches into closed hours."""
    lengths = np.max([np.add(*model.stays(kind)) for kind in model.types], axis=0).tolist()
    hours = []
    for node, (*earlier, (opens, closes)) in enumerate(model.windows):
        hours.append(outside((*earlier, (opens, closes + float(model.lateness[node]))), closed[node], lengths[node]))
        if not hours[-1]:
            raise InputError(f"closed[{name_of(node)!r}] leaves no time for a visit within that stop's windows")
    return hours


def _check_links(model: Constraints, name_of: Callable[[int], Node]) -> None:
    """Pairs carry one load from end to end, and no stop has to come before itself."""
    for node, count in Counter(node for pair in model.pairs for node in pair).items():
        if count > 1:
            raise InputError(f"node {name_of(node)!r} is in {count} pairs, and can be in only one")
    for k, (pickup, delivery) in enumerate(model.pairs):
        taken, left = model.pickups[pickup], model.drops[delivery]
        if not np.allclose(taken, left, rtol=1e-12, atol=0):
            raise InputError(
                f"pairs[{k}] picks up {taken[:-1].tolist()} of weight {taken[-1]:g} at node {name_of(pickup)!r}, "
                f"but drops {left[:-1].tolist()} of weight {left[-1]:g} at node {name_of(delivery)!r}"
            )
    try:
        sequence(model)
    except CycleError as error:
        circle = " before ".join(repr(name_of(node)) for node in error.args[1])
        raise InputError(f"before and pairs go in a circle: {circle}") from None
