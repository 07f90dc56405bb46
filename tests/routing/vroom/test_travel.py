"""What the matrices lack comes from imitations of OSRM and Valhalla on loopback, or from a map."""

import itertools
import json
import math
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from permqio import servers
from permqio.routing.osm import cache
from permqio.routing.vroom import Settings, answer_request, polyline
from permqio.routing.vroom.routers import address_of
from tests.routing.travel.maps.drawing import Drawing
from tests.routing.vroom.samples import LINE, request_with, steps_of

POINTS = [[6.0, 50.0], [6.01, 50.0], [6.01, 50.02]]
SPEEDS = {"car": 10, "bike": 4}


def metres(origin, destination):
    return 100_050 * math.dist(origin, destination)


class Imitation(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        self.server.paths.append(address.path)
        query = parse_qs(address.query)
        reply = self.valhalla(json.loads(query["json"][0])) if "json" in query else self.osrm(address.path)
        status, reply = self.server.tamper(reply)
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(reply).encode())

    def osrm(self, path):
        *_, service, _, profile, listed = path.split("/")
        points = [list(map(float, point.split(","))) for point in listed.split(";")]
        if service == "route":
            return {"code": "Ok", "routes": [{"geometry": {"coordinates": points}}]}
        table = np.array([[metres(a, b) for b in points] for a in points])
        return {"code": "Ok", "distances": table.tolist(), "durations": (table / SPEEDS[profile]).tolist()}

    def valhalla(self, query):
        lists = {key: [(each["lat"], each["lon"]) for each in query[key]] for key in query if key[-1] == "s"}
        if "locations" in lists:
            legs = itertools.pairwise(lists["locations"])
            return {"trip": {"legs": [{"shape": polyline.encode(np.array(leg), 6)} for leg in legs]}}
        rows = [[metres(a, b) for b in lists["targets"]] for a in lists["sources"]]
        speed = SPEEDS[query["costing"]]
        return {"sources_to_targets": [[{"time": m / speed, "distance": m / 1000} for m in row] for row in rows]}

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(servers, "_PAUSES_BEFORE_RETRY", (0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Imitation) as running:
        running.paths, running.tamper = [], lambda reply: (200, reply)
        running.address = {
            "hosts": {"car": "127.0.0.1", "bike": "127.0.0.1/cycle"},
            "ports": dict.fromkeys(SPEEDS, running.server_port),
        }
        threading.Thread(target=running.serve_forever, args=(0.005,)).start()
        yield running
        running.shutdown()


def along(points, **vehicle):
    """One vehicle goes from the first point through the others, in plan mode."""
    jobs = [{"id": number, "location": point, "setup": 7} for number, point in enumerate(points[1:], 1)]
    steps = steps_of(*(f"job {job['id']}" for job in jobs))
    return {"vehicles": [{"id": 1, "start": points[0], "steps": steps} | vehicle], "jobs": jobs}


def answer_of(request, **settings):
    return answer_request(request, Settings(choose_eta=True, **settings))


def test_polylines_are_those_of_the_formats_own_example():
    points, text = np.array([[38.5, -120.2], [40.7, -120.95], [43.252, -126.453]]), "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
    assert polyline.encode(points) == text
    np.testing.assert_allclose(polyline.decode(text), points)


@pytest.mark.parametrize("router", ["osrm", "valhalla"])
def test_a_server_gives_times_and_on_request_distances_and_lines(server, router):
    request = along([*POINTS, POINTS[2]])
    (route,) = answer_of(request, router=router, **server.address)["routes"]
    assert (route["duration"], route["setup"]) == (300, 14)
    assert not {"distance", "geometry", "location_index"} & {*route, *route["steps"][1]}

    (route,) = answer_of(request, router=router, geometry=True, **server.address)["routes"]
    assert route["distance"] == pytest.approx(3001.5, abs=0.5)
    assert polyline.decode(route["geometry"])[:, ::-1].tolist() == [*POINTS, POINTS[2]]


def test_valhalla_is_asked_in_pieces_that_add_up(server):
    points = [[6 + number / 100, 50.0] for number in range(60)]
    (route,) = answer_of(along(points), router="valhalla", geometry=True, **server.address)["routes"]
    assert route["duration"] == 5900
    np.testing.assert_allclose(polyline.decode(route["geometry"])[:, ::-1], points)


def test_each_profile_asks_its_own_server_and_the_search_uses_both(server):
    vehicles = [{"id": 1, "start": POINTS[0], "profile": "bike"}, {"id": 2, "start": POINTS[0]}]
    (route,) = answer_request(along(POINTS) | {"vehicles": vehicles}, Settings(**server.address))["routes"]
    assert (route["vehicle"], route["duration"]) == (2, 300)
    assert [path.rpartition("/")[0] for path in server.paths] == ["/cycle/table/v1/bike", "/table/v1/car"]


def test_only_what_the_matrices_lack_is_asked_for(server):
    vehicle = {"start": POINTS[0], "steps": steps_of("job 1")}
    assert answer_of(request_with(vehicle, {"location": POINTS[1]}), **server.address)["code"] == 0
    assert server.paths == []
    request = request_with(vehicle | {"costs": {"per_km": 1000}}, {"location": [6.02, 50]})
    summary = answer_of(request, **server.address)["summary"]
    assert (summary["duration"], summary["distance"], summary["cost"]) == (200, 4002, 4202)


@pytest.mark.parametrize(
    ("router", "status", "reply", "cause"),
    [
        ("osrm", 503, {}, "no answer in 3 tries"),
        ("osrm", 400, {"code": "NoSegment", "message": "for coordinate 0"}, "no road near"),
        ("osrm", 200, {"code": "Ok", "distances": [[0, 9, None], [9, 0, None], [9, 9, 0]]}, "to the location [6.01"),
        ("valhalla", 400, {"error": "No suitable edges"}, "No suitable edges"),
        ("valhalla", 200, {"sources_to_targets": [[]]}, "not Valhalla's"),
        ("valhalla", 200, {"sources_to_targets": [[{"time": None, "distance": None}] * 3] * 3}, "has no route"),
    ],
)
def test_a_servers_trouble_is_code_3(server, router, status, reply, cause):
    server.tamper = lambda _: (status, reply)
    answer = answer_of(along(POINTS), router=router, **server.address)
    assert answer["code"] == 3
    assert cause in answer["error"]


@pytest.mark.parametrize(
    ("content", "settings", "cause"),
    [
        (along(POINTS, profile="truck"), {}, "'truck' has no server"),
        (along(POINTS), {"router": "ors"}, "ors is not supported"),
        (along(POINTS), {"router": "libosrm"}, "libosrm is not supported"),
        (along([[6, 50], [6, 95]]), {}, "latitude must be"),
        (request_with(matrices={"distances": LINE}), {"geometry": True}, "The geometry needs coordinates"),
    ],
)
def test_what_no_server_can_be_asked_is_code_2(server, content, settings, cause):
    answer = answer_of(content, **settings, **server.address)
    assert (answer["code"], server.paths) == (2, [])
    assert cause in answer["error"]


def test_addresses_follow_vrooms_defaults():
    assert address_of("car", Settings()) == "http://127.0.0.1:5000/"
    assert address_of("bike", Settings(hosts={"bike": "0.0.0.0/ors/"})) == "http://127.0.0.1:5000/ors/"
    assert address_of("car", Settings(hosts={"car": "osrm.test/a"}, ports={"car": 443})) == "https://osrm.test:443/a/"


@pytest.fixture
def town(tmp_path, monkeypatch):
    """From a to d, a van has to go round by b and c."""
    monkeypatch.setattr(cache, "cache_root", lambda: tmp_path / "cache")
    return Drawing(tmp_path, "a  d/    /b  c", {"abcd": "", "ad": "highway=cycleway"})


@pytest.mark.parametrize(("profile", "length", "corners"), [("car", 700, "abcd"), ("bike", 300, "ad")])
def test_a_map_gives_each_profile_its_own_roads(town, profile, length, corners):
    request = along([town.positions[letter][::-1] for letter in "ad"], profile=profile)
    (route,) = answer_of(request, map=town.path, geometry=True)["routes"]
    assert route["distance"] == length
    line = [point for point, _ in itertools.groupby(polyline.decode(route["geometry"]).tolist())]
    np.testing.assert_allclose(line, [town.positions[letter] for letter in corners], atol=1e-5)


def test_a_location_off_the_map_is_code_3_and_a_bad_map_or_profile_code_2(town, tmp_path):
    request = along([[0, 0], [0, -0.001], [1, 1]])
    assert "outside the map" in (answer := answer_of(request, map=town.path))["error"]
    assert (answer["code"], "[1.000000,1.000000]" in answer["error"]) == (3, True)
    assert answer_of(request, map=tmp_path / "none.osm")["code"] == 2
    assert "no profile 'boat'" in answer_of(along(POINTS, profile="boat"), map=town.path)["error"]
