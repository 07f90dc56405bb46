"""A shop's makespan is at least its longest job, and at least the work of its busiest machine."""

import numpy as np

from permqio.arrays import Floats, Ints
from permqio.kernel.bounds import Bound, is_whole


def shop_bound(jobs: list[Floats], machines: Ints) -> Bound:
    """`machines` has an entry for each step. A machine also waits for its first job, and its last goes on."""
    times, count = np.concatenate([[], *jobs]), machines.max(initial=0) + 1
    before = np.concatenate([[], *(np.append(0, job.cumsum())[:-1] for job in jobs)])
    after = np.concatenate([[], *(np.append(job[::-1].cumsum()[::-1], 0)[1:] for job in jobs)])
    least = float((before + times + after).max(initial=0))
    margins = np.full((2, count), least)
    for margin, waits in zip(margins, (before, after), strict=True):
        np.minimum.at(margin, machines, waits)
    if len(times):
        least = max(least, float((np.bincount(machines, times) + margins.sum(axis=0))[machines].max()))
    return Bound.of_sum(least, least, 4 * len(times), is_whole(times))
