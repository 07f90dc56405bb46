"""Lists that are edited by hand, or that lag behind the day. The places are those of `morning`."""

import pytest

from permqio import InputError
from permqio.routing import evaluate
from tests.routing.planner.replanning.office import DEPOT, at, exported, goods, morning, planned, sheet, van


def warnings(plan, code):
    return " ".join(each.message for each in plan.diagnostics if each.code == code)


def test_a_late_van_still_owes_the_break_on_the_leg_ahead(office):
    rows = [DEPOT, planned("A", 25, "East", 1, "08:50"), planned("B", 50, "East", 2, "10:35", status="pending")]
    plan = office(break_after_h=1, break_min=45, end="open").plan(rows, now="10:40")
    assert sheet(plan, "East")[1:] == [("break", None, "10:50"), ("stop", "B", "12:15")]


def test_a_time_before_the_shift_is_refused_once_stops_are_done(office):
    with pytest.raises(InputError, match=r"shift starts at 08:00.*14:00"):
        office().plan(morning(E1={"status": "done"}), now="2:00")
    assert sheet(office().plan(morning(), now="2:00"), "East")[0] == ("start", "depot", "08:00")


def test_a_van_that_fails_while_waiting_is_found_at_that_stop_and_keeps_its_returns(office):
    later = {"opens": "12:00", "closes": "16:00", "planned_start": "12:00"}
    plan = office().plan(morning(E2={"pickup_kg": 150}, E3=later), now="11:00", out_of_service=["East"])
    assert [place for kind, place, _ in sheet(plan, "West") if kind == "transfer"] == ["E3"]
    assert "150 kg" in warnings(plan, "standing_place")


def test_a_van_that_fails_before_its_first_stop_keeps_its_goods_in_later_plans(office):
    plan = office().plan(morning(), now="08:10", out_of_service=["East"])
    later = office().plan(exported(plan), now="08:15", out_of_service=["East"])
    assert goods(plan, "transfer") == goods(later, "transfer") == [{"E1", "E2", "E3"}]


def test_waiting_at_home_does_not_push_lunch_out_of_its_window(office):
    new = at("N", 5, pickup_kg=5, opens="15:00", closes="16:00", vehicle="East")
    plan = office(break_min=30, break_window="11:30-13:30").plan([*morning(), new], now="12:45")
    (lunch,) = (time for kind, _, time in sheet(plan, "East") if kind == "break")
    assert "12:45" <= lunch <= "13:00"


def test_the_last_stops_of_two_routes_are_not_taken_for_a_pair(office):
    noon = office().plan(morning(E3={"drop_kg": 0, "pickup_kg": 100}), now="09:10")
    rows = [row for row in exported(noon) if row["planned_note"] != "end"]
    assert not any(stop.pair for stop in office().plan(rows, now="09:15").instance.stops)


def test_an_overdue_stop_is_warned_of_and_served_once(office):
    plan = office().plan(
        morning(E1={"status": "done"}, E2={"status": "pending"}, E3={"status": "pending"}), now="09:00"
    )
    assert "'E2'" in warnings(plan, "overdue")
    assert not office().plan(exported(plan), now="14:00").routes


@pytest.mark.parametrize("word", ["refused", "Annahme verweigert", "refusé", "拒收"])
def test_refused_goods_ride_home(office, word):
    (route, _) = office().plan(morning(E1={"status": word}), now="08:30").routes
    assert (route.order, route.loads_kg[-2]) == (["E2", "E3"], 100)


def test_a_second_attempt_is_called_so(office):
    assert "second attempt" in str(office().plan(morning(E1={"status": "failed"}), now="08:30"))


def test_a_stop_that_is_moved_away_from_its_goods_is_put_back(office):
    rows = exported(office().plan(morning(), now="08:25"))
    moved = [row | {"planned_vehicle": "West", "planned_position": 9} if row["id"] == "E2" else row for row in rows]
    plan = office().plan(moved, now="08:28")
    for each in (plan, evaluate(plan.instance)):
        assert (each.routes[0].order, each.changes, each.unserved) == (["E2", "E3"], (), ())
        assert "goods are on 'East'" in warnings(each, "goods_elsewhere")


def test_deleted_rows_are_missed(office):
    plan = office().plan([row for row in morning() if row["id"] != "E1"], now="08:25")
    assert "'East' begins at position 2" in warnings(plan, "no_earlier_plan")


def test_a_route_is_headed_by_when_it_leaves_after_a_break(office):
    own = office(break_min=30, break_window="12:00-12:30", loading_min=10, shift_start="11:50")
    assert "leave 12:30" in str(own.plan([DEPOT, at("A", 10, drop_kg=5, opens="12:00", closes="12:55")], now="11:50"))


@pytest.mark.parametrize("kind", ["html", "csv", "xlsx", "json", "geojson", "gpx", "png"])
def test_a_rescuer_loads_nothing_and_the_stranded_driver_gets_a_sheet(office, tmp_path, kind):
    own = office(van("Spare", loading_min=15))
    plan = own.plan(morning(), now="08:25", out_of_service=["East"])
    assert sheet(plan, "Spare")[:2] == [("start", "depot", "08:25"), ("transfer", "E1", "08:45")]
    assert goods(own.plan(exported(plan), now="08:40"), "transfer") == [{"E2", "E3"}]
    plan.write(tmp_path / "sheets" / f"{{vehicle}}.{kind}")
    content = (tmp_path / "sheets" / f"East.{kind}").read_bytes()
    assert kind != "html" or (b"goes to Spare" in content and b"W2" not in content)
