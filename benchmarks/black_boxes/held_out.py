"""More costs, which had no part in choosing permqio's settings."""

import numpy as np

from benchmarks.black_boxes.costs import Box, Random, box, compiled, distances, edges


@compiled
def _dislikes(order, dislike, _):
    total = 0.0
    for i in range(len(order)):
        total += dislike[order[i - 1], order[i]] + 0.5 * dislike[order[i - 2], order[i]]
    return total


def round_table(random: Random, size: int) -> Box:
    """Each guest talks to two on either side."""
    dislike = random.random((size, size))
    return box(_dislikes, size, dislike + dislike.T)


@compiled
def _length_and_delay(order, distance, windows):
    here = len(order)
    clock = total = 0.0
    for stop in order:
        clock = max(clock + distance[here, stop], windows[stop, 0])
        total += distance[here, stop] + 5 * max(clock - windows[stop, 1], 0.0)
        here = stop
    return total


def windows(random: Random, size: int) -> Box:
    """A path with time windows, and a penalty for being late."""
    opens = random.uniform(0, size / 3, size)
    return box(_length_and_delay, size, distances(random, size + 1), np.column_stack([opens, opens + size / 8]))


@compiled
def _emptiness(order, sizes, _):
    total = filled = 0.0
    for item in order:
        if filled + sizes[0, item] > 1:
            total, filled = total + 1 - filled**2, 0.0
        filled += sizes[0, item]
    return total + filled


def bins(random: Random, size: int) -> Box:
    """Bin packing by next fit."""
    return box(_emptiness, size, random.uniform(0.1, 0.6, size))


@compiled
def _lines_off(order, _, __):
    side = round(len(order) ** 0.5)
    sums = np.zeros(2 * side + 2)
    for row in range(side):
        sums[-1] += order[row * side + row]
        sums[-2] += order[row * side + side - 1 - row]
        for column in range(side):
            sums[row] += order[row * side + column]
            sums[side + column] += order[row * side + column]
    return np.abs(sums - side * (len(order) - 1) / 2).sum()


def magic_square(_: Random, side: int) -> Box:
    return box(_lines_off, side**2, 0)


@compiled
def _seams(order, across, down):
    side, total = round(len(order) ** 0.5), 0.0
    for place in range(len(order)):
        total += across[order[place - 1], order[place]] if place % side else 0.0
        total += down[order[place - side], order[place]] if place >= side else 0.0
    return total


def mosaic(random: Random, side: int) -> Box:
    """Tiles on a grid, with a cost for each seam."""
    return box(_seams, side**2, *random.random((2, side**2, side**2)))


@compiled
def _value_left(order, items, room):
    left, total = room[0].copy(), 0.0
    for item in order:
        if items[item, 1] <= left[0] and items[item, 2] <= left[1]:
            left[0], left[1], total = left[0] - items[item, 1], left[1] - items[item, 2], total - items[item, 0]
    return total


def knapsack(random: Random, size: int) -> Box:
    """Each item is taken in its turn if its weight and its volume still fit."""
    needs = random.random((size, 2))
    return box(_value_left, size, np.column_stack([needs.sum(1) + random.random(size), needs]), needs.sum(0) / 3)


@compiled
def _cut(side, ends, _):
    half, total = len(side) // 2, 0
    for edge in range(len(ends)):
        total += (side[int(ends[edge, 0])] < half) != (side[int(ends[edge, 1])] < half)
    return total


def bisection(random: Random, size: int) -> Box:
    return box(_cut, size, edges(random, size, 5 / size))


@compiled
def _waiting_in_turn(order, jobs, follows):
    place = np.empty_like(order)
    clock = total = 0.0
    for i, job in enumerate(order):
        place[job], clock = i, max(clock, jobs[job, 2]) + jobs[job, 0]
        total += jobs[job, 1] * clock
    for rule in range(len(follows)):
        if place[int(follows[rule, 0])] > place[int(follows[rule, 1])]:
            return np.inf
    return total


def releases(random: Random, size: int) -> Box:
    """Weighted completion times with release dates. Six precedences are enforced by `inf`."""
    jobs = np.column_stack([random.uniform(1, 10, (size, 2)), random.uniform(0, 3 * size, size)])
    return box(_waiting_in_turn, size, jobs, random.permutation(size)[:12].reshape(6, 2))
