"""A search as its caller sees it: in kWh, km, hours or money, and with one fraction done for all the searches."""

import dataclasses
from collections.abc import Callable

from permqio.arrays import Ints
from permqio.result import Improvement, Progress, Result
from permqio.solving import Options

Scale = float | Callable[[Ints], float]
"""A problem's cost for one of the caller's units. If more is priced in it, the caller's figure for a permutation."""


class UsersView:
    """Stands between a search and the caller's `target`, `callback` and `progress`."""

    def __init__(self, options: Options, scale: Scale, words: str, begins: float, share: float) -> None:
        self._options, self._scale = options, scale
        self._words, self._begins, self._share = words, begins, share
        self._figures: dict[float, float] = {}  # The caller's for the best cost so far.
        self._held_back: Progress | None = None
        self._has_met_target = False

    def options(self) -> Options:
        options = self._options.copy()
        target, is_watched = options.get("target"), callable(options.get("progress"))
        if is_watched:
            options["progress"] = self._progressed
        if callable(options.get("callback")):
            options["callback"] = self._improved
        if not callable(self._scale):
            options["target"] = None if target is None else target * self._scale
        elif target is not None or is_watched:
            options["target"], options["callback"] = None, self._improved
        return options

    def result(self, result: Result) -> Result:
        is_on_target = self._has_met_target and result.stop_reason == "callback"
        return dataclasses.replace(result, stop_reason="target") if is_on_target else result

    def _improved(self, best: Improvement) -> object:
        target, callback = self._options.get("target"), self._options.get("callback")
        if callable(self._scale):
            figure = self._scale(best.permutation)
            self._figures, self._has_met_target = {best.cost: figure}, target is not None and figure <= target
            if self._held_back is not None:
                self._progressed(self._held_back)
        else:
            figure = best.cost / self._scale
        answer = None if callback is None else callback(best._replace(cost=figure))
        return self._has_met_target or answer

    def _progressed(self, progress: Progress) -> None:
        show_progress, cost = self._options.get("progress"), progress.cost
        assert callable(show_progress)
        assert cost is not None
        figure = self._figures.get(cost) if callable(self._scale) else cost / self._scale
        # A new best is told to `progress` first, and only then to the callback, which has its permutation.
        self._held_back = progress if figure is None else None
        if figure is not None:
            fraction = None if progress.fraction is None else self._begins + self._share * progress.fraction
            show_progress(dataclasses.replace(progress, stage=self._words, fraction=fraction, cost=figure))
