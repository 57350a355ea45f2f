"""The keywords of `Instance`, `solve`, `bound` and `evaluate`, for type checkers and editors."""

import logging
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import date, time, timedelta
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

import numpy as np

if TYPE_CHECKING:
    from ._options import Interrupt
    from ._result import Progress
    from ._vehicle import Vehicle

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack
else:
    Unpack = list  # At run time, it need only take a subscript.

City: TypeAlias = Hashable
#: A matrix, a frame, a sparse matrix, a graph, a dict of arcs, a function or a path. Most of
#: these types belong to packages that need not be installed.
Costs: TypeAlias = Any
Labels: TypeAlias = Iterable[City] | None
Duration: TypeAlias = float | timedelta | np.timedelta64
Moment: TypeAlias = Duration | time | date | np.datetime64
Load: TypeAlias = float | Iterable[float]
Pairs: TypeAlias = Iterable[Iterable[City]]
#: A dict by label, a list with an entry for each city, or a table.
ByCity: TypeAlias = Mapping[Any, Any] | Iterable[Any]
#: A list of cities, or with vehicles a list of routes.
Plan: TypeAlias = Iterable[Any]


class InstanceKeywords(TypedDict, total=False):
    points: Any
    ends: Any
    strokes: Any
    metric: str | None
    n: int | None
    labels: Iterable[City] | None
    weight: str | None
    other_cost: Duration | None
    reader: Mapping[str, object] | None
    path: bool
    first: City | None
    last: City | None
    depot: City | None
    required: Pairs | None
    forbidden: Pairs | None
    candidates: Pairs | None
    precedences: Iterable[Iterable[Any]] | None
    windows: ByCity | None
    service_times: ByCity | Duration | None
    travel_times: Costs
    speed: float | None
    due: ByCity | Moment | None
    breaks: Iterable[Any] | None
    groups: Iterable[Iterable[City]] | None
    skip_costs: ByCity | Duration | None
    vehicles: "int | Vehicle | Iterable[Vehicle] | None"
    demands: ByCity | float | None
    supplies: ByCity | float | None
    pairs: Iterable[Iterable[Any]] | None


class SolveKeywords(InstanceKeywords, total=False):
    deadline: Moment | None
    start_tour: Plan | None
    start_tours: Iterable[Plan] | None
    partial_tour: Plan | None
    progress: "Callable[[Progress], object] | None"
    on_tour: Callable[[list[Any], float], object] | None
    log: bool | logging.Logger | Callable[[str], object] | None
    interrupt: "Interrupt | None"

    algorithm: str | None
    time_limit: Duration | None
    work_limit: float | None
    iterations: int | None
    stall: int | None
    target_length: Moment | None
    target_gap: float | None
    bound: str | None
    seed: int | None
    threads: int | None
    vector_unit: str | None
    population: int | None
    memory_limit: int | None
    cop_threshold: int | None
    hyperopt_arcs: int | None
    hybrid_gap: float | None
    objective: str | None


INSTANCE_KEYWORDS = frozenset(InstanceKeywords.__annotations__)
SOLVE_KEYWORDS = frozenset(SolveKeywords.__annotations__)


def unexpected(keyword: str, known: Iterable[str]) -> TypeError:
    hint = "".join(f"; did you mean {near!r}?" for near in get_close_matches(keyword, known, 1))
    return TypeError(f"unexpected keyword argument {keyword!r}{hint}")
