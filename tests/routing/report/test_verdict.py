"""The plan is compared fairly with each baseline, and says what its savings and its even shares cost."""

import dataclasses

import pytest

from permqio.routing import Baseline, Violation, ViolationCode
from tests.routing.by_hand import plain_route, plan_of, stop, van

A, B, C, D = (stop(name, number) for number, name in enumerate("ABCD", 1))
DEAR, CHEAP = van("Dear", fixed_cost=100), van("Cheap", fixed_cost=80)


def compared(routes, settings=(), **baselines):
    baselines = {name: Baseline(tuple(each)) for name, each in baselines.items()}
    plan = plan_of(routes, [A, B, C, D], [DEAR, CHEAP], settings, baselines=baselines)
    header, *rows = plan.report().comparison
    return plan, plan.report().verdict, {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def test_the_energy_saving_has_its_price_in_money():
    # Five legs of 1 kWh, against five of 1.25.
    _, verdict, table = compared(
        [plain_route(DEAR, [A, B, C, D])], cheapest=[plain_route(CHEAP, [A, B, C, D], km=12.5)]
    )
    assert verdict.startswith(
        "This plan uses 20.0% less energy than the cheapest plan, and costs 20.00 more (25.0%): "
        "16.00 for each of the 1.25 kWh saved."
    )
    assert (table["Cheapest plan"]["Cost"], table["Cheapest plan"]["Saving"]) == ("80.00", "20.0%")


def test_a_plan_that_is_the_cheapest_too_says_so():
    routes = [plain_route(CHEAP, [A, B, C, D])]
    assert compared(routes, cheapest=routes)[1].startswith("No cheaper plan was found.")


@pytest.mark.parametrize(("balance", "even", "uneven"), [("stops", "2", "0 to 4"), ("hours", "2.3", "0.0 to 4.3")])
def test_even_shares_have_their_price_and_an_idle_vehicle_counts(balance, even, uneven):
    routes = [plain_route(DEAR, [A, B]), plain_route(CHEAP, [C, D])]
    _, verdict, table = compared(routes, {"balance": balance}, unbalanced=[plain_route(CHEAP, [A, B, C, D])])
    assert verdict.startswith(
        f"With even shares each vehicle has {even} {balance}, and without them {uneven}. "
        "For that, the plan uses 20.0% more energy and costs 100.00 more."
    )
    assert [row[f"{balance.title()} each"] for row in table.values()] == [even, uneven]


@pytest.mark.parametrize("name", ["as_given", "shortest", "cheapest", "unbalanced"])
def test_no_saving_is_claimed_over_a_baseline_with_as_many_stops_but_other_ones(name):
    plan, verdict, table = compared([plain_route(DEAR, [A, B])], **{name: [plain_route(CHEAP, [A, C], km=20)]})
    assert "serves other stops" in verdict
    assert "%" not in verdict + str(table)
    assert plan.to_dict()["baselines"][name]["same_stops"] is False


def test_a_baseline_that_breaks_rules_says_so_in_the_sentence_and_in_its_row():
    broken = (Violation(ViolationCode.PAYLOAD, "Cheap", "depot", 5, "Too heavy."),)
    _, verdict, table = compared([plain_route(DEAR, [A])], as_given=[plain_route(CHEAP, [A], km=20, violations=broken)])
    assert verdict.startswith("The plan as given breaks 1 rule. The plan is")
    assert [row["Rules broken"] for row in table.values()] == ["0", "1"]


def test_a_lead_that_is_bought_with_overtime_says_so_on_either_side():
    short, long = plain_route(DEAR, [A], overtime_s=600), plain_route(CHEAP, [A], km=20)
    assert "50.0% less energy than the plan as given, but has more overtime." in compared([short], as_given=[long])[1]
    assert (
        "100.0% more energy than the plan as given, which has more overtime." in compared([long], as_given=[short])[1]
    )


def test_a_higher_priority_is_named_only_where_there_is_one():
    urgent = dataclasses.replace(B, priority=5)
    assert "higher priority" in compared([plain_route(DEAR, [urgent], km=20)], as_given=[plain_route(DEAR, [A])])[1]
    assert "priority" not in compared([plain_route(DEAR, [A], km=20)], as_given=[plain_route(DEAR, [A])])[1]
