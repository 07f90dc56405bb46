"""Survivor selection that keeps a population diverse."""

from permqio.arrays import Array


def select_diverse(features: Array, reach: int, spacing: float, nearest: Array, chosen: Array) -> None:
    """Fill `chosen` with the first rows that keep `spacing` from all chosen before, or else with the farthest.

    Two rows are Σ min(|a − b|, reach) apart. `nearest` starts at infinity, and ends with each row's least distance.
    """
    for k in range(len(chosen)):
        pick = 0
        for row in range(len(features)):
            if nearest[row] > nearest[pick]:
                pick = row
            if nearest[pick] > spacing:
                break
        chosen[k], theirs = pick, features[pick]
        for row in range(len(features)):
            distance, ours = 0, features[row]
            for i in range(len(ours)):
                distance += min(abs(ours[i] - theirs[i]), reach)
            nearest[row] = min(nearest[row], distance)
        nearest[pick] = -1
