"""What one run gives, and how it is timed."""

import multiprocessing
import re
import signal
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from ctypes import CDLL
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

CLOCKS = {"wall": time.perf_counter, "cpu": time.process_time}
clock = CLOCKS["wall"]

# A call is repeated only while that is cheap: noise matters in short calls alone.
REPEAT_SECONDS = 1.0
REPEAT_TIMES = 5


class CheckError(Exception):
    """A result failed its check, which ends the command."""


@dataclass(frozen=True)
class Run:
    """One solver's outcome on one instance."""

    value: float | None
    """The length of the tour, or the bound that was asked for. None if time ran out first."""
    seconds: float
    capped: bool = False
    """Cut short by the benchmark, so a whole run would take longer than `seconds`."""
    proved: bool = False
    lower_bound: float | None = None
    engine_seconds: float | None = None
    """Where Python drives a native solver, the part of `seconds` spent in that solver."""


def require(holds: bool, failure: str) -> None:
    if not holds:
        raise CheckError(failure)


def timed(call: Callable[[], T]) -> tuple[T, float]:
    start = clock()
    outcome = call()
    return outcome, clock() - start


def fastest(call: Callable[[], T]) -> tuple[T, float]:
    """Times the call, as the least of a few repeats if it is short."""
    outcome, seconds = timed(call)
    times = [seconds]
    while len(times) < REPEAT_TIMES and sum(times) < REPEAT_SECONDS:
        times.append(timed(call)[1])
    return outcome, min(times)


def with_peak_megabytes(call: Callable[[], T]) -> tuple[T, float]:
    """The outcome, and by how much the call raises the resident memory of the process."""

    def megabytes(field: str) -> float:
        return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1e3

    CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = megabytes("VmRSS")
    outcome = call()
    return outcome, megabytes("VmHWM") - before


def in_processes(tasks: Sequence[Callable[[], T]], count: int) -> list[T]:
    """The outcomes in order. Children inherit the tasks, which therefore need not be pickled."""
    if count == 1:
        return [task() for task in tasks]
    _tasks[:] = tasks
    with ProcessPoolExecutor(count, multiprocessing.get_context("fork")) as pool:
        return list(pool.map(_run_task, range(len(tasks))))


_tasks: list[Callable[[], Any]] = []


def _run_task(index: int) -> Any:  # noqa: ANN401
    return _tasks[index]()


def isolated(solve: Callable[[], Run], cap: float, grace: float) -> Run:
    """Runs a peer in a child process, which is ended after `cap + grace` seconds of CPU time.

    Some peers cannot be interrupted, and some keep state or memory between calls.
    """
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def work() -> None:
        global clock
        # Linux counts a process's CPU time in whole ticks while this timer runs, unlike a thread's.
        if clock is time.process_time:
            clock = time.thread_time
        signal.setitimer(signal.ITIMER_PROF, cap + grace)
        run = solve()
        signal.setitimer(signal.ITIMER_PROF, 0)
        sender.send(run)

    child = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    child.start()
    child.join()
    if child.exitcode == -signal.SIGPROF:
        return Run(None, cap, capped=True)
    require(child.exitcode == 0, f"a peer failed with exit code {child.exitcode}")
    run: Run = receiver.recv()
    return run
