"""Breaks, lateness, overtime, caps and the times at a door, each against a calculation by hand."""

import pytest

from permqio.routing import evaluate, read_instance
from tests.routing.planner.places import DEPOT, at, between, clock, orders, ring, van

LUNCH = {"break_min": 30, "break_windows": ("11:30", "13:30")}


def times(route):
    return [(each.kind, each.id, clock(each.start_s), clock(each.departure_s)) for each in route.activities]


def breaks(route):
    return [each for each in route.activities if each.kind == "break"]


@pytest.mark.parametrize(("shift_start", "leaves"), [("08:00", "09:35"), ("09:50", "09:50"), (None, "09:35")])
def test_a_vehicle_keeps_a_quarter_of_an_hour_in_hand_where_its_shift_allows(plan_day, shift_start, leaves):
    stops = [DEPOT, at("a", 5, windows=between("08:00", "10:00")), at("b", 6, windows=between("13:00", "15:00"))]
    (route,) = plan_day(stops, fleet=[van(shift_start=shift_start)], service=10).routes
    assert clock(route.departure_s) == leaves
    assert route.schedule[0].slack_s == pytest.approx(0 if leaves == "09:50" else 900, abs=0.1)


@pytest.mark.parametrize(("margin", "leaves"), [(None, "06:35"), (0, "06:50"), (60, "05:50")])
def test_without_a_shift_it_leaves_before_eight_for_the_margin(plan_day, margin, leaves):
    (route,) = plan_day([DEPOT, at("a", 5, windows=between("00:00", "07:00"))], margin=margin).routes
    assert clock(route.departure_s) == leaves


def test_lunch_fills_a_wait(plan_day):
    stops = [DEPOT, at("a", 5, windows=between("08:00", "09:00")), at("b", 10, windows=between("14:00", "15:00"))]
    (route,) = plan_day(stops, fleet=[van(**LUNCH)], service=10).routes
    (lunch,) = breaks(route)
    assert (lunch.id, lunch.number, lunch.leg, lunch.departure_s - lunch.start_s) == (None, 1, None, 1800)
    assert "11:30" <= clock(lunch.start_s) <= "13:00"
    assert (route.order, clock(route.end_s), len(route.legs)) == (["a", "b"], "14:30", 3)


@pytest.mark.parametrize("shift_start", ["08:00", None])
def test_a_long_day_has_its_lunch_between_two_services(plan_day, shift_start):
    stops = [DEPOT, *ring(12)]
    (free,), (route,) = (
        plan_day(stops, fleet=[van(shift_start=shift_start, **rules)], service=30).routes for rules in ({}, LUNCH)
    )
    (lunch,) = breaks(route)
    assert (clock(route.departure_s), route.hours) == ("08:00", pytest.approx(free.hours + 0.5))
    assert "11:30" <= clock(lunch.start_s) < clock(lunch.departure_s) <= "13:30"
    edges = [time for each in route.activities for time in (each.arrival_s, each.start_s, each.departure_s)]
    assert edges == sorted(edges)


@pytest.mark.parametrize("always", [False, True])
def test_a_day_that_is_over_by_then_has_lunch_only_if_it_is_always_taken(plan_day, always):
    (route,) = plan_day([DEPOT, at("a", 5)], fleet=[van(break_always=always, **LUNCH)]).routes
    assert len(breaks(route)) == always


def test_a_break_from_driving_interrupts_a_leg(plan_day):
    (route,) = plan_day([DEPOT, at("far", 180)], fleet=[van(break_after_h=4.5, end="open")], service=10).routes
    assert times(route)[1:] == [("break", None, "12:30", "13:15"), ("stop", "far", "14:45", "14:55")]
    assert (breaks(route)[0].driven_share, breaks(route)[0].stop.id) == (pytest.approx(0.75, abs=1e-4), "far")


def test_a_stop_that_leaves_no_time_for_lunch_is_left_out_and_a_given_plan_is_told(plan_day):
    day = read_instance([DEPOT, at("a", 5, windows=between("11:00", "11:20"), service_s=9000)], fleet=[van(**LUNCH)])
    assert [each.id for each in plan_day(day).unserved] == ["a"]
    assert [violation.code for violation in evaluate(day, {"V": ["a"]}).violations] == ["break"]


def rushed(late_min):
    """`b` can be reached at 08:49 at the soonest, after `a`."""
    first = at("a", 10, windows=between("08:00", "08:20"), service_s=1500, priority=1)
    return [DEPOT, first, at("b", 12, windows=between("08:00", "08:45"), service_s=600, late_s=60 * late_min)]


@pytest.mark.parametrize(("late_min", "lateness"), [(3, [0]), (10, [0, 240])])
def test_a_stop_is_served_late_if_it_may_be(plan_day, late_min, lateness):
    plan = plan_day(rushed(late_min), fleet=[van()])
    assert [each.late_s for each in plan.routes[0].schedule] == pytest.approx(lateness, abs=0.1)
    assert not plan.violations


@pytest.mark.parametrize(
    ("minimize", "late_cost", "vans", "cost"),
    [("cost", None, 2, 100), ("cost", 60, 1, 54), ("cost", 900, 2, 100), ("energy", 60, 2, 100)],
)
def test_lateness_saves_a_van_only_at_a_stated_price_in_money(plan_day, minimize, late_cost, vans, cost):
    plan = plan_day(rushed(10), fleet=[van(count=2, fixed_cost=50)], minimize=minimize, late_cost=late_cost)
    assert (len(plan.routes), plan.totals.cost) == (vans, pytest.approx(cost, abs=0.01))


@pytest.mark.parametrize(
    ("count", "minimize", "rate", "overtime_min", "cost"),
    [
        (1, "energy", 30, 30, 50 + 2 * 20 + 0.5 * 30),
        (2, "energy", 30, 0, 100 + 3 * 20),
        (2, "cost", None, 0, 100 + 3 * 20),
        (2, "cost", 30, 30, 50 + 2 * 20 + 0.5 * 30),
        (2, "cost", 300, 0, 100 + 3 * 20),
    ],
)
def test_overtime_saves_a_stop_or_is_paid_for(plan_day, count, minimize, rate, overtime_min, cost):
    """One van takes 2 h 30 min for both stops, and two take 1 h 30 min each."""
    costs = {"fixed_cost": 50, "cost_per_hour": 20, "cost_per_overtime_hour": rate}
    fleet = [van(count=count, shift_end="10:00", overtime_min=45, **costs)]
    plan = plan_day([DEPOT, at("a", 7.5), at("b", 7.5)], fleet=fleet, service=60, minimize=minimize)
    assert sum(route.overtime_s for route in plan.routes) / 60 == pytest.approx(overtime_min, abs=0.01)
    assert (plan.totals.stops, plan.totals.cost) == (2, pytest.approx(cost, abs=0.01))


def test_caps_on_stops_and_on_driving_share_the_day_out(plan_day):
    plan = plan_day([DEPOT, *ring(4)], fleet=[van(count=2, max_stops=2)])
    assert [len(route.order) for route in plan.routes] == [2, 2]
    stops = [DEPOT, at("north", 10), at("east", 0, 10)]  # 68 minutes together, and 40 each.
    assert [len(plan_day(stops, fleet=[van(count=2, max_driving_hours=h)], service=60).routes) for h in (1, 1.2)] == [
        2,
        1,
    ]


def test_loading_is_part_of_the_day_and_of_a_reload(plan_day):
    stops = [DEPOT, at("a", 5, kg=90, windows=between("08:00", "09:00")), at("b", 5, kg=90)]
    (route,) = plan_day(stops, fleet=[van(loading_min=20, payload_kg=100, reloads=1)]).routes
    assert times(route) == [
        ("start", "depot", "08:00", "08:20"),
        ("stop", "a", "08:30", "08:30"),
        ("reload", "depot", "08:40", "09:00"),
        ("stop", "b", "09:10", "09:10"),
        ("end", "depot", "09:20", "09:20"),
    ]
    assert (route.activities[0].setup_s, route.hours) == (1200, pytest.approx(80 / 60, abs=1e-4))


@pytest.mark.parametrize("settings", [{}, {"fleet": [van()]}])
def test_set_up_is_taken_once_for_each_place(plan_day, settings):
    stops = [at(name, km, setup_s=600) for name, km in (("a1", 5), ("b", 10), ("a2", 5))]
    (route,) = plan_day([DEPOT, *stops], service=5, **settings).routes
    assert sorted(each.setup_s for each in route.schedule) == [0, 600, 600]
    assert route.hours * 60 == pytest.approx(40 + 15 + 20, abs=0.01)


def test_no_part_of_a_visit_falls_in_closed_hours(plan_day):
    (route,) = plan_day([DEPOT, at("a", 5, closed=between("08:20", "09:00"))], fleet=[van()], service=15).routes
    assert times(route)[1] == ("stop", "a", "09:00", "09:15")


def test_a_stop_that_is_closed_all_through_its_window_is_not_served(plan_day):
    shut = at("shut", 5, windows=between("09:00", "10:00"), closed=between("09:10", "11:00"))
    day = read_instance([DEPOT, shut, at("open", 2)], fleet=[van()], service=15)
    plan = plan_day(day)
    assert (orders(plan), [each.id for each in plan.unserved]) == ({"V": ["open"]}, ["shut"])
    assert [each.stop for each in evaluate(day, {"V": ["shut", "open"]}).violations] == ["shut"]
