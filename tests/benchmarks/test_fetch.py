"""The fetch script keeps only files with the right sum and names the rest, and the manifest is sound."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from benchmarks import fetch, library, race
from benchmarks.fleets import races

TOUR = b"a tour\r\n"
SHA256 = hashlib.sha256(TOUR).hexdigest()


@pytest.fixture
def requested(monkeypatch):
    """The paths asked of a server on loopback, which stands for every address of a small manifest."""
    paths = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            paths.append(self.path)
            if self.path != "/dropped":
                self.send_response({"/gone": 404, "/moved": 302}.get(self.path, 200))
                self.send_header("Location", "/good")
                self.end_headers()
                self.wfile.write(TOUR if self.path == "/good" else b"something else")

    def entry(*names, **more):
        return {"sha256": SHA256, "urls": [f"http://127.0.0.1:{server.server_port}/{name}" for name in names], **more}

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        manifest = {
            "qap/lost.dat": entry("gone", "changed", "dropped"),
            "tsp/a.tsp": entry("good", instances=[{"family": "latency"}]),
            "tsp/b.tsp": entry("changed", "moved"),
        }
        monkeypatch.setattr(library, "manifest", lambda: manifest)
        monkeypatch.setenv("no_proxy", "*")
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield paths
        server.shutdown()


def files(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*/*")}


def test_a_second_run_fetches_only_what_is_damaged(requested, tmp_path, capsys):
    fetch.main([str(tmp_path), "tsp"])
    (tmp_path / "tsp" / "a.tsp").write_bytes(TOUR[:3])
    requested.clear()
    fetch.main([str(tmp_path), "tsp"])
    assert (requested, files(tmp_path)) == (["/good"], {"a.tsp": TOUR, "b.tsp": TOUR})
    assert "1 fetched, 1 already there, 0 failed" in capsys.readouterr().out


def test_a_family_brings_its_files_from_another_folder(requested, tmp_path):
    fetch.main([str(tmp_path), "latency"])
    assert files(tmp_path) == {"a.tsp": TOUR}


def test_a_failure_is_explained_and_costs_no_other_file(requested, tmp_path):
    with pytest.raises(SystemExit) as stop:
        fetch.main([str(tmp_path)])
    for part in f"lost.dat needs SHA-256 {SHA256}", "gone: HTTP 404", "changed: another file", "dropped: ", "by hand":
        assert part in str(stop.value)
    assert set(files(tmp_path)) == {"a.tsp", "b.tsp"}


def test_an_unknown_family_is_refused(requested, tmp_path, capsys):
    with pytest.raises(SystemExit):
        fetch.main([str(tmp_path), "tsp", "tps"])
    assert "no family tps" in capsys.readouterr().err
    assert not requested


def test_the_manifest_has_every_instance_that_is_raced(tmp_path):
    assert all(each.cases(tmp_path) for each in race.RACES.values())
    assert len(races.cases(tmp_path)) == 62


def test_the_sums_are_those_of_the_measured_files(instances):
    assert [
        file for file, entry in library.manifest().items() if not library.is_intact(instances / file, entry["sha256"])
    ] == []
