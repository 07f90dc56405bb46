"""From the heights of the ground to those of the roads.

A sample is tens of metres wide and has the trees and the valley's side in it, so raw heights make a road far bumpier
than it is. The roads' heights h minimise, over the whole network at once,

    ∫ trust · (h − ground)² + SMOOTHING² · (dh/ds)² ds

Each junction so has one height. Where the ground is not trusted, as on a bridge, in a tunnel or over a void, the same
sum makes the road an even slope between its ends.
"""

import numpy as np

from permqio.arrays import Array, Floats
from permqio.routing.travel.maps.edges import Edges

_SMOOTHING_METRES = 60
_SHORTEST_PIECE = 0.1  # Metres. Some nodes of a map coincide.
_DEAD_END_TRUST = 1e4  # With a road on one side only, smoothing would level a slope's end.
_LEAST_TRUST = 1e-9  # Keeps the system solvable for roads without any height.


def road_heights(edges: Edges, ground: Floats, is_off_ground: Array) -> Floats:
    """By vertex. `ground` is NaN where it is not known, and `is_off_ground` is by edge."""
    from scipy.sparse import coo_array, diags_array
    from scipy.sparse.linalg import splu

    junction_count = len(edges.is_cut)
    labels = junction_count + np.arange(len(ground))
    labels[edges.entries(np.arange(edges.junctions.size))] = edges.junctions.ravel()
    _, firsts, unknowns = np.unique(labels, return_index=True, return_inverse=True)
    count, ground = len(firsts), ground[firsts]
    if np.isnan(ground).all():
        return np.zeros(len(labels))

    pieces = np.delete(np.arange(len(labels)), edges.starts[:-1])
    ends = np.concatenate((unknowns[pieces - 1], unknowns[pieces]))
    metres = np.tile(np.maximum(edges.metres[pieces], _SHORTEST_PIECE), 2)
    trust = np.bincount(ends, metres / 2 * np.tile(~is_off_ground[edges.owners[pieces]], 2), count).astype(float)
    trust[np.bincount(ends, minlength=count) == 1] *= _DEAD_END_TRUST
    trust[np.isnan(ground)] = 0
    trust += _LEAST_TRUST

    stiffness = _SMOOTHING_METRES**2 / metres
    links = coo_array((stiffness, (ends, np.roll(ends, len(pieces)))), shape=(count, count))
    system = (diags_array(trust + np.bincount(ends, stiffness, count)) - links).tocsc()
    mean = np.nanmean(ground)
    factors = splu(system, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    heights: Floats = mean + factors.solve(trust * np.nan_to_num(ground - mean))
    return heights[unknowns]
