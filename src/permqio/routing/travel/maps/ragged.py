"""Lists of lists, held as one array and the index at which each list starts."""

import numpy as np

from permqio.arrays import Array, Ints


def starts_of(counts: Array) -> Ints:
    """Where lists of these lengths start, and where the last ends."""
    return np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))


def spread(counts: Array) -> tuple[Ints, Ints]:
    """For each item of lists of these lengths, its list and its place in that."""
    lists = np.repeat(np.arange(len(counts)), counts)
    return lists, np.arange(len(lists)) - starts_of(counts)[lists]


def grouped(keys: Array, size: int) -> tuple[Ints, Ints]:
    """The starts, and the indices of `keys` in a list for each value below `size`."""
    return starts_of(np.bincount(keys, minlength=size)), np.argsort(keys, kind="stable")


def join(wanted: Array, keys: Array, size: int) -> tuple[Ints, Ints]:
    """All pairs of an index of `wanted` and an index of `keys` that have the same value, in order."""
    starts, members = grouped(keys, size)
    lists, places = spread(starts[wanted + 1] - starts[wanted])
    return lists, members[starts[wanted[lists]] + places]
