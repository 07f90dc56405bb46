"""What a checkpoint holds of a run, and how the run is rebuilt from it."""

import dataclasses
import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from permqio.arrays import Array
from permqio.errors import InputError
from permqio.kernel.batch import TICKET, Batch
from permqio.kernel.capabilities import BlackBox, trusts_prices
from permqio.kernel.problem import Problem
from permqio.search.budget import Spending
from permqio.search.calibration import Calibration
from permqio.search.checkpoint import Checkpoint
from permqio.search.context import Search
from permqio.search.method import Method
from permqio.search.operator_selection import OperatorSelection
from permqio.search.records import Records
from permqio.search.settings import Choices, Settings


@dataclass
class Position:
    """Where a run stood when its last whole round ended. A round that was cut short is taken again from here."""

    calibration: Calibration
    state: Any = None  # The method's, once it has started.
    random: dict[str, Any] = field(default_factory=dict)
    starved: bool = False


def open_checkpoint(path: Any, problem: Problem, settings: Settings, start: Array | None, is_hint: bool) -> Checkpoint:
    """The checkpoint for this problem and these settings. The workers are no part of them."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"checkpoint must be the path of a file, not {path!r}")
    initial = None if start is None else f"the order with the hash {hashlib.sha256(start.tobytes()).hexdigest()[:12]}"
    asked = {"method": _describe(settings.method), "step": settings.step, "count_unique": settings.count_unique}
    identity = {**asked, **({} if is_hint else {"initial": initial}), **dataclasses.asdict(settings.limits)}
    return Checkpoint(Path(path), fingerprint(problem), identity)


def fingerprint(problem: Problem) -> str:
    """What tells one problem from another: the name of its class, and its data. A class may be `saved_as` another."""
    digest = hashlib.sha256(vars(type(problem)).get("saved_as", type(problem).__name__).encode())
    for value in problem.defining_data():
        digest.update(np.ascontiguousarray(value).tobytes() if isinstance(value, np.ndarray) else repr(value).encode())
    return digest.hexdigest()


def _describe(method: str | Method) -> Any:
    """Defaults are left out, so that a setting can be added without disowning old checkpoints."""
    if isinstance(method, str):
        return method
    settings = [(field.name, getattr(method, field.name), field.default) for field in dataclasses.fields(method)]
    given = {name: value for name, value, default in settings if value != default}
    return {"name": method.name, **given} if given else method.name


def saved_choices(checkpoint: Checkpoint, seed: int | None) -> Choices | None:
    if not checkpoint.found:
        return None
    choices = checkpoint.get("choices", Choices)
    if seed not in (None, choices.seed):
        raise checkpoint.other_setting("seed", choices.seed, seed)
    return choices


def save(checkpoint: Checkpoint, search: Search, choices: Choices, position: Position) -> None:
    checkpoint.save(
        choices=choices,
        position=dataclasses.replace(position, state=None),
        state=position.state,
        spent=dataclasses.replace(search.budget.spent, seconds=search.budget.seconds),
        records=search.records,
        mix=search.operators,
        unfinished=search.unfinished if search.pausable else None,
    )


def restore(checkpoint: Checkpoint, search: Search, method: Method) -> Position:
    """Put `search` back as it was saved."""
    records = checkpoint.get("records", Records)
    problem = search.problem
    permutation = problem.order_encoding.to_permutation(records.order)
    if isinstance(problem, BlackBox) and not problem.could_cost(permutation, records.cost):
        raise checkpoint.refusal("belongs to another cost function: its best order now has a different cost")
    if not trusts_prices(problem):  # A later release may have corrected it.
        records.cost = problem.cost(permutation)
    position = checkpoint.get("position", Position)
    position.state = checkpoint.get("state", method.State) if "state" in checkpoint else None
    search.records, search.starved = records, position.starved
    search.random.bit_generator.state = position.random
    search.budget.resume(checkpoint.get("spent", Spending))
    # The kernel indexes by these two. After an upgrade they may not fit it, and the run can do without them.
    operators = checkpoint.get("mix", OperatorSelection)
    if operators.kinds == search.operators.kinds and operators.table.shape == search.operators.table.shape:
        search.operators = operators
        if "unfinished" in checkpoint and (batch := checkpoint.get("unfinished", Batch)).tickets.dtype == TICKET:
            search.unfinished = batch
    return position
