"""What the compiled code knows of visits, routes and vehicles.

A visit is an element of the permutation, or one of the routes' ends, which come after them. Visit 0 is no visit.
"""

import numpy as np

from permqio.arrays import fields

NOBODY = 0
INDEX, NUMBER = np.int32, np.float64
LENIENCE = 1 + 1e-12
"""Limits are widened by more than rounding can add to a sum, and by less than the audit allows."""

VISIT = fields(
    # The first cache line has all that is needed to price a place.
    next=INDEX,
    route=INDEX,  # For a visit that is on none, the one after the last, which has no room.
    place=INDEX,  # Its row of the matrices.
    next_place=INDEX,
    length=NUMBER,  # of the leg that leaves it
    drive=NUMBER,  # The time that this leg takes.
    departure=NUMBER,  # at the earliest
    deadline=NUMBER,  # The latest arrival at the next visit that keeps the rest of the route on time.
    previous=INDEX,
    trip=INDEX,  # The visit to a depot that began its trip.
    busy=NUMBER,  # driving and serving, from the route's start until it is left
    opens=NUMBER,
    closes=NUMBER,
    service=NUMBER,
    weight=NUMBER,  # with the vehicle, on leaving
    energy=NUMBER,  # of the leg that leaves it
    rate=NUMBER,  # C, summed from the route's start
    trip_rate=NUMBER,  # For the start of a trip: `rate` at its end.
    saved_in=np.int64,  # The last step that changed its links.
)

STOP = fields(
    demand=NUMBER,  # of the first amount, from a depot
    prize=NUMBER,  # 0 if it must be served
    penalty_weight=NUMBER,  # 0 if it may be left out
    release=NUMBER,
    opens=NUMBER,  # A depot's visit may have to wait longer, for its trip's releases.
    # Weight that is brought from a depot, taken to one, and taken to the shipment's delivery.
    dropped=NUMBER,
    collected=NUMBER,
    carried=NUMBER,
    delivery=INDEX,  # of the shipment that it is the pickup of
    pickup=INDEX,
    next_in_group=INDEX,  # The next in a ring of the stops that must share a vehicle.
    group_size=INDEX,  # in that ring
    first_gap=INDEX,  # of the gaps between its windows
    last_gap=INDEX,
)
WINDOW_GAP = fields(begins=NUMBER, ends=NUMBER)  # The table also holds the windows in which breaks may begin.

# What a visit has to do with the rules of a working day. They lie apart, so that other days never load them.
TERMS = fields(
    punctual=NUMBER,  # The last start that costs nothing.
    due=NUMBER,
    late_fee=NUMBER,  # for starting after that at all
    late_rate=NUMBER,
    promise=NUMBER,
    least_stay=NUMBER,  # that it adds to any route. It is its `service` while it is on none.
    location=INDEX,
    rank=INDEX,
    is_alone=INDEX,  # in its rank, but for stops at its location
    next_in_set=INDEX,  # The next in a ring of the stops that are served all or none.
)
STAY = fields(service=NUMBER, setup=NUMBER)
BREAK = fields(
    duration=NUMBER,
    opens=NUMBER,
    last_start=NUMBER,
    excused_from=NUMBER,  # A day that begins after this needs neither it nor those before it.
    excused_until=NUMBER,  # One that is over by this needs neither it nor those after it.
    first_window=INDEX,
    last_window=INDEX,
    max_loads=np.int64,  # Where they begin among the capacities, or −1.
)
# For each route, and each number of its breaks.
LAYER = fields(
    leaves=NUMBER,  # With so many taken, no visit is left before this plus its `busy`,
    taken_from=NUMBER,  # and none that is less busy than this.
    last_leave=NUMBER,  # With the others still to take, none is left after this plus its `busy`,
    owed_until=NUMBER,  # and none that is busier than this.
)
BAND = fields(least=NUMBER, most=NUMBER, pull=NUMBER)

MOST_TIMINGS = 64
"""At one visit. Only a contrived route has more that are worth keeping, and it may then be priced too high."""
TIMING = fields(
    time=NUMBER,
    busy=NUMBER,
    last_leave=NUMBER,
    driven=NUMBER,  # since a break
    toll=NUMBER,
    # On a leg: a break may still go anywhere in the driving from `first` to `last`, and could begin at `free`.
    free=NUMBER,
    first=NUMBER,
    last=NUMBER,
    taken=np.int64,
)
CLOCK = fields(
    most_driving=NUMBER,
    unhurried=NUMBER,  # A vehicle that leaves after this waits at no stop.
    now=np.int64,  # Where the timings at the last visit begin,
    then=np.int64,  # and those at the next.
    count=np.int64,  # of the latter
    top=np.int64,  # of the stack
)

# For each visit and amount. The peaks are within the trip, and both count the load on leaving this visit.
CARGO = fields(dropped=NUMBER, collected=NUMBER, carried=NUMBER, aboard=NUMBER, peak_before=NUMBER, peak_after=NUMBER)

ROUTE = fields(
    room=NUMBER,  # for the first amount. Infinite if the vehicle may reload.
    distance_cost=NUMBER,
    distances=np.int64,  # As its kind has it. Each place that is priced needs it.
    opening=NUMBER,  # What an idle vehicle costs as soon as it is used.
    cost=NUMBER,
    length=NUMBER,
    energy=NUMBER,
    duration=NUMBER,  # without breaks
    kind=INDEX,
    size=INDEX,  # visits, without the ends
    reloads=INDEX,
    missing_legs=INDEX,
    violation=INDEX,  # The first visit at which a rule is broken.
    start=INDEX,
    end=INDEX,
    is_rough=np.bool_,  # `delay` and `toll` are lower bounds, and a violation may yet show.
    in_doubt=np.bool_,  # They are too rough to go on with.
    saved_in=np.int64,
    ruined_in=np.int64,
    driving=NUMBER,
    rest=NUMBER,  # The least that its breaks take.
    delay=NUMBER,  # What breaks and punctuality add to its duration.
    toll=NUMBER,  # for lateness and overtime
)

KIND = fields(
    fixed_cost=NUMBER,
    time_cost=NUMBER,
    energy_cost=NUMBER,
    weight=NUMBER,
    max_duration=NUMBER,  # with overtime
    max_distance=NUMBER,
    max_energy=NUMBER,
    reload_time=NUMBER,
    speed=NUMBER,  # What the entries of `durations` are divided by.
    resistance_rate=NUMBER,  # What those of `resistance` are multiplied by.
    # Where its matrices begin, or −1.
    distances=np.int64,
    durations=np.int64,
    coefficients=np.int64,
    resistance=np.int64,
    missing=np.int64,
    reloads=INDEX,
    first=INDEX,  # of its vehicles, and of their seats in the roster
    count=INDEX,
    used=INDEX,  # They have the first seats.
    # The rules of a working day.
    driving_cost=NUMBER,
    service_cost=NUMBER,
    loading_time=NUMBER,
    max_stops=NUMBER,
    max_driving=NUMBER,
    usual_duration=NUMBER,
    overtime_fee=NUMBER,
    overtime_rate=NUMBER,
    break_after=NUMBER,
    break_duration=NUMBER,
    driven_since_break=NUMBER,
    all_breaks=NUMBER,  # Their durations.
    share=NUMBER,  # of all the work
    stays=np.int64,  # Where its table begins.
    first_break=INDEX,
    breaks=INDEX,
    is_rough=np.bool_,  # The layers do not say all about its breaks.
)
RELOADS = fields(first=INDEX, stop=INDEX)

PARAMS = fields(
    # Elements: stops from 1, reloads from `first_reload`, and vehicles from `first_vehicle` up to `size`.
    first_reload=np.int64,
    first_vehicle=np.int64,
    size=np.int64,
    vehicles=np.int64,
    kinds=np.int64,
    depots=np.int64,  # to reload at
    amounts=np.int64,  # The weight is the last, if it matters.
    first_amount=np.int64,  # to go through. It is 1 where `room` says all about the first.
    neighbours=np.int64,
    words=np.int64,  # in a row of `later`
    row=np.int64,  # The length of a matrix's row.
    layers=np.int64,  # for each route. 0 where the windows say all about the time.
    in_sets=np.int64,  # stops that are served all or none with others
    balance=np.int64,
    imbalance_penalty=NUMBER,
    promise_cost=NUMBER,
    least_toll=NUMBER,  # of a route that is not punctual
    unassigned_penalty=NUMBER,
    missing_leg_penalty=NUMBER,
    # Which rules are in use, so that the others cost nothing.
    has_time_windows=np.bool_,
    has_duration_cost=np.bool_,  # Durations are limited, or cost something.
    has_speeds=np.bool_,  # Some `speed` is not 1.
    has_window_gaps=np.bool_,
    has_release_times=np.bool_,
    has_load_profile=np.bool_,  # `room` does not say all about the loads.
    has_pickups=np.bool_,  # Something is taken to a depot.
    has_energy=np.bool_,
    has_missing_legs=np.bool_,
    has_range=np.bool_,  # in distance or energy
    has_leg_sums=np.bool_,  # The legs have to be gone through one by one.
    has_restrictions=np.bool_,  # Not every vehicle may serve every stop.
    has_prizes=np.bool_,
    has_importance=np.bool_,
    has_mix=np.bool_,  # The vehicles differ in their size or their costs.
    has_stays=np.bool_,  # A stop's time depends on the vehicle, or on the visit before.
    has_tolls=np.bool_,
    has_ranks=np.bool_,
    has_break_loads=np.bool_,
    has_driving_cost=np.bool_,
    sure_of_stops=np.bool_,  # An insertion's price in O(1) is exact, so that it need not be tried.
    sure_of_shipments=np.bool_,
    non_metric=np.bool_,  # There are no windows, and a way round is often shorter than the leg.
    symmetric=np.bool_,
    monotone=np.bool_,  # An insertion never lowers the cost.
)

STATE = fields(
    travel=NUMBER,  # The routes' cost.
    forgone=NUMBER,  # prizes
    unassigned=NUMBER,  # The weights of the stops that must be served, and are not.
    served=np.int64,
    used=np.int64,  # vehicles
    step=np.int64,
    saved_visits=np.int64,
    saved_routes=np.int64,
    removed=np.int64,
    fresh=np.int64,
    recalled=np.int64,  # Of the removed stops, the first that were unserved before the step.
    focus=np.int64,  # stops that the steps work around. With none, all.
    favoured=np.int64,  # The only kind whose vehicles go out while it has any, or −1.
    cursor=np.int64,  # The stop at which the search for a missing one goes on.
    credit=NUMBER,  # The most that `travel` may come to, if the step is to be accepted.
    urgency=NUMBER,  # What each absence adds to the worth of a stop that must be served.
    a_stop=NUMBER,  # The mean work for one, under the balance.
    is_seeking=np.bool_,  # The step looks for room for a stop that is missing.
    is_exact=np.bool_,  # No route may be left rough.
    is_careful=np.bool_,  # No forecast is trusted.
    listed=np.bool_,  # Whether `order` still says what the links say.
)

# The best place so far for a stop: it goes after one visit, and perhaps its delivery or a reload after another.
OFFER = fields(price=NUMBER, first=INDEX, after_first=INDEX, second=INDEX, after_second=INDEX)
