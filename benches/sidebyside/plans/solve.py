"""One checked solve of a problem by libatsp."""

from collections.abc import Sequence
from contextlib import ExitStack
from ctypes import c_bool, c_double, c_int32, c_size_t
from dataclasses import dataclass
from math import inf, isclose
from typing import Any

import numpy as np

from .. import library
from ..library import Handle, Option, call, change
from ..measure import require, timed
from . import check
from .problem import Problem, Routes, Vehicle

ANY_CITY = -1
NEXT_ROUTE = -2


@dataclass(frozen=True)
class Plan:
    value: float
    """Infinite if the search found none."""
    routes: Routes
    seconds: float
    lower_bound: float = -inf
    proved: bool = False

    @property
    def gap(self) -> float:
        return min(1, 1 - self.lower_bound / self.value) if self.value else 0


def solve(
    problem: Problem, partial: Sequence[int] | None = None, cap: float = inf, /, **options: Option
) -> Plan:
    """On one thread unless told otherwise. The time is that of the solve alone.

    An interrupt comes after `cap` seconds: unlike a limit, it does not change the schedule.
    """
    options = {"threads": 1, "objective": problem.objective, **options}
    hint = None if partial is None else np.array(partial, dtype=np.int32)

    def attempt() -> library.Solution | None:
        try:
            return library.solve_instance(instance, hint, cap, **options)
        except library.NoTourFoundError:
            return None

    with _instance(problem) as instance:
        solution, seconds = timed(attempt)
    if solution is None:
        return Plan(inf, [], seconds)
    routes: Routes = [[]]
    for city in solution.tour.tolist():
        if city == NEXT_ROUTE:
            routes.append([])
        else:
            routes[-1].append(city)
    value = check.value(problem, routes)
    is_right = isclose(value, solution.length, rel_tol=1e-9, abs_tol=1e-6)
    require(is_right, f"{problem.name}: libatsp reports {solution.length} for a plan of {value}")
    require(solution.lower_bound <= solution.length, f"{problem.name}: a bound above the plan")
    return Plan(value, routes, seconds, solution.lower_bound, solution.optimal)


def _instance(problem: Problem) -> Handle:
    instance = problem.costs.handle()
    if problem.is_path:
        change(instance, "set_path", c_int32(0), c_int32(ANY_CITY))
    for city, cost in problem.skip_costs.items():
        change(instance, "set_skip_cost", c_int32(city), c_double(cost))
    for group in problem.groups:
        change(instance, "add_group", *_array(c_int32, group))
    for before, after in problem.precedences:
        if len(before) == len(after) == 1:
            change(instance, "add_precedence", c_int32(before[0]), c_int32(after[0]))
        else:
            change(instance, "add_precedences", *_array(c_int32, before), *_array(c_int32, after))
    _add_times(instance, problem)
    for city, demand in problem.demands.items():
        change(instance, "set_demand", c_int32(city), *_array(c_double, [demand]))
    for pickup, delivery, load in problem.pairs:
        loads = _array(c_double, [load] if load else [])
        change(instance, "add_pair", c_int32(pickup), c_int32(delivery), *loads)
    for vehicle in problem.vehicles:
        _add_vehicles(instance, vehicle)
    return instance


def _add_times(instance: Handle, problem: Problem) -> None:
    if problem.travel_times:
        with problem.travel_times.handle() as times:
            change(instance, "set_travel_times", times)
    if problem.speed != 1:
        change(instance, "set_speed", c_double(problem.speed))
    for city, duration in problem.service_times.items():
        change(instance, "set_service_time", c_int32(city), c_double(duration))
    for city, window in problem.windows.items():
        change(instance, "set_window", c_int32(city), *map(c_double, window))
    for city, due in problem.due.items():
        change(instance, "set_due", c_int32(city), *map(c_double, due))
    for pause in problem.breaks:
        change(instance, "add_break", *map(c_double, pause), c_bool(True))


def _add_vehicles(instance: Handle, vehicle: Vehicle) -> None:
    end = c_int32(ANY_CITY if vehicle.depot is None else vehicle.depot)
    with ExitStack() as handles:
        made = handles.enter_context(library.new("vehicle", end, end))
        if vehicle.capacity < inf:
            call("vehicle_set_capacity", made, *_array(c_double, [vehicle.capacity]))
        call("vehicle_set_max_length", made, c_double(vehicle.max_length))
        call("vehicle_set_fixed_cost", made, c_double(vehicle.fixed_cost))
        call("vehicle_set_must_be_used", made, c_bool(vehicle.must_be_used))
        if vehicle.costs:
            call("vehicle_set_costs", made, handles.enter_context(vehicle.costs.handle()))
        if vehicle.service_times:
            call("vehicle_set_service_times", made, *_array(c_double, vehicle.service_times))
        change(instance, "add_vehicles", made, c_size_t(vehicle.count))


def _array(kind: type[c_int32 | c_double], values: Sequence[Any]) -> tuple[object, c_size_t]:
    return (kind * len(values))(*values), c_size_t(len(values))
