"""What a default solve costs in threads, time, memory and instructions."""

import json
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean

import numpy as np

from .. import library, probe
from ..bench import ONE_SEED, Bench, checked
from ..instances import Instance
from ..measure import require, timed
from ..report import Table, duration, excess, figure, percent, summary

SLOW_CLASSES = ("shop", "super", "crane", "coin", "stilt", "rtilt", "rect", "smat")
TURNS = 3
MANY_CORES = 16

BASELINE = probe.BENCHES / "instructions.json"
# Counts repeat almost exactly, but another compiler or C library moves them a little.
ALLOWED_RISE = 0.03


def threads(bench: Bench) -> None:
    """One solve on several threads, against separate solves side by side."""
    if bench.settings.clock != "wall":
        raise ValueError("the suite `threads` needs the wall clock")
    count = bench.settings.threads or 2
    estimates = ("serial", f"on {MANY_CORES} cores")
    table = Table("instance", "1 thread", "speed-up", "possible", *estimates)
    shares = []
    for instance in bench.instances((1000,), SLOW_CLASSES, ONE_SEED):
        turns = [_thread_times(instance, count) for _ in range(TURNS)]
        alone, shared, side_by_side = map(min, zip(*turns, strict=True))
        speed_up, possible = alone / shared, count * alone / side_by_side
        shares.append(speed_up / possible)
        # By Amdahl's law, with the cores as strong as they prove to be side by side.
        serial = min(max(1 - (1 - 1 / speed_up) / (1 - 1 / max(possible, 1.01)), 0), 1)
        cells = [duration(alone), figure(speed_up), figure(possible), f"{serial:.0%}"]
        table.row(instance.group, *cells, figure(1 / (serial + (1 - serial) / MANY_CORES)))
    measured = f"{min(shares):.0%} at worst, {geometric_mean(shares):.0%} in the geometric mean"
    summary("Share of the possible speed-up", measured)


def _thread_times(instance: Instance, count: int) -> tuple[float, float, float]:
    _, alone = timed(lambda: library.solve(instance.costs, threads=1))
    solution, shared = timed(lambda: library.solve(instance.costs, threads=count))
    checked(instance, solution, shared)
    with ThreadPoolExecutor(count) as pool:
        matrices = [instance.costs] * count
        solves, side_by_side = timed(
            lambda: list(pool.map(lambda costs: library.solve(costs, threads=1), matrices))
        )
    same = all(np.array_equal(solution.tour, other.tour) for other in solves)
    require(same, f"{instance.name}: the tour depends on the number of threads")
    return alone, shared, side_by_side


def growth(bench: Bench) -> None:
    """How the time of a default solve grows, against the matrix."""
    table = Table("instance", "time", "smallest size", "time grew", "matrix grew")
    smallest: dict[str, tuple[int, float]] = {}
    for instance in bench.generated(sizes=(1000, 10000), seeds=ONE_SEED):
        kind, seconds = instance.group.split()[0], bench.ours(instance).seconds
        base_size, base_seconds = smallest.setdefault(kind, (instance.size, seconds))
        if instance.size != base_size:
            grew = seconds / base_seconds, (instance.size / base_size) ** 2
            table.row(instance.group, duration(seconds), duration(base_seconds), *map(figure, grew))


def memory(bench: Bench) -> None:
    """Peak memory of a default solve, beyond the caller's matrix."""
    table = Table("instance", "matrix, MB", "borrowed, MB", "copied, MB", "borrowed, kB a city")
    for instance in bench.instances((1000, 3162), ("amat", "shop", "crane", "rect"), ONE_SEED):
        borrowed, copied = (probe.peak_bytes(instance, how) for how in ("borrow", "copy"))
        megabytes = (figure(size / 1e6) for size in (instance.costs.nbytes, borrowed, copied))
        table.row(instance.group, *megabytes, figure(borrowed / instance.size / 1e3))


def instructions(bench: Bench) -> None:
    """Instructions in a default solve, against the saved baseline."""
    baseline: dict[str, int] = json.loads(BASELINE.read_text()) if BASELINE.exists() else {}
    table = Table("instance", "instructions".rjust(14), "baseline".rjust(14), "change")
    counts, risen = {}, []
    for instance in bench.instances(sizes=(20, 200), seeds=(1,)):
        count = counts[instance.name] = probe.instructions(instance)
        before = baseline.get(instance.name)
        change = excess(count, before) if before else None
        table.row(instance.name, f"{count:,}", f"{before:,}" if before else "-", percent(change))
        if change and change > ALLOWED_RISE:
            risen.append(instance.name)
    if bench.settings.save:
        BASELINE.write_text(json.dumps(baseline | counts, indent=2) + "\n")
    else:
        require(not risen, f"over {ALLOWED_RISE:.0%} more instructions on {', '.join(risen)}")
