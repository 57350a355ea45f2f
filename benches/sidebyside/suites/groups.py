"""Groups, strokes and skip costs. Limits are shares of T, LKH's time on crane at 1,000 cities."""

from ctypes import c_double, c_int32, c_size_t, c_void_p
from functools import partial
from statistics import fmean

import numpy as np

from .. import choices, library
from ..bench import ONE_SEED, Bench
from ..choices import Drawing, Grouped, Prized
from ..instances import Instance
from ..measure import Run, isolated, require, timed, with_peak_megabytes
from ..peers.choices import solve_with_cp_sat, solve_with_lkh, transformed
from ..report import Table, duration, excess, note, percent, summary, tally, yes_no

STROKES = 100_000
DRAWINGS = {
    "scattered, short": partial(choices.scattered, longest=2),
    "scattered, long": partial(choices.scattered, longest=100),
    "hatching, many discs": partial(choices.hatching, lines_per_disc=100),
    "hatching, one disc": partial(choices.hatching, lines_per_disc=STROKES),
}


def values(bench: Bench) -> None:
    """Groups: the best known values."""
    unit, rows, outcomes = bench.yardstick(), [], []
    note(
        "A solve ends once it reaches the best known value. LKH runs where T/100 is too short.",
        is_detail=True,
    )
    table = Table("instance", "in T/100", "in T/4", "time", "LKH in T", is_detail=True)
    for instance in choices.read_grouped(bench.settings.data, bench.settings.files or ["*"]):
        quick, _ = _to_best(instance, unit / 100)
        full, seconds = _to_best(instance, unit / 4)
        peer = None
        if quick > instance.best:
            search = partial(solve_with_lkh, instance, unit)
            peer = bench.capped_peer(f"LKH for {unit:.3g} s", transformed(instance), search).value
        rows.append([it and excess(it, instance.best) for it in (quick, full, peer)])
        cells = list(map(percent, rows[-1]))
        table.row(instance.path.stem, *cells[:2], duration(seconds), cells[2])
        outcomes.append(peer is None or quick <= peer)
    table = Table("limit", "best known", "mean excess")
    for column, part in enumerate((100, 4)):
        shares = [row[column] or 0 for row in rows]
        hits = tally(share <= 0 for share in shares)
        table.row(f"T/{part}", hits, percent(fmean(shares)))
    summary("In T/100, as short as LKH in T", tally(outcomes))


def strokes(bench: Bench) -> None:
    """Strokes that may be drawn either way."""
    limit = bench.yardstick() / 4
    table = Table("drawing", "strokes", "against greedy", "gap", "time", "MB")
    for count in bench.settings.sizes or [STROKES]:
        for name, make in DRAWINGS.items():
            drawing = make(count, seed=ONE_SEED[0])
            greedy = drawing.travel(drawing.greedy_tour())
            run, megabytes = with_peak_megabytes(partial(_order, drawing, limit))
            assert run.value is not None and run.lower_bound is not None
            change, gap = run.value / greedy - 1, 1 - run.lower_bound / run.value
            cells = percent(change), percent(gap), duration(run.seconds), f"{megabytes:.0f}"
            table.row(name, f"{count:,}", *cells)


def skips(bench: Bench) -> None:
    """Skip costs: a hundredth of CP-SAT's time."""
    unit, outcomes = bench.yardstick(), []
    workers = bench.settings.threads or 1
    table = Table(
        "instance", "skipped", "libatsp", "proved", "CP-SAT", "proved", "time", is_detail=True
    )
    for plain in bench.generated((100, 200), ("rect", "crane", "amat"), ONE_SEED):
        instance = _with_skip_costs(plain)
        ours = _skip(instance, time_limit=unit / 100)
        search = partial(solve_with_cp_sat, instance, workers, unit)
        label = f"CP-SAT on {workers} for {unit:.3g} s, skip costs {instance.skip_costs.sum()}"
        peer = bench.peer(label, plain, unit, partial(isolated, search, workers * unit, unit))
        cells = [f"{ours.length:,.0f}", yes_no(ours.optimal)]
        cells += [f"{peer.value:,.0f}" if peer.value else "none", yes_no(peer.proved)]
        table.row(plain.name, plain.size - len(ours.tour), *cells, duration(peer.seconds))
        outcomes.append(peer.value is None or ours.length <= peer.value)
    summary("In T/100, as good as CP-SAT in T", tally(outcomes))


def solve(instance: Grouped, **options: library.Option) -> Run:
    with library.read(instance.path) as handle:
        solution, seconds = timed(lambda: library.solve_instance(handle, threads=1, **options))
    name = instance.path.stem
    require(instance.length(solution.tour) == solution.length, f"{name}: a misreported length")
    require(solution.lower_bound <= instance.best, f"{name}: the bound is above a known tour")
    return Run(solution.length, seconds, proved=solution.optimal)


def _to_best(instance: Grouped, limit: float) -> tuple[float, float]:
    """The length and the seconds."""
    run = solve(instance, time_limit=limit, target_length=float(instance.best))
    assert run.value is not None
    return run.value, run.seconds


def _order(drawing: Drawing, limit: float) -> Run:
    first, second = (np.ascontiguousarray(drawing.ends[:, end]) for end in (0, 1))
    arrays = c_void_p(first.ctypes.data), c_void_p(second.ctypes.data)
    with library.create(
        "from_strokes", c_size_t(len(first)), c_size_t(2), *arrays, b"euclidean"
    ) as handle:
        library.change(handle, "set_path", c_int32(-1), c_int32(-1))
        solution, seconds = timed(
            lambda: library.solve_instance(handle, threads=1, time_limit=limit)
        )
    travel = drawing.travel(solution.tour)
    require(abs(travel / solution.length - 1) < 1e-9, "a misreported length")
    return Run(travel, seconds, lower_bound=solution.lower_bound)


def _with_skip_costs(plain: Instance) -> Prized:
    """Random skip costs, scaled so that a third to a half of the cities are best skipped."""
    shares = np.random.default_rng(ONE_SEED[0]).random(plain.size)
    low, high = 0.0, 8 * library.solve(plain.costs, algorithm="patch").length / plain.size
    for _ in range(20):
        scale = (low + high) / 2
        instance = Prized(plain.costs, (scale * shares).round().astype(np.int64))
        skipped = 1 - len(_skip(instance, iterations=60).tour) / plain.size
        if 0.37 <= skipped <= 0.46:
            break
        low, high = (scale, high) if skipped > 0.46 else (low, scale)
    return instance


def _skip(instance: Prized, **options: library.Option) -> library.Solution:
    with library.borrow(instance.costs) as handle:
        for city, cost in list(enumerate(instance.skip_costs.tolist()))[1:]:
            library.change(handle, "set_skip_cost", c_int32(city), c_double(cost))
        solution = library.solve_instance(handle, threads=1, **options)
    require(instance.length(solution.tour) == solution.length, "a misreported length")
    return solution
