"""Order a paint line's batches for the least cleaning. Going lighter takes long, and some batches have rules."""

from itertools import pairwise

import permqio

DARKNESS = {"primer": 1, "white": 0, "cream": 2, "yellow": 3, "silver": 4, "red": 6, "green": 7, "blue": 8, "black": 10}
BATCHES = ["primer", "white", "white", "cream", "yellow", "silver", "red", "red", "green", "blue", "black", "black"]


def minutes(one, other):
    step = DARKNESS[other] - DARKNESS[one]
    return 0 if one == other else 5 + (step if step > 0 else -4 * step)


def cleaning(order):
    return sum(minutes(one, other) for one, other in pairwise(order))


result = permqio.minimize(
    cleaning,
    BATCHES,
    fixed={0: "primer", -1: "white"},  # The next shift starts with white.
    before=[("red", "silver"), ("blue", "green")],
)
print(" > ".join(result.order))
print(f"{result.cost:g} minutes of cleaning")
