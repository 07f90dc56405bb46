"""One run of a method, round by round: its first evaluation, its stop rules and its checkpoints."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from permqio.engine.batch import Batch
from permqio.engine.budget import Spending
from permqio.engine.checkpoint import Checkpoint
from permqio.engine.halt import call_interruptibly
from permqio.engine.mix import Mix
from permqio.engine.records import Records
from permqio.engine.search import Halted, Search
from permqio.engine.trace import as_keys
from permqio.methods.calibration import Calibration
from permqio.methods.method import Method
from permqio.result import Improvement, Result

Callback = Callable[[Improvement], object]

FIRST_HORIZON_SWEEPS = 200
"""With no limit on time or evaluations, the method starts over with twice the steps each time: at first, this many."""


@dataclass
class Course:
    """What a checkpoint needs besides the search's and the method's own state."""

    seed: int
    method: str
    step: str
    random: dict[str, Any]  # The generator's state when the round began.


class Run:
    """Calibrates, then has the method take rounds until a limit is reached."""

    def __init__(self, search: Search, method: Method, seed: int, checkpoint: Checkpoint | None) -> None:
        self.search = search
        self.method = method
        self.checkpoint = checkpoint
        self.course = Course(seed, method.name, search.job.step, {})
        self.calibration: Calibration | None = None
        self.state: Any = None
        self.reported = math.inf
        search.on_pause = self._save_if_due

    def complete(self, callback: Callback | None, show_progress: Callable[[], None]) -> Result:
        try:
            self._resume() if self.checkpoint and "course" in self.checkpoint else self._begin()
            while (reason := self._stop_reason(callback)) is None:
                self._round()
                self._save_if_due()
                show_progress()
        except (Halted, KeyboardInterrupt) as stop:
            interrupted = isinstance(stop, KeyboardInterrupt) or self.search.halt.interrupted
            reason = "interrupted" if interrupted else "time_limit"
        finally:
            self._save_and_settle()
        self._report(callback)
        return self._result(reason)

    def _begin(self) -> None:
        """Evaluate one order here and now, so that there is an answer whatever the limits."""
        search, problem = self.search, self.search.problem
        order = search.records.order
        cost = call_interruptibly(problem.cost, problem.to_permutation(order))
        search.budget.charge(1, 0.0)
        search.records.note(order, cost, search.budget.spent)
        if search.job.count_unique:
            search.records.seen.update(as_keys(order[None]) if len(order) else [b""])
        search.budget.begin_stage(FIRST_HORIZON_SWEEPS * problem.width**2)
        self.calibration = Calibration.begin(search, self.method.population, self.method.needs_calibration)
        self._mark()

    def _round(self) -> None:
        search, calibration = self.search, self.calibration
        assert calibration is not None
        if not calibration.done:
            calibration.round(search)
        elif self.state is None or (
            search.budget.open_ended and search.budget.progress >= 1 and not self.method.ends_by_itself
        ):
            if self.state is not None:
                search.budget.begin_stage(2 * search.budget.spent.horizon)
            self.state = self.method.start(search, calibration)
        else:
            self.method.round(search, self.state)
        self._mark()

    def _mark(self) -> None:
        self.course.random = dict(self.search.random.bit_generator.state)

    @property
    def _finished(self) -> bool:
        only_one_order = self.search.problem.log_states == 0
        return only_one_order or (self.state is not None and self.method.finished(self.state))

    def _stop_reason(self, callback: Callback | None) -> str | None:
        search = self.search
        limits, records = search.budget.limits, search.records
        reasons = {
            "callback": self._report(callback),
            "finished": self._finished,
            "target": limits.target is not None and records.cost <= limits.target,
            "interrupted": search.halt.interrupted,
            "max_evaluations": search.budget.evaluations_left <= 0 or search.starved,
            "time_limit": search.budget.seconds_left <= 0,
            "patience": search.budget.spent.evaluations - records.found_at >= (limits.patience or math.inf),
        }
        return next((reason for reason, holds in reasons.items() if holds), None)

    def _report(self, callback: Callback | None) -> bool:
        """Show the callback a new best, and return whether it asks to stop."""
        records = self.search.records
        if callback is None or not records.cost < self.reported:
            return False
        self.reported = records.cost
        permutation = self.search.problem.to_permutation(records.order)
        return bool(callback(Improvement(permutation, records.cost, records.found_at, self.search.budget.seconds)))

    def _save_and_settle(self) -> None:
        """A round that was cut short still counts towards the result, but it may only enter a checkpoint once."""
        search = self.search
        # An evaluation budget must resume as if unbroken: from within the round if it can, or else from its start.
        exact = search.budget.limits.max_evaluations is not None and search.budget.seconds_left > 0
        if exact or search.pausable:
            self._save()
        if search.unfinished is not None:
            search.settle(search.unfinished)
            search.unfinished = None
        if not (exact or search.pausable):
            self._save()

    def _save_if_due(self) -> None:
        if self.checkpoint and self.checkpoint.due:
            self._save()

    def _save(self) -> None:
        search = self.search
        if self.checkpoint and self.course.random:
            search.budget.charge(0, 0.0)
            self.checkpoint.save(
                course=self.course,
                spent=search.budget.spent,
                records=search.records,
                mix=search.mix,
                unfinished=search.unfinished if search.pausable else None,
                calibration=self.calibration,
                state=self.state,
            )

    def _resume(self) -> None:
        search, saved = self.search, self.checkpoint
        assert saved is not None
        records = saved.get("records", Records)
        if not _has_cost(search, records):
            raise saved.refusal("belongs to another cost function: its best order now has a different cost")
        search.records, search.mix = records, saved.get("mix", Mix)
        search.unfinished = saved.get("unfinished", Batch) if "unfinished" in saved else None
        search.budget.resume(saved.get("spent", Spending))
        self.calibration = saved.get("calibration", Calibration)
        self.state = saved.get("state", self.method.State) if "state" in saved else None
        self.course = saved.get("course", Course)
        search.random.bit_generator.state = self.course.random

    def _result(self, reason: str) -> Result:
        search, records = self.search, self.search.records
        permutation = search.problem.to_permutation(records.order)
        proved = self._finished and (self.method.name == "exact" or search.problem.log_states == 0)
        history = records.history.columns("seconds", "evaluations", "cost")
        return Result(
            permutation=permutation,
            cost=records.cost,
            optimal=proved and records.cost < math.inf,
            stop_reason=reason,
            evaluations=search.budget.spent.evaluations,
            unique_evaluations=len(records.seen) if search.job.count_unique else None,
            seconds=search.budget.seconds,
            seed=self.course.seed,
            method=self.method.name,
            step=search.job.step,
            history=np.rec.fromarrays(list(history.values()), names=list(history), formats="f8,i8,f8"),
            diagnostics={} if self.state is None else self.method.diagnostics(self.state),
            **search.problem.details(permutation),
        )


def _has_cost(search: Search, records: Records) -> bool:
    """A function has no fingerprint but its answers. One that contradicts itself is noisy, and has to be trusted."""
    problem = search.problem
    if not problem.black_box:
        return True
    permutation = problem.to_permutation(records.order)
    cost = call_interruptibly(problem.cost, permutation)
    return math.isclose(cost, records.cost, rel_tol=1e-12) or cost != call_interruptibly(problem.cost, permutation)
