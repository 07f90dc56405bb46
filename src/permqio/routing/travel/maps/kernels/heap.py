"""A binary heap of nodes. A node whose key falls is pushed again, and its old entry is skipped by the caller."""

from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Record, fields, record
from permqio.compiler.inlining import with_methods

_ENTRY = fields(key=np.float64, node=np.int64)


@with_methods
class Heap(NamedTuple):
    entries: Array
    state: Record

    @classmethod
    def empty(cls, capacity: int) -> Self:
        return cls(np.zeros(capacity + 1, _ENTRY), record(fields(length=np.int64)))

    def push(self, key: float, node: int) -> None:
        entries, place = self.entries, self.state.length
        self.state.length += 1
        while place > 0 and entries[(place - 1) >> 1].key > key:
            entries[place] = entries[(place - 1) >> 1]
            place = (place - 1) >> 1
        entries[place].key = key
        entries[place].node = node

    def pop(self) -> tuple[float, int]:
        entries, length = self.entries, self.state.length - 1
        self.state.length = length
        key, node = entries[0].key, entries[0].node
        place, child = 0, 1
        while child < length:
            child += entries[child + 1].key < entries[child].key
            if entries[child].key >= entries[length].key:
                break
            entries[place] = entries[child]
            place, child = child, 2 * child + 1
        entries[place] = entries[length]
        return key, node
