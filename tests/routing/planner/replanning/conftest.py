import pytest

from tests.routing.planner.replanning.office import Office, van


@pytest.fixture
def office(tmp_path):
    """With the vans East and West, which share any rules, and any others."""
    return lambda *others, **rules: Office(tmp_path, [van("East", **rules), van("West", **rules), *others])
