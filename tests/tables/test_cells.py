"""What one cell says."""

import pytest

from permqio.tables.cells import clock
from permqio.tables.cells.units import CellError


@pytest.mark.parametrize("count", [8, 24])
def test_a_cell_may_hold_many_windows(count):
    text = "; ".join(f"{hour:02}:00 - {hour:02}:30" for hour in range(count))
    seconds = [(opens.seconds, closes.seconds) for opens, closes in clock.spans(text, None)]
    assert seconds == [(3600 * hour, 3600 * hour + 1800) for hour in range(count)]


def test_too_long_a_cell_of_times_is_told_the_limit():
    with pytest.raises(CellError, match="the limit for a cell of times is 2,000"):
        clock.spans("08:00-09:00; " * 200, None)
