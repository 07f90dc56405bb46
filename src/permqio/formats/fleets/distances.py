"""The ways in which the libraries round a leg. A best known value holds for one of them only."""

import logging

import numpy as np

from permqio.arrays import Floats
from permqio.diagnostics import setting
from permqio.formats.problem_file import ROUNDINGS, ReadRequest

_log = logging.getLogger(__name__)

# Keeps a leg of 0.3, which is a little less in binary, from being truncated to 0.2.
_NUDGE = 1e-9


def straight_lines(points: Floats) -> Floats:
    from scipy.spatial.distance import cdist

    lengths: Floats = cdist(points, points)
    return lengths


def round_legs(legs: Floats, request: ReadRequest, usual: str, family: str) -> Floats:
    """Round in place as the request says, or else in the way that is `usual` for `family`."""
    rounding = request.rounding or usual
    if request.rounding is None:
        _log.info("Legs are %s, as is usual for %s (%s).", ROUNDINGS[rounding], family, setting("rounding", rounding))
    if rounding != "none":
        scale, offset = {"round": (1, 0.5), "dimacs": (10, _NUDGE), "exact": (1000, 0.5)}[rounding]
        legs *= scale
        legs += offset
        np.floor(legs, out=legs)
        legs /= scale
    return legs
