"""Breaks, lateness and the other rules of a working day reach the dispatcher and the driver."""

import dataclasses
import html
import re

import pytest

from permqio.palette import AMBER, GREY, RED
from permqio.routing import ActivityKind
from permqio.routing.report.timeline import Timeline
from tests.routing.by_hand import DEPOT, MARKUP, at, hours, morning, plan_of, route, stop, van


def flags(plan):
    return {entry.label[5]: entry.flags for entry in plan.report().sheets[0].entries if entry.number}


def with_break(share):
    a, b = stop("A", 1), stop("B", 2)
    lines = [("stop", a, "9:00 9:00 9:10"), ("break", b, "9:20 9:20 10:05", {"driven_share": share})]
    lines = [("start", DEPOT, "8:40 8:40 8:40"), *lines, ("stop", b, "10:15 10:15 10:25")]
    return plan_of([route(van("Van", break_min=30, break_windows=hours("09:00-13:00")), *lines)])


@pytest.mark.parametrize(
    ("share", "where"),
    [
        (0, "at stop 1, before leaving"),
        (0.25, "on the way from stop 1 to stop 2, after 5 min or 2.5 km"),
        (1, "at stop 2, on arriving"),
    ],
)
def test_a_break_says_when_how_long_and_where_and_leads_nowhere(share, where):
    plan = with_break(share)
    assert re.search(rf"^break +Break of 45 min +09:20 +10:05 +{where}$", str(plan), re.MULTILINE)
    sheet = plan.report().sheets[0]
    assert (sheet.entries[2].link, sheet.line) == ("", tuple(place.position for place in plan.routes[0].visits))
    assert [parcel.number for parcel in sheet.loadings[0].parcels] == [2, 1]


def test_only_the_break_that_a_window_asks_for_shows_that_window():
    lunch, from_driving = morning().report().sheets[0].entries[3], with_break(0).report().sheets[0].entries[2]
    assert (lunch.windows, from_driving.windows) == (("11:00-13:00",), ())


def test_each_stop_has_its_marks_and_only_the_cause_of_a_hurry_is_tight():
    assert flags(morning()) == {
        "A": ("must be first",),
        "B": ("tight: 5 min to spare", "locked"),
        "C": ("5 min late",),
        "D": ("must be last",),
    }


@pytest.mark.parametrize(
    ("rules", "times", "margin", "expected"),
    [
        ({"windows": hours("08:00-09:15")}, "9:00 9:00 9:10", 900, ()),
        ({"windows": hours("08:00-09:15")}, "9:00 9:00 9:10", 1200, ("tight: 15 min to spare",)),
        ({"windows": hours("08:00-09:00", "14:00-15:00")}, "9:00 9:00 9:10", 900, ("tight: no time to spare",)),
        ({"windows": hours("09:00-09:00")}, "8:40 9:00 9:10", 900, ()),
        ({"closed": hours("09:14-10:00")}, "9:00 9:00 9:10", 900, ("tight: 4 min to spare",)),
    ],
)
def test_tightness_follows_the_margin_and_counts_a_wait_as_time_in_hand(rules, times, margin, expected):
    lines = [("start", DEPOT, "8:20 8:20 8:20"), ("stop", stop("A", 1, **rules), times, {"slack_s": 0})]
    assert flags(plan_of([route(van("Van"), *lines)], settings={"margin_s": margin})) == {"A": expected}


def test_lateness_and_overtime_lead_the_text_and_the_page_and_are_on_the_drivers_own_sheet():
    plan = morning()
    assert str(plan).startswith("1 stop is late:\n  Shop C (C): 5 min late, at 12:05 and not by 12:00, with Van 1")
    top = plan.to_bytes("html").decode().partition("Stops served")[0]
    assert "1 stop is late" in top
    assert "5 min, until 13:05" in top
    notice = "Stop 3 is 5 min late. The day has 5 min of overtime."
    assert [notice in plan.to_bytes("html", vehicle=name).decode() for name in ("Van 1", "Van 2")] == [True, False]


def test_a_few_seconds_of_lateness_do_not_show_as_none():
    late = ("stop", stop("A", 1, windows=[(0, at("9:00") - 5)], late_s=600), "9:00 9:00 9:10", {"late_s": 5})
    assert flags(plan_of([route(van("Van"), ("start", DEPOT, "8:40 8:40 8:40"), late)])) == {"A": ("1 min late",)}


def test_loading_set_up_closed_hours_and_the_limits_are_shown():
    sheet = morning().report().sheets[0]
    start, first, *_, last, _ = sheet.entries
    assert (start.arrive, start.leave, start.task) == ("08:00", "08:20", "load 40 kg in 20 min")
    assert (first.task, last.hours) == ("drop 10 kg, set-up 5 min", "closed 10:00-12:30")
    assert [(gauge.text, gauge.percent) for gauge in sheet.gauges[1:]] == [
        ("4 of 5 stops", 80),
        ("1.7 of 4 h driving", 41.7),
        ("5 of 30 min overtime", 16.7),
    ]


def test_the_timeline_marks_each_at_its_time_and_its_key_has_only_what_is_there():
    def spans(colour, width):
        (lines,) = (each for each in lane.layers[0].shapes if (each.colour, each.width) == (colour, width))
        return [(round(stroke[:, 0].min()), round(stroke[:, 0].max())) for stroke in lines.strokes]

    first, second = morning().report().sheets
    timeline = Timeline([first, second], width=360)  # From 08:00 to 14:00, so a pixel is a minute.
    lane = timeline.lane(first, 100)
    marks = {"break": spans(GREY, 0), "overtime": spans(AMBER, 0), "tight": spans(AMBER, 10), "late": spans(RED, 5)}
    assert marks == {"break": [(210, 240)], "overtime": [(300, 305)], "tight": [(75, 75)], "late": [(240, 255)]}
    assert marks.keys() < timeline.key().keys()
    assert list(Timeline([second], 360).key()) == ["at a stop"]


def test_a_drivers_name_stays_text():
    page = morning().to_bytes("html").decode()
    assert "<i>" not in page
    assert f"Van 1 · {MARKUP}" in html.unescape(page.partition("<section")[2])


def test_the_picture_changes_with_a_break():
    plan = with_break(0.5)
    activities = tuple(each for each in plan.routes[0].activities if each.kind != ActivityKind.BREAK)
    without = dataclasses.replace(plan, routes=(dataclasses.replace(plan.routes[0], activities=activities),))
    assert plan.to_bytes("png") != without.to_bytes("png")
