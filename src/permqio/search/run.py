"""One run of a method, round by round, from its first evaluation to the reason that it stops."""

import logging
import math
from contextlib import suppress

import numpy as np

from permqio.arrays import Array
from permqio.kernel.capabilities import details_of, releases_gil
from permqio.kernel.problem import Problem, cost_of_order
from permqio.kernel.trace import as_keys
from permqio.result import Progress, Result
from permqio.search import resuming
from permqio.search.budget import Budget
from permqio.search.calibration import Calibration
from permqio.search.checkpoint import Checkpoint
from permqio.search.context import Search
from permqio.search.method import Method
from permqio.search.operator_selection import OperatorSelection
from permqio.search.progress import ShowProgress, showing_progress
from permqio.search.proof import Proof
from permqio.search.records import Records
from permqio.search.resuming import Position
from permqio.search.settings import Choices, Settings
from permqio.search.start import Start
from permqio.workers.backend import open_backend
from permqio.workers.kernel_runner import Job
from permqio.workers.stopping import Stopped, StopToken, call_interruptibly, catching_interrupts

log = logging.getLogger("permqio")

PREPARING_SHARE = 1 / 3
"""The most of a time limit that a large problem's tables count for, so that some search is always left."""
FIRST_HORIZON_SWEEPS = 200
"""With no limit on time or evaluations, the method starts over with twice the evaluations each time. At first it has
this many for each pair of elements, or the patience if that is less, which would otherwise run out while it is hot."""


def run(
    problem: Problem, method: Method, settings: Settings, choices: Choices, start: Start, saved: Checkpoint | None
) -> Result:
    """Start the workers, and search until a limit is reached."""
    # Where `auto` may or may not use crossover, one kernel serves both ways, so that no second one is ever waited for.
    uses_crossover = method.uses_crossover or problem.breeding(choices.step).worthwhile < math.inf
    job = Job(problem, choices.step, settings.count_unique, uses_crossover, method.swarms, method.guided)
    stop_token, limits = StopToken(settings.cancel), choices.limits(settings.limits)
    if start.interrupted:
        stop_token.interrupt()
        saved = None  # An unbroken run would have had another start.
    random = np.random.default_rng(choices.seed)
    records = Records(problem.order_encoding.random_orders(random, 1)[0] if start.order is None else start.order)
    operators = OperatorSelection.even(problem.tuning(choices.step).kinds)
    proof = Proof(problem)
    with (
        stop_token,
        catching_interrupts(stop_token.interrupt),
        open_backend(job, stop_token, settings.workers, settings.executor) as backend,
    ):
        try:
            preparing = (
                call_interruptibly(method.warm_up, problem, backend) if problem.order_encoding.log_states else 0.0
            )
            if problem.order_encoding.log_states and not method.exhaustive:
                preparing += call_interruptibly(proof.find_bound)
            start.spent.seconds += min(preparing, PREPARING_SHARE * (limits.time_limit or math.inf))
        except KeyboardInterrupt:  # The run still answers, with its first order or the checkpoint's best.
            stop_token.interrupt()
        budget = Budget(limits, backend.slots)
        budget.resume(start.spent)
        search = Search(job, budget, stop_token, backend, random, records, operators, start.order)
        with showing_progress(settings.progress) as show_progress:
            return Run(search, method, choices, saved, settings, proof, start.cost, show_progress).complete()


class Run:
    """Calibrates, then has the method take rounds until a limit is reached."""

    def __init__(
        self,
        search: Search,
        method: Method,
        choices: Choices,
        checkpoint: Checkpoint | None,
        settings: Settings,
        proof: Proof,
        first_cost: float | None,
        show_progress: ShowProgress,
    ) -> None:
        self.search, self.method, self.choices, self.checkpoint = search, method, choices, checkpoint
        self._callback, self._mapper = settings.callback, settings.mapper
        self._proof, self._show_progress = proof, show_progress
        self._reported = math.inf
        self._called_off = False
        self._whole = True  # Whether the position and the search agree, so that they can be saved.
        self.position = (
            resuming.restore(checkpoint, search, method) if checkpoint and checkpoint.found else self._begin(first_cost)
        )
        self._mark()

    def complete(self) -> Result:
        search = self.search
        search.on_pause = self._pause
        try:
            self._publish()
            while self._stop_reason() is None:
                self._round()
                self._save_if_due()
                self._publish()
        except Stopped:
            self._whole = True
        except KeyboardInterrupt:
            search.stop_token.interrupt()
        finally:
            self._save_and_settle()
            search.on_pause = lambda: None  # A cycle would keep the workspaces alive.
        reason = self._stop_reason() or "time_limit"  # A worker's clock may run a little ahead of ours.
        with suppress(KeyboardInterrupt):
            self._publish()
        return self._result(reason)

    def _begin(self, cost: float | None) -> Position:
        """Evaluate one order here and now, so that there is an answer whatever the limits."""
        search, problem, order = self.search, self.search.problem, self.search.records.order
        if cost is None:
            cost = cost_of_order(problem, order)
            search.budget.charge(1, 0.0)
        self._proof.vet(problem.order_encoding.to_permutation(order))
        search.records.note(order, cost, search.budget.spent)
        if search.job.count_unique:
            search.records.seen.update(as_keys(order[None]) if len(order) else [b""])
        patience = search.budget.limits.patience or math.inf
        search.budget.begin_stage(min(FIRST_HORIZON_SWEEPS * problem.order_encoding.width**2, patience))
        return Position(Calibration.begin(search, self.method.pilots, self.method.needs_calibration))

    def _round(self) -> None:
        search, budget, position = self.search, self.search.budget, self.position
        self._whole = False
        if not position.calibration.done:
            position.calibration.round(search)
        elif position.state is None:
            position.state = self.method.start(search, position.calibration)
            self._warn_of_idle_workers()
        elif budget.open_ended and budget.progress >= 1 and not self.method.ends_by_itself:
            budget.begin_stage(2 * budget.spent.horizon)
            position.state = self.method.start(search, position.calibration)
        else:
            self.method.round(search, position.state)
        self._mark()

    def _warn_of_idle_workers(self) -> None:
        """A Python cost has several workers only if they were asked for, and then it is probably slow."""
        walkers, slots = self.method.walker_count(self.position.state), self.search.budget.slots
        if walkers is not None and walkers < slots and not releases_gil(self.search.problem):
            advice = f"Give a time_limit alone, or method={type(self.method).__name__}(population={slots})"
            log.warning("Only %d of the %d workers have a walker to move. %s.", walkers, slots, advice)

    def _mark(self) -> None:
        self.position.random, self.position.starved = dict(self.search.random.bit_generator.state), self.search.starved
        self._whole = True

    def _pause(self) -> None:
        """A slow cost's round can take hours. Meanwhile save it, show what it has found, and see if that is enough."""
        search, batch, records = self.search, self.search.unfinished, self.search.records
        assert batch is not None
        self._save_if_due()
        row = batch.tickets["best"].argmin()
        evaluations = search.budget.spent.evaluations + batch.spent
        cost = min(float(batch.tickets["best"][row]), records.cost)
        self._tell_progress(cost, evaluations)
        if cost < records.cost:
            self._call_back(batch.bests[row], cost, evaluations)
        # Pauses go by the clock, which must not decide where an evaluation budget ends.
        if self._called_off or (self._meets_target(cost) and search.budget.limits.max_evaluations is None):
            raise Stopped

    def _publish(self) -> None:
        records = self.search.records
        self._tell_progress(records.cost, self.search.budget.spent.evaluations)
        self._call_back(records.order, records.cost, records.found_at)

    def _tell_progress(self, cost: float, evaluations: int) -> None:
        budget = self.search.budget
        fraction = None if budget.open_ended else min(budget.progress, 1.0)
        self._show_progress(Progress("Searching", fraction, self._mapper.cost(cost), evaluations))

    def _call_back(self, order: Array, cost: float, evaluations: int) -> None:
        if self._callback is not None and cost < self._reported and not self._called_off:
            self._reported = cost
            permutation, seconds = self.search.encoding.to_permutation(order), self.search.budget.seconds
            answer = call_interruptibly(
                self._callback, self._mapper.improvement(permutation, cost, evaluations, seconds)
            )
            self._called_off = answer is True or answer is np.True_  # A callback that writes a line returns its length.

    def _meets_target(self, cost: float) -> bool:
        target = self.search.budget.limits.target
        return target is not None and cost <= target

    @property
    def _finished(self) -> bool:
        only_one_order = self.search.encoding.log_states == 0
        return only_one_order or (self.position.state is not None and self.method.finished(self.position.state))

    def _stop_reason(self) -> str | None:
        search, budget, records = self.search, self.search.budget, self.search.records
        reasons = {
            "interrupted": search.stop_token.interrupted,
            "callback": self._called_off,
            "finished": self._finished or self._proof.reaches_bound(records.cost),
            "target": self._meets_target(records.cost),
            "max_evaluations": budget.evaluations_left <= 0 or search.starved,
            "time_limit": budget.seconds_left <= 0,
            "patience": budget.spent.evaluations - records.found_at >= (budget.limits.patience or math.inf),
        }
        return next((reason for reason, holds in reasons.items() if holds), None)

    def _save_and_settle(self) -> None:
        """A round that was cut short still counts towards the result, but it may only enter a checkpoint once."""
        search, budget = self.search, self.search.budget
        # A method changes its state only after its walkers are back. Any other break, by an exception, may be anywhere.
        can_save = self._whole or search.unfinished is not None
        # To resume as if unbroken, go on from within the round if that is possible, or else from its start.
        as_if_unbroken = search.pausable or (budget.limits.max_evaluations is not None and budget.seconds_left > 0)
        if can_save and as_if_unbroken:
            self._save()
        if search.unfinished is not None:
            search.settle(search.unfinished)
            search.unfinished = None
        if can_save and not as_if_unbroken:
            self._save()

    def _save_if_due(self) -> None:
        if self.checkpoint and self.checkpoint.due:
            self._save()

    def _save(self) -> None:
        if self.checkpoint:
            resuming.save(self.checkpoint, self.search, self.choices, self.position)

    def _result(self, reason: str) -> Result:
        search, records, state = self.search, self.search.records, self.position.state
        permutation = search.encoding.to_permutation(records.order)
        cost = search.problem.cost(permutation) if search.problem.slow_cost else records.cost
        exhausted = self._finished and (self.method.exhaustive or search.encoding.log_states == 0)
        self._proof.doubt(None if state is None else self.method.doubt(state))
        if reason != "interrupted":
            self._proof.vet(permutation)
        optimal, bound = self._proof.verdict(cost, exhausted)
        history = records.history.columns("seconds", "evaluations", "cost")
        history["cost"] = self._mapper.cost(history["cost"])
        return Result(
            permutation=permutation,
            order=self._mapper.names.order(permutation),
            cost=self._mapper.cost(cost),
            optimal=optimal,
            bound=self._mapper.cost(bound),
            stop_reason=reason,
            evaluations=search.budget.spent.evaluations,
            unique_evaluations=len(records.seen) if search.job.count_unique else None,
            seconds=search.budget.seconds,
            seed=self.choices.seed,
            method=self.method.name,
            step=search.job.step,
            history=np.rec.fromarrays(list(history.values()), names=list(history), formats="f8,i8,f8"),
            diagnostics={} if state is None else self.method.diagnostics(state),
            **details_of(search.problem, permutation),
        )
