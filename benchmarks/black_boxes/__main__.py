"""`permqio.minimize` with no settings, against a plain annealer that is tuned for each cost, at equal evaluations.

python -m benchmarks.black_boxes
"""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

import permqio
from benchmarks.black_boxes.cases import HELD_OUT, SEEN, Case
from benchmarks.black_boxes.costs import Box
from benchmarks.black_boxes.plain import Plain, tune
from benchmarks.tables import OUTPUT, machine, note, publish, table

INSTANCES, RUNS, TUNING_INSTANCES = 10, 2, 8
LONG_RUN = 5
"""The annealer also has one run with this many times the evaluations, to find each instance's best."""
SECONDS, TIMED_INSTANCES = 0.1, 3
FIRST_SEED = 1000
"""With the seed of its instance, a run would start at the planted answer."""
COLUMNS = ("`auto`", "`pa`", f"`auto`, {SECONDS} s", f"`pa`, {SECONDS} s")


class Outcome(NamedTuple):
    case: Case
    size: int
    plain: Plain
    costs: tuple[float, float]  # The annealer's mean, and ours.
    shares: list[float]  # For each of COLUMNS, its mean gap as a share of the annealer's.
    solved: list[int] | None  # By the annealer, `auto` and `pa`, where an answer was planted.


def ours(box: Box, method: str, seed: int, **limit: Any) -> float:
    result = permqio.minimize(box.cost, box.size, args=box.args, method=method, seed=seed, workers=1, **limit)
    return box.judge(result.permutation)


def measure(case: Case) -> Outcome:
    note(case.name)
    plain = tune([case.instance(INSTANCES + seed) for seed in range(TUNING_INSTANCES)], case.evaluations)
    boxes = [case.instance(seed) for seed in range(INSTANCES)]
    runs = list(enumerate((box for box in boxes for _ in range(RUNS)), FIRST_SEED))
    found = [[box.judge(plain.run(box, case.evaluations, seed)) for seed, box in runs]]
    found += [[ours(box, way, seed, max_evaluations=case.evaluations) for seed, box in runs] for way in ("auto", "pa")]
    costs = np.reshape(found, (len(found), INSTANCES, RUNS))
    timed = np.array(
        [[ours(box, way, FIRST_SEED, time_limit=SECONDS) for box in boxes[:TIMED_INSTANCES]] for way in ("auto", "pa")]
    )

    best = np.minimum(
        costs.min(axis=(0, 2)), [box.judge(plain.run(box, LONG_RUN * case.evaluations, 0)) for box in boxes]
    )
    best[:TIMED_INSTANCES] = np.minimum(best[:TIMED_INSTANCES], timed.min(axis=0))
    usual, *gaps = itertools.chain(
        (costs - best[:, None]).mean(axis=(1, 2)), (timed - best[:TIMED_INSTANCES]).mean(axis=1)
    )
    solved = None
    if boxes[0].solved_at is not None:
        solved = [sum(cost <= box.solved_at + 1e-6 for cost, (_, box) in zip(row, runs, strict=True)) for row in found]
    return Outcome(
        case, boxes[0].size, plain, (costs[0].mean(), costs[1].mean()), [gap / usual for gap in gaps], solved
    )


def report(outcomes: Sequence[Outcome]) -> str:
    header = ["Cost", "Size", "Evaluations", "The annealer's settings", "Its mean cost", "Ours", *COLUMNS]
    rows = [
        [
            case.name,
            size,
            f"{case.evaluations:,}",
            plain,
            *(f"{cost:.5g}" for cost in costs),
            *map("{:.2f}".format, shares),
        ]
        for case, size, plain, costs, shares, _ in outcomes
    ]
    means = np.mean([outcome.shares for outcome in outcomes], axis=0)
    return table(header, [*rows, ["**Mean**", *[""] * 5, *(f"**{mean:.2f}**" for mean in means)]])


def main() -> None:
    seen, held_out = ([measure(case) for case in cases] for cases in (SEEN, HELD_OUT))
    ciphers = [[outcome.case.name, *outcome.solved] for outcome in seen if outcome.solved]
    publish(
        OUTPUT / "black_boxes.md",
        f"Each cost has {RUNS} runs on each of {INSTANCES} instances, and the annealer is tuned on {TUNING_INSTANCES} "
        "others. The last four columns are the mean gap to the best cost of any run, as a share of the annealer's gap. "
        f"The last two have a time limit in place of the evaluations, on {TIMED_INSTANCES} instances and one thread. "
        f"All costs are `njit` functions. {machine()}.",
        "Costs that permqio's settings were chosen on:",
        report(seen),
        "Costs that were held out:",
        report(held_out),
        table([f"Solved, of {INSTANCES * RUNS}", "The annealer", "`auto`", "`pa`"], ciphers),
    )


if __name__ == "__main__":
    main()
