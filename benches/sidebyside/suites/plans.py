"""Public files with due dates, machines and fleets, under limits that are shares of T."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean

from ..bench import Bench
from ..measure import require
from ..peers import fleets as pyvrp
from ..plans import files
from ..plans.files import ROUNDING, Collection, Known
from ..plans.solve import Plan, solve
from ..report import Table, duration, note, percent, tally

# Under --short, limits above T divided by this get every third file.
LONG_PART = 20


@dataclass(frozen=True)
class Trial:
    collection: Collection
    file: Known
    part: float
    seed: int


Solver = Callable[[Bench, Trial], Plan]


def schedules(bench: Bench) -> None:
    """Due dates and machines: the best known values."""
    _against_best(bench, files.SCHEDULES)


def fleets(bench: Bench) -> None:
    """Fleets: the best known values."""
    _against_best(bench, files.FLEETS)


def plants(bench: Bench) -> None:
    """Production lines, against a dispatching rule and a plain annealer."""
    trials = _trials(bench, [files.PLANTS], is_thinned=False)
    plans = _run(bench, trials, lambda bench, it: solve(it.file.problem, **_options(bench, it)))
    rivals = {"atcs": "ATCS", "short": "annealer, 0.4 s", "long": "annealer, 10 s"}

    def differences(trial: Trial, plan: Plan) -> list[float]:
        return [plan.value / float(trial.file.row[rival]) - 1 for rival in rivals]

    if bench.settings.rows:
        table = Table("file", "limit", *rivals.values(), "gap", "time")
        for trial, plan in zip(trials, plans, strict=True):
            cells = map(percent, (*differences(trial, plan), plan.gap))
            table.row(trial.file.path.stem, f"T/{trial.part:g}", *cells, duration(plan.seconds))
    table = Table("limit", *(f"{rival}: mean; worst" for rival in rivals.values()))
    for (_, part), outcomes in _grouped(trials, plans).items():
        columns = zip(*(differences(*outcome) for outcome in outcomes), strict=True)
        table.row(f"T/{part:g}", *(f"{percent(fmean(it))}; {percent(max(it))}" for it in columns))


def peer(bench: Bench) -> None:
    """Fleets: a tenth of PyVRP's time."""

    def theirs(bench: Bench, trial: Trial) -> Plan:
        return pyvrp.solve(trial.file.problem, bench.unit / trial.part, trial.seed)

    def ours(bench: Bench, trial: Trial) -> Plan:
        return _ours(bench, Trial(trial.collection, trial.file, 10 * trial.part, trial.seed))

    # PyVRP cannot be told that every salesman must travel.
    collections = [collection for collection in files.FLEETS if collection.objective != "length"]
    trials = _trials(bench, collections, parts=(4,))
    our_plans, their_plans = _run(bench, trials, ours, share=0.1), _run(bench, trials, theirs)
    table = Table("files", "limits", "libatsp", "PyVRP", "as good", "PyVRP found a plan")
    their_groups = _grouped(trials, their_plans)
    for (name, part), outcomes in _grouped(trials, our_plans).items():
        pairs = [
            (trial.file.excess(plan), trial.file.excess(other))
            for (trial, plan), (_, other) in zip(outcomes, their_groups[name, part], strict=True)
        ]
        found = [bool(other.routes) for _, other in their_groups[name, part]]
        both = [pair for pair, is_found in zip(pairs, found, strict=True) if is_found]
        means = [percent(fmean(pair[side] for pair in both)) if both else "-" for side in (0, 1)]
        as_good = tally(our <= their for our, their in pairs)
        table.row(name, f"T/{10 * part:g}; T/{part:g}", *means, as_good, tally(found))


def _against_best(bench: Bench, collections: Sequence[Collection]) -> None:
    trials = _trials(bench, collections)
    plans = _run(bench, trials, _ours)
    if bench.settings.rows:
        table = Table("file", "limit", "value", "excess", "gap", "routes", "time")
        for trial, plan in zip(trials, plans, strict=True):
            shares = percent(trial.file.excess(plan)), percent(plan.gap)
            cells = f"{plan.value:,.0f}", *shares, sum(map(bool, plan.routes))
            table.row(trial.file.path.stem, f"T/{trial.part:g}", *cells, duration(plan.seconds))
    table = Table("files", "limit", "mean excess", "worst", "best known")
    for (name, part), outcomes in _grouped(trials, plans).items():
        excesses = [trial.file.excess(plan) for trial, plan in outcomes]
        shares = percent(fmean(excesses)), percent(max(excesses))
        table.row(name, f"T/{part:g}", *shares, tally(excess <= 0 for excess in excesses))


def _trials(
    bench: Bench,
    collections: Sequence[Collection],
    parts: Sequence[float] = (),
    is_thinned: bool = True,
) -> list[Trial]:
    settings, trials = bench.settings, list[Trial]()
    for collection in collections:
        every = collection.files(settings.data, settings.files)
        for part in settings.parts or parts or collection.parts:
            is_long = settings.short and is_thinned and part < LONG_PART
            chosen = (every[1::3] or every) if is_long else every
            trials += [
                Trial(collection, it, part, s) for it in chosen for s in settings.seeds or [0]
            ]
    return trials


def _run(bench: Bench, trials: list[Trial], solver: Solver, share: float = 1) -> list[Plan]:
    seconds = share * sum(bench.unit / trial.part for trial in trials) / bench.settings.jobs
    note(f"{len(trials)} solves, in {duration(seconds)} at most.", is_detail=True)
    return bench.run_all([partial(solver, bench, trial) for trial in trials])


def _ours(bench: Bench, trial: Trial) -> Plan:
    """Ends once it reaches the best known value."""
    best = trial.file.best + ROUNDING
    plan = solve(trial.file.problem, target_length=best, **_options(bench, trial))
    claimed = plan.value if plan.proved else plan.lower_bound
    require(claimed <= best, f"{trial.file.path.stem}: libatsp's bound is above a known plan")
    return plan


def _options(bench: Bench, trial: Trial) -> dict[str, float]:
    return {"seed": trial.seed, "threads": bench.settings.threads or 1, **bench.limit(trial.part)}


def _grouped(
    trials: list[Trial], plans: list[Plan]
) -> dict[tuple[str, float], list[tuple[Trial, Plan]]]:
    groups: dict[tuple[str, float], list[tuple[Trial, Plan]]] = {}
    for trial, plan in zip(trials, plans, strict=True):
        groups.setdefault((trial.collection.name, trial.part), []).append((trial, plan))
    return groups
