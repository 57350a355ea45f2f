"""Costs for some arcs only: sparse matrices, graphs and dicts."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._cities import Cities, as_list
from ._errors import warn
from ._keywords import City, Labels
from ._matrices import NO_INTEGER_ARC, as_stored, is_rounded
from ._source import NUMBERS, SECONDS, Source
from ._times import as_float, is_duration

Arc = tuple[City, City, Any]

#: Up to this size, integers that a float would round go into a matrix, which keeps them.
MOST_CITIES_FOR_EXACT_ARCS = 5000


def from_sparse(matrix: Any, other_cost: Any, labels: Labels) -> Source:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix must be square, not of shape {matrix.shape}")
    arcs = matrix.tocoo(copy=True)
    arcs.sum_duplicates()
    # Blocks are padded with zeros, which nothing tells from arcs that are free.
    if getattr(matrix, "blocksize", (1, 1)) != (1, 1):
        arcs.eliminate_zeros()
    kept = arcs.row != arcs.col
    ends = np.array([arcs.row[kept], arcs.col[kept]], np.int32)
    costs = as_stored(arcs.data[kept])
    return _from_arrays(arcs.shape[0], ends, costs, other_cost, Cities(labels))


def from_graph(graph: Any, weight: str | None, other_cost: Any, labels: Labels) -> Source:
    return _from_list(list(_arcs_of_graph(graph, weight)), graph.nodes, other_cost, labels)


def _arcs_of_graph(graph: Any, weight: str | None) -> Iterable[Arc]:
    edges = list(graph.edges(data=True))
    if weight is None and not any(attributes for _, _, attributes in edges):
        edges = [(tail, head, {"weight": 1}) for tail, head, _ in edges]
    weight = weight or "weight"
    for tail, head, attributes in edges:
        if weight not in attributes:
            raise ValueError(
                f"the edge from {tail!r} to {head!r} has no {weight!r}: "
                f"choose one of {list(attributes)} with weight="
            )
        yield tail, head, attributes[weight]
        if not graph.is_directed():
            yield head, tail, attributes[weight]


def from_mapping(costs: Mapping[Any, Any], other_cost: Any, labels: Labels) -> Source:
    if all(isinstance(row, Mapping) for row in costs.values()):
        arcs = [(tail, head, cost) for tail, row in costs.items() for head, cost in row.items()]
        found = [*costs, *(head for _, head, _ in arcs)]
    elif all(isinstance(arc, tuple) and len(arc) == 2 for arc in costs):
        arcs = [(tail, head, cost) for (tail, head), cost in costs.items()]
        found = [city for arc in costs for city in arc]
    else:
        raise TypeError("a dict of costs must be {(from, to): cost} or {from: {to: cost}}")
    return _from_list(arcs, found, other_cost, labels)


def from_series(costs: Any, other_cost: Any, labels: Labels) -> Source:
    if costs.index.nlevels != 2:
        raise TypeError("a series of costs needs an index of two levels: from and to")
    arcs = [(tail, head, cost) for (tail, head), cost in costs.items()]
    return _from_list(arcs, (city for arc in arcs for city in arc[:2]), other_cost, labels)


def _from_list(arcs: list[Arc], found: Iterable[City], other_cost: Any, labels: Labels) -> Source:
    """Of parallel arcs, the cheapest counts."""
    cities = _chosen(dict.fromkeys(found), labels)
    cheapest: dict[tuple[int, int], Any] = {}
    for tail, head, given in arcs:
        if tail == head or tail in cities.left_out or head in cities.left_out:
            continue
        arc, cost = (cities.number(tail), cities.number(head)), as_float(given)
        if math.isnan(cost):
            raise ValueError(f"the cost from {tail!r} to {head!r} is {given}, which is no number")
        cost = int(given) if is_rounded(given) else cost
        cheapest[arc] = min(cost, cheapest.get(arc, cost))
    ends = np.array(list(cheapest), np.int32).reshape(-1, 2).T
    has_large_integers = int in set(map(type, cheapest.values()))
    costs = np.array(list(cheapest.values()), object if has_large_integers else np.float64)
    source = _from_arrays(cities.count, ends, costs, other_cost, cities)
    source.clock = SECONDS if arcs and is_duration(arcs[-1][2]) else NUMBERS
    return source


def _chosen(found: Mapping[City, None], labels: Labels) -> Cities:
    """Labels choose among the cities, or add some. Both at once would be a misspelling."""
    if labels is None:
        return Cities(found)
    labels = as_list(labels)
    return Cities(labels, found if found.keys() >= set(labels) else ())


def _from_arrays(
    n: int, ends: NDArray[np.int32], costs: NDArray[Any], other_cost: Any, cities: Cities
) -> Source:
    is_incomplete = as_float(other_cost) == math.inf and len(costs) < n * (n - 1)
    large = [] if costs.dtype.kind == "f" else costs[abs(costs) > 2**53].tolist()
    if rounded := [cost for cost in [*large, other_cost] if is_rounded(cost)]:
        if (matrix := _exact_matrix(n, ends, costs, other_cost)) is not None:
            handle = _native.from_matrix(matrix.__array_struct__, True)
            assert handle is not None
            return Source(handle, cities, matrix, is_incomplete=is_incomplete)
        warn(f"the cost {rounded[0]} is rounded to a float")
    tails, heads = ends[0].tobytes(), ends[1].tobytes()
    floats = costs.astype(np.float64).tobytes()
    handle = _native.from_arcs(n, tails, heads, floats, as_float(other_cost))
    return Source(handle, cities, is_incomplete=is_incomplete)


def _exact_matrix(
    n: int, ends: NDArray[np.int32], costs: NDArray[Any], other_cost: Any
) -> NDArray[np.int64] | None:
    """None unless all costs are whole, and a tour's sum of them fits with room to spare."""
    other_cost = other_cost if is_rounded(other_cost) else as_float(other_cost)
    values = [*costs.tolist(), other_cost]
    finite = [cost for cost in values if cost != math.inf]
    if n > MOST_CITIES_FOR_EXACT_ARCS or any(cost % 1 or n * abs(cost) > 2**60 for cost in finite):
        return None
    *whole, other = (NO_INTEGER_ARC if cost == math.inf else int(cost) for cost in values)
    matrix = np.full((n, n), other, np.int64)
    matrix[ends[0], ends[1]] = whole
    return matrix
