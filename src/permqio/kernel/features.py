"""Five simple guesses at how a cost is made. Each is a sum of unknown weights, one for each pair that an order has.

| Model | The order has the pair (a, b) if | It is exact for |
| --- | --- | --- |
| PATH | a and b are neighbours | an open path, or a tour from a depot |
| RING | the same, and the two ends are neighbours too | a closed tour |
| ARCS | b comes just after a | a one-way path, or setup times |
| PLACES | b is at position a | an assignment |
| PRECEDENCES | a comes anywhere before b | a ranking, or weighted completion times |
"""

from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, scratch
from permqio.compiler.inlining import inlined, shared, with_methods
from permqio.kernel.moves import REVERSE, SWAP, Move
from permqio.kernel.workspace import FAMILIES, INSERTIONS, SWAPS

MODELS = PATH, RING, ARCS, PLACES, PRECEDENCES = (0, 1, 2, 3, 4)


@inlined
def covers(model: int, kind: int) -> bool:
    """Reversals and exchanges change too many precedences to list."""
    family = kind & (len(FAMILIES) - 1)
    return model != PRECEDENCES or family in (SWAPS, INSERTIONS)


@with_methods
class Terms(NamedTuple):
    """The weights that a move adds to a model's sum, and those that it takes away.

    A weight is a cell in a stack of square tables. The methods that list terms take how many are listed so far, and
    return how many are then.
    """

    side: int  # One more than the size, for what lies beyond the ends of a path.
    cells: Array
    signs: Array

    @classmethod
    def empty(cls, size: int) -> Self:
        most = 2 * size + 8
        return cls(size + 1, scratch(most, np.uint32), scratch(most, np.float32))

    def cell(self, table: int, row: int, column: int) -> int:
        return (table * self.side + row) * self.side + column

    def add(self, count: int, model: int, one: int, other: int, sign: int) -> int:
        turned = model <= RING and other < one
        self.cells[count] = self.cell(model, other if turned else one, one if turned else other)
        self.signs[count] = sign
        return count + 1

    def replace(self, count: int, model: int, one: int, old: int, new: int) -> int:
        return self.add(self.add(count, model, one, old, -1), model, one, new, 1)

    def overtake(self, count: int, ahead: int, behind: int) -> int:
        return self.add(count, PRECEDENCES, min(ahead, behind), max(ahead, behind), 1 if ahead < behind else -1)


@shared
def list_terms(terms: Terms, model: int, order: Array, move: Move) -> int:
    """List the terms of `move`, and return how many there are."""
    if model == PLACES:
        return _places(terms, order, move)
    if model == PRECEDENCES:
        return _precedences(terms, order, move)
    return _neighbours(terms, model, order, move)


@inlined
def _neighbours(terms: Terms, model: int, order: Array, move: Move) -> int:
    shape, start, middle, stop = move
    size, first, last = len(order), order[start], order[stop - 1]
    before = order[start - 1] if start else order[size - 1] if model == RING else size
    after = order[stop] if stop < size else order[0] if model == RING else size
    # So short a move is a reversal, and as anything else it would list one link both as lost and as gained.
    reverses = shape == REVERSE or stop - start <= (3 if shape == SWAP else 2)
    head = last if reverses or shape == SWAP else order[middle]
    tail = first if reverses or shape == SWAP else order[middle - 1]
    if model == RING and stop - start == size:
        count = terms.add(terms.add(0, model, last, first, -1), model, tail, head, 1)
    else:
        count = terms.replace(0, model, before, first, head)
        count = terms.add(terms.add(count, model, last, after, -1), model, tail, after, 1)

    if reverses:
        for k in range(start + 1, stop if model == ARCS else start):
            count = terms.add(terms.add(count, model, order[k - 1], order[k], -1), model, order[k], order[k - 1], 1)
        return count
    if shape == SWAP:
        count = terms.add(terms.add(count, model, first, order[start + 1], -1), model, last, order[start + 1], 1)
        return terms.replace(count, model, order[stop - 2], last, first)
    return terms.add(terms.add(count, model, tail, head, -1), model, last, first, 1)


@inlined
def _places(terms: Terms, order: Array, move: Move) -> int:
    shape, start, middle, stop = move
    if shape == SWAP:
        first, last = order[start], order[stop - 1]
        return terms.replace(terms.replace(0, PLACES, start, first, last), PLACES, stop - 1, last, first)
    count = 0
    for k in range(start, stop):
        place = start + stop - 1 - k if shape == REVERSE else k + stop - middle if k < middle else k + start - middle
        if place != k:
            count = terms.replace(count, PLACES, place, order[place], order[k])
    return count


@inlined
def _precedences(terms: Terms, order: Array, move: Move) -> int:
    shape, start, middle, stop = move
    count = 0
    if shape == SWAP:
        for k in range(start + 1, stop - 1):
            count = terms.overtake(terms.overtake(count, order[start], order[k]), order[k], order[stop - 1])
        return terms.overtake(count, order[start], order[stop - 1])
    for i in range(start, middle):
        for j in range(middle, stop):
            count = terms.overtake(count, order[i], order[j])
    return count
