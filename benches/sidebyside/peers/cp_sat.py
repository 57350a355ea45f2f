"""OR-Tools CP-SAT with a circuit constraint."""

from itertools import permutations

from ortools.sat.python import cp_model

from ..instances import Instance
from ..measure import Run, timed


def solve(instance: Instance, workers: int, cap: float) -> Run:
    """Building the model, which is slow in Python, is not timed."""
    model = cp_model.CpModel()
    used = {arc: model.new_bool_var("") for arc in permutations(range(instance.size), 2)}
    model.add_circuit([(tail, head, literal) for (tail, head), literal in used.items()])
    costs = [int(instance.costs[arc]) for arc in used]
    model.minimize(cp_model.LinearExpr.weighted_sum(list(used.values()), costs))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    # Without its subtour cuts, which few workers leave off by default, it is many times slower.
    solver.parameters.linearization_level = 2
    solver.parameters.subsolvers.append("max_lp")
    solver.parameters.max_time_in_seconds = cap
    status, seconds = timed(lambda: solver.solve(model))
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Run(None, seconds, capped=True)

    successor = dict(arc for arc, literal in used.items() if solver.boolean_value(literal))
    tour = [0]
    while len(tour) < instance.size:
        tour.append(successor[tour[-1]])
    proved = status == cp_model.OPTIMAL
    bound = solver.best_objective_bound
    return Run(instance.length(tour), seconds, not proved, proved, bound)
