"""Quality at every time limit, on the classes and on costs as users build them.

Limits are shares of T(n), the time of one default run of LKH on crane at n cities.
"""

from collections.abc import Iterable
from statistics import fmean, median

import numpy as np

from .. import library
from ..bench import ONE_SEED, Bench, checked, generate
from ..instances import CLASSES, Instance
from ..kinds import KINDS
from ..measure import Run, timed
from ..report import Table, duration, excess, percent, print_table

SHARES_OF_T = (3000, 1000, 100)
REPLACED = 10


def anytime(bench: Bench) -> None:
    """Excess over the shortest tour found, by time limit, with the gap to the bound."""
    totals = []
    for size in bench.settings.sizes or (316, 1000):
        whole = bench.yardstick(size)
        names = (f"T/{part} {column}" for part in SHARES_OF_T for column in ("excess", "gap"))
        table, rows = Table("instance", *names, is_detail=True), {}
        for instance in _instances(bench, size, (*CLASSES, *KINDS)):
            runs = [bench.ours(instance, time_limit=whole / part) for part in SHARES_OF_T]
            shortest = min(_net(instance, run) for run in (*runs, bench.ours(instance)))
            shares = rows[instance.name] = [excess(_net(instance, run), shortest) for run in runs]
            cells = zip(shares, (_gap(instance, run) for run in runs), strict=True)
            table.row(instance.name, *(percent(share) for pair in cells for share in pair))
        for part, column in zip(SHARES_OF_T, zip(*rows.values(), strict=True), strict=True):
            limit = f"T({size:,})/{part}", duration(whole / part)
            totals.append((*limit, percent(median(column)), _worst(rows, column)))
    print_table(("cities and limit", "time", "median", "worst"), totals)


def kinds(bench: Bench) -> None:
    """Default options against LKH, on costs as users build them."""
    table = Table("kind", "against LKH", "gap", "time")
    for size in bench.settings.sizes or (316, 1000):
        for instance in _instances(bench, size, tuple(KINDS)):
            ours, peer = bench.ours(instance), bench.lkh(instance)
            against = "no tour"
            if peer.value is not None:
                against = percent(excess(_net(instance, ours), _net(instance, peer)))
            against += " (capped)" if peer.capped else ""
            gap = percent(_gap(instance, ours))
            table.row(instance.group, against, gap, duration(ours.seconds))


def again(bench: Bench) -> None:
    """Solving again in T/1000, after ten cities were replaced."""
    limit = bench.yardstick() / 1000
    starts = ("the partial tour", "nothing")
    table, rows = Table("instance", *starts, is_detail=True), {}
    for size in bench.settings.sizes or (1000,):
        for both in _instances(bench, size + REPLACED, (*CLASSES, *KINDS)):
            if both.name.startswith("alternatives"):
                continue  # Its cities cannot come and go one by one.
            before, after = (_part(both, first, size) for first in (0, REPLACED))
            order = library.solve(before.costs, threads=1).tour - REPLACED
            runs = [
                _solve_from(after, order[order >= 0], limit),
                bench.ours(after, time_limit=limit),
            ]
            shortest = min(_net(after, run) for run in (*runs, bench.ours(after)))
            found = rows[both.name] = [excess(_net(after, run), shortest) for run in runs]
            table.row(both.name, *map(percent, found))
    table = Table("start", "mean", "worst")
    for start, column in zip(starts, zip(*rows.values(), strict=True), strict=True):
        table.row(start, percent(fmean(column)), _worst(rows, column))


def _worst(names: Iterable[str], shares: Iterable[float]) -> str:
    share, name = max(zip(shares, names, strict=True))
    return f"{percent(share)} ({name.split()[0]})"


def _instances(bench: Bench, size: int, classes: tuple[str, ...]) -> list[Instance]:
    settings = bench.settings
    chosen = [
        (kind, seed) for kind in settings.classes or classes for seed in settings.seeds or ONE_SEED
    ]
    return [generate(kind, size, seed) for kind, seed in chosen]


def _part(instance: Instance, first: int, size: int) -> Instance:
    costs = np.ascontiguousarray(instance.costs[first : first + size, first : first + size])
    return Instance(instance.name, instance.group, costs, tolls=instance.tolls)


def _solve_from(instance: Instance, partial: library.Tour, limit: float) -> Run:
    outcome = timed(lambda: library.solve(instance.costs, partial, time_limit=limit, threads=1))
    return checked(instance, *outcome)


def _net(instance: Instance, run: Run) -> float:
    assert run.value is not None
    return run.value - instance.tolls


def _gap(instance: Instance, run: Run) -> float:
    """The share of the length that the bound leaves open, tolls aside."""
    assert run.lower_bound is not None
    return 1 - (run.lower_bound - instance.tolls) / _net(instance, run)
