"""Sharing one swarm among the workers, a time step at a time, where its steps are slow enough to repay that."""

from collections.abc import Callable

import numpy as np

from permqio.arrays import Array, record
from permqio.compiler.cache import compile_kernel
from permqio.kernel.batch import SWARM, TICKET, Batch
from permqio.kernel.swarm import next_turn
from permqio.workers.backend import Backend
from permqio.workers.kernel_runner import BatchReport
from permqio.workers.stopping import StopToken

HAND_OVER_SHARE = 0.05
"""Of the workers' shortest round: about what it costs to hand them a batch."""


def worth_spreading(backend: Backend, evaluations_per_second: float) -> bool:
    return backend.slots > 1 and 1 / evaluations_per_second > HAND_OVER_SHARE * backend.shortest_round


def turn_kernel() -> Callable[..., None]:
    return compile_kernel(next_turn, record(SWARM), np.zeros(1, TICKET), np.zeros((1, 1), np.int32))


def spread(
    backend: Backend, stop_token: StopToken, batch: Batch, mix: Array, expected_seconds: float
) -> list[BatchReport]:
    """What `backend.run` would do to a batch of one swarm, to the last bit."""
    take_turn = turn_kernel()
    reports: list[BatchReport] = []
    while not (batch.done or stop_token.flag[0]):
        if len(due := np.flatnonzero(~batch.tickets["done"])):
            part = Batch(*(array[due] for array in batch.rows()))
            reports += backend.run(part, mix, expected_seconds)
            for array, rows in zip(batch.rows(), part.rows(), strict=True):
                array[due] = rows
            if not part.done:
                break
        take_turn(batch.swarms[0], batch.tickets, batch.orders)
    return reports
