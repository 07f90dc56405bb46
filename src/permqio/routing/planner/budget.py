"""Sharing one set of search options among a plan's searches."""

import math
from pathlib import Path

from permqio import checks
from permqio.diagnostics import setting
from permqio.errors import InputError, OutputError
from permqio.methods.choosing import default_time_limit
from permqio.result import Result
from permqio.routing.planner.formulation import Formulation
from permqio.routing.planner.stages import Stage
from permqio.routing.planner.units import Scale, UsersView
from permqio.solving import Options

_NOT_FOR_A_BASELINE = ("method", "step", "target", "callback")  # It always gets the solver's best effort.
_REFUSED = {
    "initial": "Give the plan in the list of stops instead, and it is never worsened",
    "fixed": f"Name a stop to come last with {setting('end')}",
    "before": "To put one stop before another, make them a pair",
}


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
        for name in _NOT_FOR_A_BASELINE if stage.baseline else ():
            options.pop(name, None)  # type: ignore[misc]
        time_limit, evaluations = options.get("time_limit"), options.get("max_evaluations")
        if time_limit is None and evaluations is None and options.get("patience") is None:
            is_exact = options.get("method") == "exact" and formulation.serves_all
            time_limit = None if is_exact else default_time_limit(formulation.effort)
        if time_limit is not None:
            options["time_limit"] = time_limit * stage.share
        if evaluations is not None:
            options["max_evaluations"] = max(1, math.floor(evaluations * stage.share))

        options["checkpoint"] = self._checkpoint(group, stage)
        if options.get("seed") is None and not self.has_begun(group, stage):
            options["seed"] = self._drawn_seed
        return options

    def has_begun(self, group: int, stage: Stage) -> bool:
        """Whether an earlier run has left a checkpoint of this search."""
        return (checkpoint := self._checkpoint(group, stage)) is not None and checkpoint.exists()

    def view(self, group: int, stage: Stage, options: Options, scale: Scale) -> UsersView:
        words = f"Searching for least {stage.objective}" + ("" if stage.is_balanced else " without even shares")
        return UsersView(options, scale, words, (group + stage.begins) / self._groups, stage.share / self._groups)

    def note(self, result: Result) -> None:
        self._drawn_seed = result.seed

    def _checkpoint(self, group: int, stage: Stage) -> Path | None:
        return None if self._folder is None else self._folder / f"{stage.checkpoint.format(group + 1)}.npz"
