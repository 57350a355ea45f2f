"""Finds violated subtour constraints, for the cutting-plane loop on HiGHS."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

Cities = NDArray[np.bool_]

TOLERANCE = 1e-6
# SciPy's flows are 32-bit integers, and no cut that matters here weighs more than 2.
FLOW_SCALE = 2**28


def violated(flow: csr_array) -> list[Cities]:
    """Sets that less than one unit of the flow leaves. The cheapest test that finds any wins."""
    # As much enters a set as leaves it, so cuts may be taken undirected, at twice the weight.
    graph = flow + flow.T
    count, part = connected_components(graph)
    if count > 1:
        return [part == label for label in range(count)]

    node = np.arange(graph.shape[0])
    while graph.shape[0] > 1:
        light = np.flatnonzero(graph.sum(axis=1) < 2 - TOLERANCE)
        if light.size:
            return [node == label for label in light]
        # Padberg and Rinaldi: some violated cut, if there is one, spares every edge of weight 1.
        count, part = connected_components(graph >= 1 - TOLERANCE / 100)
        if count == graph.shape[0]:
            return [side[node] for side in _light_cuts(graph)]
        graph, node = _shrink(graph, part), part[node]
    return []


def _shrink(graph: csr_array, part: NDArray[np.int32]) -> csr_array:
    member = csr_array((np.ones(len(part)), (np.arange(len(part)), part)))
    shrunk = member.T @ graph @ member
    return csr_array(shrunk - diags_array(shrunk.diagonal()))


def _light_cuts(graph: csr_array) -> list[Cities]:
    """Minimum cuts from node 0 to each node that no cut found so far sets apart from it."""
    capacity = (graph * FLOW_SCALE).rint().astype(np.int32)
    apart = np.zeros(graph.shape[0], dtype=np.bool_)
    cuts = []
    for source in range(1, len(apart)):
        if apart[source]:
            continue
        result = maximum_flow(capacity, source, 0)
        if result.flow_value < (2 - TOLERANCE) * FLOW_SCALE:
            side = np.zeros_like(apart)
            side[breadth_first_order(capacity > result.flow, source)[0]] = True
            cuts.append(side)
            apart |= side
    return cuts
