"""Vehicle routing solvers, given one vehicle and nothing to carry."""

from functools import partial

import commiv
import numpy as np
import pyvrp
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from pyvrp.stop import MaxRuntime

from ..instances import Instance
from ..measure import Run, timed


def solve_with_commiv(instance: Instance, _seconds: float) -> Run:
    """commiv has no time limit, so it runs at its default effort."""
    costs = instance.costs.astype(np.uint32)
    while True:
        try:
            (_, tour), seconds = timed(partial(commiv.solve_atsp, costs))
            return Run(instance.length(tour), seconds)
        except ValueError:
            # It refuses large costs, so it gets them with fewer digits.
            if not costs.any():
                raise
            costs >>= 1


def solve_with_or_tools(instance: Instance, limit: float) -> Run:
    """Guided local search. The costs go in as a matrix, so the search never calls Python."""
    manager = pywrapcp.RoutingIndexManager(instance.size, 1, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(instance.costs.tolist()))
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(round(limit * 1000))

    solution, seconds = timed(lambda: model.SolveWithParameters(search))
    if solution is None:
        return Run(None, seconds)
    tour, index = [], model.Start(0)
    while not model.IsEnd(index):
        tour.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return Run(instance.length(tour), seconds)


def solve_with_pyvrp(instance: Instance, limit: float) -> Run:
    costs = instance.costs.astype(np.int64)
    problem = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(instance.size)],
        clients=[pyvrp.Client(city) for city in range(1, instance.size)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[costs],
        duration_matrices=[np.zeros_like(costs)],
    )
    result, seconds = timed(lambda: pyvrp.solve(problem, MaxRuntime(limit), collect_stats=False))
    (route,) = result.best.routes()
    tour = [0, *(stop.idx + 1 for stop in route if stop.is_client())]
    return Run(instance.length(tour), seconds)


SOLVERS = {"commiv": solve_with_commiv, "OR-Tools": solve_with_or_tools, "PyVRP": solve_with_pyvrp}
