"""Plants and fleets at ten times the usual size, with no limit, and on two threads."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from ..bench import Bench
from ..measure import require, with_peak_megabytes
from ..plans import generated
from ..plans.plant import Plant
from ..plans.problem import Problem
from ..plans.solve import solve
from ..report import Table, duration, figure, percent


def large_plans(bench: Bench) -> None:
    """Large plants and fleets under a limit. MB is the rise in peak memory, beyond the costs."""
    table = Table("instance", "limit", "time", "MB", "gap", "against ATCS")

    def measure(problem: Problem, part: float, rival: float | None = None) -> None:
        plan, megabytes = with_peak_megabytes(partial(solve, problem, **bench.limit(part)))
        times = duration(bench.unit / part), duration(plan.seconds)
        against = percent(plan.value / rival - 1) if rival else "-" if plan.routes else "no plan"
        table.row(problem.name, *times, f"{megabytes:.0f}", percent(plan.gap), against)

    measure(generated.lines(1500, 8, bench.seed), 2000)
    measure(generated.deliveries(20_000, 200, bench.seed), 40)
    for orders, nights, part in ((300, 29, 100), (10_000, 0, 10)):
        plant = Plant.random(orders, bench.seed, nights)
        problem = plant.problem(f"{orders:,} orders, {nights} nights")
        measure(problem, part, plant.dispatch(problem)[0])


def defaults(bench: Bench) -> None:
    """Plants and fleets with no limit, against a limit of T/4."""
    problems = _usual(bench)
    tasks = [partial(solve, it, None, bench.cap(bench.unit)) for it in problems]
    plans = bench.run_all(tasks + [partial(solve, it, **bench.limit(4)) for it in problems])
    table = Table("instance", "time", "above T/4's", "gap")
    for problem, plan, longer in zip(problems, plans, plans[len(problems) :], strict=False):
        above = percent(plan.value / longer.value - 1)
        table.row(problem.name, duration(plan.seconds), above, percent(plan.gap))


def threads(bench: Bench) -> None:
    """Plants and fleets on two threads, against two solves side by side, at equal work."""
    count = bench.settings.threads or 2
    work = {"work_limit": bench.unit / 20} if bench.settings.short else {}
    table = Table("instance", "1 thread", f"{count} threads", "speed-up", "possible", "share")
    for problem in _usual(bench):
        alone, shared = solve(problem, **work), solve(problem, threads=count, **work)
        require(alone.routes == shared.routes, f"{problem.name}: the plan depends on the threads")
        with ThreadPoolExecutor(count) as pool:
            plans = list(pool.map(partial(solve, **work), [problem] * count))
        speed_up = alone.seconds / shared.seconds
        possible = count * alone.seconds / max(plan.seconds for plan in plans)
        cells = (
            duration(alone.seconds),
            duration(shared.seconds),
            figure(speed_up),
            figure(possible),
        )
        table.row(problem.name, *cells, f"{speed_up / possible:.0%}")


def _usual(bench: Bench) -> list[Problem]:
    return [
        Plant.random(300, bench.seed).problem("300 orders"),
        generated.lines(1000, 8, bench.seed),
        generated.deliveries(1000, 40, bench.seed),
    ]
