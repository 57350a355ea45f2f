"""Solves that stop by their own rule, told no time limit and no target."""

from collections.abc import Iterable
from statistics import fmean

from ..bench import ONE_SEED, Bench
from ..comparison import Pair, Pairs, compare
from ..instances import Instance
from ..report import Table, duration, excess, percent, tally, verdict

# On these classes the bound is so close to the optimum that a default solve should prove it.
PROVABLE = ("tmat 1000", "amat 1000", "shop 1000", "disk 1000")


def classes(bench: Bench) -> None:
    """Default options against LKH, on generated instances."""
    pairs = _against_lkh(bench, bench.generated(sizes=(100, 316, 1000, 3162)))
    large = Pairs(pair for pair in pairs if pair.size >= 316)
    large.judge_speed(10, "in the geometric mean, from 316 cities up")
    if large:
        kinds = large.grouped(lambda pair: pair.group.split()[0])
        slowest = min(kinds, key=lambda kind: kinds[kind].speed_up())
        kinds[slowest].judge_speed(4, f"in every class (the least is on {slowest})")
    provable = [pair for pair in pairs if pair.group in PROVABLE]
    if proved := [p.ours.proved and p.ours.seconds < p.peer.seconds for p in provable]:
        target = "tmat, amat, shop and disk at 1,000 cities proved before LKH ends"
        verdict(target, tally(proved), met=all(proved))


def files(bench: Bench) -> None:
    """Default options against LKH, on public files."""
    pairs = _against_lkh(bench, bench.files())
    pairs.judge_speed(3)
    worst = max(group.above_best() or 0 for group in pairs.grouped().values())
    target = "within 0.1% of the best known in every folder"
    verdict(target, f"{percent(worst)} at worst", met=worst <= 0.001)


def quick(bench: Bench) -> None:
    """Default options against LKH, on a few tuning instances."""
    _against_lkh(bench, bench.instances(sizes=(100, 316), seeds=(1, 2)))


def optima(bench: Bench) -> None:
    """How often default options reach the best known length, over the solver's seeds."""
    seeds = bench.settings.seeds or range(10)
    table = Table("file", "best known", "reached", "proved", "mean excess", "mean time")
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
        verdict(f"97% of runs in {folder}", tally(hits), met=fmean(hits) >= 0.97)


def helsgaun(bench: Bench) -> None:
    """The algorithm `helsgaun` against LKH."""
    instances = bench.instances(sizes=(316, 1000), seeds=ONE_SEED)
    pairs = (Pair.of(i, bench.ours(i, algorithm="helsgaun"), bench.lkh(i)) for i in instances)
    compare("LKH", pairs).judge_speed(1)


def _against_lkh(bench: Bench, instances: Iterable[Instance]) -> Pairs:
    pairs = compare("LKH", (Pair.of(i, bench.ours(i), bench.lkh(i)) for i in instances))
    pairs.judge_mean_length(0, "no longer than LKH on average in any group")
    return pairs
