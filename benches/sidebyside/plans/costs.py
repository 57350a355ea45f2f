"""The forms in which the library is given costs."""

from ctypes import c_size_t, c_uint32, c_void_p
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import library, probe
from ..instances import Matrix

Floats = NDArray[np.float64]
Cities = NDArray[np.int64]

THREAD_SAFE = 4


@dataclass(frozen=True)
class Table:
    matrix: Matrix

    def __len__(self) -> int:
        return len(self.matrix)

    def between(self, tails: Cities, heads: Cities) -> Floats:
        return self.matrix[tails, heads].astype(np.float64)

    def handle(self) -> library.Handle:
        return library.borrow(self.matrix)


@dataclass(frozen=True)
class Points:
    points: Floats

    def __len__(self) -> int:
        return len(self.points)

    def between(self, tails: Cities, heads: Cities) -> Floats:
        return np.asarray(np.linalg.norm(self.points[tails] - self.points[heads], axis=-1))

    def handle(self) -> library.Handle:
        shape = c_size_t(len(self)), c_size_t(2)
        return library.create("from_points", *shape, address(self.points), None, b"euclidean")


class Function(Points):
    """The same distances, with the points hidden from the library."""

    def handle(self) -> library.Handle:
        function = probe.distance_function(), address(self.points), c_uint32(THREAD_SAFE)
        return library.create("from_callback", c_size_t(len(self)), *function)


class Strokes(Points):
    """Points 2i and 2i + 1 are the ends of a stroke, and each is the city that starts there."""

    def between(self, tails: Cities, heads: Cities) -> Floats:
        return super().between(tails ^ 1, heads)

    def handle(self) -> library.Handle:
        first, second = self.points[0::2].copy(), self.points[1::2].copy()
        shape = c_size_t(len(first)), c_size_t(2)
        return library.create("from_strokes", *shape, address(first), address(second), b"euclidean")


Costs = Table | Points


def table(numbers: NDArray[np.generic]) -> Table:
    return Table(np.ascontiguousarray(numbers, dtype=np.int32))


def address(array: NDArray[np.generic]) -> c_void_p:
    """The array must outlive the call that is given this."""
    assert array.flags.c_contiguous
    return c_void_p(array.ctypes.data)
