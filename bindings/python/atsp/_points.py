"""Costs that are distances between coordinates."""

from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._cities import Cities, as_list
from ._errors import warn
from ._keywords import Labels
from ._source import Source
from ._tables import Column, Table, are_records, is_series, is_table
from ._titles import AXES, are_axes, title_of

GLOBE = "great_circle"
EVERY_ROW = slice(None)
Coordinates = NDArray[np.float64]


class Places(NamedTuple):
    starts: Coordinates
    #: None unless the titles name each axis twice.
    ends: Coordinates | None
    metric: str | None


def from_points(points: Any, ends: Any, metric: str | None, labels: Labels) -> Source:
    points, ends = _as_rows(points), _as_rows(ends)
    starts, own_ends, metric = _places(points, metric, "points")
    cities, rows = _chosen_rows(points, labels)
    starts = starts[rows]
    if ends is not None:
        if own_ends is not None:
            raise TypeError("the points have columns for their ends, so ends= has no meaning")
        finishes = _places(ends, metric, "ends").starts[_rows_of_ends(ends, points, rows)]
        if finishes.shape != starts.shape:
            raise ValueError(f"points has the shape {starts.shape}, but ends {finishes.shape}")
        return _source(starts, finishes, metric, cities, are_strokes=False)
    finishes_or_none = None if own_ends is None else own_ends[rows]
    return _source(starts, finishes_or_none, metric, cities, are_strokes=False)


def from_strokes(strokes: Any, metric: str | None, labels: Labels) -> Source:
    if is_table(strokes):
        strokes, seconds, metric = _places(_as_rows(strokes), metric, "strokes")
        if seconds is not None:
            strokes = np.stack([strokes, seconds], axis=1)
    ends = np.asarray(strokes, dtype=np.float64)
    if ends.ndim == 2 and ends.shape[1] % 2 == 0:
        ends = ends.reshape(len(ends), 2, ends.shape[1] // 2)
    if ends.ndim != 3 or ends.shape[1] != 2:
        raise ValueError(f"strokes must have two points for each, not the shape {ends.shape}")
    return _source(ends[:, 0], ends[:, 1], metric, Cities(labels), are_strokes=True)


def _source(
    starts: Coordinates,
    ends: Coordinates | None,
    metric: str | None,
    cities: Cities,
    are_strokes: bool,
) -> Source:
    n, dimensions = starts.shape
    packed_ends = None if ends is None else ends.tobytes()
    handle = _native.from_points(
        n, dimensions, starts.tobytes(), packed_ends, metric or "euclidean", are_strokes
    )
    return Source(handle, cities, has_bare_distances=True)


def _as_rows(points: Any) -> Any:
    """A `Table` of whatever has titles, a dict of whatever else has labels, or else `points`."""
    if points is None or (type(points) is np.ndarray and points.dtype.names is None):
        return points
    if is_series(points):
        return dict(zip(Cities(points.index).labels or (), as_list(points), strict=True))
    return Table(points) if is_table(points) or _is_dict_of_columns(points) else points


def _is_dict_of_columns(points: Any) -> bool:
    """Points may be called "x" and "y" too, but then they hardly have four dimensions."""
    if not isinstance(points, Mapping) or not all(title_of(key).role for key in points):
        return False
    return are_axes(points) and all(len(column) > 3 for column in points.values())


def _places(points: Any, metric: str | None, name: str) -> Places:
    if isinstance(points, Table):
        return _titled_places(points, metric, name)
    rows = list(points.values()) if isinstance(points, Mapping) else points
    if isinstance(rows, list | tuple) and are_records(rows):
        return _titled_places(Table.of_records(rows), metric, name)
    coordinates = np.asarray(rows, dtype=np.float64)
    if coordinates.ndim == 1:
        coordinates = coordinates[:, np.newaxis]
    if coordinates.ndim != 2:
        raise ValueError(f"{name} must have a row for each city, not the shape {coordinates.shape}")
    return Places(coordinates, None, metric)


def _titled_places(table: Table, metric: str | None, name: str) -> Places:
    if axes := _axes(table, "latitude", "longitude"):
        metric = metric or GLOBE
    elif metric == GLOBE:
        axes = _axes(table, "y", "x")
    else:
        axes = _axes(table, "x", "y", "z") or _axes(table, "x", "y")
    if not axes:
        return Places(_stacked(_untitled_axes(table, metric, name)), None, metric)
    used = {id(column) for axis in axes for column in axis}
    for column in table.data():
        if id(column) not in used and not column.title.is_rule and _holds_numbers(column):
            warn(f"the column {column.title.text!r} of {name} is left out")
    starts, *ends = (_stacked(list(side)) for side in zip(*axes, strict=True))
    return Places(starts, ends[0] if ends else None, metric)


def _axes(table: Table, *roles: str) -> list[list[Column]]:
    """For each axis its column, and perhaps that of the ends. Empty unless all have as many."""
    axes = [sorted(filter(_holds_numbers, table.titled(role)), key=_side) for role in roles]
    return axes if {len(axis) for axis in axes} in ({1}, {2}) else []


def _side(column: Column) -> tuple[bool, list[int]]:
    return column.title.is_end, [int(word) for word in column.title.words if word.isdecimal()]


def _untitled_axes(table: Table, metric: str | None, name: str) -> list[Column]:
    columns = [it for it in table.data() if not it.title.is_rule or it.title.role == "weight"]
    roles = {column.title.role for column in columns}
    on_globe = roles & {"latitude", "longitude"} or (metric == GLOBE and roles & set(AXES))
    if on_globe or not columns:
        titles = [column.title.text for column in table.columns]
        raise ValueError(f"{name} needs columns x and y, or lat and lon, but has {titles}")
    return columns


def _holds_numbers(column: Column) -> bool:
    try:
        np.asarray(column.cells, dtype=np.float64)
    except ValueError:
        return False
    except TypeError:
        return column.title.role in AXES
    return True


def _stacked(columns: list[Column]) -> Coordinates:
    def numbers(column: Column) -> Coordinates:
        is_plain = isinstance(getattr(column.cells, "dtype", None), np.dtype)
        return np.asarray(column.cells if is_plain else column.values(), dtype=np.float64)

    return np.column_stack([numbers(column) for column in columns])


def _chosen_rows(points: Any, labels: Labels) -> tuple[Cities, Any]:
    """Labels that the points have choose among them. Others rename them, in their order."""
    if not (namings := _namings(points)):
        return Cities(labels), EVERY_ROW
    if labels is None:
        return Cities(points.own_labels() if isinstance(points, Table) else points), EVERY_ROW
    labels = as_list(labels)
    for names in namings:
        if names == labels:
            return Cities(labels), EVERY_ROW
        if set(names).issuperset(labels):
            return Cities(labels, names), list(map(Cities(names).number, labels))
    wanted, counting = set(labels), list(range(len(labels)))
    overlaps = [wanted.intersection(names) for names in namings if names != counting]
    known = max([set(), *overlaps], key=len)
    if known or len(labels) != len(namings[0]):
        stray = next(label for label in labels if label not in known)
        raise ValueError(f"labels has {stray!r}, but the points have no such row")
    return Cities(labels), EVERY_ROW


def _rows_of_ends(ends: Any, points: Any, rows: Any) -> Any:
    """Ends are matched to the chosen points by label, if both have labels."""
    if not _namings(ends) or not _namings(points):
        return rows if isinstance(points, Table) else EVERY_ROW
    for names, own in product(_namings(ends), _namings(points)):
        wanted = own if rows is EVERY_ROW else [own[row] for row in rows]
        if len(set(names)) == len(names) and set(names).issuperset(wanted):
            return list(map(Cities(names).number, wanted))
    raise ValueError("ends has other labels than points")


def _namings(points: Any) -> list[list[Any]]:
    if isinstance(points, Table):
        return points.namings()
    return [list(points)] if isinstance(points, Mapping) else []
