"""How soon a call returns: on tiny instances, under time limits, and among ties."""

from itertools import product
from statistics import fmean

import numpy as np

from .. import library, probe
from ..bench import ONE_SEED, Bench, checked, generate
from ..instances import CLASSES, Instance
from ..measure import Run, fastest, require
from ..peers import lkh
from ..report import Table, duration, figure, summary, tally, yes_no

NO_TIME = 1e-6
LIMITS = (0.001, 0.01, 0.1, 1.0)
# LKH is slow enough that it gets only the first cases of each size.
LKH_CASES = 330
CASES_A_TURN = 55


def tiny(bench: Bench) -> None:
    """Tiny instances: create, solve and free, against a call of LKH."""
    kinds = bench.settings.classes or CLASSES
    first_seed = (bench.settings.seeds or ONE_SEED)[0]
    table = Table("cities", "optimal", "mean call", "speed-up over LKH")
    for size in bench.settings.sizes or (10, 15, 20, 28, 37):
        cases = [
            generate(kinds[case % len(kinds)], size, first_seed + case // len(kinds))
            for case in range(bench.settings.cases)
        ]
        runs: list[Run] = []
        peers: list[Run] = []
        # In turns, so that a slow spell of the machine falls on both.
        for first in range(0, len(cases), CASES_A_TURN):
            turn = cases[first : first + CASES_A_TURN]
            runs += probe.solve_in_a_loop(turn, bench.settings.clock)
            if first < LKH_CASES:
                peers += [lkh.solve(case, "LKH", bench.cap()) for case in turn]
        optima = [_optimum(case) for case in cases]
        for case, optimum, peer in zip(cases, optima, peers, strict=False):
            require(optimum <= (peer.value or 0), f"{case.name}: LKH beats a proved optimum")

        hits = [run.value == optimum for run, optimum in zip(runs, optima, strict=True)]
        ours, theirs = (fmean(run.seconds for run in side[:LKH_CASES]) for side in (runs, peers))
        mean = duration(fmean(run.seconds for run in runs))
        table.row(str(size), tally(hits), mean, figure(theirs / ours))


def _optimum(instance: Instance) -> float:
    solution = library.solve(instance.costs, algorithm="exact", threads=1)
    require(solution.optimal, f"{instance.name}: `exact` ends with no proof")
    return instance.length(solution.tour)


def first_tour(bench: Bench) -> None:
    """The first tour, against one vectorised pass over the matrix."""
    table = Table("instance", "first tour", "one pass", "passes")
    passes = []
    for instance in bench.instances(sizes=(3162,), seeds=ONE_SEED):
        seconds = _time_to_first_tour(bench, instance, "auto")
        _, one_pass = fastest(instance.costs.min)
        passes.append(seconds / one_pass)
        table.row(instance.name, duration(seconds), duration(one_pass), figure(passes[-1]))
    summary("Passes", f"from {figure(min(passes))} to {figure(max(passes))}")


def _time_to_first_tour(bench: Bench, instance: Instance, algorithm: str) -> float:
    threads = bench.settings.threads or 1
    outcome = fastest(
        lambda: library.solve(
            instance.costs, algorithm=algorithm, time_limit=NO_TIME, threads=threads
        )
    )
    return checked(instance, *outcome).seconds


def overshoot(bench: Bench) -> None:
    """When a call returns, by its time limit."""
    chosen = bench.settings.algorithms
    algorithms = library.algorithms() if chosen == ["all"] else chosen
    limits = (f"limit {duration(limit)}" for limit in LIMITS)
    table = Table("instance", "algorithm".rjust(14), "first tour", *limits, is_detail=True)
    on_time = []
    for instance in bench.instances((100, 5000), ("stilt", "shop"), ONE_SEED):
        for algorithm in algorithms:
            first = _time_to_first_tour(bench, instance, algorithm)
            cells = []
            for limit in LIMITS:
                seconds = bench.ours(instance, algorithm=algorithm, time_limit=limit).seconds
                on_time.append(seconds <= 1.05 * max(limit, first) + 0.01)
                cells.append(duration(seconds) + ("" if on_time[-1] else " (late)"))
            table.row(instance.name, algorithm, duration(first), *cells)
    what = "Back within 5% + 10 ms of the limit, or of the first tour if that is later"
    summary(what, tally(on_time))


def ties(bench: Bench) -> None:
    """Heavy ties, against a random instance of the same size."""
    table = Table("instance", "time", "proved", "share of amat's time")
    for size, seed in product(bench.settings.sizes or (2000,), bench.settings.seeds or ONE_SEED):
        random = generate("amat", size, seed)
        for instance in (random, *_tied(random)):
            run = bench.ours(instance)
            share = run.seconds / bench.ours(random).seconds
            table.row(instance.name, duration(run.seconds), yes_no(run.proved), figure(share))


def _tied(random: Instance) -> list[Instance]:
    """Cities fall into kinds. A cost depends on the two kinds alone, and is 0 within one."""
    shuffled = np.random.default_rng(0).permutation(random.size)

    def of_kinds(name: str, count: int) -> Instance:
        kind = shuffled % max(count, 1)
        return Instance(name, name, random.costs[np.ix_(kind, kind)])

    all_equal = 1 - np.eye(random.size, dtype=np.int32)
    return [
        Instance("all costs equal", "all costs equal", all_equal),
        of_kinds("each city twice", random.size // 2),
        of_kinds("each city 10 times", random.size // 10),
        of_kinds("10 changeover families", 10),
    ]
