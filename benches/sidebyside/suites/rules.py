"""Precedences and time windows. Limits are shares of T, LKH's time on crane at 1,000 cities."""

from dataclasses import dataclass
from statistics import fmean

from .. import library, ruled
from ..bench import ONE_SEED, Bench
from ..measure import Run, require, timed
from ..peers.rules import SOLVERS
from ..report import Table, duration, note, percent, print_table, summary, tally, yes_no
from ..ruled import PUBLISHED_ROUNDING, Ruled


@dataclass(frozen=True)
class Collection:
    folder: str
    objective: str
    share: float
    """Of T, for the full search."""
    peers: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"{self.folder}, {self.objective}"

    def files(self, bench: Bench) -> list[Ruled]:
        data, patterns = bench.settings.data, bench.settings.files or ["*"]
        return list(ruled.read_files(data, self.folder, self.objective, patterns))


COLLECTIONS = (
    Collection("precedences", "length", 1 / 2, ("LKH",)),
    Collection("windows", "length", 1 / 4, ("LKH", "PyVRP")),
    Collection("windows", "makespan", 1 / 4, ("LKH", "PyVRP")),
)


def values(bench: Bench) -> None:
    """Precedences and windows: the best known values."""
    unit = bench.yardstick()
    rows = []
    for collection in COLLECTIONS:
        if files := collection.files(bench):
            for share in (1 / 100, collection.share):
                mean, hits = _excesses(files, unit * share)
                rows.append((collection.name, f"T/{1 / share:g}", tally(hits), percent(mean)))
    print_table(("files", "limit", "best known", "mean excess"), rows)


def proofs(bench: Bench) -> None:
    """Precedences and windows: proofs and bounds."""
    limit, rows = min(bench.yardstick() / 2, bench.cap()), []
    for collection in COLLECTIONS:
        if files := collection.files(bench):
            table = Table(collection.name, "excess", "gap", "proved", "time", is_detail=True)
            proved = []
            for instance in files:
                run = solve(instance, time_limit=limit)
                assert run.value is not None and run.lower_bound is not None
                excess, gap = instance.excess(run.value), 1 - run.lower_bound / run.value
                row = percent(excess), percent(gap), yes_no(run.proved), duration(run.seconds)
                table.row(instance.name, *row)
                proved.append(run.proved)
            rows.append((collection.name, tally(proved)))
    print_table(("files", f"proved in {duration(limit)}"), rows)


def peers(bench: Bench) -> None:
    """Precedences and windows: LKH 3 and PyVRP in the same time."""
    unit, outcomes = bench.yardstick(), []
    note("The peers run only where libatsp does not reach the best known value.", is_detail=True)
    for collection in COLLECTIONS:
        if files := collection.files(bench):
            limit = unit * collection.share
            table = Table(collection.name, "libatsp", *collection.peers, is_detail=True)
            for instance in files:
                ours = _to_best(instance, limit)
                others = [
                    _peer(bench, name, instance, limit) if instance.excess(ours) > 0 else None
                    for name in collection.peers
                ]
                excesses = [it and instance.excess(it) for it in (ours, *others)]
                table.row(instance.name, *map(percent, excesses))
                outcomes.append(all(it is None or ours <= it + 1e-6 for it in others))
    summary("As good as LKH 3 and PyVRP in the same time", tally(outcomes))


def jobs(bench: Bench) -> None:
    """A thousand jobs with precedences or windows."""
    unit = bench.yardstick()
    table = Table("instance", "libatsp in T/4", "bound", "LKH in T")
    for plain in bench.generated((1000,), ("crane", "amat"), ONE_SEED):
        for add_rules in (ruled.with_precedences, ruled.with_windows):
            instance = add_rules(plain, ONE_SEED[0])
            ours, peer = solve(instance, time_limit=unit / 4), _peer(bench, "LKH", instance, unit)
            assert ours.value is not None
            cells = [f"{it:,.0f}" if it else "none" for it in (ours.value, ours.lower_bound, peer)]
            table.row(instance.name, *cells)


def _excesses(files: list[Ruled], limit: float) -> tuple[float, list[bool]]:
    """The mean, and for each file whether the best known value was reached."""
    excesses = {it.name: it.excess(_to_best(it, limit)) for it in files}
    misses = [f"{name} {percent(excess)}" for name, excess in excesses.items() if excess != 0]
    note(
        f"Off the best known value in {duration(limit)}: {', '.join(misses) or 'none'}.",
        is_detail=True,
    )
    return fmean(excesses.values()), [excess <= 0 for excess in excesses.values()]


def _to_best(instance: Ruled, limit: float) -> float:
    assert instance.best is not None
    run = solve(instance, time_limit=limit, target_length=instance.best + PUBLISHED_ROUNDING)
    assert run.value is not None
    return run.value


def solve(instance: Ruled, **options: library.Option) -> Run:
    with library.read(instance.path) as handle:
        options |= {"objective": instance.objective, "threads": 1}
        solution, seconds = timed(lambda: library.solve_instance(handle, **options))
    value = instance.value(solution.tour)
    is_right = value is not None and abs(value - solution.length) < 1e-6
    require(is_right, f"{instance.name}: libatsp's tour breaks a rule or is misreported")
    claimed = solution.length if solution.optimal else solution.lower_bound
    is_valid = instance.best is None or claimed <= instance.best + PUBLISHED_ROUNDING
    require(is_valid, f"{instance.name}: libatsp's bound is above a known tour")
    return Run(value, seconds, proved=solution.optimal, lower_bound=solution.lower_bound)


def _peer(bench: Bench, name: str, instance: Ruled, limit: float) -> float | None:
    label = f"{name} for {limit:.3g} s"
    return bench.capped_peer(
        label, instance.as_plain(), lambda: SOLVERS[name](instance, limit)
    ).value
