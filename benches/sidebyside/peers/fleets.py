"""PyVRP on like vehicles with one depot. A plan that breaks a rule counts as none."""

from dataclasses import replace
from math import inf

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from ..measure import timed
from ..plans import check
from ..plans.costs import Table
from ..plans.problem import Problem, Routes
from ..plans.solve import Plan

NO_LIMIT = np.iinfo(np.int64).max
# PyVRP takes only integers, so unrounded distances are multiplied by this.
DECIMAL_SCALE = 1000
# A vehicle's cost, in longest arcs. A far higher one outweighs PyVRP's penalties for broken rules.
VEHICLE_ARCS = 10
PRIZE_WEIGHT = 100
BISECTIONS = 6


def solve(problem: Problem, limit: float, seed: int) -> Plan:
    search = _bisect if problem.objective == "makespan" else _search
    routes, seconds = timed(lambda: search(problem, limit, seed))
    value = check.value_if_valid(problem, routes)
    return Plan(inf, [], seconds) if value is None else Plan(value, routes, seconds)


def _bisect(problem: Problem, limit: float, seed: int) -> Routes:
    """PyVRP has no objective for the longest route, but it can limit each route's length."""
    [vehicle] = problem.vehicles
    best = _search(problem, limit / (BISECTIONS + 1), seed)
    high = check.value(problem, best)
    low = check.value(replace(problem, objective="length"), best) / vehicle.count
    for _ in range(BISECTIONS):
        # Balanced routes are rarely much longer in sum, so the answer is near the low end.
        middle = min((low + high) / 2, 1.4 * low)
        limited = replace(problem, vehicles=[replace(vehicle, max_length=middle)])
        routes = _search(limited, limit / (BISECTIONS + 1), seed)
        value = check.value_if_valid(problem, routes) or inf
        if value < high:
            best, high = routes, value
        if value > middle:
            low = middle
    return best


def _search(problem: Problem, limit: float, seed: int) -> Routes:
    [vehicle] = problem.vehicles
    paired = {city for pickup, delivery, _ in problem.pairs for city in (pickup, delivery)}
    clients = [city for city in range(problem.size) if city != vehicle.depot and city not in paired]
    data = _data(problem, clients)
    result = pyvrp.solve(data, MaxRuntime(limit), seed=seed, collect_stats=False)

    def city(stop: pyvrp.Activity) -> int:
        if stop.is_client():
            return clients[int(stop.idx)]
        pickup, delivery, _ = problem.pairs[stop.idx]
        return int(pickup if stop.is_pickup() else delivery)

    routes = [[city(it) for it in route if not it.is_depot()] for route in result.best.routes()]
    return routes + [[] for _ in range(vehicle.count - len(routes))]


def _data(problem: Problem, clients: list[int]) -> pyvrp.ProblemData:
    [vehicle] = problem.vehicles
    scale, cities = (
        1 if isinstance(problem.costs, Table) else DECIMAL_SCALE,
        np.arange(problem.size),
    )
    costs = np.ceil(scale * problem.costs.between(cities[:, None], cities)).astype(np.int64)
    np.fill_diagonal(costs, 0)

    def whole(number: float) -> int:
        return int(number * scale) if number < inf else NO_LIMIT

    def load(amount: float) -> list[int]:
        return [whole(amount)] if vehicle.capacity < inf else []

    def times(city: int, prefix: str = "") -> dict[str, int]:
        earliest, latest = problem.windows.get(city, (0, inf))
        service = problem.service_times.get(city, 0)
        named = {"tw_early": earliest, "tw_late": latest, "service_duration": service}
        return {prefix + name: whole(time) for name, time in named.items()}

    # Under `penalty` travel is free, so the prizes are made to outweigh it.
    prizes = sum(problem.skip_costs.values())
    prize_scale = PRIZE_WEIGHT * vehicle.max_length / prizes if prizes else 0
    assert vehicle.depot is not None
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in cities],
        clients=[
            pyvrp.Client(
                city,
                delivery=load(problem.demands.get(city, 0)),
                prize=whole(prize_scale * problem.skip_costs.get(city, 0)),
                required=city not in problem.skip_costs,
                **times(city),
            )
            for city in clients
        ],
        depots=[pyvrp.Depot(vehicle.depot, **times(vehicle.depot))],
        vehicle_types=[
            pyvrp.VehicleType(
                vehicle.count,
                load(vehicle.capacity),
                fixed_cost=min(whole(vehicle.fixed_cost), VEHICLE_ARCS * int(costs.max())),
                tw_late=times(vehicle.depot)["tw_late"],
                max_distance=whole(vehicle.max_length),
            )
        ],
        distance_matrices=[costs],
        duration_matrices=[costs],
        shipments=[
            pyvrp.Shipment(
                pickup,
                delivery,
                amount=load(amount),
                **times(pickup, "pickup_"),
                **times(delivery, "delivery_"),
            )
            for pickup, delivery, amount in problem.pairs
        ],
    )
