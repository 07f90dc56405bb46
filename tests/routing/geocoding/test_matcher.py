"""A match is sure only if one place fits all that the address says."""

import pytest


@pytest.fixture
def two_towns(sketch):
    for east, town, postcode, numbers in ((0, "Aldorf", "1111", (1, 3)), (9000, "Beheim", "2222", (1, 5))):
        sketch.way((east, 0), (east, 200), highway="residential", name="Kirchstrasse")
        for number in numbers:
            sketch.house("Kirchstrasse", number, east, 20 * number, town, postcode)
    return sketch.finder()


@pytest.mark.parametrize("place", ["Beheim", "2222", "2222 Beheim"])
def test_a_town_or_a_postcode_chooses_between_streets_of_one_name(two_towns, sketch, place):
    assert sketch.metres(two_towns(f"Kirchstrasse 1, {place}").best) == (9000, 20)


@pytest.mark.parametrize("number", [1, 3, 99])
def test_a_street_of_two_towns_is_in_doubt_even_if_only_one_has_the_number(two_towns, sketch, number):
    match = two_towns(f"Kirchstrasse {number}")
    assert match.kind == "ambiguous"
    assert {sketch.metres(candidate)[0] for candidate in match.candidates} == {0, 9000}


@pytest.mark.parametrize(
    ("text", "kind", "doubt"),
    [
        ("Kirchstrasse 5, Aldorf", "street", "The map has Kirchstrasse in Aldorf, but no number 5 there."),
        ("Kirchstrasse, Aldorf", "street", "The map has Kirchstrasse in Aldorf, but the address has no house number."),
        ("Kirchstrasse 1, 2222 Aldorf", "ambiguous", "The map has Kirchstrasse, but not with the postcode 2222."),
        ("Kirchstrasse 1, 1111 Zürich", "ambiguous", "The map has no town or district 'Zürich'."),
        ("Kirchweg 1, Aldorf", "ambiguous", "The map has no street 'Kirchweg', but it has Kirchstrasse."),
        ("Seeblick 1, Aldorf", "none", "The map has no street like the one in 'Seeblick 1, Aldorf'."),
    ],
)
def test_a_doubt_says_what_is_wrong(two_towns, text, kind, doubt):
    match = two_towns(text)
    assert (match.kind, match.doubt) == (kind, doubt)


def test_a_typo_between_two_names_offers_both(sketch):
    sketch.house("Lindenweg", 1, 0, 0, "Aldorf")
    sketch.house("Jindenweg", 1, 500, 0, "Aldorf")
    find = sketch.finder()
    assert find("Lindenweg 1").kind == "exact"
    assert [place.address for place in find("Kindenweg 1, Aldorf").candidates] == [
        "Lindenweg 1, Aldorf",
        "Jindenweg 1, Aldorf",
    ]


def test_a_word_that_is_cut_and_mistyped_is_completed_as_the_map_s_words_end(sketch):
    sketch.house("Kalevankatu", 1, 0, 0)
    sketch.house("Fredrikinkatu", 1, 500, 0)
    match = sketch.finder()("Kalevnak. 1")
    assert (match.kind, match.best.address) == ("corrected", "Kalevankatu 1")


def test_a_name_that_another_street_has_is_no_typo(sketch):
    sketch.house("Rosenweg", 1, 0, 0, "Aldorf")
    assert sketch.finder()("Tosenweg 1, Aldorf").kind == "corrected"
    sketch.house("Tosenstrasse", 1, 500, 0, "Aldorf")
    assert not sketch.finder()("Tosenweg 1, Aldorf").is_sure


@pytest.mark.parametrize(("apart", "kind"), [(30, "exact"), (400, "ambiguous")])
def test_an_address_that_is_mapped_twice_is_sure_only_on_one_site(sketch, apart, kind):
    sketch.house("Seeweg", 1, 0, 0)
    sketch.house("Seeweg", 1, apart, 0)
    assert sketch.finder()("Seeweg 1").kind == kind


@pytest.mark.parametrize(
    ("number", "kind", "east"),
    [
        ("4", "interpolated", 20),
        ("5", "street", None),  # Nothing is known of that side.
        ("8", "street", None),  # Across a long gap.
        ("20", "street", None),  # Far from both in numbers.
        ("99", "street", None),
        ("30", "exact", 520),
        ("34", "exact", 520),
        ("30-34", "exact", 520),
        ("32", "interpolated", 520),
        ("43", "exact", 600),
        ("2-4", "exact", 0),
        ("6/2", "exact", 40),
        ("6c", "street", None),
    ],
)
def test_a_number_is_placed_by_its_range_or_by_close_neighbours(sketch, number, kind, east):
    for mapped, place in {"2": 0, "6": 40, "10": 500, "30-34": 520, "41;43": 600}.items():
        sketch.house("Seeweg", mapped, place, 0)
    match = sketch.finder()(f"Seeweg {number}")
    assert match.kind == kind
    assert east is None or sketch.metres(match.best) == (east, 0)


def test_a_postcode_that_the_map_cannot_check_needs_a_town_that_it_can(sketch):
    sketch.house("Seeweg", 1, 0, 0, "Aldorf")
    find = sketch.finder()
    assert find("Seeweg 1, 1111 Aldorf").is_sure
    assert not find("Seeweg 1, 1111").is_sure


def test_a_country_must_not_contradict_the_map(sketch):
    sketch.node(0, 0, addr_street="Seeweg", addr_housenumber=1, addr_country="AT")
    find = sketch.finder()
    assert find("Seeweg 1, Österreich").is_sure
    assert not find("Seeweg 1, Germany").is_sure
