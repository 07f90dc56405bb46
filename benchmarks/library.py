"""The public instances and their best known values, as listed in the best-known.csv of an instances folder."""

import argparse
import csv
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks import readers
from benchmarks.referee import Model

INDEX = "best-known.csv"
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
    """One row of the index. `block` is its place, from 1, in a file of several."""

    family: str
    name: str
    path: Path
    size: int
    best_known: float
    proven: bool
    block: int | None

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


def load(folder: Path) -> dict[tuple[str, str], Instance]:
    """All rows of the index, by family and name."""
    with (folder / INDEX).open(newline="") as file:
        instances = [_instance(folder, row) for row in csv.DictReader(file)]
    return {(instance.family, instance.name): instance for instance in instances}


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    """A command line that starts with the instances folder."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", metavar="INSTANCES", type=_folder, help=f"the folder that holds {INDEX}")
    return parser


def _folder(text: str) -> Path:
    if not (Path(text) / INDEX).is_file():
        raise argparse.ArgumentTypeError(f"there is no {INDEX} in {text}")
    return Path(text)


def _instance(folder: Path, row: dict[str, str]) -> Instance:
    block = re.match(r"block (\d+) of", row["source"])
    return Instance(
        family=row["family"],
        name=row["instance"],
        path=folder / row["file"],
        size=math.prod(map(int, row["size"].split("x"))),
        best_known=float(row["best_known"]),
        proven=row["proven_optimal"] == "yes",
        block=int(block[1]) if block else None,
    )
