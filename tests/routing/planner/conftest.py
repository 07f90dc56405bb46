"""What the tests of a day share."""

import pytest

from permqio.routing import plan_routes


@pytest.fixture
def plan_day():
    """Plans with a fixed seed and a small budget."""

    def plan(stops, **settings):
        return plan_routes(stops, **{"seed": 0, "max_evaluations": 4000, "workers": 1} | settings)

    return plan
