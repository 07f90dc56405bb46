"""Against an imitation of OSRM on loopback: tables are tiled correctly, and each failure ends in a clear message."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from permqio import servers
from permqio.errors import InputError
from permqio.routing import Monitor, Stop, plan_routes, read_vehicle
from permqio.routing.travel import osrm

STOPS = [Stop("depot", 50, 6), Stop("A", 50.01, 6.02, 5), Stop("B", 50.02, 6.01, 5)]


def road_metres(origins, destinations):
    """Along a grid of streets, where going east is longer than going west. Points are (longitude, latitude)."""
    east, north = np.moveaxis(destinations[None] - origins[:, None], -1, 0)
    return 1e5 * (abs(north) + abs(east) + 0.5 * np.maximum(east, 0))


class Imitation(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        self.server.requests.append(address.path)
        points = np.array([pair.split(",") for pair in address.path.split("/")[-1].split(";")], dtype=float)
        reply = self.table(points, parse_qs(address.query)) if "/table/" in address.path else self.route(points)
        reply = self.server.tamper(reply)
        if reply is None:
            self.server.finished.wait()
            return
        self.send_response(reply if isinstance(reply, int) else 200 if reply["code"] == "Ok" else 400)
        for name, value in self.server.headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(reply).encode())

    def table(self, points, query):
        sides = ("sources", "destinations")
        ends = [points[list(map(int, query[side][0].split(";")))] if side in query else points for side in sides]
        metres = road_metres(*ends)
        if metres.size > self.server.most_points**2:
            return {"code": "TooBig"}
        waypoints = [{"location": point, "distance": 0} for point in ends[0].tolist()]
        return {"code": "Ok", "distances": metres.tolist(), "durations": (metres / 10).tolist(), "sources": waypoints}

    def route(self, points):
        if len(points) > self.server.most_points:
            return {"code": "TooBig"}
        return {"code": "Ok", "routes": [{"geometry": {"coordinates": np.repeat(points, 2, axis=0).tolist()}}]}

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(servers, "_PAUSES_BEFORE_RETRY", (0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Imitation) as running:
        running.requests, running.most_points, running.tamper = [], 100, lambda reply: reply
        running.headers = {}
        running.url, running.finished = f"http://127.0.0.1:{running.server_port}", threading.Event()
        threading.Thread(target=running.serve_forever, args=(0.005,)).start()
        yield running
        running.finished.set()
        running.shutdown()


def fetch(url, stops=STOPS):
    nodes = np.arange(len(stops))
    with osrm.connect(url, 1000) as client:
        return client.tables(stops, [read_vehicle("e-van")], Monitor())[0].between(nodes[:, None], nodes)


@pytest.mark.parametrize(("count", "most_points"), [(100, 100), (20, 7)])
def test_tiles_add_up_to_the_whole_table(server, scatter, count, most_points):
    server.most_points = most_points
    stops = scatter(count)
    stops.append(stops[3])
    points = np.round([(stop.longitude, stop.latitude) for stop in stops], 6)
    metres, seconds = fetch(server.url, stops)
    np.testing.assert_allclose(metres, road_metres(points, points))
    np.testing.assert_allclose(seconds, metres / 10)


def test_a_plan_follows_the_roads_and_credits_them(server):
    plan = plan_routes(STOPS, osrm=server.url + "/maps/table/v1/bike/")
    (route,) = plan.routes
    assert route.distance_km == pytest.approx(9)
    assert route.road_line[::2].tolist() == [list(stop.position) for stop in route.visits]
    assert "OpenStreetMap" in str(plan)
    assert server.requests[0].startswith("/maps/table/v1/bike/6.000000,50.000000;")


def test_a_failed_line_does_not_cost_the_route(server):
    server.tamper = lambda reply: {"code": "NoRoute"} if "routes" in reply else reply
    plan = plan_routes(STOPS, osrm=server.url)
    assert plan.routes[0].road_line is None
    assert "NoRoute" in plan.warnings[0]


def test_the_cells_of_old_servers_are_mended(server):
    cells = {"distances": [[0, None, 5], [2147483647, 0, -0.1], [5, 5, 0]], "durations": [[0, None, 1]] + [[1] * 3] * 2}
    server.tamper = lambda reply: reply | cells
    neighbours = [*STOPS[:2], Stop("B", 50.01001, 6.02)]
    assert fetch(server.url, neighbours)[0].tolist() == [[0, np.inf, 5], [np.inf, 0, 0], [5, 5, 0]]


def test_a_busy_server_is_tried_again(server):
    server.tamper = lambda reply: 503 if len(server.requests) < 3 else reply
    assert fetch(server.url)[0][0, 1] == pytest.approx(4000)


def far_snap(reply):
    reply["sources"][1]["distance"] = 4_865_000
    return reply


@pytest.mark.parametrize(
    ("tamper", "message", "requests"),
    [
        (lambda _: 503, "no answer in 3 tries: HTTP 503", 3),
        (lambda _: 404, "HTTP 404", 1),
        (lambda _: {"code": "TooBig"}, "TooBig", 2),
        (lambda _: {"code": "NoSegment", "message": "No segment for coordinate 2"}, "no road near the stop 'B'", 1),
        (lambda _: {"code": "InvalidQuery", "message": "Malformed"}, "InvalidQuery: Malformed", 1),
        (lambda reply: reply | {"distances": None}, "no distances", 1),
        (lambda reply: reply | {"distances": [[0]]}, "shape", 1),
        (lambda reply: reply | {"sources": [1, 2, 3]}, "layout", 1),
        (far_snap, "'A' is 4,865.0 km from the road.*swapped", 1),
    ],
)
def test_a_failure_is_named_after_a_bounded_number_of_tries(server, tamper, message, requests):
    server.tamper = tamper
    with pytest.raises(InputError, match=message):
        fetch(server.url)
    assert len(server.requests) == requests


def test_a_silent_server_times_out(server, monkeypatch):
    monkeypatch.setattr(servers, "_REPLY_SECONDS", 0.02)
    server.tamper = lambda _: None
    with pytest.raises(InputError, match="timed out"):
        fetch(server.url)


def test_an_address_needs_its_scheme(server):
    with pytest.raises(InputError, match="must look like http://"):
        fetch(server.url.removeprefix("http://"))
    assert not server.requests


def test_a_line_is_asked_for_in_pieces_that_the_server_takes(server, scatter):
    server.most_points, stops = 4, scatter(9)
    with osrm.connect(server.url, 1000) as client:
        drawn = list(dict.fromkeys(map(tuple, client.line(stops, read_vehicle("e-van"), Monitor()))))
    np.testing.assert_allclose(drawn, [stop.position for stop in stops], atol=1e-6)


def test_a_server_gets_the_wait_that_it_asks_for(server, monkeypatch):
    monkeypatch.setattr(servers.time, "sleep", (waits := []).append)
    server.headers, server.tamper = {"Retry-After": "7"}, lambda reply: 429 if len(server.requests) < 2 else reply
    assert fetch(server.url)[0][0, 1] == pytest.approx(4000)
    assert max(waits) == 7
    server.headers, server.tamper = {"Retry-After": "3600"}, lambda _: 429
    with pytest.raises(InputError, match="asks for a wait of 3,600 s"):
        fetch(server.url)


def test_a_move_is_reported_with_the_new_address(server):
    server.headers, server.tamper = {"Location": "/maps/table/v1/driving/6,50;6,51"}, lambda _: 301
    with pytest.raises(InputError, match=f"has moved to {server.url}/maps "):
        fetch(server.url)
    assert len(server.requests) == 1


@pytest.mark.parametrize("variable", ["HTTP_PROXY", "ALL_PROXY"])
def test_loopback_is_asked_without_a_proxy(server, monkeypatch, variable):
    for name in ("NO_PROXY", "no_proxy", "http_proxy", "all_proxy"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv(variable, server.url)
    monkeypatch.setattr(Imitation, "log_request", lambda handler, *_: targets.append(handler.path))
    targets = []
    fetch(server.url)
    assert targets[0].startswith("/table")  # A proxy is sent the whole URL.


@pytest.mark.parametrize(
    "form", ["me:secret@{}", "http://me:secret@{}?a=1", "http://{}?key=secret", "http://me:secret@{}"]
)
def test_a_password_is_never_shown(server, caplog, form):
    caplog.set_level("INFO")
    server.tamper = lambda _: 404
    with pytest.raises(InputError) as error:
        fetch(form.format(server.url.removeprefix("http://")))
    assert "secret" not in str(error.value) + caplog.text


def test_a_leg_of_no_length_between_distant_places_is_avoided(server, caplog):
    server.tamper = lambda reply: reply | {"distances": [[0, 0, 3500], [3000, 0, 2000], [3000, 2500, 0]]}
    assert fetch(server.url)[0][0, 1] == np.inf
    assert "0 m from 'depot' to 'A'" in caplog.text


def test_a_bike_does_not_ride_at_a_car_s_speed(server):
    plan = plan_routes(STOPS, osrm=server.url, vehicle="cargo-bike")
    server.tamper = lambda reply: reply | {"durations": None}
    assert plan.routes[0].energy_kwh == plan_routes(STOPS, osrm=server.url, vehicle="cargo-bike").routes[0].energy_kwh
    assert "36 km/h, too fast for the cargo-bike" in plan.warnings[0]
