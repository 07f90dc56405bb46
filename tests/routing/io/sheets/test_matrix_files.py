"""Every layout of a matrix gives the same legs, and one that does not fit the stops is refused."""

import io
import json

import numpy as np
import pytest

from permqio.diagnostics import Diagnostics
from permqio.errors import InputError
from permqio.routing import Stop
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.io.sheets.matrix_files import read_matrix

STOPS = [Stop("depot", 50, 6), Stop("A", 50.01, 6), Stop("B", 50.01, 6.02)]
METRES = [[0, 1200, 2100.5], [1300, 0, 1500], [2200, 1600, 0]]
BARE = "0,1200,2100.5\n1300,0,1500\n2200,1600,0\n"
LABELLED = ",depot,A,B\ndepot,0,1200,2100.5\nA,1300,0,1500\nB,2200,1600,0\n"
LEGS = "depot,A,1.2,2\ndepot,B,2.1005,3\nA,depot,1.3,2\nA,B,1.5,2\nB,depot,2.2,4\nB,A,1.6,2\n"


def legs(source, stops=STOPS, unit=None):
    nodes = np.arange(len(stops))
    return read_matrix(source, stops, StopTable.of(stops), unit, 1000, Diagnostics()).between(nodes[:, None], nodes)


def npy(array):
    np.save(content := io.BytesIO(), np.array(array))
    return content.getvalue()


def saved_table(stops=STOPS, **tables):
    points = [{"location": [stop.longitude, stop.latitude]} for stop in stops]
    return json.dumps({"code": "Ok", "sources": points, "destinations": points, **tables})


LAYOUTS = {
    "bare": BARE,
    "blanks between": BARE.replace(",", "  "),
    "decimal commas": BARE.replace(",", ";").replace(".", ","),
    "filler on the diagonal": "9999,1200,2100.5\n1300,9999,1500\n2200,1600,9999\n",
    "blank diagonal": ",1200,2100.5\n1300,,1500\n2200,1600,\n",
    "header": "depot,A,B\n" + BARE,
    "counting header": "0,1,2\n" + BARE,
    "side": LABELLED.partition("\n")[2],
    "both": LABELLED,
    "other letter case": LABELLED.replace(",depot,A", ",DEPOT,a"),
    "no corner": LABELLED[1:],
    "title and margin": "Road distances\n\n" + "".join(f",{line},\n" for line in LABELLED.splitlines()),
    "shuffled, with a spare": "km,B,X,depot,A\nA,1.5,9,1.3,0\nB,0,9,2.2,1.6\nX,9,0,9,9\ndepot,2.1005,9,0,1.2\n",
    "ids last": "depot,A,B,from\n0,1200,2100.5,depot\n1300,0,1500,A\n2200,1600,0,B\n",
    "notes": ",depot,A,B,Notes\ndepot,0,1200,2100.5,gate 2\nA,1300,0,1500\nB,2200,1600,0,call first\n",
    "numbered rows": ",depot,A,B\n0,0,1200,2100.5\n1,1300,0,1500\n2,2200,1600,0\n",
    "list of legs": "From,To,Distance (km),Time (min)\n" + LEGS,
    "npy": npy(METRES),
    "saved table": saved_table(distances=METRES),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_legs(write, layout):
    np.testing.assert_allclose(legs(write(LAYOUTS[layout], "matrix"))[0], METRES)


def test_numbers_as_ids_are_not_taken_for_distances(write):
    stops = [Stop(number) for number in ("3", "1", "2")]
    text = ",1,2,3\n1,0,1500,1300\n2,1600,0,2200\n3,1200,2100.5,0\n"
    np.testing.assert_allclose(legs(write(text), stops)[0], METRES)
    with pytest.raises(InputError, match="no row for '4'"):
        legs(write(text), [*stops, Stop("4")])


def test_a_first_row_whose_distances_look_like_ids_is_no_header():
    assert legs(b"depot,0,900\n900,800,0\n", [Stop("depot"), Stop("900")])[0].tolist() == [[0, 900], [800, 0]]


def test_an_empty_column_does_not_turn_numbered_headings_into_distances():
    text = b"id,,1,2,3\n1,,0,1200,2100.5\n2,,1300,0,1500\n3,,2200,1600,0\n"
    assert legs(text, [Stop(number) for number in "123"])[0].tolist() == METRES


def test_a_table_longer_than_the_sample_is_matched_to_the_stops():
    rng = np.random.default_rng(1)
    metres = rng.integers(500, 5000, (45, 45)) * (1 - np.eye(45))
    down, across = rng.permutation(45), rng.permutation(45)
    rows = [["", *across], *([row, *metres[row, across]] for row in down)]
    text = "".join(";".join(map(str, row)).replace(".", ",") + "\n" for row in rows)
    np.testing.assert_array_equal(legs(text.encode(), [Stop(str(number)) for number in range(45)])[0], metres)


def test_durations_come_with_the_distances(write):
    seconds = [[0, 120, 180], [120, 0, 120], [240, 120, 0]]
    for content in (LAYOUTS["list of legs"], npy([METRES, seconds]), saved_table(distances=METRES, durations=seconds)):
        np.testing.assert_allclose(legs(write(content, "matrix"))[1], seconds)


@pytest.mark.parametrize(
    "text",
    [
        "0\n1200,0\n2100,1500,0\n",
        "0,1200,2100\n,0,1500\n,,0\n",
        "from,to,distance\ndepot,A,1200\nB,depot,2100\nA,B,1500\n",
    ],
)
def test_a_triangle_is_mirrored(write, text):
    assert legs(write(text))[0].tolist() == [[0, 1200, 2100], [1200, 0, 1500], [2100, 1500, 0]]


@pytest.mark.parametrize("missing", ["", "inf", "null", "1e18", "2147483647"])
def test_a_missing_leg_is_infinite_in_one_direction(write, missing):
    assert np.argwhere(np.isinf(legs(write(BARE.replace("1300", missing)))[0])).tolist() == [[1, 0]]


def test_a_leg_shorter_than_the_straight_line_gets_a_warning(write, caplog):
    legs(write(BARE.replace("1600", "1.600")))
    assert "has 2 m from 'B' to 'A'" in caplog.text


def test_kilometres_are_not_taken_for_metres():
    kilometres = np.array(METRES) / 1000
    with pytest.raises(InputError, match="`matrix_unit=km"):
        legs(kilometres)
    np.testing.assert_allclose(legs(kilometres, unit="km")[0], METRES)
    assert kilometres[0, 1] == 1.2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BARE.replace("1500", "far"), "row 2, column C: 'far' is not a number"),
        (BARE.replace("1500", "nan"), "row 2, column C: 'nan'"),
        (BARE.replace("1500", "-1500"), "row 2, column C: '-1500' is negative"),
        (BARE[:-8], "row 3: expected 3 cells, .* found 1"),
        (BARE[:-12], "must be square"),
        ("0,1200\n1300,0\n", "2 × 2, and there are 3 stops"),
        (LABELLED.replace("B", "C"), "no row for 'B'"),
        (LABELLED.replace("\nB", "\nC"), "row 4, column A: 'C' has no column"),
        (LABELLED.replace(",depot,A,B", ",X,Y,Z"), "'depot' has no column"),
        (LAYOUTS["notes"].replace("gate 2", "900"), "row 1, column E: 'Notes' has no row"),
        (LAYOUTS["list of legs"] + "A,B,9,9\n", "row 5: another row gives this leg another distance"),
        ("0,0,0\n" * 3, "mostly zeros"),
        (npy(np.where(np.eye(3, k=1), np.nan, METRES)), r"nan at \(0, 1\)"),
        (npy(METRES)[:-8], "cut off"),
        (npy([METRES, np.full((3, 3), 2)]), "Durations must be in seconds"),
        (saved_table(durations=METRES), "no distances"),
        (saved_table(STOPS[::-1], distances=METRES), "another order"),
        ('{"code": "TooBig"}', "saved error: TooBig"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value and "{" not in value else "",
)
def test_a_fault_is_named(write, content, message):
    with pytest.raises(InputError, match=message):
        legs(write(content, "matrix"))


SECONDS = [[0, 120, 180], [120, 0, 120], [240, 120, 0]]
KILOMETRES = (np.array(METRES) / 1000).tolist()
MILES = (np.array(METRES) / 1609.344).tolist()
LEG_OBJECTS = [
    [{"distance": KILOMETRES[i][j], "time": SECONDS[i][j], "from_index": i, "to_index": j} for j in range(3)]
    for i in range(3)
]


@pytest.mark.parametrize(
    ("reply", "unit"),
    [
        ({"distances": MILES, "durations": SECONDS, "metadata": {"query": {"units": "mi"}}}, None),
        ({"distances": KILOMETRES, "durations": SECONDS, "metadata": {"query": {"units": "km"}}}, "km"),
        ({"distances": KILOMETRES, "durations": SECONDS}, "km"),
        ({"distances": METRES, "times": SECONDS, "info": {}}, None),
        ({"status": "finished", "solution": {"distances": METRES, "times": SECONDS}}, None),
        ({"sources_to_targets": LEG_OBJECTS}, None),
        ({"sources_to_targets": {"distances": MILES, "durations": SECONDS}, "units": "miles"}, None),
    ],
)
def test_each_router_s_reply_is_read_in_its_own_unit(write, reply, unit):
    np.testing.assert_allclose(legs(write(json.dumps(reply), "reply.json"), unit=unit), [METRES, SECONDS])


def test_ids_that_became_floats_still_match(write):
    text = ",12.0,10.0,11.0\n12.0,0,2200,1600\n10.0,2100.5,0,1200\n11.0,1500,1300,0\n"
    np.testing.assert_allclose(legs(write(text), [Stop(number) for number in (10, 11, 12)])[0], METRES)


def test_kilometres_are_noticed_without_coordinates(write):
    with pytest.raises(InputError, match=r"typical leg 1\.55 m long.*`matrix_unit"):
        legs(write("0,1.2,2.1\n1.3,0,1.5\n2.2,1.6,0\n"), [Stop(name) for name in "abc"])


def test_a_leg_of_no_length_between_distant_places_is_avoided(write, caplog):
    assert np.argwhere(np.isinf(legs(write(BARE.replace("1500", "0")))[0])).tolist() == [[1, 2]]
    assert "0 m from 'A' to 'B'" in caplog.text


@pytest.mark.parametrize(
    ("reply", "advice"),
    [
        ({"code": "Ok", "durations": METRES}, "annotations=duration,distance, from OSRM"),
        ({"durations": METRES, "metadata": {"query": {}}}, '"metrics".* to openrouteservice'),
        ({"times": METRES}, '"out_arrays".* to GraphHopper'),
        ({"solution": {"weights": METRES}}, '"out_arrays".* to GraphHopper'),
    ],
)
def test_a_reply_without_distances_gets_its_own_routers_advice(reply, advice):
    with pytest.raises(InputError, match=f"gives no distances.*{advice}"):
        legs(json.dumps(reply).encode())


@pytest.mark.parametrize(
    "text", [LABELLED + "Total,3500,2800,3600.5\n", f"```\n{LABELLED}```\n", "From,To,,\n" + LABELLED]
)
def test_rows_that_are_no_place_are_passed_over(text):
    assert legs(text.encode())[0].tolist() == METRES


def test_a_row_without_a_column_is_named():
    with pytest.raises(InputError, match="row 5, column A: 'Z' has no column") as error:
        legs(f"{LABELLED}Z,1,2,3\n".encode())
    assert (error.value.code, error.value.source, error.value.row) == ("bad_row", "The matrix", 5)
