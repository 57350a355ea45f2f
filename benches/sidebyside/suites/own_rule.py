"""Solves that stop by their own rule, told no time limit and no target."""

from collections.abc import Iterable
from statistics import fmean

from ..bench import ONE_SEED, Bench
from ..comparison import Pair, Pairs, compare, mean_time
from ..instances import Instance
from ..report import Table, duration, excess, percent, summary, tally


def classes(bench: Bench) -> None:
    """Default options against LKH, on generated instances."""
    pairs = _against_lkh(bench, bench.generated(sizes=(100, 316, 1000, 3162)), is_detail=True)
    columns = "difference", "worst class", "proved", "time", "speed-up", "least speed-up"
    table = Table("cities", *columns)
    for size, alike in pairs.grouped(lambda pair: f"{pair.size:,}").items():
        name, slowest = min(alike.grouped().items(), key=lambda group: group[1].speed_up())
        lengths = percent(alike.mean_difference()), alike.worst_group()
        runs = [pair.ours for pair in alike]
        speeds = alike.speed_up_text(), f"{slowest.speed_up_text()} ({name.split()[0]})"
        table.row(size, *lengths, tally(run.proved for run in runs), mean_time(runs), *speeds)


def files(bench: Bench) -> None:
    """Default options against LKH, on public files."""
    _against_lkh(bench, bench.files())


def quick(bench: Bench) -> None:
    """Default options against LKH, on a few tuning instances."""
    _against_lkh(bench, bench.instances(sizes=(100, 316), seeds=(1, 2)))


def optima(bench: Bench) -> None:
    """How often default options reach the best known length, over the solver's seeds."""
    seeds = bench.settings.seeds or range(10)
    table = Table(
        "file", "best known", "reached", "proved", "mean excess", "mean time", is_detail=True
    )
    reached: dict[str, list[bool]] = {}
    for instance in bench.files(["tsplib"]):
        assert instance.best is not None
        runs = [bench.ours(instance, seed=seed) for seed in seeds]
        excesses = [excess(run.value, instance.best) for run in runs if run.value is not None]
        hits = [share <= 0 for share in excesses]
        reached.setdefault(instance.group, []).extend(hits)
        table.row(
            instance.name,
            instance.best,
            tally(hits),
            tally(run.proved for run in runs),
            percent(fmean(excesses)),
            duration(fmean(run.seconds for run in runs)),
        )
    for folder, hits in reached.items():
        summary(f"Reached in {folder}", tally(hits))


def helsgaun(bench: Bench) -> None:
    """The algorithm `helsgaun` against LKH."""
    instances = bench.instances(sizes=(316, 1000), seeds=ONE_SEED)
    pairs = (Pair.of(i, bench.ours(i, algorithm="helsgaun"), bench.lkh(i)) for i in instances)
    compare("LKH", pairs).report_speed()


def _against_lkh(bench: Bench, instances: Iterable[Instance], is_detail: bool = False) -> Pairs:
    pairs = (Pair.of(it, bench.ours(it), bench.lkh(it)) for it in instances)
    return compare("LKH", pairs, are_groups_details=is_detail)
