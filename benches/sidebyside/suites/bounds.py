"""Lower bounds and proofs."""

from collections.abc import Callable
from dataclasses import replace
from math import isclose
from statistics import median

from .. import library
from ..bench import ONE_SEED, Bench
from ..comparison import Pair, Pairs, compare, mean_time
from ..instances import Instance
from ..measure import Run, fastest, require
from ..peers import assignment as scipy_assignment
from ..peers import cp_sat, highs
from ..report import Table, duration, excess, note, percent, summary, tally, yes_no

TO_PROVE = ("tsplib", "flowshop", "hard", "atex*", "code*", "td*", "crane100_*")
EXACT_CAP = 5
HARD_TO_PROVE = ("stilt100_*", "crane316_*")


def assignment(bench: Bench) -> None:
    """The assignment bound against SciPy."""
    kinds = ("amat", "tmat", "crane", "rect", "shop")
    instances = bench.instances(sizes=(1000, 3162), classes=kinds, seeds=ONE_SEED)
    pairs = (_bounds(bench, i, "ap", "SciPy", scipy_assignment.solve) for i in instances)
    compare("SciPy", pairs, "bound").report_speed()


def held_karp(bench: Bench) -> None:
    """The Held-Karp bound against a cutting-plane loop on HiGHS."""
    instances = bench.instances(sizes=(1000, 3162), seeds=ONE_SEED)
    results = (_bounds(bench, instance, "hk", "HiGHS", highs.solve) for instance in instances)
    pairs = compare("HiGHS", results, "bound")
    pairs.report_speed()
    engine = Pairs(
        replace(pair, peer=replace(pair.peer, seconds=seconds))
        for pair in pairs
        if (seconds := pair.peer.engine_seconds)
    )
    if engine:
        note(f"Against the time inside HiGHS alone, on finished runs: {engine.speed_up_text()}.")


def lower_bound(bench: Bench) -> None:
    """The bound that a default solve reports, against the Held-Karp bound."""
    table = Table("instance", "lower bound", "Held-Karp bound", "difference", "proved")
    shares = []
    for instance in bench.instances(sizes=(1000,), seeds=ONE_SEED):
        run, tight = bench.ours(instance), library.bound(instance.costs, "hk")
        assert run.lower_bound is not None
        shares.append(excess(run.lower_bound, tight))
        bounds = f"{run.lower_bound:.1f}", f"{tight:.1f}"
        table.row(instance.name, *bounds, percent(shares[-1]), yes_no(run.proved))
    summary("The least difference", percent(min(shares)))


def exact(bench: Bench) -> None:
    """The algorithm `exact` against CP-SAT."""
    cap, workers = bench.cap(EXACT_CAP), bench.settings.threads or 1

    def pair(instance: Instance) -> Pair:
        ours = bench.ours(instance, algorithm="exact", time_limit=float(cap))
        name = f"CP-SAT with {workers} workers"
        peer = bench.peer(name, instance, cap, lambda: cp_sat.solve(instance, workers, cap))
        for one, other in ((ours, peer), (peer, ours)):
            if one.lower_bound is not None and other.value is not None:
                require(one.lower_bound <= other.value, f"{instance.name}: a bound is too high")
        return Pair.of(instance, replace(ours, capped=not ours.proved), peer)

    generated = bench.settings.classes or bench.settings.sizes
    instances = bench.instances(sizes=(100,)) if generated else bench.files(TO_PROVE)
    pairs = compare("CP-SAT", map(pair, instances), are_groups_details=True)
    table = Table("solver", f"proved in {duration(cap)}", "mean time")
    for name, runs in ("libatsp", [it.ours for it in pairs]), ("CP-SAT", [it.peer for it in pairs]):
        table.row(name, tally(run.proved for run in runs), mean_time(runs))
    if unproved := [pair for pair in pairs if not pair.ours.proved]:
        table = Table("not proved", "libatsp gap", "CP-SAT gap")
        for each in unproved:
            table.row(each.name, _gap(each.ours), _gap(each.peer))
    finished = Pairs(pair for pair in pairs if pair.ours.proved or pair.peer.proved)
    finished.report_speed("Speed-up in the geometric mean, where either finishes")


def hard_proofs(bench: Bench) -> None:
    """The algorithm `exact` in 3 T, on the hardest small files."""
    limit, table = 3 * bench.yardstick(), Table("file", "proved", "gap", "time", is_detail=True)
    families: dict[str, list[Run]] = {}
    for instance in bench.files(HARD_TO_PROVE):
        run = bench.ours(instance, algorithm="exact", time_limit=limit)
        table.row(instance.name, yes_no(run.proved), _gap(run), duration(run.seconds))
        families.setdefault(instance.name.partition("_")[0], []).append(run)
    table = Table("files", "proved", "median time", "longest")
    for name, runs in families.items():
        times = [run.seconds for run in runs]
        proved = tally(run.proved for run in runs)
        table.row(name, proved, duration(median(times)), duration(max(times)))


def _gap(run: Run) -> str:
    if run.value is None or run.lower_bound is None:
        return "-"
    return percent(excess(run.value, run.lower_bound))


def _bounds(
    bench: Bench, instance: Instance, kind: str, name: str, solve: Callable[[Instance], Run]
) -> Pair:
    threads = bench.settings.threads or 1
    value, seconds = fastest(lambda: library.bound(instance.costs, kind, threads=threads))
    peer = bench.capped_peer(name, instance, lambda: solve(instance))
    if peer.value is not None:
        agree = isclose(value, peer.value, rel_tol=1e-7 if kind == "hk" else 0)
        require(agree, f"{instance.name}: libatsp finds {value}, and {name} {peer.value}")
    return Pair.of(instance, Run(value, seconds), peer)
