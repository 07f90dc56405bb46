"""What is on board along a route, and whether more fits."""

from permqio.arrays import Record, Space
from permqio.compiler.inlining import inlined
from permqio.problems.fleets.kernel.state.links import is_stop
from permqio.problems.fleets.kernel.state.records import NOBODY


@inlined
def track_loads(space: Space, route: Record) -> int:
    """The load on leaving each visit, and its peaks within the trip. Gives a visit that is left overloaded."""
    visits, amounts, violation = space.visits, space.params.amounts, NOBODY
    for amount in range(space.params.first_amount, amounts):
        capacity = space.capacities[route.kind * amounts + amount]
        index, to_drop = route.end, 0.0
        while index != NOBODY:
            cargo = space.cargo[index * amounts + amount]
            cargo.aboard = to_drop
            to_drop = to_drop + cargo.dropped if is_stop(space, index) else 0.0
            index = visits[index].previous
        index, carried, collected, peak = route.start, 0.0, 0.0, 0.0
        while index != NOBODY:
            cargo = space.cargo[index * amounts + amount]
            collected, peak = (collected + cargo.collected, peak) if is_stop(space, index) else (0.0, 0.0)
            carried += cargo.carried
            cargo.aboard += carried + collected
            cargo.peak_before = peak = max(peak, cargo.aboard)
            if cargo.aboard > capacity and violation == NOBODY:
                violation = index
            index = visits[index].next
        index, peak = route.end if space.params.has_pickups else NOBODY, 0.0
        while index != NOBODY:
            cargo = space.cargo[index * amounts + amount]
            cargo.peak_after = max(peak, cargo.aboard)
            peak = cargo.peak_after if is_stop(space, index) else 0.0
            index = visits[index].previous
    return violation


@inlined
def has_room(space: Space, route: Record, index: int, after: int) -> bool:
    """A drop is on board from the start of the trip, and a pickup until its end."""
    amounts = space.params.amounts
    for amount in range(space.params.first_amount, amounts):
        own, there = space.cargo[index * amounts + amount], space.cargo[after * amounts + amount]
        peak = max(there.peak_before + own.dropped, there.peak_after + own.collected)
        if peak > space.capacities[route.kind * amounts + amount]:
            return False
    return True


@inlined
def can_carry(space: Space, route: Record, pickup: int, after: int) -> bool:
    """Whether a shipment's load fits on the leg that leaves this visit."""
    amounts = space.params.amounts
    for amount in range(amounts):
        load = space.cargo[after * amounts + amount].aboard + space.cargo[pickup * amounts + amount].carried
        if load > space.capacities[route.kind * amounts + amount]:
            return False
    return True
