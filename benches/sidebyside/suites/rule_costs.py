"""What a rule costs in time and length, beside the plain solve."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import inf

from .. import library
from ..bench import Bench
from ..measure import with_peak_megabytes
from ..plans import check, generated
from ..plans.problem import Problem
from ..plans.solve import Plan, solve
from ..report import Table, duration, figure, percent

BINDING = generated.with_binding_precedences, generated.with_binding_windows
DOUBLING = tuple(1000 / 2**step for step in range(8))


def harmless(bench: Bench) -> None:
    """One rule that binds little or nothing, by default."""
    outcomes: dict[str, list[tuple[float, float, float]]] = {}
    details = (
        Table("instance", "time", "plain", "longer", "gap", "plain")
        if bench.settings.rows
        else None
    )
    for size in bench.sizes((1000, 3000, 9000), short=(1000,)):
        for form in bench.settings.forms or generated.FORMS:
            problem = generated.plain(form, size, bench.seed)
            plain = solve(problem)
            ruled = generated.with_harmless_rules(problem, plain.routes[0])
            cap = 6 * plain.seconds + 1
            plans = bench.run_all([partial(solve, it, None, cap) for it in ruled.values()])
            for (rule, it), plan in zip(ruled.items(), plans, strict=True):
                longer = plan.value / plain.value - 1
                outcome = plan.seconds / plain.seconds, longer, plan.gap - plain.gap
                outcomes.setdefault(rule, []).append(outcome)
                if details:
                    times = duration(plan.seconds), duration(plain.seconds)
                    details.row(it.name, *times, *map(percent, (longer, plan.gap, plain.gap)))
    table = Table("rule, at worst", "times the plain time", "longer", "gap wider")
    for rule, rows in outcomes.items():
        ratio, longer, wider = map(max, zip(*rows, strict=True))
        table.row(rule, figure(ratio), percent(longer), percent(wider))


def binding(bench: Bench) -> None:
    """A few rules that bind, on many points."""
    table = Table("instance", "limit", "time", "above the plain tour", "MB")
    for size in bench.sizes((5000, 50_000)):
        problem = generated.plain("points", size, bench.seed)
        for part in bench.settings.parts or [50]:
            plain = solve(problem, **bench.limit(part))
            for add_rules in BINDING:
                ruled = add_rules(problem, plain.routes[0])
                plan, megabytes = with_peak_megabytes(partial(solve, ruled, **bench.limit(part)))
                times = duration(bench.unit / part), duration(plan.seconds)
                above = percent(plan.value / plain.value - 1)
                table.row(ruled.name, *times, above, f"{megabytes:.0f}")


def choices(bench: Bench) -> None:
    """Strokes, groups and skip costs by default, and against `--earlier` if that is given."""
    earlier, cap = bench.settings.earlier, bench.cap(bench.unit / 4)
    counts = bench.sizes((200, 500, 1260, 2500), short=(500, 1260))
    problems = _with_choices(bench, counts)

    def theirs(problem: Problem) -> Plan:
        with library.using(earlier):
            return solve(problem, None, cap)

    plans = bench.run_all([partial(solve, it, None, cap) for it in problems])
    others = bench.run_all([partial(theirs, it) for it in problems if earlier])
    table = Table("instance", "time", "gap", *(("earlier time", "longer") if earlier else ()))
    for index, (problem, plan) in enumerate(zip(problems, plans, strict=True)):
        cells = [duration(plan.seconds), percent(plan.gap)]
        if earlier:
            cells += [
                duration(others[index].seconds),
                percent(plan.value / others[index].value - 1),
            ]
        table.row(problem.name, *cells)


def doubling(bench: Bench) -> None:
    """The most that a plan gets worse when its limit doubles."""
    parts = bench.settings.parts or DOUBLING[: 6 if bench.settings.short else None]
    problems = _with_choices(bench, bench.sizes((200, 600, 1260, 2500), short=(600,)))
    for size in bench.sizes((1000, 5000), short=(5000,)):
        plain = generated.plain("points", size, bench.seed)
        tour = solve(plain, **bench.limit(100)).routes[0]
        problems += [add_rules(plain, tour) for add_rules in BINDING]
        ruled = generated.with_harmless_rules(plain, tour)
        problems += [ruled["precedence"], ruled["skip cost"]]
    limits = [f"T/{part:.3g}" for part in parts] if bench.settings.rows else []
    table = Table("instance", "worst rise", "first above last", *limits)
    for problem in problems:
        plans = bench.run_all([partial(solve, problem, **bench.limit(part)) for part in parts])
        values = [plan.value for plan in plans]
        rise = max((later / before - 1 for before, later in pairwise(values)), default=0)
        each = [percent(value / min(values) - 1) for value in values[: len(limits)]]
        table.row(problem.name, percent(rise), percent(values[0] / values[-1] - 1), *each)


def rush(bench: Bench) -> None:
    """A rush order, with the old plan as a partial tour."""
    table = Table("instance", "limit", "time", "against putting it in")
    for orders in bench.sizes((300, 1500)):
        for problem, old in generated.rush_orders(orders, bench.seed):
            put_in = _cheapest_insertion(problem, old, orders)
            for part in bench.settings.parts or [2000]:
                plan = solve(problem, old, **bench.limit(part))
                times = duration(bench.unit / part), duration(plan.seconds)
                change = percent(plan.value / put_in - 1)
                table.row(problem.name, *times, change)


def _with_choices(bench: Bench, counts: Sequence[int]) -> list[Problem]:
    return [make(count, bench.seed) for make in generated.CHOICES for count in counts]


def _cheapest_insertion(problem: Problem, old: list[int], order: int) -> float:
    """Among the first hundred places, since later ones are too late."""
    tours = ([*old[:place], order, *old[place:]] for place in range(1, min(100, len(old)) + 1))
    values = (check.value_if_valid(problem, [tour]) for tour in tours)
    return min((value for value in values if value is not None), default=inf)
