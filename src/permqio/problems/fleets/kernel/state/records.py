"""What the compiled code knows of visits, routes and vehicles.

A visit is an element of the permutation, or one of the routes' ends, which come after them. Visit 0 is no visit.
"""

import numpy as np

from permqio.arrays import fields

NOBODY = 0
INDEX, NUMBER = np.int32, np.float64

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
WINDOW_GAP = fields(begins=NUMBER, ends=NUMBER)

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
    duration=NUMBER,
    kind=INDEX,
    size=INDEX,  # visits, without the ends
    reloads=INDEX,
    missing_legs=INDEX,
    violation=INDEX,  # The first visit at which a rule is broken.
    start=INDEX,
    end=INDEX,
    saved_in=np.int64,
    ruined_in=np.int64,
)

KIND = fields(
    fixed_cost=NUMBER,
    time_cost=NUMBER,
    energy_cost=NUMBER,
    weight=NUMBER,
    max_duration=NUMBER,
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
    cursor=np.int64,  # The stop at which the search for a missing one goes on.
    credit=NUMBER,  # The most that `travel` may come to, if the step is to be accepted.
    urgency=NUMBER,  # What each absence adds to the worth of a stop that must be served.
    listed=np.bool_,  # Whether `order` still says what the links say.
)

# The best place so far for a stop: it goes after one visit, and perhaps its delivery or a reload after another.
OFFER = fields(price=NUMBER, first=INDEX, after_first=INDEX, second=INDEX, after_second=INDEX)
