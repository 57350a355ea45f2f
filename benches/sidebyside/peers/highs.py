"""The Held-Karp bound by cutting planes and pricing, on HiGHS's dual simplex.

The LP holds a few arcs a city and is restarted warm after each change. Cuts are added until none
is violated, then all arcs are priced, and so on until neither adds anything.
"""

from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ..instances import Instance, nearest_neighbour_tour
from ..measure import Run, require, timed
from .subtours import Cities, violated

Indices = NDArray[np.intp]
Floats = NDArray[np.float64]

# Arcs out of and into each city in the first LP: more make pivots dearer, fewer add rounds.
CORE_ARCS = 5
PRICED_ARCS = 2
PRICE_TOLERANCE = 1e-6
# The first solve in a process pays for loading, so a small untimed one goes first.
WARM_UP_CITIES = 20


@dataclass(frozen=True)
class Cut:
    """A subtour constraint, over the arcs inside its set or those that leave it."""

    cities: Cities
    inside: bool

    def covers(self, tails: Indices, heads: Indices) -> Indices:
        return np.flatnonzero(self.cities[tails] & (self.cities[heads] == self.inside))


class Relaxation:
    def __init__(self, costs: Floats) -> None:
        self.costs, self.size = costs, len(costs)
        self.tails = self.heads = np.empty(0, dtype=np.intp)
        self.cuts: list[Cut] = []
        self.engine_seconds = 0.0
        self.lp = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off")):
            self.lp.setOptionValue(option, value)
        ones = np.ones(2 * self.size)
        self.lp.addRows(len(ones), ones, ones, 0, np.zeros(len(ones), np.int32), [], [])

    def add_arcs(self, chosen: NDArray[np.bool_]) -> None:
        tails, heads = np.nonzero(chosen)
        count, degrees = len(tails), 2 * self.size
        arcs = [np.arange(count)] * 2 + [cut.covers(tails, heads) for cut in self.cuts]
        rows = [tails, self.size + heads]
        rows += [np.full(len(covered), row) for row, covered in enumerate(arcs[2:], degrees)]
        where = np.concatenate(arcs), np.concatenate(rows)
        entries = csr_array((np.ones(len(where[0])), where))
        bounds = np.zeros(count), np.ones(count)
        pattern = entries.nnz, entries.indptr, entries.indices, entries.data
        self.lp.addCols(count, self.costs[tails, heads], *bounds, *pattern)
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)

    def add_cuts(self, sets: list[Cities]) -> None:
        lower, upper, rows = [], [], []
        for found in sets:
            cities = found if 2 * found.sum() <= self.size else ~found
            forms = (Cut(cities, inside) for inside in (True, False))
            cut, arcs = min(
                ((form, form.covers(self.tails, self.heads)) for form in forms),
                key=lambda option: len(option[1]),
            )
            self.cuts.append(cut)
            rows.append(arcs)
            lower.append(-np.inf if cut.inside else 1)
            upper.append(cities.sum() - 1 if cut.inside else np.inf)
        starts = np.cumsum([0, *map(len, rows)])
        entries = np.concatenate(rows), np.ones(starts[-1])
        self.lp.addRows(len(rows), lower, upper, starts[-1], starts[:-1], *entries)

    def optimise(self) -> csr_array:
        """Solves the LP, and returns the flow on each arc."""
        self.engine_seconds += timed(self.lp.run)[1]
        require(self.lp.getModelStatus() == highspy.HighsModelStatus.kOptimal, "HiGHS failed")
        flow = np.array(self.lp.getSolution().col_value)
        used = flow > 1e-9
        return csr_array((flow[used], (self.tails[used], self.heads[used])), self.costs.shape)

    def reduced_costs(self) -> Floats:
        """Infinite for the arcs that the LP has already."""
        duals = np.array(self.lp.getSolution().row_dual)
        leaving, entering, of_cuts = np.split(duals, [self.size, 2 * self.size])
        reduced: Floats = self.costs - entering
        for index in np.flatnonzero(of_cuts):
            cut, dual = self.cuts[index], of_cuts[index]
            reduced[np.ix_(cut.cities, cut.cities)] += -dual if cut.inside else dual
            if not cut.inside:
                leaving[cut.cities] += dual
        reduced -= leaving[:, None]
        reduced[self.tails, self.heads] = np.inf
        return reduced

    def price(self) -> bool:
        """Adds the arcs that would lower the bound most, and tells whether there were any."""
        reduced = self.reduced_costs()
        chosen = reduced < -PRICE_TOLERANCE
        if np.count_nonzero(chosen) > 2 * PRICED_ARCS * self.size:
            chosen &= _cheapest(reduced, PRICED_ARCS)
        if chosen.any():
            self.add_arcs(chosen)
        return bool(chosen.any())


def solve(instance: Instance) -> Run:
    costs = instance.without_loops()
    _cut_and_price(costs[:WARM_UP_CITIES, :WARM_UP_CITIES])
    relaxation, seconds = timed(lambda: _cut_and_price(costs))
    bound = relaxation.lp.getObjectiveValue()
    return Run(bound, seconds, engine_seconds=relaxation.engine_seconds)


def _cut_and_price(costs: Floats) -> Relaxation:
    relaxation = Relaxation(costs)
    relaxation.add_arcs(_first_core(costs))
    # Cuts made for a poor core are wasted, so the assignment problem is priced out first.
    flow = relaxation.optimise()
    while relaxation.price():
        flow = relaxation.optimise()
    while True:
        if sets := violated(flow):
            relaxation.add_cuts(sets)
        elif not relaxation.price():
            return relaxation
        flow = relaxation.optimise()


def _first_core(costs: Floats) -> NDArray[np.bool_]:
    """Cheap arcs after row and column reduction, and a tour that keeps the LP feasible."""
    reduced = costs - costs.min(axis=1, keepdims=True)
    reduced -= reduced.min(axis=0)
    core = _cheapest(reduced, CORE_ARCS)
    tour = nearest_neighbour_tour(reduced)
    core[tour, np.roll(tour, -1)] = True
    return core


def _cheapest(costs: Floats, count: int) -> NDArray[np.bool_]:
    """Marks the cheapest arcs out of and into each city."""
    count = min(count, len(costs) - 1)
    chosen = np.zeros(costs.shape, dtype=np.bool_)
    for marks, rows in ((chosen, costs), (chosen.T, costs.T)):
        np.put_along_axis(marks, rows.argpartition(count - 1)[:, :count], True, axis=1)
    return chosen
