"""Lanes compute what NumPy does."""

import numpy as np
import pytest

from permqio.compiler.cache import compile_kernel
from permqio.compiler.lanes import LANES, lanes_at, least_lane, put_lanes, spread


def formula(a, b, out):
    lowest = spread(a, 99)
    for k in range(0, len(a), LANES):
        lanes = max(lanes_at(a, k) * lanes_at(b, k) - 3, lanes_at(b, k))
        lanes += lanes_at(a, k) * 4 / 2
        put_lanes(out, k, lanes)
        lowest = min(lowest, lanes)
    return least_lane(lowest)


@pytest.mark.parametrize("dtype", [np.int32, np.float32, np.float64])
def test_each_operation(dtype, monkeypatch):
    monkeypatch.setattr("permqio.compiler.cache.cache_folder", lambda: None)
    a, b, out = np.random.default_rng(0).integers(-9, 9, (3, 3 * LANES)).astype(dtype)
    least = compile_kernel(formula, a, b, out)(a, b, out)
    expected = np.maximum(a * b - 3, b) + 2 * a
    assert (out.tolist(), least) == (expected.tolist(), expected.min())
