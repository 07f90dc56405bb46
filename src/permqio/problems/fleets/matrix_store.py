"""Copying a fleet's matrices into one array, in the layout that the kernel reads."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Floats, Ints
from permqio.problems.fleets.matrix_sources import Block, Computed
from permqio.problems.routes.legs import may_have_stand_ins, stand_ins

PLACES_IN_A_LINE = 8
BLOCK_CELLS = 2**15
"""So many entries, and the temporaries that it takes to work them out, stay in the cache."""


class Given(NamedTuple):
    """A matrix, under the name that an error calls it by."""

    name: str
    matrix: ArrayLike
    may_be_negative: bool


class Store(NamedTuple):
    """`values[k]` is a matrix with one more row and column, of zeros, for the nowhere that an open route ends at.

    A node's row and column are `places[node]`. Near nodes have near places, so the search stays in the cache.
    An infinite leg is 0 in `values[k]`, and is marked in `holes[k]`.
    """

    values: Floats
    places: Ints
    holes: dict[int, Array]


def stored(given: Sequence[Given]) -> Store:
    """The first matrix says which nodes are near, and gives the size and the labels."""
    size, labels = checks.length(*given[0][:2]), tabular.square_labels(given[0].matrix)
    values = np.zeros((len(given), size + 1, size + 1))
    squares, computed = values[:, :size, :size], {}
    for k, each in enumerate(given):
        table = each.matrix if isinstance(each.matrix, Computed) else _checked(each, size, labels)
        if k == 0:
            nodes = np.array(_by_nearness(table, np.arange(size)), np.int64)
        if isinstance(table, Computed):
            computed[k] = table
            continue
        for rows in row_blocks(size):
            squares[k, rows] = table[nodes[rows]].take(nodes, axis=1)
    if computed:
        _work_out(computed, nodes, squares)

    holes = {}
    for k, legs in enumerate(squares):
        np.fill_diagonal(legs, 0.0)
        if k in computed and not legs.min() >= (-checks.LARGEST if given[k].may_be_negative else 0):
            _checked(given[k], size, labels)  # Names the entry that is wrong.
        if size and _may_have_holes(legs) and (hole := stand_ins(legs)).any():
            holes[k], legs[hole] = np.pad(hole, (0, 1)), 0.0
    values.flags.writeable = False
    return Store(values, np.append(np.argsort(nodes), size), holes)


def _work_out(computed: dict[int, Computed], nodes: Ints, squares: Floats) -> None:
    """All from one block, and then from the next. If all are symmetric, one half is the mirror of the other."""
    is_symmetric = all(source.is_symmetric for source in computed.values())
    for rows in row_blocks(len(nodes)):
        columns = slice(rows.start if is_symmetric else 0, None)
        block = Block(nodes[rows, None], nodes[columns])
        for k, source in computed.items():
            squares[k, rows, columns] = entries = source.entries(block)
            if is_symmetric:
                squares[k, columns, rows] = entries.T


def _may_have_holes(legs: Floats) -> bool:
    longest = legs.max()
    return bool(longest == np.inf) or may_have_stand_ins(longest, np.append(legs[-1], legs[:, -1]), len(legs))


def row_blocks(size: int) -> Iterator[slice]:
    rows = 1 + BLOCK_CELLS // max(size, 1)
    return (slice(start, start + rows) for start in range(0, size, rows))


def _checked(given: Given, size: int, labels: tabular.Labels) -> Floats:
    name, matrix, negative = given
    aligned = tabular.by_both_labels(name, matrix, labels)
    return checks.table(name, aligned, (size, size), forbidden=True, negative=negative, diagonal=False)


def _by_nearness(distances: Floats | Computed, nodes: Ints) -> list[int]:
    """Halve the nodes by which of two far ones they are nearer to, and so on."""
    if len(nodes) <= PLACES_IN_A_LINE:
        return list(nodes)
    one = np.minimum(distances[nodes[distances[nodes[0], nodes].argmax()], nodes], checks.LARGEST)
    other = np.minimum(distances[nodes[one.argmax()], nodes], checks.LARGEST)
    first, second = np.array_split(nodes[np.argsort(one - other, kind="stable")], 2)
    return _by_nearness(distances, first) + _by_nearness(distances, second)
