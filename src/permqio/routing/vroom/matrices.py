"""Reading a request's own matrices."""

import numpy as np

from permqio.routing.vroom.fields import Fields, refusal
from permqio.routing.vroom.request import DEFAULT_PROFILE, Location, Matrices


def read_matrices(top: Fields, places: list[Location], profiles: list[str]) -> dict[str, Matrices]:
    """Those of the profiles that are used, cut down to the places that are used."""
    given: dict[str, Matrices] = {}
    if "matrices" in top:
        top.remark("matrix", "is ignored beside matrices")
        by_profile = top.object("matrices")
        for name in by_profile:
            if isinstance(by_profile.raw(name), dict):
                given[name] = Matrices._make(map(by_profile.object(name).matrix, Matrices._fields))
            else:
                by_profile.remark(name, "is not an object, and is ignored")
    else:
        given[DEFAULT_PROFILE] = Matrices(top.matrix("matrix"))

    has_matrices = any(matrix is not None for matrices in given.values() for matrix in matrices)
    indices = [place.index_given for place in places if place.index_given is not None]
    if has_matrices != bool(indices):
        raise refusal(
            "", "has matrices, so each location needs an index" if has_matrices else "has indices, but no matrix"
        )
    has_distances = any(matrices.distances is not None for matrices in given.values())
    used = {name: given.get(name, Matrices()) for name in profiles}
    for name, matrices in used.items():
        if matrices.distances is not None and matrices.durations is None:
            raise refusal(f"matrices.{name}", "has distances, so it needs durations too")
        if has_distances and matrices.distances is None:
            raise refusal(f"matrices.{name}", "needs distances, as another profile has them")
        for key, matrix in matrices._asdict().items():
            if matrix is not None and max(indices) >= len(matrix):
                raise refusal(f"matrices.{name}.{key}", f"has {len(matrix)} rows, too few for the index {max(indices)}")
    cells = np.ix_(indices, indices)
    return {name: Matrices._make(None if m is None else m[cells] for m in matrices) for name, matrices in used.items()}
