"""The terms that a model lists for a move are the pairs that the order gains and loses by it."""

import itertools
from collections import Counter

import numpy as np
import pytest

from permqio.kernel.features import ARCS, MODELS, PATH, PLACES, PRECEDENCES, RING, Terms, list_terms
from permqio.kernel.moves import EXCHANGE, REVERSE, SWAP, Move, rearrange


def pairs(model, order):
    order = order.tolist()
    path = list(itertools.pairwise([len(order), *order, len(order)]))
    return Counter(
        {
            PATH: [tuple(sorted(link)) for link in path],
            RING: [tuple(sorted(link)) for link in itertools.pairwise([*order, order[0]])],
            ARCS: path,
            PLACES: list(enumerate(order)),
            PRECEDENCES: [(late, early) for early, late in itertools.combinations(order, 2) if late < early],
        }[model]
    )


def moves(model, size):
    for start, last in itertools.combinations(range(size), 2):
        yield Move(SWAP, start, start + 1, last + 1)
        if model != PRECEDENCES:
            yield Move(REVERSE, start, start + 1, last + 1)
        for middle in {start + 1, last} if model == PRECEDENCES else range(start + 1, last + 1):
            yield Move(EXCHANGE, start, middle, last + 1)


@pytest.mark.parametrize("size", [2, 3, 4, 5, 9])
@pytest.mark.parametrize("model", MODELS)
def test_the_terms_are_the_difference_of_the_pairs(model, size):
    terms, order = Terms.empty(size), np.random.default_rng(size).permutation(size)
    for move in moves(model, size):
        moved = order.copy()
        rearrange(moved, move)
        missing = pairs(model, moved)
        missing.subtract(pairs(model, order))
        count = list_terms(terms, model, order, move)
        for cell, sign in zip(terms.cells[:count], terms.signs[:count], strict=True):
            table, *pair = np.unravel_index(cell, (len(MODELS), size + 1, size + 1))
            assert table == model
            missing[tuple(pair)] -= sign
        assert not any(missing.values()), move
