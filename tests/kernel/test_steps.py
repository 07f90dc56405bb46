"""What a round's quota may put off, and what it may not."""

import numpy as np
import pytest

from tests.samples import delivery, walked


@pytest.mark.parametrize(("step", "taken"), [("hop", 1), ("local", 0)])
def test_a_quota_that_the_first_cost_spends_puts_off_all_but_the_first_descent(step, taken):
    batch = walked(delivery(60), step, [50] * 4, 0.0, np.random.default_rng(0), quota=1)
    assert batch.tickets["taken"].tolist() == [taken] * 4
