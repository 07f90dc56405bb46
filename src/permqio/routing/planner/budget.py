"""Sharing one set of search options among a plan's searches: two a group, for distance and then for the objective."""

import dataclasses
import math
from pathlib import Path
from typing import NamedTuple

from permqio import checks
from permqio.diagnostics import setting
from permqio.errors import InputError, OutputError
from permqio.methods.choosing import default_time_limit
from permqio.result import Improvement, Progress, Result
from permqio.routing.model.codes import Objective
from permqio.routing.planner.formulation import Formulation
from permqio.solving import Options

# The shortest plan must get enough that a saving over it is real. It is much the easier of the two searches.
_SHORTEST_SHARE = 0.3
_NOT_FOR_A_BASELINE = ("method", "step", "target", "callback")  # It always gets the solver's best effort.
_REFUSED = {
    "initial": "Give the plan in the list of stops instead, and it is never worsened",
    "fixed": f"Name a stop to come last with {setting('end')}",
    "before": "To put one stop before another, make them a pair",
}


class Stage(NamedTuple):
    """One search. `share` is its part of the group's budget, and `begins` the part of those before it."""

    objective: Objective
    is_baseline: bool
    begins: float
    share: float


def stages(objective: Objective) -> list[Stage]:
    if objective == Objective.DISTANCE:
        return [Stage(objective, False, 0, 1)]
    baseline = Stage(Objective.DISTANCE, True, 0, _SHORTEST_SHARE)
    return [baseline, Stage(objective, False, _SHORTEST_SHARE, 1 - _SHORTEST_SHARE)]


class SharedBudget:
    """Limits on time and evaluations hold for each group. One seed serves all searches, so it can be given again."""

    def __init__(self, options: Options, groups: int) -> None:
        for name, advice in _REFUSED.items():
            if options.get(name) is not None:
                raise InputError(f"A plan takes no {name!r}. {advice}.")
        if unknown := options.keys() - Options.__optional_keys__:
            raise TypeError(f"plan_routes() got an unexpected keyword argument {min(unknown)!r}")
        # Checked before they are shared out, so that a message shows the value that was given.
        if (time_limit := options.get("time_limit")) is not None:
            checks.number("time_limit", time_limit, above=0)
        if (evaluations := options.get("max_evaluations")) is not None:
            checks.whole("max_evaluations", evaluations, 2)
        if (target := options.get("target")) is not None:
            checks.number("target", target)
        self._options, self._groups = options, groups
        self._drawn_seed: int | None = None
        self._folder = None if (checkpoint := options.get("checkpoint")) is None else Path(checkpoint)
        if self._folder is not None:
            try:
                self._folder.mkdir(exist_ok=True)
            except OSError as error:
                raise OutputError(
                    f"Cannot make the folder {self._folder}, for the checkpoint of each search: {error.strerror}."
                ) from error

    def options(self, group: int, stage: Stage, formulation: Formulation) -> Options:
        """The shares are fixed, and not what the first search left over, so that a resumed run has the same ones."""
        options = self._options.copy()
        for name in _NOT_FOR_A_BASELINE if stage.is_baseline else ():
            options.pop(name, None)  # type: ignore[misc]
        time_limit, evaluations = options.get("time_limit"), options.get("max_evaluations")
        if time_limit is None and evaluations is None and options.get("patience") is None:
            is_exact = options.get("method") == "exact" and formulation.serves_all
            time_limit = None if is_exact else default_time_limit(formulation.effort)
        if time_limit is not None:
            options["time_limit"] = time_limit * stage.share
        if evaluations is not None:
            options["max_evaluations"] = max(1, math.floor(evaluations * stage.share))

        name = formulation.checkpoint_names[0 if stage.is_baseline else 1].format(group + 1)
        checkpoint = options["checkpoint"] = None if self._folder is None else self._folder / f"{name}.npz"
        if options.get("seed") is None and not (checkpoint and checkpoint.exists()):
            options["seed"] = self._drawn_seed
        return self._in_users_units(options, group, stage, formulation.unit(stage.objective))

    def note(self, result: Result) -> None:
        self._drawn_seed = result.seed

    def _in_users_units(self, options: Options, group: int, stage: Stage, unit: float) -> Options:
        """The caller deals in kWh, km, hours or money, and sees one fraction for all the searches."""
        target, callback, show_progress = options.get("target"), options.get("callback"), options.get("progress")

        def improved(best: Improvement) -> object:
            assert callback is not None
            return callback(best._replace(cost=best.cost / unit))

        def progressed(progress: Progress) -> None:
            assert callable(show_progress)
            assert progress.cost is not None
            done = progress.fraction
            fraction = None if done is None else (group + stage.begins + stage.share * done) / self._groups
            words = f"Searching for least {stage.objective}"
            show_progress(dataclasses.replace(progress, stage=words, fraction=fraction, cost=progress.cost / unit))

        if target is not None:
            options["target"] = target * unit
        if callable(callback):
            options["callback"] = improved
        if callable(show_progress):
            options["progress"] = progressed
        return options
