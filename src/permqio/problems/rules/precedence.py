"""What the rules ask of the elements that are not fixed, and the orders that keep that.

It is the scheduling of unit jobs with release times and deadlines. Once those have been pushed along the pairs, an
order can be completed if no deadline has more elements due than slots left (Garey and Johnson, 1977).
"""

from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Ints, signed
from permqio.compiler.cache import compile_kernel
from permqio.compiler.inlining import inlined, with_methods
from permqio.errors import InputError
from permqio.kernel.moves import Move, copy, moved

PLACED = -1


@with_methods
class Precedence(NamedTuple):
    """Each element has a range of slots, and followers that must come after it."""

    earliest: Ints
    latest: Ints
    starts: Ints  # of each element's followers
    followers: Ints
    ruled: Ints  # The elements that any rule is about, by their latest slot.

    @classmethod
    def of(cls, pairs: Ints, earliest: Ints, latest: Ints, name: Callable[[int], str]) -> Self:
        """`pairs` is sorted."""
        size = len(earliest)
        starts, followers = np.searchsorted(pairs[:, 0], np.arange(size + 1)), pairs[:, 1].copy()
        after = {element: followers[starts[element] : starts[element + 1]] for element in np.unique(pairs).tolist()}
        try:
            last_first = list(TopologicalSorter({key: value.tolist() for key, value in after.items()}).static_order())
        except CycleError as error:
            circle = " before ".join(map(name, reversed(error.args[1])))
            raise InputError(f"no order keeps the rules, which go in a circle: {circle}") from None
        for element in last_first:
            latest[element] = min(latest[element], latest[after[element]].min(initial=size) - 1)
        for element in reversed(last_first):
            earliest[after[element]] = np.maximum(earliest[after[element]], earliest[element] + 1)
        ruled = np.flatnonzero((earliest > 0) | (latest < size - 1))
        precedence = cls(earliest, latest, starts, followers, ruled[np.argsort(latest[ruled], kind="stable")])
        if (stuck := precedence.homeless()) is not None:
            raise InputError(f"no order keeps the rules: they leave no position for {name(stuck)}")
        return precedence

    def homeless(self) -> int | None:
        """An element that misses its slots even when the most urgent go first, if there is one."""
        free = np.ones(len(self.earliest) + 1, bool)
        for element in self.ruled.tolist():
            slot = int(self.earliest[element] + free[min(self.earliest[element], len(free) - 1) :].argmax())
            if slot > self.latest[element]:
                return int(element)
            free[slot] = False
        return None

    def repaired(self, orders: Array) -> Array:
        """Each row as near to its sequence as the rules allow."""
        repaired = np.array(orders, np.int32, order="C")
        arguments = (self, np.array(orders, np.int32, order="C"), repaired, self._waiting())
        if len(self.ruled):
            compile_kernel(_repair, *arguments)(*arguments)
        return repaired

    def listed(self, most: int) -> Array | None:
        """All the orders that keep the rules, unless there are more than `most`."""
        arguments = (self, np.zeros((most + 1, len(self.earliest)), np.int32), self._waiting())
        count = compile_kernel(_list, *arguments)(*arguments)
        return arguments[1][:count].copy() if count <= most else None

    def _waiting(self) -> Ints:
        return np.bincount(self.followers, minlength=len(self.earliest))

    def follows(self, element: int, other: int) -> bool:
        found = False
        for follower in self.followers[self.starts[element] : self.starts[element + 1]]:
            found |= follower == other
        return found

    def allows(self, move: Move, order: Array, position: Array) -> bool:
        """Look at the ruled elements or at the move's range, whichever is shorter."""
        by_rule = len(self.ruled) < move.stop - move.start
        for k in range(len(self.ruled) if by_rule else move.stop - move.start):
            element = signed(self.ruled[k]) if by_rule else signed(order[move.start + k])
            if move.start <= position[element] < move.stop:
                slot = moved(move, position[element])
                if not self.earliest[element] <= slot <= self.latest[element]:
                    return False
                for follower in self.followers[self.starts[element] : self.starts[element + 1]]:
                    if moved(move, position[follower]) < slot:
                        return False
        return True

    # While an order is being filled, `waiting` has how many elements each is waiting for, or PLACED.

    def most_urgent(self, waiting: Ints, slot: int) -> int:
        """The first deadline that has as many elements due as slots left. One of those must take this slot."""
        due = 0
        for element in self.ruled:
            due += waiting[element] != PLACED
            if due and slot + due > self.latest[element]:
                return signed(self.latest[element])
        return len(waiting)

    def fits(self, waiting: Ints, element: int, slot: int, deadline: int) -> bool:
        return bool(waiting[element] == 0 and self.earliest[element] <= slot and self.latest[element] <= deadline)


@inlined
def _mark(rules: Precedence, waiting: Ints, element: int, placed: bool) -> None:
    waiting[element] = PLACED if placed else 0
    for follower in rules.followers[rules.starts[element] : rules.starts[element + 1]]:
        waiting[follower] += -1 if placed else 1


def _repair(rules: Precedence, wishes: Array, orders: Array, waiting: Ints) -> None:
    size = len(waiting)
    for row in range(len(orders)):
        wish, first = wishes[row], 0
        for slot in range(size):
            while waiting[wish[first]] == PLACED:
                first += 1
            k, deadline = first, rules.most_urgent(waiting, slot)
            while not rules.fits(waiting, wish[k], slot, deadline):
                k += 1
            orders[row, slot] = wish[k]
            _mark(rules, waiting, wish[k], True)
        for slot in range(size - 1, -1, -1):
            _mark(rules, waiting, orders[row, slot], False)


def _list(rules: Precedence, orders: Array, waiting: Ints) -> int:
    """Depth first, until `orders` is full. No branch is a dead end."""
    size, count, slot, element = len(waiting), 0, 0, 0
    while slot >= 0:
        deadline = rules.most_urgent(waiting, slot)
        while element < size and not rules.fits(waiting, element, slot, deadline):
            element += 1
        if element < size:
            _mark(rules, waiting, element, True)
            orders[count, slot], slot, element = element, slot + 1, 0
            continue
        if slot == size:
            count += 1
            if count == len(orders):
                break
            copy(orders[count - 1], orders[count])
        slot -= 1
        if slot >= 0:
            _mark(rules, waiting, orders[count, slot], False)
            element = orders[count, slot] + 1
    return count
