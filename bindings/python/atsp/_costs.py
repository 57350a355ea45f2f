"""Each form that costs come in, made into the library's instance.

pandas, SciPy and NetworkX are known by their methods, so that none of them is imported.
"""

import math
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _arcs, _files, _native, _points
from ._cities import Cities, as_list
from ._keywords import Costs, Labels
from ._matrices import as_cost, as_square, as_stored
from ._source import SECONDS, Source
from ._tables import is_series
from ._times import is_duration
from ._titles import are_axes


def read(costs: Costs, keywords: dict[str, Any], borrow: bool) -> Source:
    """Removes from `keywords` those that this form of costs uses."""
    take, labels = keywords.pop, keywords.pop("labels", None)
    forms = [costs is not None, "points" in keywords, "strokes" in keywords]
    if sum(forms) != 1:
        raise TypeError("give either costs, points= or strokes=")
    if "points" in keywords:
        points, ends = take("points"), take("ends", None)
        source = _points.from_points(points, ends, take("metric", None), labels)
    elif "strokes" in keywords:
        source = _points.from_strokes(take("strokes"), take("metric", None), labels)
    elif is_file(costs):
        reader = {name: take(name) for name in ("other_cost", "metric") if name in keywords}
        source = _files.read(costs, reader | dict(take("reader", {})), labels)
    elif hasattr(costs, "tocoo"):
        source = _arcs.from_sparse(costs, take("other_cost", math.inf), labels)
    elif hasattr(costs, "is_directed"):
        source = _arcs.from_graph(costs, take("weight", None), take("other_cost", math.inf), labels)
    elif isinstance(costs, Mapping):
        source = _arcs.from_mapping(costs, take("other_cost", math.inf), labels)
    elif is_series(costs):
        source = _arcs.from_series(costs, take("other_cost", math.inf), labels)
    elif hasattr(costs, "loc"):
        source = _frame(costs, labels, borrow)
    elif callable(costs):
        source = _function(costs, take("n", None), labels)
    else:
        source = _matrix(costs, Cities(labels), borrow)
    if source.cities.labels is None:
        source.cities.count = source.size
    else:
        names = tuple(str(label).encode(errors="replace") for label in source.cities.labels)
        _native.set_names(source.handle, names)
    return source


def is_file(costs: Costs) -> bool:
    return isinstance(costs, (str, bytes, os.PathLike))


def _matrix(costs: Any, cities: Cities, borrow: bool) -> Source:
    matrix = as_square(costs)
    handle = _native.from_matrix(matrix.__array_struct__, borrow)
    if handle is not None:
        return Source(handle, cities, matrix if borrow else None)
    source = _matrix(as_stored(matrix), cities, borrow=True)
    if matrix.dtype.kind in "mO" and any(map(is_duration, matrix[0])):
        source.clock = SECONDS
    return source


def _frame(frame: Any, labels: Labels, borrow: bool) -> Source:
    """Columns are matched to rows by label. An axis that merely counts takes the other's labels."""
    frame = _with_names_as_index(frame)
    rows, columns = as_list(frame.index), as_list(frame.columns)
    counting = list(range(len(rows)))
    # A frame read from CSV has numbers down its side, and the same as text along its top.
    column_of = {str(label): number for number, label in enumerate(columns)}
    order = [column_of.get(str(label), -1) for label in rows]
    if -1 in order and {"from", "to"} <= {str(column).lower() for column in columns}:
        raise ValueError("give a list of arcs as a series: frame.set_index([from, to])[cost]")
    if len(rows) != len(columns):
        hint = "; pass coordinates as points=" if are_axes(columns) else ""
        raise ValueError(f"the frame must be square, not of shape {frame.shape}{hint}")
    if sorted(order) != counting:
        if counting not in (rows, columns):
            Cities(rows)
            stray = rows[order.index(-1)] if -1 in order else rows[0]
            raise ValueError(f"the frame has a row {stray!r}, but no such column")
        rows, order = columns if rows == counting else rows, counting
    cities, matrix = Cities(rows), frame.to_numpy()
    if order != counting:
        matrix = matrix[:, order]
    if labels is not None:
        in_frame, cities = cities, Cities(labels)
        if rows != counting or set(cities.labels or ()) <= set(rows):
            chosen = [in_frame.number(label) for label in cities.labels or ()]
            cities, matrix = Cities(cities.labels, rows), matrix[np.ix_(chosen, chosen)]
    return _matrix(matrix, cities, borrow)


def _with_names_as_index(frame: Any) -> Any:
    """A frame that was read with no `index_col` has the names of its rows in its first column."""
    if len(frame.columns) != len(frame.index) + 1:
        return frame
    names, titles = frame.iloc[:, 0], frame.columns[1:]
    are_names = set(map(str, names)) == set(map(str, titles))
    return frame.set_index(frame.columns[0]) if are_names else frame


def _function(cost: Callable[[Any, Any], Any], n: int | None, labels: Labels) -> Source:
    cities = Cities(labels)
    if n is None and cities.labels is None:
        raise TypeError("a cost function needs n=, the number of cities, or labels=")
    names = cities.labels or []

    def by_number(tail: int, head: int) -> Any:
        return cost(names[tail], names[head])

    kept = (by_number if names else cost, as_cost)
    return Source(_native.from_function(len(names) if n is None else max(n, 0), kept), cities, kept)
