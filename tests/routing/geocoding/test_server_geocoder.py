"""Against imitations of Nominatim and Photon on loopback: replies are checked, cached, and asked for sparingly."""

import base64
import json
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from permqio import servers
from permqio.errors import InputError, RoutingError
from permqio.routing import Monitor
from permqio.routing.geocoding import Address, geocode, server_geocoder
from permqio.routing.geocoding.server_geocoder import ServerGeocoder

CHURCH = ("Kirchstrasse", "12", "9490", "Vaduz", 47.14, 9.52)


def nominatim(places):
    keys = ("road", "house_number", "postcode", "town")
    return [
        {"lat": str(north), "lon": str(east), "address": dict(zip(keys, labels, strict=True)) | {"suburb": "Ebenholz"}}
        for *labels, north, east in places
    ]


def photon(places):
    keys = ("street", "housenumber", "postcode", "city")
    features = [
        {
            "geometry": {"type": "Point", "coordinates": [east, north]},
            "properties": dict(zip(keys, labels, strict=True)) | {"district": "Ebenholz"},
        }
        for *labels, north, east in places
    ]
    return {"type": "FeatureCollection", "features": features}


class Imitation(BaseHTTPRequestHandler):
    def do_GET(self):
        address, server = urlsplit(self.path), self.server
        query = parse_qs(address.query)
        server.requests.append(self.headers)
        if address.path != server.path:
            reply = 404
        elif server.form is photon and set(query) - {"q", "limit"}:
            reply = 400
        else:
            server.asked.append(query["q"][0])
            reply = server.tamper(server.form(server.places))
        self.send_response(reply if isinstance(reply, int) else 200)
        self.send_header("Location", "/moved" + self.path)
        self.end_headers()
        self.wfile.write(json.dumps(reply).encode())

    def log_message(self, *_):
        pass


@pytest.fixture(params=[("/search", nominatim), ("/api", photon)], ids=["nominatim", "photon"])
def server(request, monkeypatch):
    monkeypatch.setattr(servers, "_PAUSES_BEFORE_RETRY", (0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Imitation) as running:
        running.path, running.form = request.param
        running.requests, running.asked, running.places, running.tamper = [], [], [CHURCH], lambda reply: reply
        running.url = f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.005,)).start()
        yield running
        running.shutdown()


def ask(url, *texts, **options):
    return geocode([Address(text) for text in texts], geocoder=url, **options)


def test_a_reply_is_sure_only_if_it_agrees_with_the_question(server):
    kinds = {
        "Kirchstr. 12, 9490 Vaduz": "exact",
        "Kirchstrasse 12, Ebenholz": "exact",
        "Kirchstrasse 14, Vaduz": "street",
        "Kirchstrasse 12, Schaan": "ambiguous",
        "Kirchstrasse 12, 9494": "ambiguous",
        "Seeblick 12, Vaduz": "ambiguous",
    }
    matches = ask(server.url, *kinds)
    assert [match.kind for match in matches] == list(kinds.values())
    assert {(match.best.latitude, match.best.longitude) for match in matches} == {(47.14, 9.52)}
    assert matches[2].doubt == "The geocoder has Kirchstrasse in Vaduz, but no number 14 there."
    assert len(server.requests) <= len(kinds) + 1  # One to tell the two kinds of server apart.
    assert server.requests[0]["User-Agent"].startswith("permqio/")


@pytest.mark.parametrize(
    ("places", "kind"),
    [
        ([], "none"),
        ([("Kirchstrasse", None, None, "Vaduz", 47.14, 9.52)], "street"),
        ([CHURCH, ("Kirchstrasse", "12", "9494", "Schaan", 47.17, 9.51)], "ambiguous"),
        ([("Kirchstrasse", number, *CHURCH[2:]) for number in ("10", "14")], "street"),
    ],
)
def test_less_than_one_house_is_not_sure(server, places, kind):
    server.places = places
    assert ask(server.url + server.path, "Kirchstrasse 12")[0].kind == kind


def test_a_name_and_a_flat_are_left_out_of_the_question(server):
    assert ask(server.url, "Anna Roth, Kirchstrasse 12, 2. OG, Whg. 4, 9490 Vaduz")[0].is_sure
    assert server.asked == ["Kirchstrasse 12, 9490 Vaduz"]


def test_answers_outlive_a_failure_and_the_failure_is_not_kept(server):
    texts = ["Kirchstrasse 12", "Kirchstrasse 14"]
    server.tamper = lambda reply: 503 if server.asked[-1] == texts[1] else reply
    with pytest.raises(RoutingError, match="no answer in 3 tries: HTTP 503"):
        ask(server.url, *texts)
    server.asked, server.tamper = [], lambda reply: reply
    assert ask(server.url, *texts) == ask(server.url, *texts)
    assert server.asked == texts[1:]


@pytest.mark.parametrize("spoil", [lambda path: path.write_text("[[1,"), lambda path: os.utime(path, (0, 0))])
def test_a_damaged_or_old_answer_is_asked_for_again(server, tmp_path, spoil):
    first = ask(server.url, "Kirchstrasse 12")
    spoil(*(tmp_path / "cache" / "geocoder").iterdir())
    assert ask(server.url, "Kirchstrasse 12") == first
    assert len(server.asked) == 2


def test_a_cache_that_cannot_be_written_is_a_warning(server, tmp_path):
    (tmp_path / "cache").write_text("")
    assert ask(server.url, "Kirchstrasse 12", monitor=(monitor := Monitor()))[0].is_sure
    assert [warning.code for warning in monitor.diagnostics] == ["answers_not_cached"]


@pytest.mark.parametrize("reply", [403, "hello", {"error": "no"}, [{"lat": "x"}], {"features": [None]}])
def test_a_foreign_reply_is_an_error_that_shows_no_password(server, caplog, reply):
    caplog.set_level("INFO")
    server.tamper = lambda _: reply
    with pytest.raises(RoutingError, match="Nominatim's or Photon's") as error:
        ask(server.url.replace("//", "//me:secret@"), "Kirchstrasse 12")
    assert "secret" not in str(error.value) + caplog.text
    assert server.requests[0]["Authorization"] == "Basic " + base64.b64encode(b"me:secret").decode()


def test_a_redirect_is_reported_and_not_followed(server):
    server.tamper = lambda _: 302
    with pytest.raises(RoutingError, match=f"has moved to {server.url}/moved "):
        ask(server.url + server.path, "Kirchstrasse 12")
    assert len(server.requests) == 1


@pytest.mark.parametrize(("is_private", "waits"), [(True, [0, 0, 0]), (False, [0, 1, 1])])
def test_only_a_server_outside_the_network_is_asked_slowly(server, monkeypatch, is_private, waits):
    monkeypatch.setattr(servers, "is_private", lambda host: is_private)
    monkeypatch.setattr(servers.time, "sleep", (slept := []).append)
    monkeypatch.setattr(servers.time, "monotonic", lambda: 100)
    ask(server.url + server.path, "Seeweg 1", "Seeweg 2", "Seeweg 3")
    assert slept == waits


def test_the_public_server_is_refused(server, monkeypatch):
    monkeypatch.setattr(server_geocoder, "_PUBLIC_NOMINATIM", ["127.0.0.1"])
    with pytest.raises(InputError, match="server of your own"):
        ServerGeocoder(server.url)


def test_the_server_is_asked_once_for_what_the_map_leaves_in_doubt(server, sketch):
    sketch.house("Seeweg", 1, 0, 0)
    matches = ask(server.url, "Kirchstrasse 12", "Seeweg 1", "Kirchstrasse 12", "Seeweg 9", map=sketch.save())
    assert [match.kind for match in matches] == ["exact", "exact", "exact", "street"]
    assert server.asked == ["Kirchstrasse 12", "Seeweg 9"]


def test_a_server_that_names_one_of_two_places_does_not_settle_the_doubt(server, sketch):
    sketch.house("Seeweg", 1, 0, 0, "Aldorf")
    sketch.house("Seeweg", 1, 9000, 0, "Beheim")
    server.places = [("Seeweg", "1", "", "Aldorf", *sketch.degrees(0, 0))]
    assert ask(server.url, "Seeweg 1", map=sketch.save())[0].kind == "ambiguous"


def test_there_is_no_default_host():
    with pytest.raises(InputError, match="`map=FILE`"):
        geocode([Address("Seeweg 1")])
