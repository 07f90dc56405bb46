"""What an unserved stop is told, on days that can be worked out by hand. A van takes two minutes for a km."""

import dataclasses

import numpy as np
import pytest

from permqio.routing import Stop, evaluate, read_instance
from permqio.routing.planner.reasons import trials
from tests.routing.planner.places import DEPOT, at, between, van

KEPT = {"priority": 1}


@pytest.fixture
def told(plan_day):
    def tell(stops, *fleet):
        plan = plan_day([DEPOT, *stops], fleet=list(fleet), service=10, depot="depot")
        return next(each for each in plan.unserved if each.id == "X")

    return tell


def figures(unserved):
    return unserved.code, unserved.rule, pytest.approx(unserved.amount, abs=0.01), unserved.vehicle


def test_an_overload_names_the_weight_and_a_reload_if_that_would_do(told):
    stops = [at("A", 5, kg=640, **KEPT), at("X", 6, kg=600)]
    full = told(stops, van(payload_kg=900))
    assert figures(full) == ("no_room", "payload", 340, "V")
    assert full.reason == (
        "No room left: 'V' would be 340 kg over. "
        "To serve it, raise the payload_kg of 'V' to 1,240, or allow it one more reload (reloads)."
    )
    assert "reload" not in told(stops, van(payload_kg=900, shift_end="08:50")).reason


def test_the_stop_that_would_be_late_may_be_another(told):
    stops = [at("A", 5, windows=between("08:00", "08:16"), **KEPT), at("X", 5, windows=between("08:00", "08:10"))]
    late = told(stops, van())
    assert figures(late) == ("no_time", "late", 240, "V")
    assert late.reason == (
        "No time left: 'V' would be 4 min late at 'A'. To serve it, allow 4 min of lateness at 'A' (late_min)."
    )


def test_one_delay_makes_each_later_stop_late():
    stops = [at(f"s{k}", 5, windows=between("08:00", f"08:{17 + 10 * k}")) for k in range(3)]
    day = read_instance([DEPOT, *stops, at("X", 5, windows=between("08:00", "08:10"))], fleet=[van()], service=10)
    (late,) = evaluate(day, {"V": ["s0", "s1", "s2"]}).unserved
    assert late.reason.endswith("on 'V' as its first stop, allow 3 min of lateness at 's0', 's1' and 's2' (late_min).")


def test_overtime_counts_what_is_allowed_already(told):
    over = told([at("A", 5, **KEPT), at("X", 5)], van(shift_end="08:28", overtime_min=5))
    assert figures(over) == ("no_time", "shift", 420, "V")
    assert "would end 12 min after its shift, with 5 min allowed. To serve it, allow 'V' 12 min of" in over.reason


def test_two_rules_are_named_if_no_single_one_would_do(told):
    both = told([at("A", 5, **KEPT), at("X", 5)], van(shift_end="08:35", max_stops=1))
    assert "'V' would have 2 stops, with a limit of 1, and would end 5 min after its shift." in both.reason
    assert both.reason.endswith("raise the max_stops of 'V' to 2, and allow 'V' 5 min of overtime (overtime_min).")


def test_a_vehicle_that_only_its_zone_shuts_out_may_be_the_nearest(told):
    stops = [at("A", 5, kg=800, zone="east", **KEPT), at("X", 5, kg=800, zone="east")]
    zoned = told(stops, van(payload_kg=900, zones="east"), van("W", zones="west"))
    assert figures(zoned) == ("no_room", "zone", 1, "W")
    assert zoned.reason.startswith("No room left on 'V'")
    assert zoned.reason.endswith("add 'east' to the zones of 'W'.")


def test_a_break_may_be_what_gives_way(told):
    lunch = van(break_min=20, break_windows=between("08:05", "08:38"), break_always=True)
    rest = told(
        [at("A", 6, windows=between("10:00", "11:00"), **KEPT), at("X", 5, windows=between("08:10", "08:10"))], lunch
    )
    assert figures(rest) == ("no_break", "break", 120, "V")
    assert rest.reason.endswith("let the 20 min break of 'V' end as late as 08:40 (break_window).")


@pytest.mark.parametrize(
    ("own", "other", "rules", "code", "remedy"),
    [
        ({"zone": "east"}, {}, {"zones": "west"}, "no_zone", "add 'east' to the zones of 'V'"),
        ({}, {"locked": True, "planned_vehicle": "V", "planned_position": 1}, {}, "locked", "unlock a stop of 'V'"),
        (
            {"windows": between("09:00", "09:05"), "closed": between("09:06", "12:00")},
            {},
            {},
            "closed",
            "keep 'X' open from 09:06 to 09:10 (closed)",
        ),
        ({}, {}, {"max_driving_hours": 0.5}, "too_much_driving", "raise the max_driving_hours of 'V' to 0.67"),
        ({"all_or_none": "y"}, {"all_or_none": "y", "kg": 895}, {}, "all_or_none", "payload_kg of 'V' to 905"),
        ({"all_or_none": "y"}, {"all_or_none": "y", "skills": "crane"}, {}, "all_or_none", "all_or_none of 'X'"),
    ],
)
def test_a_rule_that_keeps_it_from_every_vehicle(told, own, other, rules, code, remedy):
    unserved = told([at("A", 1, **other), at("X", 10, **own), at("B", 2, vehicle="Z")], van(payload_kg=900, **rules))
    assert unserved.code == code
    assert remedy in unserved.reason.partition("To serve it")[2]


def test_a_warehouse_whose_vehicles_lack_the_skill(told):
    stops = [Stop("annex", 0, 0), at("A", 1), at("X", 5, skills="cold", warehouse="annex")]
    unserved = told(stops, van(skills="cold"), van("W", start="annex"))
    assert figures(unserved) == ("no_warehouse", "warehouse", 1, "V")
    assert unserved.reason.endswith("set the warehouse of 'X' to 'depot'.")


def test_a_skill_that_nobody_has_is_asked_of_a_vehicle_that_has_some(told):
    unserved = told([at("A", 1), at("X", 1, skills="cold chain")], van("Dry"), van("Reefer", skills="refrigerated"))
    assert figures(unserved) == ("no_skill", "skills", 1, "Reefer")


def test_a_shipment_is_two_stops(told):
    pickup = at("P", 4, kg=0, pickup_kg=10, pair="1", pair_end="pickup")
    unserved = told([at("A", 1), pickup, at("X", 5, pair="1", pair_end="delivery")], van(max_stops=1))
    assert figures(unserved) == ("too_many_stops", "max_stops", 2, "V")


def test_the_vehicle_of_its_set_may_be_barred_to_it(told):
    stops = [at("A", 1, same_vehicle="x", vehicle="V", **KEPT), at("X", 5, same_vehicle="x", skills="cold")]
    assert figures(told(stops, van(), van("W", skills="cold"))) == ("same_vehicle", "same_vehicle", 1, "W")


def test_a_set_waits_for_its_member_without_a_place():
    day = read_instance([DEPOT, at("X", 5, all_or_none="Y")], fleet=[van()])
    _, unserved = evaluate(dataclasses.replace(day, stops=[*day.stops, Stop("B", all_or_none="y")]), {}).unserved
    assert unserved.reason == (
        "It goes only with 'B', whose place is not known. To serve it, clear the all_or_none of 'X'."
    )


def test_a_missing_road_is_the_reason_only_if_no_other_stop_leads_there(plan_day):
    def reason(*missing):
        metres = 1000.0 * (1 - np.eye(3))
        metres[tuple(zip(*missing, strict=True))] = np.inf
        stops = [Stop("depot"), Stop("A", drop_kg=600, **KEPT), Stop("X", drop_kg=600)]
        (unserved,) = plan_day(stops, fleet=[van(payload_kg=900)], matrix=metres).unserved
        return unserved.code

    assert (reason((0, 2)), reason((1, 2), (2, 1))) == ("no_room", "no_road")


def test_a_stop_that_a_given_plan_leaves_out_is_told_where_it_fits():
    day = read_instance([DEPOT, at("A", 5), at("B", 5, 5), at("X", 5, 2)], fleet=[van()])
    (unserved,) = evaluate(day, {"V": ["A", "B"]}).unserved
    assert (unserved.code, unserved.rule, unserved.vehicle) == ("not_planned", None, "V")
    assert unserved.reason.endswith("It fits on 'V' after 'A'.")


def test_when_the_work_runs_out_the_most_important_have_had_their_advice(plan_day, monkeypatch):
    monkeypatch.setattr(trials, "_ALL_WORK", 1)
    stops = [at("A", 1, kg=900, priority=9), *(at(f"s{k}", 1, priority=k) for k in range(3))]
    plan = plan_day([DEPOT, *stops], fleet=[van(payload_kg=900)])
    assert [(each.code, each.amount) for each in plan.unserved] == [("no_room", None)] * 2 + [("no_room", 10)]
