"""The value of a plan, by a check that is not libatsp's."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate
from math import inf

import numpy as np

from ..measure import CheckError
from .costs import Strokes
from .problem import Problem, Routes, Vehicle

LEEWAY = 1e-6


class BrokenRuleError(CheckError):
    """A plan is not valid."""


@dataclass(frozen=True)
class Trip:
    length: float
    starts: list[float]
    end: float
    lateness: float


def value(problem: Problem, routes: Routes) -> float:
    fleet = problem.fleet or [Vehicle(depot=None)]
    _hold(len(routes) == len(fleet), problem, "a route for each vehicle")
    total = _skip_costs(problem, routes)
    _check_order(problem, routes)
    changes = Counter[int]()
    for pickup, delivery, load in problem.pairs:
        changes[pickup] += round(load)
        changes[delivery] -= round(load)
    makespan = 0.0
    for vehicle, route in zip(fleet, routes, strict=True):
        _hold(bool(route) or not vehicle.must_be_used, problem, "a vehicle must be used")
        if not route:
            continue
        demands = [problem.demands.get(city, 0) for city in route]
        steps = (changes[city] - demand for city, demand in zip(route, demands, strict=True))
        peak = max(accumulate(steps, initial=sum(demands)))
        _hold(peak <= vehicle.capacity, problem, "a capacity")
        trip = drive(problem, route, vehicle)
        _hold(trip.length <= vehicle.max_length + LEEWAY, problem, "a longest length")
        total += trip.lateness + vehicle.fixed_cost
        total += trip.length if problem.objective == "length" else 0
        makespan = max(makespan, trip.end)
    return total + (makespan if problem.objective == "makespan" else 0)


def value_if_valid(problem: Problem, routes: Routes) -> float | None:
    try:
        return value(problem, routes)
    except BrokenRuleError:
        return None


def drive(problem: Problem, route: list[int], vehicle: Vehicle | None = None) -> Trip:
    """Times a route and checks its windows."""
    vehicle = vehicle or Vehicle(depot=None)
    stops = route if vehicle.depot is None else [vehicle.depot, *route]
    is_round = vehicle.depot is not None if problem.vehicles else not problem.is_path
    cities = np.array([*stops, stops[0]] if is_round and len(stops) > 1 else stops)
    arcs = (vehicle.costs or problem.costs).between(cities[:-1], cities[1:])
    travels = arcs / problem.speed
    if problem.travel_times:
        travels = problem.travel_times.between(cities[:-1], cities[1:])
    time, starts, lateness = 0.0, [], 0.0
    legs = zip(cities.tolist(), [0.0, *travels.tolist()], strict=True)
    for place, (city, travel) in enumerate(legs):
        earliest, latest = problem.windows.get(city, (0, inf))
        time = max(finish(problem.breaks, time, travel), earliest)
        _hold(time <= latest + LEEWAY, problem, "a window")
        if place < len(stops):
            starts.append(time)
            own = vehicle.service_times
            service = own[city] if own else problem.service_times.get(city, 0)
            time = finish(problem.breaks, time, service)
        if city in problem.due and not (is_round and place == 0):
            due, weight = problem.due[city]
            lateness += weight * max(0, time - due)
    return Trip(float(arcs.sum()), starts, time, lateness)


def finish(breaks: list[tuple[float, float]], time: float, work: float) -> float:
    """When work ends that begins at this time and pauses in the breaks."""
    if work == 0:
        return time
    for index in range(bisect_right(breaks, time, key=lambda pause: pause[1]), len(breaks)):
        begin, end = breaks[index]
        if time + work <= begin:
            break
        work -= max(0, begin - time)
        time = end
    return time + work


def _skip_costs(problem: Problem, routes: Routes) -> float:
    listed = [city for route in routes for city in route]
    visited, depots = set(listed), {vehicle.depot for vehicle in problem.vehicles}
    jobs = set(range(problem.size)) - depots
    _hold(len(visited) == len(listed) and visited <= jobs, problem, "each job once")
    groups = problem.groups
    if isinstance(problem.costs, Strokes):
        groups = [[city, city + 1] for city in range(0, problem.size, 2)]
    for group in groups:
        _hold(len(visited.intersection(group)) == 1, problem, "one city of a group")
    missing = (jobs - visited).difference(*groups)
    _hold(missing <= problem.skip_costs.keys(), problem, "a job is missing")
    return sum(problem.skip_costs[city] for city in missing)


def _check_order(problem: Problem, routes: Routes) -> None:
    is_ordered = problem.is_path or problem.precedences or problem.pairs or problem.windows
    if not problem.vehicles and (is_ordered or problem.due):
        _hold(routes[0][0] == 0, problem, "the first city")
    places = {
        city: (index, place)
        for index, route in enumerate(routes)
        for place, city in enumerate(route)
    }
    paired = [([pickup], [delivery]) for pickup, delivery, _ in problem.pairs]
    for before, after in problem.precedences + paired:
        first = min(places[city] for city in before)
        last = max(places[city] for city in after)
        is_kept = max(places[city] for city in before) < min(places[city] for city in after)
        _hold(is_kept and first[0] == last[0], problem, "a precedence")


def _hold(is_kept: bool, problem: Problem, rule: str) -> None:
    if not is_kept:
        raise BrokenRuleError(f"{problem.name}: a plan breaks a rule: {rule}")
