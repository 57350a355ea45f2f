"""Costs and constraints."""

from __future__ import annotations

import operator
import os
from typing import Any

from . import _build, _files, _native
from ._keywords import City, Costs, InstanceKeywords, Plan, Unpack
from ._source import Source


class Instance:
    """Costs and constraints, checked and copied once, for any number of solves and threads.

    The costs are one of:
        a matrix: `costs[i][j]` is the cost from i to j, in nested lists or a NumPy array. The
            diagonal is ignored. Infinity, None or a masked cell means that there is no such arc.
        a pandas frame: the same, with the cities named by its labels.
        a SciPy sparse matrix, a NetworkX graph, `{(i, j): cost}` or `{i: {j: cost}}`: arcs that
            are not there cost `other_cost`, or do not exist. `weight` names a graph's attribute.
        a function `cost(i, j)`, with `n` or `labels`. `candidates` lists likely arcs.
        the path of a file. `reader` holds the reader's settings, such as `{"symmetric": True}`.
        `points=`: a row of coordinates for each city, and `ends` if cities end elsewhere. `metric`
            is "euclidean", "manhattan", "chebyshev" or "great_circle".
        `strokes=`: two points for each item that may be done from either end. City `2 * i` is
            item i forwards, and `2 * i + 1` backwards.

    Keywords:
        labels: The cities' names, used in all other keywords and in results.
        path, first, last: An open path in place of a round trip, with free or fixed ends.
        depot: Where a round trip starts; `first` and `last` may also both name it.
        required, forbidden: Arcs, as `(from, to)`.
        precedences: Pairs `(before, after)`. Each side may be a list of cities.
        groups: Lists of cities, of which exactly one each is visited.
        skip_costs: `{city: price}` for cities that may be left out.
        windows: `{city: (earliest, latest)}` for the start of service, or a list of such windows.
        service_times: `{city: duration}`.
        travel_times: In any form that costs take. By default they are the costs, over `speed`.
        due: `{city: time}` or `{city: (time, weight)}`. Ending later costs `weight` a unit of time.
        breaks: `(start, end)`, in which all work pauses; `(start, end, False)` splits no service.
        vehicles: A number of vehicles that are alike, or a list of `Vehicle`.
        demands, supplies: `{city: load}`, brought from a route's start, or taken to its end.
        pairs: `(pickup, delivery)` or `(pickup, delivery, load)`, on one route and in this order.

    What is given by city may also be a list with an entry for each, or a table with titles.
    Times are numbers, durations, times of day or dates. Beside the last three, a number is seconds.
    """

    __slots__ = ("_source",)

    def __init__(self, costs: Costs = None, **keywords: Unpack[InstanceKeywords]) -> None:
        self._source = _build.build(costs, keywords, borrow=False)

    def __len__(self) -> int:
        return self._source.size

    def __repr__(self) -> str:
        return f"<atsp.Instance of {len(self)} cities>"

    def copy(self, **keywords: Unpack[InstanceKeywords]) -> Instance:
        """A copy, with any further rules. What they give for a city replaces what it had."""
        return _of(_build.copy(self._source, keywords))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the costs, rules and labels to a JSON file, which `Instance(path)` reads."""
        _files.save(self._source, path)

    def __copy__(self) -> Instance:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Instance:
        return self.copy()

    def __getstate__(self) -> _files.Pickled:
        return _files.pickled(self._source)

    def __setstate__(self, state: _files.Pickled) -> None:
        self._source = _files.unpickled(state)

    @property
    def labels(self) -> list[Any]:
        """The cities, by their labels or their numbers."""
        return self._source.cities.labelled(list(range(len(self))))

    def cost(self, tail: City, head: City) -> float:
        """The cost from `tail` to `head`; infinite if there is no such arc."""
        number = self._source.cities.number
        return _native.cost(self._source.handle, number(tail), number(head))

    def tour_length(self, tour: Plan) -> float:
        """The length of a tour. If it breaks a constraint, a ValueError says which."""
        return _native.tour_length(self._source.handle, self._source.packed_plan(tour))

    def metric(self, name: str) -> float:
        """How far the costs are from symmetric ("asymmetry") or from metric ("triangle")."""
        return _native.metric(self._source.handle, name)


def _of(source: Source) -> Instance:
    instance = object.__new__(Instance)
    instance._source = source
    return instance


def generate(generator: str, n: int, seed: int = 0) -> Instance:
    """A random instance of one of the classes in `GENERATORS`; the same on every platform."""
    source = Source(_native.generate(generator, max(n, 0), operator.index(seed)))
    source.cities.count = source.size
    return _of(source)
