"""A refereed run, and the file that keeps one on each line."""

import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Run:
    """`log` holds what had been spent at an improvement, and its cost according to the referee."""

    race: str
    entrant: str
    group: str
    case: str
    seed: int | None
    budget: float
    threads: int = 1
    reference: float | None = None
    version: str = ""
    spent: float = 0
    log: list[tuple[float, float]] = field(default_factory=list)
    setting: str = ""
    served: int = 0  # only of a day, whose plan may leave stops out

    @property
    def key(self) -> tuple[object, ...]:
        return self.race, self.entrant, self.group, self.case, self.seed, self.budget

    def cost(self, spent: float = math.inf) -> float:
        """The best cost so far, which is infinite before the first answer."""
        return min((cost for when, cost in self.log if when <= spent), default=math.inf)


def load(path: Path) -> list[Run]:
    """Of a run that was made again, the last."""
    lines = path.read_text().splitlines() if path.exists() else []
    runs = [Run(**json.loads(line)) for line in lines]
    return list({run.key: run for run in runs}.values())


def append(path: Path, run: Run) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        file.write(json.dumps(asdict(run)) + "\n")
