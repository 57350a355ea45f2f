"""Seeded problems of any size."""

from dataclasses import replace

import numpy as np

from . import check
from .costs import Costs, Floats, Function, Points, Strokes, table
from .plant import Plant
from .problem import Problem, Vehicle

SIDE = 100_000
FORMS = ("matrix", "points", "function")
# Far beyond the length of any tour here.
NEVER = 1e12


def plain(form: str, size: int, seed: int) -> Problem:
    """A random asymmetric matrix, or uniform points."""
    costs: Costs
    if form == "matrix":
        costs = table(np.random.default_rng(seed).integers(1, SIDE, (size, size), dtype=np.int32))
    else:
        costs = {"points": Points, "function": Function}[form](_uniform(size, seed))
    return Problem(f"{form} {size:,}", costs)


def with_harmless_rules(problem: Problem, tour: list[int]) -> dict[str, Problem]:
    """One rule of each kind, which this tour keeps. In the group, it must drop one city."""
    early, next_one, late = (tour[place] for place in (len(tour) // 4, len(tour) // 4 + 1, -9))
    length = check.value(problem, [tour])
    ruled = {
        "precedence": replace(problem, precedences=[([early], [late])]),
        "sets": replace(problem, precedences=[(tour[5:10], tour[-10:-5])]),
        "pair": replace(problem, pairs=[(early, late, 0)]),
        "window": replace(problem, windows={early: (0, length)}),
        "service": replace(problem, service_times={early: 0}),
        "due date": replace(problem, due={early: (length, 1)}),
        "break": replace(problem, breaks=[(length / 2, length)]),
        "skip cost": replace(problem, skip_costs={early: length / 10}),
        "group": replace(problem, groups=[[early, next_one]]),
        "vehicle": replace(problem, vehicles=[Vehicle(capacity=NEVER)], demands={early: 1}),
    }
    return {rule: replace(it, name=f"{problem.name}, {rule}") for rule, it in ruled.items()}


def with_binding_precedences(problem: Problem, tour: list[int]) -> Problem:
    """Two go against this tour and one with it, so that its reverse breaks a rule too."""
    first, second, third, fourth, fifth, sixth = tour[len(tour) // 8 :: len(tour) // 7][:6]
    precedences = [([fourth], [first]), ([second], [sixth]), ([fifth], [third])]
    return replace(problem, name=f"{problem.name}, 3 precedences", precedences=precedences)


def with_binding_windows(problem: Problem, tour: list[int]) -> Problem:
    """Ten windows, each a tenth of this tour long, in an order that is not the tour's."""
    width = check.value(problem, [tour]) / 10
    cities = tour[len(tour) // 20 :: len(tour) // 10][:10]
    slots = [(3 * place + 5) % 10 for place in range(10)]
    windows = {c: (s * width, (s + 1) * width) for c, s in zip(cities, slots, strict=True)}
    return replace(problem, name=f"{problem.name}, 10 windows", windows=windows)


def strokes(count: int, seed: int) -> Problem:
    return Problem(f"{count:,} strokes", Strokes(_uniform(2 * count, seed)))


def groups(count: int, seed: int) -> Problem:
    """The four corners of small contours."""
    corners = (_uniform(4 * count, seed + 1) - SIDE / 2) / count**0.5
    points = _uniform(count, seed).repeat(4, axis=0) + corners
    fours = np.arange(4 * count).reshape(count, 4).tolist()
    return Problem(f"{count:,} groups of four", Points(points), groups=fours)


def skip_costs(cities: int, seed: int) -> Problem:
    """About a third of the cities are best left out."""
    costs = np.random.default_rng(seed + 1).random(cities - 1) * 1.6 * SIDE / cities**0.5
    prices = dict(enumerate(costs.tolist(), 1))
    return Problem(f"{cities:,} skip costs", Points(_uniform(cities, seed)), skip_costs=prices)


CHOICES = strokes, groups, skip_costs


def lines(orders: int, count: int, seed: int) -> Problem:
    """Like lines, each idle at first, which are to finish early."""
    one = Plant.random(orders, seed).problem(f"{orders:,} orders on {count} lines")
    fleet = [Vehicle(count, depot=None)]
    return replace(one, objective="makespan", is_path=False, vehicles=fleet, windows={}, due={})


def deliveries(stops: int, vans: int, seed: int) -> Problem:
    """The loads fill nine tenths of the vans."""
    demands = np.random.default_rng(seed + 1).integers(1, 20, stops)
    fleet = [Vehicle(vans, capacity=float(np.ceil(demands.sum() / vans / 0.9)))]
    name, points = f"{stops:,} points, {vans} vans", Points(_uniform(stops + 1, seed))
    return Problem(name, points, vehicles=fleet, demands=dict(enumerate(demands.tolist(), 1)))


def rush_orders(orders: int, seed: int) -> list[tuple[Problem, list[int]]]:
    """Problems with their old plans, which lack one order that must come soon.

    In the first, the plan's times are promised to within a shift, and its first five are frozen.
    """
    plant = Plant.random(orders, seed)
    dated = plant.problem(f"{orders:,} orders, due dates")
    old = [order for order in plant.dispatch(dated)[1] if order != orders]
    starts = check.drive(dated, old).starts
    windows = {order: (max(0, at - 480), at + 480) for order, at in zip(old, starts, strict=True)}
    windows |= {order: (0, at) for order, at in zip(old[:6], starts, strict=False)}
    windows[orders] = (0, starts[5] + 960)
    promised = replace(dated, name=f"{orders:,} orders, windows", windows=windows, due={})
    releases = {order: window for order, window in dated.windows.items() if order != orders}
    urgent = replace(dated, windows=releases, due=dated.due | {orders: (starts[5] + 480, 20)})
    return [(promised, old), (urgent, old)]


def _uniform(count: int, seed: int) -> Floats:
    return np.random.default_rng(seed).random((count, 2)) * SIDE
