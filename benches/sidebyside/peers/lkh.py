"""LKH 3, as the package elkai ships it."""

from contextlib import suppress

import numpy as np
from elkai._elkai import solve_problem
from numpy.typing import NDArray

from ..instances import Instance, nearest_neighbour_tour
from ..measure import CheckError, Run, fastest, timed

SETTINGS = {
    "LKH": "",
    "LKH-patching": "MOVE_TYPE = 3\nPATCHING_C = 3\nPATCHING_A = 2\n",
}

# LKH multiplies costs by PRECISION, 100 by default, within 32 bits.
LARGEST_COST_AT_DEFAULT_PRECISION = 2_000_000


def solve(instance: Instance, setting: str, cap: float) -> Run:
    """One run, less the time of parsing. LKH may pass the cap by far before it stops."""
    problem = instance.as_tsplib()
    common = "PROBLEM_FILE = :stdin:\nRUNS = 1\n"
    if instance.costs.max() > LARGEST_COST_AT_DEFAULT_PRECISION:
        common += "PRECISION = 1\n"
    search = f"{SETTINGS[setting]}TOTAL_TIME_LIMIT = {cap}\n"

    _, parsing = fastest(lambda: _parse_only(common, problem))
    tour, seconds = timed(lambda: solve_problem(common + search, problem))
    cities, capped = np.array(tour) - 1, seconds >= cap
    length = None if capped and not _is_searched(instance, cities) else instance.length(cities)
    return Run(length, seconds - parsing, capped)


def _is_searched(instance: Instance, cities: NDArray[np.int64]) -> bool:
    """Out of time too early, LKH returns nothing or a random tour, which would flatter us."""
    naive = nearest_neighbour_tour(instance.without_loops())
    return len(cities) > 0 and instance.length(cities) <= instance.length(naive)


def _parse_only(parameters: str, problem: str) -> None:
    """LKH has no switch for this, but it gives up at an unknown keyword after the matrix."""
    with suppress(TypeError):
        solve_problem(parameters, problem + "PARSED\n")
        raise CheckError("LKH went on past an unknown keyword, so its parsing cannot be timed")
