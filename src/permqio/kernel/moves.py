"""The moves on an order. Each changes the positions from `start` up to `stop`, and nothing else."""

from typing import NamedTuple

from permqio.arrays import Array
from permqio.compiler.inlining import inlined

# With A = order[start:middle] and B = order[middle:stop], a shape is the reversals that are made, in this sequence.
FLIP_A, FLIP_B, REVERSE = 1, 2, 4
EXCHANGE = FLIP_A | FLIP_B | REVERSE  # A B becomes B A. With one element in A or in B, that is an insertion.
SWAP = 8  # The first and the last element trade places.


class Move(NamedTuple):
    """A change to an order: `shape` is SWAP, REVERSE, EXCHANGE or another sum of the three reversals."""

    shape: int
    start: int
    middle: int
    stop: int


@inlined
def swap(one: int, other: int) -> Move:
    """Swap the elements at two positions."""
    start = min(one, other)
    return Move(SWAP, start, start + 1, max(one, other) + 1)


@inlined
def insertion(source: int, destination: int) -> Move:
    """Take the element at `source` out, and put it back so that it is at `destination`."""
    if source < destination:
        return Move(EXCHANGE, source, source + 1, destination + 1)
    return Move(EXCHANGE, destination, source, source + 1)


@inlined
def reverse(order: Array, start: int, stop: int) -> None:
    part = order[start:stop]
    last = len(part) - 1
    for i in range(len(part) // 2):
        part[i], part[last - i] = part[last - i], part[i]


@inlined
def rearrange(order: Array, move: Move) -> None:
    """Make the move, in place."""
    shape, start, middle, stop = move
    if shape == SWAP:
        order[start], order[stop - 1] = order[stop - 1], order[start]
    if shape & FLIP_A:
        reverse(order, start, middle)
    if shape & FLIP_B:
        reverse(order, middle, stop)
    if shape & REVERSE:
        reverse(order, start, stop)


@inlined
def copy(source: Array, target: Array) -> None:
    """Copy as many elements as both hold. A slice assignment would need an allocator."""
    for i in range(min(len(source), len(target))):
        target[i] = source[i]


@inlined
def locate(order: Array, position: Array, start: int, stop: int) -> None:
    """Bring `position`, the inverse of `order`, up to date for a range."""
    for k in range(start, stop):
        position[order[k]] = k


@inlined
def moved(move: Move, position: int) -> int:
    """Where the move takes the element at this position."""
    shape, start, middle, stop = move
    if shape == SWAP:
        return stop - 1 if position == start else start if position == stop - 1 else position
    if shape & FLIP_A and start <= position < middle:
        position = start + middle - 1 - position
    elif shape & FLIP_B and middle <= position < stop:
        position = middle + stop - 1 - position
    return start + stop - 1 - position if shape & REVERSE and start <= position < stop else position
