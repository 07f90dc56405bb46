"""The depot, the groups and the end are found or asked for, and no row goes missing without a word."""

import pytest

from permqio.errors import InputError
from permqio.routing import Stop, read_instance


@pytest.fixture
def rounds(write):
    """Each round's ids and the warnings, from rows of `id,place,kg,van`, where a place is a number."""

    def make(rows, **settings):
        lines = [
            ",".join([cells[0], "50", f"6.0{cells[1]}", *cells[2:]]) for cells in (r.split(",") for r in rows.split())
        ]
        instance = read_instance(write("\n".join(["id,lat,lon,kg,van", *lines])), **settings)
        found = {each.id: " ".join(stop.id for stop in (each.start, *each.initial_route)) for each in instance.vehicles}
        return found, " ".join(map(str, instance.diagnostics))

    return make


@pytest.mark.parametrize(
    ("rows", "settings", "expected"),
    [
        ("A,1,5 DEPOT,0, B,2,5", {}, "DEPOT A B"),
        ("yard,0, A,1,5 B,2,0", {}, "yard A B"),
        ("yard,0,0 A,1,5 yard,0,0", {}, "yard A"),
        ("A,1,5 yard,0, B,2,5", {"depot": "Yard"}, "yard A B"),
        ("A,1,5 B,2,5", {"depot": "50.1, 6.1"}, "depot A B"),
        ("A,1,5 B,2,5", {"depot": (50.1, 6.1)}, "depot A B"),
        ("depot,0, home,3, A,1,5", {"end": "home"}, "depot A home"),
        ("depot,0, B,2,5 A,1,5", {"end": "B"}, "depot A B"),
        ("depot,0, A,1, A,1,2", {"default_weight": 4}, "depot A A"),
    ],
)
def test_the_depot_comes_first_and_the_end_last(rounds, rows, settings, expected):
    assert rounds(rows, **settings) == ({"Route": expected}, "")


@pytest.mark.parametrize(
    ("rows", "settings", "expected"),
    [
        ("depot,0,, A,1,5,x B,2,5,y C,3,5,X", {}, {"x": "depot A C", "y": "depot B"}),
        ("depot,0,,x A,1,5,x B,2,5,y", {}, {"x": "depot A", "y": "depot B"}),
        ("east,0,,x A,1,5,x west,9,,y B,2,5,y", {}, {"x": "east A", "y": "west B"}),
        ("depot,0,, A,1,5,x B,2,5,y dump,7,,", {"end": "dump"}, {"x": "depot A dump", "y": "depot B dump"}),
    ],
)
def test_groups_share_a_depot_or_have_their_own(rounds, rows, settings, expected):
    assert rounds(rows, group_by="VAN", **settings) == (expected, "")


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        ("A,1,5 B,2,5", {}, "Which is the depot.*`depot=ID`"),
        ("A,1, B,2, C,3,5", {"default_weight": 1}, "Which is the depot"),
        ("A,1,5 B,2,5", {"depot": "yard"}, "'yard' is neither"),
        ("A,1,5 B,2,5", {"depot": "95,6"}, "latitude must be"),
        ("depot,0, A,1,5 depot,2,", {}, r"\(row 2\) and 'depot' \(row 4\)"),
        ("depot,0, A,1,", {}, "row 3, column 'kg': the stop 'A' has no weight"),
        ("depot,0, A,1,5 A,2,5", {}, r"\(row 3\) and 'A' \(row 4\) have one id"),
        ("depot,0, A,1,5", {"end": "Z"}, "no stop has the id 'Z'"),
        ("depot,0,", {}, "no stops to visit"),
        ("depot,0,, A,1,5,x B,2,5,", {"group_by": "van"}, "row 4, column 'van': the stop 'B' is in no group"),
        ("depot,0,, A,1,5,x B,2,5,y", {"group_by": "van", "end": "A"}, "no stop 'A' to end at for 'y'"),
    ],
)
def test_a_doubt_is_put_to_the_user(rounds, rows, settings, message):
    with pytest.raises(InputError, match=message):
        rounds(rows, **settings)


def test_what_is_not_carried_or_visited_is_said(rounds):
    assert "5 kg is not carried" in rounds("A,1,5 B,2,5", depot="A")[1]
    assert "(row 4) is left out" in rounds("depot,0,,x A,1,5,x depot,9,,y", group_by="van")[1]


def test_a_stop_far_from_the_others_is_pointed_out(scatter):
    stops = [*scatter(5), Stop("lost", 0, 0, 1, elevation_m=0)]
    assert "'lost' at (0.0, 0.0) is 5,5" in read_instance(stops).diagnostics[0].message


def test_the_limit_is_on_each_route():
    stops = [Stop("depot", 50, 6), *(Stop(str(number), 50, 6.1, drop_kg=1) for number in range(5001))]
    assert len(read_instance(stops[:-1]).stops) == 5000
    with pytest.raises(InputError, match="5,001 stops, and the limit is 5,000 a route"):
        read_instance(stops)
    with pytest.raises(InputError, match="5,001 stops, and the limit for a fleet is 5,000"):
        read_instance(stops, vehicles=2)
