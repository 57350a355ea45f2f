"""Matrices of any number type, in a type that the library reads."""

import math
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import warn
from ._times import as_float, is_duration

NO_INTEGER_ARC = np.iinfo(np.int64).max


def as_square(costs: Any) -> NDArray[Any]:
    """A square array, with no copy if it is one. Masked cells are missing arcs."""
    try:
        matrix: NDArray[Any] = np.asarray(costs)
    except ValueError as error:
        raise ValueError("the matrix must be square, but its rows differ in length") from error
    if matrix.ndim == 0:
        raise TypeError(f"the costs cannot be given as {type(costs).__name__}")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        hint = "; pass coordinates as points=" if matrix.shape[1:] in [(2,), (3,)] else ""
        raise ValueError(f"the matrix must be square, not of shape {matrix.shape}{hint}")
    if isinstance(costs, list | tuple) and _may_be_garbled(matrix):
        return np.array([list(row) for row in costs], dtype=object)
    if isinstance(costs, np.ma.MaskedArray):
        matrix = as_stored(np.asarray(costs.filled(0)))
        no_arc = math.inf if matrix.dtype.kind == "f" else np.iinfo(matrix.dtype).max
        matrix[np.ma.getmaskarray(costs)] = no_arc
    return matrix


def _may_be_garbled(matrix: NDArray[Any]) -> bool:
    """Whether NumPy may have lost something in making one type of the cells of nested lists."""
    if matrix.dtype.kind != "f":
        return matrix.dtype.kind in "mU"
    large = matrix[matrix >= 2.0**53]
    return len(large) > 0 and bool(large.min() < 2.0**63)


def as_stored(costs: NDArray[Any]) -> NDArray[Any]:
    """A copy in C order, as int32, int64 or float64, with no integer rounded."""
    kind, width = costs.dtype.kind, costs.dtype.itemsize
    stored: type[np.generic] = np.float64
    if kind == "O":
        return _from_objects(costs)
    if kind == "m":
        costs = costs / np.timedelta64(1, "s")
    elif kind == "u" and width == 8:
        is_arc = costs != np.iinfo(np.uint64).max
        if (largest := costs.max(where=is_arc, initial=0)) >= np.uint64(NO_INTEGER_ARC):
            raise OverflowError(f"the cost {largest} does not fit a signed 64-bit integer")
        costs, stored = np.minimum(costs, np.uint64(NO_INTEGER_ARC)), np.int64
    elif kind in "biu":
        stored = np.int32 if np.can_cast(costs.dtype, np.int32) else np.int64
    elif kind != "f":
        raise TypeError(f"the costs must be real numbers, not {costs.dtype.name}")
    return np.array(costs, dtype=stored, order="C")


def _from_objects(costs: NDArray[Any]) -> NDArray[Any]:
    """The diagonal of a matrix may hold anything."""
    if costs.ndim == 2:
        costs = costs.copy()
        np.fill_diagonal(costs, 0)
    cells = costs.ravel().tolist()
    stored: NDArray[Any]
    if all(_is_no_arc(cell) or _is_integer(cell) for cell in cells):
        stored = np.array([NO_INTEGER_ARC if _is_no_arc(it) else int(it) for it in cells], "i8")
    else:
        stored = np.array([as_cost(cell) for cell in cells], np.float64)
    return stored.reshape(costs.shape)


def _is_no_arc(cost: Any) -> bool:
    return cost is None or (isinstance(cost, float) and cost == math.inf)


def _is_integer(cost: Any) -> bool:
    """To NumPy, a duration is an integer too."""
    return isinstance(cost, numbers.Integral) and not is_duration(cost)


def is_rounded(cost: Any) -> bool:
    """Whether it is an integer that 64 bits hold, but a float does not."""
    if type(cost) is float or not _is_integer(cost):
        return False
    return abs(int(cost)) < NO_INTEGER_ARC and int(cost) != float(cost)


def as_cost(cost: Any) -> float:
    if is_rounded(cost):
        warn("integers above 2**53 are rounded to floats: only a matrix of integers keeps them")
    return as_float(cost)
