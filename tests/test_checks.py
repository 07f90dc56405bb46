"""Dates and durations are never taken for numbers."""

import datetime

import numpy as np
import pandas as pd
import pytest

import permqio
from permqio import QAP, TSP, Break, Delivery, Fleet, FlowShop, InputError, JobShop, LinearOrdering, VehicleType

ONES = np.ones((2, 2))
MINUTES = np.array([[0, 5], [5, 0]], "timedelta64[m]")
NOON = np.datetime64("2026-01-05T12:00", "ns")
TICKS = np.timedelta64(5, "ns")


@pytest.mark.parametrize(
    "build",
    [
        *(lambda kind=kind: kind(MINUTES) for kind in (TSP, LinearOrdering, FlowShop, permqio.QUBO)),
        lambda: TSP(pd.DataFrame(MINUTES)),
        lambda: TSP(MINUTES[0, 1:]),
        lambda: TSP(coordinates=[NOON, NOON]),
        lambda: QAP(ONES, MINUTES),
        lambda: JobShop(MINUTES, [[0, 1], [1, 0]]),
        lambda: JobShop([[TICKS], [TICKS, TICKS]], [[0], [1, 0]]),
        lambda: Delivery(MINUTES, [0, 1], 1),
        lambda: Fleet(ONES, VehicleType(), durations=MINUTES),
        lambda: Fleet(ONES, VehicleType(), service_times=pd.Series(MINUTES[0])),
        lambda: Fleet(ONES, VehicleType(), service_times=[0.0, TICKS]),
        lambda: Fleet(ONES, VehicleType(), service_times=[0, datetime.timedelta(minutes=5)]),
        lambda: Fleet(ONES, VehicleType(), windows=[None, (NOON, NOON)]),
        lambda: Fleet(ONES, VehicleType(), windows=[None, (TICKS, np.inf)]),
        lambda: Fleet(ONES, VehicleType(), windows=pd.DataFrame({"opens": [NOON] * 2, "closes": [NOON] * 2})),
        lambda: Fleet(ONES, VehicleType(), release_times=pd.Series([NOON] * 2).dt.tz_localize("UTC")),
        lambda: VehicleType(shift=(NOON, NOON)),
        lambda: VehicleType(max_duration=TICKS),
        lambda: Break(TICKS),
        lambda: permqio.solve(TSP(ONES), time_limit=TICKS),
    ],
)
def test_a_time_is_refused_with_the_way_to_a_number(build):
    with pytest.raises(InputError, match=r"takes plain numbers, not a \w*[tT]ime.* one unit"):
        build()
