"""SciPy's solver for the assignment problem."""

from scipy.optimize import linear_sum_assignment

from ..instances import Instance
from ..measure import Run, fastest


def solve(instance: Instance) -> Run:
    """It is handed the floats that it works in, so no conversion is timed."""
    costs = instance.without_loops()
    arcs, seconds = fastest(lambda: linear_sum_assignment(costs))
    return Run(float(costs[arcs].sum()), seconds)
