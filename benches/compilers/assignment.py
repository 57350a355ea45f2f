"""Times the assignment bound beside SciPy's, on each graph of a file as a matrix.

Usage: assignment.py LIBRARY FILE...
"""

import ctypes
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

LEAST_BLOCKS = 100
REPEATS = 5
BORROW = 2

Matrix = NDArray[np.float64]


def matrices(path: Path) -> Iterator[tuple[str, Matrix]]:
    for line in path.read_text().splitlines():
        name, blocks, _, *numbers = line.split()
        if int(blocks) >= LEAST_BLOCKS:
            tails, heads, counts = np.array(numbers, dtype=np.int64).reshape(-1, 3).T
            costs = np.zeros((int(blocks), int(blocks)))
            costs[tails, heads] = -counts
            np.fill_diagonal(costs, np.inf)
            yield name, costs


def by_scipy(costs: Matrix) -> float:
    return float(costs[linear_sum_assignment(costs)].sum())


def by_library(library: ctypes.CDLL, costs: Matrix) -> float:
    """The time includes making the instance, which reads the matrix where it lies."""
    instance, bound = ctypes.c_void_p(), ctypes.c_double()
    size, cells = ctypes.c_size_t(len(costs)), ctypes.c_void_p(costs.ctypes.data)
    failed = library.atsp_instance_from_f64(size, cells, size, BORROW, ctypes.byref(instance))
    failed = failed or library.atsp_bound(instance, b"ap", None, ctypes.byref(bound))
    library.atsp_instance_free(instance)
    if failed:
        sys.exit(f"the library failed with status {failed}")
    return bound.value


def quickest(method: Callable[[Matrix], float], costs: Matrix) -> tuple[float, float]:
    """The seconds, and the value."""
    runs = []
    for _ in range(REPEATS):
        start = time.thread_time()
        value = method(costs)
        runs.append((time.thread_time() - start, value))
    return min(runs)


def main() -> None:
    library = ctypes.CDLL(sys.argv[1])
    ratios = {}
    for path in sys.argv[2:]:
        for name, costs in matrices(Path(path)):
            own, value = quickest(lambda costs: by_library(library, costs), costs)
            peer, expected = quickest(by_scipy, costs)
            if value != expected:
                sys.exit(f"{name}: the bound is {value}, but SciPy's is {expected}")
            ratios[f"{name}, {len(costs)} blocks"] = own / peer
    worst = max(ratios, key=ratios.__getitem__)
    median = statistics.median(ratios.values())
    print(f"The assignment on {len(ratios)} matrices, as a multiple of SciPy's time:")
    print(f"median {median:.2f}, worst {ratios[worst]:.2f} ({worst})")


if __name__ == "__main__":
    main()
