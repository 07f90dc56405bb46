"""Tables as users have them: DataFrames, graphs, and SciPy's sparse and condensed matrices.

Whoever passes one of those has imported its library, so none is imported here.
"""

import math
import sys
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from permqio import checks
from permqio.arrays import Floats
from permqio.errors import InputError
from permqio.tables.labels import match_labels

Labels = list[Any] | None


class Square(NamedTuple):
    values: Floats
    labels: Labels


def square(
    name: str, given: Any, owner: str, limit: int, *, legs: bool = False, diagonal: bool = True, absent: float = 0.0
) -> Square:
    """A checked matrix, which is refused before it is made if it has more than `limit` rows.

    What a graph leaves out is `absent`, and among `legs` that is `inf`, for a sparse matrix too. Without `diagonal`,
    anything may stand there.
    """
    size, labels = _rows(name, given), None
    checks.within_limit(f"{owner}, in rows of {name},", size, limit)
    if _is(given, "networkx", "Graph"):
        given, labels = _from_graph(name, given, legs or absent == np.inf), list(given)
    elif is_sparse(given):
        given = _from_sparse(name, given, legs)
    elif _is_condensed(given):
        from scipy.spatial.distance import squareform

        given = checks.handed_over(squareform(checks.table(name, given, (None,), forbidden=legs)))
    else:
        labels = square_labels(given)
        given = by_both_labels(name, given, None)
    return Square(checks.table(name, given, (size, size), forbidden=legs, diagonal=diagonal and not legs), labels)


def is_sparse(given: Any) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(given))


def is_packed(given: Any) -> bool:
    """Whether it is a square table that only `square` can lay out."""
    return _is(given, "networkx", "Graph") or is_sparse(given) or _is_condensed(given)


def pairs(name: str, given: Any) -> Any:
    """The edges of a directed graph, or the rows of a DataFrame, as a list. Anything else stays as it is."""
    if _is(given, "networkx", "Graph"):
        if not given.is_directed():
            raise InputError(f"{name} needs a directed graph, as an edge of this one does not say which end is first")
        given = given.edges
    if _is(given, "networkx.classes.reportviews", "OutEdgeView"):
        return [edge[:2] for edge in given]
    return list(given.itertuples(index=False, name=None)) if is_frame(given) else given


def is_frame(given: Any) -> bool:
    return _is(given, "pandas", "DataFrame")


def row_labels(given: Any) -> Labels:
    """The index of a DataFrame or a Series, unless it only counts the rows."""
    return _named(given.index) if is_frame(given) or _is(given, "pandas", "Series") else None


def square_labels(given: Any) -> Labels:
    if not is_frame(given) or _places(given.columns.tolist(), given.index.tolist()) is not None:
        return row_labels(given)
    return row_labels(given) or _named(given.columns)


def by_row_labels(name: str, given: Any, labels: Labels) -> Any:
    """The rows in the sequence of `labels`. If the two have no label in common, rows go by position."""
    own = row_labels(given)
    if own is None or labels is None or set(map(str, own)).isdisjoint(map(str, labels)):
        return given
    return given.iloc[_require_places(f"the rows of {name}", own, "the other data", labels)]


def by_both_labels(name: str, given: Any, labels: Labels) -> Any:
    """A square DataFrame with its columns in the sequence of its rows, and those in that of `labels`."""
    if not is_frame(given) or given.shape[0] != given.shape[1]:
        return given
    rows, columns = given.index.tolist(), given.columns.tolist()
    if _places(columns, rows) is not None or (_named(given.index) and _named(given.columns)):
        given = given.iloc[:, _require_places(f"the columns of {name}", columns, "its rows", rows)]
    else:  # One side only counts, so the other names both.
        given = given.set_axis(square_labels(given), axis=0)
    given = by_row_labels(name, given.set_axis(given.index, axis=1), labels)
    return given.iloc[:, _places(given.columns.tolist(), given.index.tolist())]


def _is(given: Any, module: str, kind: str) -> bool:
    return module in sys.modules and isinstance(given, getattr(sys.modules[module], kind))


def _named(axis: Any) -> Labels:
    labels: list[Any] = axis.tolist()
    return None if labels == list(range(len(labels))) else labels


def _places(have: list[Any], want: list[Any]) -> list[int] | None:
    """Where in `have` each of `want` is. A CSV file's header is text even where its first column is numbers."""
    for ours, theirs in ((have, want), (list(map(str, have)), list(map(str, want)))):
        if ours == theirs:
            return list(range(len(ours)))
        places, missing, extra = match_labels(ours, theirs)
        if not (missing or extra) and len(set(ours)) == len(ours):
            return places
    return None


def _require_places(ours: str, have: list[Any], theirs: str, want: list[Any]) -> list[int]:
    if (places := _places(have, want)) is not None:
        return places
    _, missing, extra = match_labels(have, want, str)
    sides = (("missing", want, missing), ("extra", have, extra))
    fault = " and ".join(f"{str(labels[odd[0]])!r} is {word}" for word, labels, odd in sides if odd)
    fault = fault or f"{Counter(map(str, have)).most_common(1)[0][0]!r} is there more than once"
    raise InputError(f"{ours} must have the same labels as {theirs}, but {fault}. To go by position, pass .to_numpy()")


def _is_condensed(given: Any) -> bool:
    if hasattr(given, "ndim"):
        return bool(given.ndim == 1 and len(given))
    return isinstance(given, list | tuple) and len(given) > 0 and not np.iterable(given[0])


def _rows(name: str, given: Any) -> int:
    if is_sparse(given):
        if given.shape != (given.shape[0],) * 2:
            raise InputError(f"{name} must be square, not of the shape {given.shape}")
        return int(given.shape[0])
    length = checks.length(name, given)
    if not _is_condensed(given):
        return length
    size = (1 + math.isqrt(1 + 8 * length)) // 2
    if size * (size - 1) != 2 * length:
        nearest = " or ".join(f"{math.comb(rows, 2):,} for {rows:,} rows" for rows in (size, size + 1))
        raise InputError(
            f"{name} is a flat list of {length:,} numbers. It must be square, or else have one for each pair: {nearest}"
        )
    return size


def _from_entries(size: int, rows: Any, columns: Any, values: Floats, legs: bool) -> Floats:
    """Of parallel entries, a route takes the shortest, and other weights add up."""
    matrix = np.full((size, size), np.inf if legs else 0.0)
    with np.errstate(invalid="ignore"):  # A NaN is refused later, by its place.
        (np.minimum if legs else np.add).at(matrix, (np.asarray(rows, np.intp), np.asarray(columns, np.intp)), values)
    if legs:
        np.fill_diagonal(matrix, 0.0)
    return checks.handed_over(matrix)


def _from_sparse(name: str, given: Any, legs: bool) -> Floats:
    entries = given.tocoo(copy=True)
    entries.sum_duplicates()
    return _from_entries(given.shape[0], entries.row, entries.col, checks.real(name, entries.data), legs)


def _from_graph(name: str, graph: Any, legs: bool) -> Floats:
    """An edge counts as its `weight`. If no edge has one, each counts as 1."""
    index = {node: k for k, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    unweighted = [(one, other) for one, other, data in edges if "weight" not in data]
    if 0 < len(unweighted) < len(edges):
        raise InputError(f"the edge {unweighted[0]!r} of {name} has no weight, though others have")
    entries = [(index[one], index[other], data.get("weight", 1)) for one, other, data in edges]
    if not graph.is_directed():
        entries += [(other, one, weight) for one, other, weight in entries if one != other]
    rows, columns, weights = zip(*entries, strict=True) if entries else ((), (), ())
    return _from_entries(len(index), rows, columns, checks.real(f"the weights of {name}", weights), legs)
