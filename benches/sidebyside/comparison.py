"""The table that most suites print: libatsp beside one peer, by instance and then by group."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from statistics import fmean, geometric_mean

from . import report
from .instances import Instance
from .measure import Run
from .report import Table, duration, excess, figure, percent, summary, tally, yes_no


@dataclass(frozen=True)
class Pair:
    """Both runs on one instance. It keeps no matrix, so many can be held."""

    name: str
    group: str
    size: int
    best: int | None
    ours: Run
    peer: Run

    @staticmethod
    def of(instance: Instance, ours: Run, peer: Run) -> "Pair":
        return Pair(instance.name, instance.group, instance.size, instance.best, ours, peer)


class Pairs(list[Pair]):
    def grouped(self, key: Callable[[Pair], str] = lambda pair: pair.group) -> dict[str, "Pairs"]:
        groups: dict[str, Pairs] = {}
        for pair in self:
            groups.setdefault(key(pair), Pairs()).append(pair)
        return groups

    def differences(self) -> list[float]:
        """Our excess over the peer's length, wherever it has a tour."""
        values = ((pair.ours.value, pair.peer.value) for pair in self)
        return [
            excess(ours, peer) for ours, peer in values if ours is not None and peer is not None
        ]

    def mean_difference(self) -> float | None:
        differences = self.differences()
        return fmean(differences) if differences else None

    def above_best(self) -> float | None:
        shares = [excess(p.ours.value, p.best) for p in self if p.ours.value and p.best]
        return fmean(shares) if shares else None

    def speed_up(self) -> float:
        return geometric_mean(pair.peer.seconds / pair.ours.seconds for pair in self)

    def speed_up_text(self) -> str:
        ours_capped = any(pair.ours.capped for pair in self)
        peer_capped = any(pair.peer.capped for pair in self)
        if ours_capped and peer_capped:
            return f"{figure(self.speed_up())} (both capped)"
        prefix = "at least " if peer_capped else "at most " if ours_capped else ""
        return prefix + figure(self.speed_up())

    def report_speed(self, what: str = "Speed-up in the geometric mean") -> None:
        if self:
            summary(what, self.speed_up_text())

    def worst_group(self) -> str:
        means = {name: group.mean_difference() for name, group in self.grouped().items()}
        compared = [(mean, name) for name, mean in means.items() if mean is not None]
        return f"{percent(max(compared)[0])} ({max(compared)[1].split()[0]})" if compared else "-"

    def report_longer(self) -> None:
        summary("Longer than the peer", tally(difference > 0 for difference in self.differences()))


def compare(
    peer: str, results: Iterable[Pair], quantity: str = "length", are_groups_details: bool = False
) -> Pairs:
    """Prints each pair as it comes, then a summary if that is any shorter."""
    times = ("libatsp time", f"{peer} time", "speed-up")
    values = (f"libatsp {quantity}", f"{peer} {quantity}", "difference")
    table = Table("instance", *values, "proved", *times, is_detail=True)
    pairs = Pairs()
    for pair in results:
        pairs.append(pair)
        alone = Pairs([pair])
        table.row(
            pair.name,
            _value(pair.ours),
            _value(pair.peer),
            percent(alone.mean_difference()),
            yes_no(pair.ours.proved) if quantity == "length" else "-",
            mean_time([pair.ours]),
            mean_time([pair.peer]),
            alone.speed_up_text(),
        )
    if quantity == "length" and (report.is_brief or len(pairs.grouped()) < len(pairs)):
        _summarise(pairs, times, are_groups_details)
    return pairs


def _summarise(pairs: Pairs, times: tuple[str, ...], is_detail: bool) -> None:
    table = Table(
        "group",
        "difference",
        "shorter / same / longer",
        "above best",
        "proved",
        *times,
        is_detail=is_detail,
    )
    for name, group in (*pairs.grouped().items(), ("all", pairs)):
        signs = [(difference > 0) - (difference < 0) for difference in group.differences()]
        table.row(
            name,
            percent(group.mean_difference()),
            " / ".join(str(signs.count(sign)) for sign in (-1, 0, 1)),
            percent(group.above_best()),
            tally(pair.ours.proved for pair in group),
            mean_time([pair.ours for pair in group]),
            mean_time([pair.peer for pair in group]),
            group.speed_up_text(),
        )


def _value(run: Run) -> str:
    return "none" if run.value is None else f"{run.value:.3f}".removesuffix(".000")


def mean_time(runs: list[Run]) -> str:
    mark = " (capped)" if any(run.capped for run in runs) else ""
    return duration(geometric_mean(run.seconds for run in runs)) + mark
