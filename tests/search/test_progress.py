"""`progress` tells a function how far the run has come, or draws that in a terminal."""

import io
import re
import sys

import pytest

import permqio
from permqio.result import Progress
from permqio.search.progress import showing_progress
from tests.samples import assignment, outcome, raising


@pytest.mark.parametrize("method", ["guided", "pa", "memetic"])
def test_a_function_sees_the_run_go_forward_to_its_result_and_does_not_change_it(method):
    seen, settings = [], {"method": method, "max_evaluations": 3000, "seed": 0}
    result = permqio.minimize(assignment(12), 12, progress=seen.append, **settings)
    for rising in ([p.fraction for p in seen], [p.evaluations for p in seen], [-p.cost for p in seen]):
        assert rising == sorted(rising)
    assert len({p.fraction for p in seen}) > 10
    assert (seen[0].fraction, seen[-1]) == (0, Progress("Searching", 1, result.cost, 3000))
    assert outcome(result) == outcome(permqio.minimize(assignment(12), 12, **settings))


def test_a_score_keeps_its_sign_and_a_run_with_no_known_end_has_no_fraction():
    seen = []
    result = permqio.maximize(assignment(12), 12, patience=300, seed=0, progress=seen.append)
    assert {p.fraction for p in seen} == {None}
    assert 0 < seen[0].cost < seen[-1].cost == result.cost


def test_an_exception_in_the_function_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        permqio.minimize(assignment(12), 12, progress=raising(ZeroDivisionError()))


class Terminal(io.StringIO):
    def isatty(self):
        return True


def last_frame(monkeypatch, *reports):
    """What the bar shows as it ends, with its colours."""
    monkeypatch.setattr(sys, "stderr", Terminal())
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)
    for name, value in {"TERM": "xterm", "COLORTERM": "truecolor", "COLUMNS": "120"}.items():
        monkeypatch.setenv(name, value)
    with showing_progress(True) as show:
        for report in reports:
            show(report)
    return [frame for frame in sys.stderr.getvalue().split("\r") if "━" in frame][-1]


def colours_in(frame):
    return len(set(re.findall(r"\x1b\[([\d;]+)m[━╺╸]", frame)))


def test_the_bar_shows_the_stage_the_share_and_the_best(monkeypatch):
    frame = last_frame(monkeypatch, Progress("Searching", 0.25, 1234.5, 20_000))
    assert re.search(r"Searching .*best 1,234\.5 after 20,000 evaluations", frame)
    done = len(re.search("━+", frame)[0])
    assert (done, colours_in(frame)) == (10, 2)


@pytest.mark.parametrize("earlier", [[], [Progress("Reading", 1.0)]])
def test_the_bar_pulses_where_no_end_is_known(earlier, monkeypatch):
    assert colours_in(last_frame(monkeypatch, *earlier, Progress("Searching", None, 7.0, 10))) > 2


def test_no_bar_is_drawn_outside_a_terminal(capsys):
    permqio.minimize(assignment(12), 12, max_evaluations=300, progress=True)
    assert capsys.readouterr() == ("", "")
