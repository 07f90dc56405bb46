"""Every rule of a fleet's file reaches the problem, and a file that cannot be trusted is refused with its line."""

import logging
import math
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from permqio import Fleet, InputError, read
from tests.fleet_files import (
    CVRP,
    DEMANDS,
    END,
    FILES,
    HFVRP,
    LI_LIM,
    MTVRPTW,
    NODES,
    PCVRPTW,
    SDVRPTW,
    SOLOMON,
    SOP,
    TSPTW,
    VRPTW,
    WINDOWS,
    vrplib,
)

PLAN = [[1, 2], [3, 4]]
LEGS = (math.hypot(2, 27), math.hypot(2, 3))  # Those of PLAN that are not whole: 27.07 and 3.61. The rest make 150.
BACKHAULS = "BACKHAUL_SECTION\n1 0\n2 0\n3 8\n4 0\n5 0\n"
VRPB = vrplib("VRPB", BACKHAULS).replace("3 5\n", "3 0\n").replace("DEMAND", "LINEHAUL")
TWO_DEPOTS = vrplib("MDVRPTW", "VEHICLES: 2\n", WINDOWS, "VEHICLES_DEPOT_SECTION\n1 1\n2 5\n")
TWO_DEPOTS = TWO_DEPOTS.replace("5 1\n", "5 0\n").replace("1\n-1", "1\n5\n-1")
RELOADS = "VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\n"
TWO_AMOUNTS = f"CAPACITY: 10 3\n{NODES}DEMAND_SECTION\n1 0 0\n2 4 1\n3 5 1\n4 1 3\n5 1 0\n{END}"
PAIRS = "1 0 0 500 0 0 0\n2 7 0 45 5 0 3\n3 -7 100 200 5 2 0\n4 6 0 300 5 0 5\n5 -6 0 400 5 4 0\n"
PDPTW = f"TYPE: PDPTW\nCAPACITY: 10\n{NODES}PICKUP_AND_DELIVERY_SECTION\n{PAIRS}{END}"


def plan_of(fleet, routes):
    return fleet.plan(fleet.encode(routes))


@pytest.mark.parametrize(
    ("text", "options", "routes", "cost"),
    [
        (CVRP, {"problem": "fleet"}, PLAN, 181),
        (CVRP, {"problem": "fleet", "rounding": "dimacs"}, PLAN, 180.6),
        (CVRP, {"problem": "fleet", "rounding": "exact"}, PLAN, 180.680),
        (CVRP, {"problem": "fleet", "rounding": "none"}, PLAN, 150 + sum(LEGS)),
        (CVRP.replace("EUC_2D", "EXACT_2D"), {"problem": "fleet"}, PLAN, 150 + sum(LEGS)),
        (CVRP.replace("EUC_2D", "CEIL_2D"), {"problem": "fleet"}, PLAN, 182),
        (CVRP, {"problem": "fleet", "vehicle_weight": 2}, PLAN, 2 * 181 + 40 * 9 + 30 * 5 + 30 * 7 + 27 * 1),
        (CVRP, {"problem": "cumulative"}, PLAN, 40 + 70 + 30 + 57),
        (vrplib("CCVRP", "SERVICE_TIME: 5\n"), {}, PLAN, 40 + 75 + 30 + 62),
        (vrplib("OVRP"), {}, PLAN, 70 + 57),
        (VRPTW, {}, PLAN, 180.6),
        (VRPTW.replace("VRPTW", "CVRP"), {}, PLAN, 180.6),
        (SOLOMON, {}, PLAN, 180.6),
        (SDVRPTW, {}, PLAN, 180.680),
        (TWO_DEPOTS, {}, [[1, 2], [3]], 120 + 2 * 27.074),
        (MTVRPTW, {}, [[1, 2, 0, 3, 4]], 180.6),
        (PCVRPTW, {}, [[4]], 7.2 + 7 + 8 + 9),
        (HFVRP, {}, [[3], [4], [1, 2]], 5 + 60 + 5 + 2 * LEGS[1] + 9 + 2 * 120),
        (HFVRP, {"vehicle_weight": 0}, [[3], [4], [1, 2]], 30 * 6 + LEGS[1] + 40 * 9 + 30 * 5),
        (LI_LIM, {}, PLAN, 150 + sum(LEGS)),
        (PDPTW, {}, PLAN, 150 + sum(LEGS)),
        (VRPB, {}, PLAN, 181),
        (TWO_AMOUNTS, {"problem": "fleet"}, PLAN, 181),
        (TSPTW, {}, [[2, 1, 3]], 5 + 2 + 6 + 1.5),
        (SOP, {}, [[2, 1, 3]], 7 + 3 + 2 + 2),
        (SOP.replace("SECTION\n5\n", "SECTION\n"), {}, [[2, 1, 3]], 14),
    ],
)
def test_a_plan_costs_what_was_summed_by_hand(write, text, options, routes, cost):
    plan = plan_of(read(write(text), **options), routes)
    assert plan.feasible
    assert plan.cost == pytest.approx(cost, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "routes", "rule"),
    [
        (VRPTW, [[1, 2, 3], [4]], "capacity"),
        (VRPTW, [[2, 1], [3, 4]], "window"),
        (VRPTW.replace("SERVICE_TIME: 5", "SERVICE_TIME: 140"), PLAN, "window"),
        (SOLOMON, [[4, 1], [2], [3]], "window"),
        (SDVRPTW, [[1, 2, 4], [3]], "allowed"),
        (MTVRPTW, [[1, 2, 4, 0, 3]], "window"),
        (vrplib("VRP", "VEHICLES_MAX_DISTANCE: 119\n"), PLAN, "distance"),
        (vrplib("VRP", "VEHICLES_MAX_DURATION: 144\n", WINDOWS), PLAN, "duration"),
        (vrplib("DCVRP", "DISTANCE: 119\n"), PLAN, "distance"),
        (vrplib("DCVRP", "DISTANCE: 129\nSERVICE_TIME: 5\n"), PLAN, "duration"),
        (vrplib("MTVRP", "VEHICLES: 2\nVEHICLES_MAX_RELOADS: 1\n", RELOADS), [[1, 2, 0, 3, 0, 4]], "reload"),
        (LI_LIM, [[1, 2], [4, 3]], "pair"),
        (LI_LIM, [[1, 3, 2, 4]], "capacity"),
        (VRPB.replace("3 8", "3 2"), [[2, 1], [3, 4]], "leg"),
        (VRPB.replace("VRPB", "VRPSPD"), [[2, 1], [3, 4]], "capacity"),
        (TWO_AMOUNTS.replace("DIM", "TYPE: VRP\nDIM"), [[1, 3], [2, 4]], "capacity"),
        (TSPTW, [[1, 2, 3]], "window"),
        (SOP, [[1, 3, 2]], "before"),
    ],
)
def test_each_rule_can_be_broken(write, text, routes, rule):
    assert {fault.rule for fault in plan_of(read(write(text)), routes).faults} == {rule}


def test_a_prize_of_zero_means_that_the_stop_must_be_served(write):
    assert not plan_of(read(write(PCVRPTW)), [[1, 2], [3]]).feasible


@pytest.mark.parametrize(
    ("text", "problem", "vehicles", "count"),
    [
        (CVRP, "fleet", None, 4),
        (CVRP, "fleet", 2, 2),
        (CVRP, "cumulative", None, 2),
        (CVRP, "cumulative", 3, 3),
        (VRPTW, None, 2, 2),
        (VRPTW, None, 9, 3),
        (HFVRP, None, 2, 2),
        (LI_LIM, None, 1, 1),
    ],
)
def test_the_size_of_the_fleet(write, text, problem, vehicles, count):
    assert len(read(write(text), problem, vehicles=vehicles).vehicles) == count


def test_like_vehicles_are_joined_wherever_they_stand(write):
    assert [(vehicle.count, vehicle.fixed_cost) for vehicle in read(write(HFVRP)).vehicles] == [(2, 5), (2, 5), (1, 9)]


@pytest.mark.parametrize(
    ("text", "note"),
    [(VRPTW, "truncated to 0.1"), (HFVRP, "divided by 100"), (LI_LIM, "at most 3 vehicles"), (SDVRPTW, "to 0.001")],
)
def test_a_convention_is_said(write, caplog, text, note):
    with caplog.at_level(logging.INFO, "permqio"):
        read(write(text))
    assert note in caplog.text


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (VRPTW, "3 100 200", "3 200 100", "line 23: expected a window that closes no sooner"),
        (VRPTW, "3 100 200", "3 1OO 200", "line 23: expected a number, found '1OO'"),
        (VRPTW, "3 100 200\n", "", "line 24: expected 5 lines"),
        (VRPTW, WINDOWS, "", "ends at line 23 with no TIME_WINDOW_SECTION"),
        (VRPTW, DEMANDS, "", "with no DEMAND_SECTION"),
        (VRPTW, "1 0\n2 4", "1 3\n2 4", "line 13: expected a demand of 0 at a depot"),
        (VRPTW, "CAPACITY", "CAPACTY", "line 3: CAPACTY is not supported"),
        (VRPTW, "VEHICLES: 3", "VEHICLES: 2.5", "line 18: expected the number of vehicles"),
        (VRPTW, "VEHICLES: 3", "VEHICLES: 100001", "100,001 vehicles, and the limit is 100,000"),
        (VRPTW, "DIMENSION: 5", "DIMENSION: 10002", "10,002 nodes, and the limit is 10,001"),
        (VRPTW, "VEHICLES: 3", "DISTANCE: 99", "line 18: DISTANCE is unclear"),
        (VRPTW, "EOF", "MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3", "line 29: groups of which only one"),
        (VRPTW, "EOF", "SERVICE_TIME_SECTION\n1 0", "line 29: SERVICE_TIME is given twice"),
        (VRPTW, "TYPE: VRPTW", "TYPE: CCVRP", "line 20: TIME_WINDOW_SECTION is not supported for cumulative"),
        (HFVRP, "VEHICLES: 3\n", "", "CAPACITY_SECTION needs the header VEHICLES"),
        (HFVRP, "2 900", "3 900", "line 25: vehicle 3 is repeated, and 2 is missing"),
        (SDVRPTW, "2 3 4 5", "2 3 4 6", "line 27: expected a stop, found '6'"),
        (TWO_DEPOTS, "1 1\n2 5", "1 1\n2 4", "line 27: expected a node of the DEPOT_SECTION"),
        (SOLOMON, "3 0 30 6 0 300 5\n", "", "line 13: node 4 is not one of 0 to 3, and 3 is missing"),
        (SOLOMON, " 400 5\n", "", "line 14: expected 7 numbers"),
        (SOLOMON, "  3         10\n", "", "line 7: expected 2 numbers for the vehicles and their capacity"),
        (LI_LIM, "4 2 3 -6 0 400 5 3 0\n", "", "line 5: expected 0 or a node up to 3"),
        (LI_LIM, "-6", "-5", "line 6: expected the demand of its pickup"),
        (LI_LIM, "5 3 0", "5 1 0", "line 5: expected a delivery that names this node"),
        (LI_LIM, "3 10 1", "3 10 2", "line 1: a speed of 2 is not supported"),
        (TSPTW, "8 20", "28 20", "line 7: expected a window that closes"),
        (SOP, "-1 3 0", "-1 -1 0", "line 9: expected no precedence that leads in a circle"),
        (SOP, "0 1 7", "0 -1 7", "line 8: expected no node before the first"),
        (SOP, "-1 -1 -1 -1 0\n", "", "line 11: expected 26 numbers"),
    ],
)
def test_a_fault_is_named_with_its_line(write, text, old, new, message):
    assert old in text
    with pytest.raises(InputError, match=re.escape(message)):
        read(write(text.replace(old, new)))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CVRP, {}, "`problem=fleet or cumulative"),
        (CVRP, {"problem": "tsp", "vehicles": 2}, "applies to `problem=fleet or cumulative"),
        (CVRP, {"problem": "delivery", "rounding": "none"}, "A rounding applies to"),
        (CVRP, {"problem": "fleet", "rounding": "up"}, "unknown rounding 'up'"),
        (CVRP, {"problem": "fleet", "vehicles": 0}, "at least 1"),
        (CVRP.replace("-k2", ""), {"problem": "cumulative"}, "Give `vehicles"),
        (VRPTW, {"problem": "delivery"}, "Use `problem=fleet"),
        (SOLOMON, {"problem": "tsp"}, "suits `problem=fleet"),
        (SOP, {"problem": "tsp"}, "Use `problem=sop"),
        (SOP, {"vehicle_weight": 1}, "A vehicle weight applies to"),
        (TSPTW, {"vehicles": 2}, "not to tsptw"),
        (TSPTW, {"problem": "fleet"}, "`problem=tsptw"),
        (TSPTW[:-5], {"problem": "tsptw"}, "line 8: expected 24 numbers"),
    ],
)
def test_options_that_do_not_fit_are_refused(write, text, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(write(text), **options)


@pytest.mark.parametrize("name", [name for name in FILES if name != "solomon"])  # Its shorter forms are instances too.
def test_a_cut_file_is_refused_unless_only_its_ending_is_lost(write, name):
    text = FILES[name]
    problem = name if name in ("tsptw", "sop") else "fleet"
    data = text.removesuffix(END).removesuffix("EOF\n")
    last_line = data.rindex("\n", 0, -1)
    for length in range(1, last_line + 1):
        if name == "li-lim" and len(text[:length].splitlines()) in (2, 4):
            continue  # It may end after whole pairs.
        with pytest.raises(InputError):
            read(write(text[:length]), problem)


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from([*FILES.values(), TWO_DEPOTS, TWO_AMOUNTS, PDPTW, VRPB]),
    st.lists(
        st.tuples(
            st.integers(0, 999),
            st.sampled_from(["", "0", "1", "-1", "2.5", "7", "1e400", "1e300", "nan", "x", ":", "\n", "EOF", "3 3"]),
        ),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from([None, "fleet", "cumulative", "tsptw", "sop"]),
)
def test_a_garbled_file_gives_a_fleet_or_an_input_error(write, text, slips, problem):
    pieces = re.split(r"(\s+)", text)
    for place, slip in slips:
        pieces[place % len(pieces)] = slip
    path = write("".join(pieces))
    try:
        answer = read(path, problem)
    except InputError as error:
        answer = str(error)
    assert isinstance(answer, Fleet) or str(path) in answer


IN_A_ROW = "DIMENSION: 3\nVEHICLES: 2\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EUC_2D\n{}\nDEPOT_SECTION\n1\n-1\nEOF\n"
AT_10_AND_20 = "NODE_COORD_SECTION\n1 0 0\n2 10 0\n3 20 0"


@pytest.mark.parametrize(("most", "is_feasible"), [(40, True), (39, False)])
def test_a_maximum_distance_needs_no_demands(write, most, is_feasible):
    fleet = read(write(IN_A_ROW.format(f"VEHICLES_MAX_DISTANCE: {most}\n{AT_10_AND_20}")))
    assert fleet.plan(fleet.encode([[1, 2], []])).feasible == is_feasible


@pytest.mark.parametrize(("service", "is_feasible"), [(5, True), (6, False)])
def test_one_service_time_needs_no_demands(write, service, is_feasible):
    windows = "TIME_WINDOW_SECTION\n1 0 99\n2 0 99\n3 0 25"
    fleet = read(write(IN_A_ROW.format(f"SERVICE_TIME: {service}\n{AT_10_AND_20}\n{windows}")))
    assert fleet.plan(fleet.encode([[1, 2], []])).feasible == is_feasible


def test_pairs_may_repeat_their_windows_and_call_the_depot_0(write):
    pairs = "PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 -4 0 60 0 3 0\n3 4 0 50 0 0 2"
    sections = f"TYPE: PDPTW\n{AT_10_AND_20}\nTIME_WINDOW_SECTION\n1 0 99\n2 0 60\n3 0 50\n{pairs}"
    text = IN_A_ROW.format(sections.replace("\n1 0 ", "\n0 0 "))
    fleet = read(write(text))
    assert [fleet.plan(fleet.encode([route, []])).feasible for route in ([2, 1], [1, 2])] == [True, False]
    with pytest.raises(InputError, match="line 12: expected the same time as in the PICKUP_AND_DELIVERY_SECTION"):
        read(write(text.replace("2 0 60", "2 0 61")))
