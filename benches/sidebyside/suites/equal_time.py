"""Solves under a time limit that a peer's run sets."""

from collections.abc import Iterator

from ..bench import MEDIUM_SIZE, ONE_SEED, Bench
from ..comparison import Pair, compare
from ..instances import Instance
from ..measure import Run
from ..peers import lkh, routing
from ..report import note, summary

PEERS = [*lkh.SETTINGS, *routing.SOLVERS]


def hundredth(bench: Bench) -> None:
    """Given a hundredth of LKH's time."""

    def pair(instance: Instance) -> Pair:
        peer = bench.lkh(instance)
        return Pair.of(instance, bench.ours(instance, time_limit=peer.seconds / 100), peer)

    pairs = compare("LKH", map(pair, bench.instances(sizes=(1000,))))
    summary("The worst group's difference", pairs.worst_group())


def equal_time(bench: Bench) -> None:
    """Given the whole time that a peer took."""

    def pairs(name: str) -> Iterator[Pair]:
        for instance in bench.instances(sizes=(100, 316, 1000), seeds=ONE_SEED):
            if peer := run_peer(bench, name, instance):
                yield Pair.of(instance, bench.ours_within(instance, peer.seconds, peer.value), peer)

    if bench.settings.stop_at:
        note(f"libatsp stops early once its tour is {bench.settings.stop_at}.")
    for name in bench.settings.peers:
        compare(name, pairs(name)).report_longer()


def run_peer(bench: Bench, name: str, instance: Instance) -> Run | None:
    """None where the protocol leaves the peer out."""
    if instance.size > MEDIUM_SIZE and name != "LKH":
        return None
    if name in lkh.SETTINGS:
        return bench.lkh(instance, name)
    limit, solve = bench.settings.seconds, routing.SOLVERS[name]
    label = name if name == "commiv" else f"{name} for {limit:g} s"
    return bench.capped_peer(label, instance, lambda: solve(instance, limit))
