"""What a suite works with: the chosen instances, the library and the peers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from . import kinds, library, probe
from .instances import CLASSES, Instance, read_files
from .measure import Run, in_processes, isolated, require, timed
from .peers import lkh
from .record import Record
from .report import duration, note

Outcome = TypeVar("Outcome")

# Seeds below 100 are for tuning, so that no reported figure comes from an instance tuned on.
REPORT_SEEDS = (101, 102, 103)
ONE_SEED = REPORT_SEEDS[:1]
# Above this size there is one seed by default, and default LKH is the only tour-finding peer.
MEDIUM_SIZE = 1000


@dataclass(frozen=True)
class Settings:
    """The command's flags. None leaves the choice to the suite."""

    classes: list[str] | None
    sizes: list[int] | None
    seeds: list[int] | None
    files: list[str] | None
    data: Path
    cap: float | None
    peers: list[str]
    seconds: float
    stop_at: str | None
    threads: int | None
    algorithms: list[str]
    cases: int
    clock: str
    record: Path | None
    earlier: Path | None
    svg: Path
    save: bool
    yardstick: float | None
    parts: list[float] | None
    work: bool
    jobs: int
    short: bool
    rows: bool
    forms: list[str] | None


class Bench:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._record = Record(settings.record)
        self._solved: dict[str, Run] = {}

    def generated(
        self,
        sizes: Sequence[int],
        classes: Sequence[str] = CLASSES,
        seeds: Sequence[int] = REPORT_SEEDS,
    ) -> Iterator[Instance]:
        """The suite's generated instances, with each flag in place of its default."""
        for size in self.settings.sizes or sizes:
            for kind in self.settings.classes or classes:
                for seed in self.settings.seeds or (seeds if size <= MEDIUM_SIZE else seeds[:1]):
                    yield generate(kind, size, seed)

    def files(self, patterns: Sequence[str] = ("*",)) -> Iterator[Instance]:
        return read_files(self.settings.data, self.settings.files or list(patterns))

    def instances(
        self,
        sizes: Sequence[int],
        classes: Sequence[str] = CLASSES,
        seeds: Sequence[int] = REPORT_SEEDS,
    ) -> Iterator[Instance]:
        """Generated instances, unless the flags ask for files alone."""
        if not self.settings.files or self.settings.classes or self.settings.sizes:
            yield from self.generated(sizes, classes, seeds)
        if self.settings.files:
            yield from self.files()

    def ours(self, instance: Instance, **options: library.Option) -> Run:
        """One checked solve, on one thread unless told otherwise. Suites share it."""
        options = {"threads": self.settings.threads or 1} | options
        key = f"{instance.digest} {options}"
        if key not in self._solved:
            solution, seconds = timed(lambda: library.solve(instance.costs, **options))
            self._solved[key] = checked(instance, solution, seconds)
        return self._solved[key]

    def ours_within(self, instance: Instance, seconds: float, to_beat: float | None) -> Run:
        """A solve in a peer's time, which `--stop-at` ends once the outcome is settled."""
        if self.settings.stop_at is None or to_beat is None:
            return self.ours(instance, time_limit=seconds)
        target = to_beat - 1 if self.settings.stop_at == "shorter" else to_beat
        return self.ours(instance, time_limit=seconds, target_length=float(target))

    def cap(self, default: float = 600) -> float:
        return self.settings.cap or default

    def peer(self, name: str, instance: Instance, cap: float, solve: Callable[[], Run]) -> Run:
        """One run of a peer, made only if the record lacks it."""
        key = f"{name}, {instance.name}, {instance.digest}, {self.settings.clock} clock"
        return self._record.recall(key, cap, solve)

    def capped_peer(self, name: str, instance: Instance, solve: Callable[[], Run]) -> Run:
        """The same for a peer on one thread that may not stop by itself."""
        cap = self.cap()
        # Time to prepare the input, and for a peer with a limit of its own to reach it and answer.
        grace = 0.5 + cap / 20 + instance.costs.size * 3e-7
        return self.peer(name, instance, cap, lambda: isolated(solve, cap, grace))

    def lkh(self, instance: Instance, setting: str = "LKH") -> Run:
        return self.capped_peer(setting, instance, lambda: lkh.solve(instance, setting, self.cap()))

    def yardstick(self, size: int = 1000) -> float:
        """T: the seconds of one default run of LKH on crane, in which limits are given."""
        if self.settings.yardstick and size == 1000:
            return self.settings.yardstick
        seconds = self.lkh(generate("crane", size, ONE_SEED[0])).seconds
        note(f"T({size:,}) is {duration(seconds)}.", is_detail=True)
        return seconds

    @cached_property
    def unit(self) -> float:
        """T at 1,000 cities."""
        return self.yardstick()

    def limit(self, part: float) -> dict[str, float]:
        """The option for a limit of T / part."""
        return {"work_limit" if self.settings.work else "time_limit": self.unit / part}

    def sizes(self, full: Sequence[int], short: Sequence[int] | None = None) -> Sequence[int]:
        return self.settings.sizes or (short if short and self.settings.short else full)

    @property
    def seed(self) -> int:
        """Of the instances, in suites that make one of each."""
        return (self.settings.seeds or ONE_SEED)[0]

    def run_all(self, tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
        return in_processes(tasks, self.settings.jobs)


def generate(kind: str, size: int, seed: int) -> Instance:
    if kind in kinds.KINDS:
        return kinds.generate(kind, size, seed)
    group = f"{kind} {size}"
    return Instance(f"{group} seed {seed}", group, probe.generate(kind, size, seed))


def checked(instance: Instance, solution: library.Solution, seconds: float) -> Run:
    length = instance.length(solution.tour)
    require(length == solution.length, f"{instance.name}: libatsp misreports its tour's length")
    shortest = min(length, instance.best or length)
    claimed = length if solution.optimal else solution.lower_bound
    require(claimed <= shortest, f"{instance.name}: libatsp's bound is above a known tour")
    return Run(length, seconds, proved=solution.optimal, lower_bound=solution.lower_bound)
