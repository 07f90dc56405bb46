"""Running a program that speaks VROOM's JSON, in a process of its own and on one thread."""

import hashlib
import json
import os
import resource
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import ONE_THREAD


class Run(NamedTuple):
    """The times are CPU seconds, so that other work on the machine does not count."""

    answer: dict
    command_seconds: float
    solving_seconds: float


def saved_request(request: dict, folder: Path, name: str) -> Path:
    """Its file is named by its content too, so that no answer is kept for a request that has changed."""
    content = json.dumps(request, separators=(",", ":")).encode()
    path = folder / f"{name}-{hashlib.sha256(content).hexdigest()[:8]}.json"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return path


def run(command: Sequence[str], request: Path) -> Run:
    before = os.times().elapsed, _childrens_seconds()
    arguments = [*command, "-t", "1", "-i", str(request)]
    output = subprocess.run(arguments, stdout=subprocess.PIPE, check=True, env=os.environ | ONE_THREAD).stdout
    wall, cpu = os.times().elapsed - before[0], _childrens_seconds() - before[1]
    answer = json.loads(output)
    # An answer states its solving time by the clock on the wall.
    return Run(answer, cpu, answer["summary"]["computing_times"]["solving"] / 1000 * min(cpu / wall, 1))


def stored_run(command: Sequence[str], request: Path) -> Run:
    """Made once, and then read from beside the request."""
    path = request.with_suffix(".run.json")
    if not path.exists():
        path.write_text(json.dumps(run(command, request)._asdict()))
    return Run(**json.loads(path.read_text()))


def _childrens_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
