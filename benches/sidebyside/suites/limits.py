"""The files with precedences, windows and groups beside another build, and counted work."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import inf
from statistics import fmean, median

from .. import choices, library
from ..bench import ONE_SEED, Bench, checked
from ..instances import CLASSES, Instance
from ..kinds import KINDS
from ..measure import Run, require, timed
from ..report import Table, duration, figure, percent, print_table, tally
from ..ruled import PUBLISHED_ROUNDING, Ruled
from . import groups, rules

WORK_LIMITS = (0.01, 0.1, 1.0)


@dataclass(frozen=True)
class Case:
    name: str
    solve: Callable[..., Run]
    best: float = 0

    def excess(self, run: Run) -> float:
        if run.value is None:
            return inf
        return 0 if abs(run.value - self.best) <= PUBLISHED_ROUNDING else run.value / self.best - 1


def earlier(bench: Bench) -> None:
    """Precedences, windows and groups against the library that `--earlier` names."""
    other = bench.settings.earlier
    require(other is not None, "the suite `rules-earlier` needs --earlier")
    parts = bench.settings.parts or ((1000, 100) if bench.settings.short else (1000, 100, 10))

    def both(case: Case, part: float) -> tuple[Run, Run]:
        ours = case.solve(**bench.limit(part))
        with library.using(other):
            return ours, case.solve(time_limit=bench.unit / part)

    rows = []
    details = (
        Table("file", "limit", "excess", "earlier", "proof", "earlier")
        if bench.settings.rows
        else None
    )
    for name, cases in _files(bench):
        for part in parts:
            runs = bench.run_all([partial(both, case, part) for case in cases])
            excesses = [list(map(it.excess, pair)) for it, pair in zip(cases, runs, strict=True)]
            for case, pair, shares in zip(cases, runs, excesses, strict=True):
                if details and (shares[0] != shares[1] or pair[0].proved != pair[1].proved):
                    proofs = (duration(run.seconds) if run.proved else "-" for run in pair)
                    details.row(case.name, f"T/{part:g}", *map(percent, shares), *proofs)
            found = [shares for shares in excesses if inf not in shares] or [[0, 0]]
            means = "; ".join(percent(fmean(side)) for side in zip(*found, strict=True))
            lost = "; ".join(str(side.count(inf)) for side in zip(*excesses, strict=True))
            proved = "; ".join(str(sum(it.proved for it in s)) for s in zip(*runs, strict=True))
            as_good = tally(ours <= theirs for ours, theirs in excesses)
            rows.append((name, f"T/{part:g}", means, as_good, proved, lost))
    print_table(
        ("this build; earlier", "limit", "mean excess", "as good", "proved", "no tour"), rows
    )


def work(bench: Bench) -> None:
    """The seconds that a `work_limit` takes, and its tour against a time limit of as many."""
    columns = "work_limit", "runs", "seconds a unit: least; median; most", "longer: mean; worst"
    table = Table("instances", *columns)
    sets = [("classes", _plain(bench, CLASSES)), ("kinds", _plain(bench, tuple(KINDS)))]
    for name, cases in [*sets, *_files(bench)]:
        for limit in WORK_LIMITS:
            chosen = cases[::4] if bench.settings.short and limit == WORK_LIMITS[-1] else cases
            outcomes = bench.run_all([partial(_by_work, case, limit) for case in chosen])
            if cut := [outcome for outcome in outcomes if outcome]:
                ratios, longer = zip(*cut, strict=True)
                spread = "; ".join(map(figure, (min(ratios), median(ratios), max(ratios))))
                lengths = f"{percent(fmean(longer))}; {percent(max(longer))}"
                table.row(name, limit, len(cut), spread, lengths)


def _by_work(case: Case, limit: float) -> tuple[float, float] | None:
    """Seconds for a unit of work, and the tour against a timed one. None after a proof."""
    counted = case.solve(work_limit=limit)
    if counted.proved or counted.value is None:
        return None
    clocked = case.solve(time_limit=counted.seconds)
    return counted.seconds / limit, counted.value / (clocked.value or inf) - 1


def _plain(bench: Bench, classes: tuple[str, ...]) -> list[Case]:
    def solve(instance: Instance, **options: library.Option) -> Run:
        return checked(
            instance, *timed(lambda: library.solve(instance.costs, threads=1, **options))
        )

    instances = bench.generated((1000,), classes, ONE_SEED)
    return [Case(instance.name, partial(solve, instance)) for instance in instances]


def _files(bench: Bench) -> Iterator[tuple[str, list[Case]]]:
    for collection in rules.COLLECTIONS:
        if files := collection.files(bench):
            cases = [Case(it.name, partial(_ruled, it), it.best or 0) for it in files]
            yield collection.name, cases
    if grouped := list(choices.read_grouped(bench.settings.data, bench.settings.files or ["*"])):
        yield "groups", [Case(it.path.stem, partial(groups.solve, it), it.best) for it in grouped]


def _ruled(instance: Ruled, **options: library.Option) -> Run:
    try:
        return rules.solve(instance, **options)
    except library.NoTourFoundError:
        return Run(None, 0)
