"""The public instances and their best known values, as the manifest lists them."""

import argparse
import hashlib
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks import readers
from benchmarks.referee import Model
from benchmarks.tables import note

MANIFEST = Path(__file__).with_name("manifest.toml")
READERS = {
    "latency": readers.latency,
    "tsp": readers.tour,
    "atsp": readers.tour,
    "qap": readers.assignment,
    "lop": readers.ordering,
    "flowshop": readers.flow_line,
    "jobshop": readers.shop,
}


@dataclass(frozen=True)
class Instance:
    """`block` is its place, from 1, in a file of several."""

    family: str
    name: str
    path: Path
    size: int
    best_known: float
    source: str
    proven: bool = False
    block: int | None = None

    def problem(self) -> Any:
        """The instance as permqio reads it."""
        import permqio

        which = {"instance": self.block} if self.block else {}
        return permqio.read(self.path, problem="tsp" if self.family == "atsp" else self.family, **which)

    def model(self) -> Model:
        """The instance as the referee reads it."""
        read = READERS[self.family]
        return read(self.path, self.block) if self.block else read(self.path)

    def solve(self, **options: Any) -> tuple[float, Any]:
        """Run permqio, which may stop at the best known value. Returns the refereed gap in per cent, and the result."""
        import permqio

        model, maximised = self.model(), self.family == "lop"
        target = model.weight_below(self.best_known) if maximised else self.best_known
        result = permqio.solve(self.problem(), target=target, **options)
        value = model.judge(result.permutation, claimed=result.score if maximised else result.cost)
        shortfall = self.best_known - value if maximised else value - self.best_known
        return 100 * shortfall / self.best_known, result


def manifest() -> dict[str, dict[str, Any]]:
    """Each file's entry, by its path in an instances folder."""
    return tomllib.loads(MANIFEST.read_text(encoding="utf-8"))


def load(folder: Path) -> dict[tuple[str, str], Instance]:
    """All instances, by family and name."""
    return {
        (row["family"], row["name"]): Instance(path=folder / file, **row)
        for file, entry in manifest().items()
        for row in entry.get("instances", [])
    }


def is_intact(path: Path, sha256: str) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == sha256


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    """A command line that starts with the instances folder."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", metavar="INSTANCES", type=_folder, help="the folder that benchmarks.fetch filled")
    return parser


def _folder(text: str) -> Path:
    folder, advice = Path(text), f"Run: python -m benchmarks.fetch {text}"
    if not folder.is_dir():
        raise argparse.ArgumentTypeError(f"there is no folder {text}. {advice}")
    if faulty := [file for file, entry in manifest().items() if not is_intact(folder / file, entry["sha256"])]:
        note(f"{len(faulty)} of the manifest's files are missing or changed, such as {faulty[0]}. {advice}")
    return folder
