"""A day that is planned again tells each driver what has changed, and what to take on where."""

import dataclasses

import pytest

from tests.routing.by_hand import noon


def test_each_driver_is_told_their_own_changes_with_the_lost_stops_first():
    anna, ben = noon().report().briefings
    assert (anna.heading, ben.heading) == ("Van 1 · Anna: 4 changes", "Van 2 · Ben: 1 change")
    assert list(map(dataclasses.astuple, anna.differences + ben.differences)) == [
        ("Shop X (X)", "cancelled, goods still on board", "12:00", ""),
        ("Shop F (F)", "taken over from Van 2", "11:30", "11:50"),
        ("Shop C (C)", "1 h 00 min later", "11:20", "12:20"),
        ("Shop G (G)", "new", "", "13:20"),
        ("Shop F (F)", "goes to Van 1", "11:30", "11:50"),
    ]


def test_the_vehicle_that_is_out_of_service_is_named_and_is_not_idle():
    plan = noon()
    assert str(plan).startswith(
        "1 vehicle is out of service:\n  Van 2 · Ben drives no further.\n  At 11:20, Van 1 · Anna fetches 1 order."
    )
    assert "Not used" not in str(plan) + plan.to_bytes("html").decode()
    assert "planned again from 11:00" in plan.report().headline


def test_only_the_goods_that_are_still_to_be_taken_on_are_listed_and_numbers_go_on_from_the_morning():
    on_the_road, at_home = noon().report().sheets
    assert [(each.heading.partition(", in this")[0], each.parcels[0].number) for each in on_the_road.loadings] == [
        ("At 11:20, take these over from Van 2", 3),
        ("At 12:50, load these at Yard (depot)", 5),
    ]
    assert [entry.mark for entry in on_the_road.entries] == ["start", "transfer", "3", "4", "reload", "5", "end"]
    assert [[parcel.label for parcel in each.parcels] for each in at_home.loadings] == [["Shop H (H)"]]


def test_a_vehicle_keeps_its_letter_when_one_before_it_breaks_down():
    assert [sheet.letter for sheet in noon().report().sheets] == ["A", "C"]


def test_a_vehicle_whose_day_is_over_is_not_called_unused():
    plan = dataclasses.replace(noon(), routes=())
    assert plan.report().idle == ("Van 3",)
    assert plan.report().headline.startswith("0 stops after 3 done, on 0 of 3 vehicles")


def test_a_customers_door_is_no_depot():
    assert [entry.pin for entry in noon().report().sheets[0].entries if entry.pin] == [
        *("Start", "Transfer", "Depot", "Depot")
    ]


@pytest.mark.parametrize("file_format", ["html", "csv", "json", "geojson", "gpx"])
def test_a_drivers_own_file_has_no_other_drivers_changes_or_past(file_format):
    content = noon().to_bytes(file_format, vehicle="Van 3").decode()
    assert [word for word in ("Shop A", "Shop F", "Shop X", '"A"', '"F"', "Anna", "Van 2") if word in content] == []


def test_a_drivers_own_page_has_their_changes():
    page = noon().to_bytes("html", vehicle="Van 1").decode()
    assert page.index("What has changed") < page.index("cancelled, goods still on board") < page.index('class="stops"')
