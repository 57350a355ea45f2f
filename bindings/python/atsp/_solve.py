"""Solving, bounding and evaluating."""

from __future__ import annotations

import sys
from threading import get_ident, main_thread
from typing import Any

from numpy import ndarray

from . import _native
from ._build import build
from ._cities import NUMBERED
from ._errors import InfeasibleError, Interrupted
from ._keywords import INSTANCE_KEYWORDS, Costs, Plan, SolveKeywords, Unpack
from ._options import converted
from ._result import Result, result_of
from ._source import Source

_CALLBACKS = frozenset({"progress", "on_tour", "log"})


def solve(costs: Costs = None, **keywords: Unpack[SolveKeywords]) -> Result:
    """Finds a short tour, and a bound on how short any tour can be.

    `costs` is an `Instance`, or anything that `Instance` takes, with its keywords: `points`,
    `first`, `last`, `depot`, `precedences`, `windows`, `groups`, `vehicles` and more. An array
    is read where it lies if its type allows, and must not change during the solve.

    Keywords:
        time_limit: Seconds, or a timedelta. Without a limit, the search ends by its own rule.
        work_limit: A budget of about so many seconds, which gives the same tour on any machine.
        deadline: A datetime, or a reading of `time.monotonic()` or `time.time()`. One that has
            passed leaves time for the first tour only.
        seed, threads, algorithm, objective, target_gap, ...: Every option in `atsp.OPTIONS`.
        start_tour, start_tours: Tours to improve on. With vehicles, a tour is a list of routes.
        partial_tour: An order of some of the cities, such as yesterday's, to start from.
        progress: Called with a `Progress` a few times a second. It may return True to stop.
        on_tour: Called with each better tour and its length. It may return True to stop.
        log: True for a log on standard error, or a Logger, or a function of each line.
        interrupt: An `Interrupt`, by which another thread can stop the solve.

    Raises:
        InfeasibleError: It is proved that no tour keeps the constraints.
        NoTourFoundError: The search ended before it found one that does.
        Interrupted: Ctrl-C was pressed. It is a KeyboardInterrupt whose `best` has the result.
        ValueError, TypeError, OSError, MemoryError: As usual; and whatever a callback raises.
    """
    source, options, polls = _prepare(costs, keywords)
    found: list[Any] = []
    try:
        _native.solve(source.handle, options, polls, found)
        return result_of(found[0], source)
    except KeyboardInterrupt:
        interrupted = Interrupted()
        interrupted.best = result_of(found[0], source) if found else None
        raise interrupted from None
    except InfeasibleError as error:
        if not source.is_incomplete:
            raise
        hint = "a tour enters each node once: to pass one again, give the matrix of shortest paths"
        raise InfeasibleError(f"{error} ({hint})") from None


def bound(costs: Costs = None, kind: str = "hk", **keywords: Unpack[SolveKeywords]) -> float:
    """A length that no tour is below. The costs and keywords are as for `solve`.

    `kind` is "hk" (Held-Karp: mostly within 2% of the optimum) or "ap" (assignment: quick, and
    often weak). Stopped by a time limit, it returns a lower value that still holds.
    """
    source, options, polls = _prepare(costs, keywords)
    return _native.bound(source.handle, options, polls, kind)


def evaluate(
    costs: Costs = None, tour: Plan | None = None, **keywords: Unpack[SolveKeywords]
) -> Result:
    """The result for a plan of your own: its `length`, its times, and its `violations`.

    The costs and keywords are as for `solve`; of the options, only `objective` counts. With
    vehicles, `tour` is a list of routes. A plan that breaks rules is no error.
    """
    if tour is None:
        raise TypeError("evaluate needs a tour")
    source, options, _ = _prepare(costs, keywords)
    return result_of(_native.evaluate(source.handle, options, source.packed_plan(tour)), source)


def _prepare(costs: Costs, keywords: Any) -> tuple[Source, dict[str, Any], bool]:
    handle = None
    # The commonest call takes a short cut, since it may have only microseconds of work.
    if type(costs) is ndarray and INSTANCE_KEYWORDS.isdisjoint(keywords):
        handle = _native.from_matrix(costs.__array_struct__, True)
    if handle is None:
        given = {name: keywords.pop(name) for name in keywords.keys() & INSTANCE_KEYWORDS}
        source = build(costs, given, borrow=True)
    else:
        source = Source(handle, NUMBERED, costs)
    options = converted(keywords, source) if keywords else keywords
    if "greenlet" in sys.modules and (source.has_function or not _CALLBACKS.isdisjoint(options)):
        # A callback that switches greenlets moves this thread's stack away from under the workers.
        options["threads"] = 1
    # A poll takes the GIL: to handle signals, to notice that the log has raised an exception, or
    # to give the GIL up after a run of calls to a cost function.
    polls = get_ident() == main_thread().ident or "log" in options or source.has_function
    return source, options, polls
