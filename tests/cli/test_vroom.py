"""`permqio vroom` takes VROOM's flags, prints nothing but the answer, and exits with the answer's code."""

import io
import json
import subprocess
import sys

import pytest

from benchmarks.vroom.referee import faults
from permqio.cli import main, vroom
from tests.routing.vroom.samples import request_with, steps_of

REQUEST = request_with({"steps": steps_of("job 1"), "colour": "red"})
TEXT = json.dumps(REQUEST)


@pytest.fixture
def run(capsys):
    def command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["vroom", *map(str, arguments)])
        return stop.value.code, *capsys.readouterr()

    return command


def test_a_client_pipes_a_request_in_and_reads_the_answer():
    flags = ["-r", "osrm", "-t", "4", "-x", "5", "-l", "30.5", "-f"]
    done = subprocess.run(
        [sys.executable, "-m", "permqio", "vroom", *flags], input=TEXT, capture_output=True, text=True
    )
    assert (done.returncode, faults(REQUEST, json.loads(done.stdout))) == (0, [])
    assert "Warning: vehicles[0].colour is not known" in done.stderr


def test_a_file_comes_before_the_argument_and_that_before_standard_input(run, tmp_path, monkeypatch):
    texts = [json.dumps(request_with({}, {"id": number})) for number in range(3)]
    (tmp_path / "in.json").write_text(texts[0])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(texts[2].encode())))
    for number, arguments in enumerate([["-i", tmp_path / "in.json", texts[1]], [texts[1]], []]):
        assert json.loads(run("-c", *arguments)[1])["unassigned"][0]["id"] == number


@pytest.mark.parametrize(("text", "code"), [(TEXT, 0), ("{}", 2)])
def test_the_output_file_gets_the_answer_or_the_error(run, tmp_path, text, code):
    assert run("-c", "-o", tmp_path / "out.json", text)[:2] == (code, "")
    assert json.loads((tmp_path / "out.json").read_text())["code"] == code


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["{}"], "needs the key 'vehicles'"),
        (["-i", "nowhere.json"], "Cannot read nowhere.json"),
        (["-o", "nowhere/out.json", TEXT], "Cannot write nowhere/out.json"),
        (["-x", "deep", TEXT], "--explore"),
        (["-t", "0", TEXT], "threads"),
        (["-r", "bing", TEXT], "unknown router 'bing'"),
        (["-p", "car:http", TEXT], "'http' is no port"),
        (["--colour", TEXT], "--colour"),
        ([json.dumps(request_with({"profile": "bike", "start": [6, 50]}, {"location": [6, 51]}))], "--host bike:HOST"),
    ],
)
def test_a_failure_is_an_answer_and_a_line(run, arguments, cause):
    status, out, err = run(*arguments)
    answer = json.loads(out)
    assert (status, answer["code"]) == (2, 2)
    assert cause in answer["error"]
    assert err.splitlines()[-1] == f"[Error] {answer['error']}"


def test_the_flags_reach_the_settings_and_the_code_is_the_status(run, monkeypatch):
    seen = []
    monkeypatch.setattr(vroom, "answer_request", lambda _, settings, cancel: seen.append(settings) or {"code": 3})
    flags = "-g -a car:one -a bike:two/path,foot:three -p 5001 --port bike:5002 -x2 --seed 7 -l 1e6"
    assert run(*flags.split(), TEXT)[0] == 3
    (settings,) = seen
    assert settings.hosts == {"car": "one", "bike": "two/path", "foot": "three"}
    assert settings.ports == {"car": 5001, "bike": 5002}
    assert (settings.geometry, settings.explore, settings.seed, settings.threads) == (True, 2, 7, 4)
    assert 0 < settings.limit < 1e6


def test_version_and_help(run):
    assert run("-v")[1].startswith("vroom 1.15.0 (permqio ")
    assert "--choose-eta" in run("-h")[1]
