"""Every form of costs gives the tour that it should."""

import itertools
import math
import tracemalloc
import warnings
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import atsp

# The only short tour has length 10. A transposed matrix gives it backwards.
COSTS = np.array([[0, 1, 9, 9], [9, 0, 9, 2], [4, 9, 0, 9], [9, 9, 3, 0]])
SHORTEST, BACKWARDS = [0, 1, 3, 2], [0, 2, 3, 1]
NAMES = list("abcd")
RING = {("a", "b"): 1, ("b", "d"): 2, ("d", "c"): 3, ("c", "a"): 4}


@pytest.mark.parametrize("kind", [*"bhilqBHILQefdgO", ">i4", ">f8", "m8[s]"])
def test_every_number_type(kind: str) -> None:
    best = atsp.solve(COSTS.astype(kind))
    assert (best.tour, best.length, best.lower_bound, best.optimal) == (SHORTEST, 10, 10, True)


@pytest.mark.parametrize("kind", ["i4", "i8", "f8", "f4"])
def test_every_layout(kind: str) -> None:
    costs = COSTS.astype(kind)
    padded = np.full((9, 9), -7, kind)
    padded[1:5, 2:6] = costs
    packed = np.zeros((4, 4), [("flag", "u1"), ("cost", kind)])
    packed["cost"] = costs
    spaced = costs.repeat(2, 0).repeat(2, 1)[::2, ::2]
    reversed_twice = costs[::-1, ::-1].copy()[::-1, ::-1]
    for view in (
        padded[1:5, 2:6],
        packed["cost"],
        spaced,
        reversed_twice,
        np.asfortranarray(costs),
    ):
        assert atsp.solve(view).tour == SHORTEST
        assert atsp.solve(view.T).tour == BACKWARDS
    assert atsp.solve(np.broadcast_to(costs[0], (4, 4))).length == 19
    assert atsp.solve(costs[:1, :1]).tour == [0]


def test_solve_borrows_a_matrix_and_an_instance_copies_it() -> None:
    costs = np.ones((600, 600), np.int32)
    tracemalloc.start()
    atsp.solve(costs, algorithm="nn")
    atsp.solve(costs, algorithm="nn", depot=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < costs.nbytes / 4

    instance = atsp.Instance(costs)
    costs[:] = 2
    assert instance.cost(0, 1) == 1


def test_missing_arcs() -> None:
    nones = [[None if cost == 9 else cost for cost in row] for row in COSTS.tolist()]
    masked = np.ma.array(COSTS.copy(), mask=COSTS == 9)
    unsigned = np.where(COSTS == 9, np.uint64(2**64 - 1), COSTS.astype("u8"))
    for costs in (nones, masked, unsigned, np.where(COSTS == 9, np.inf, COSTS)):
        assert atsp.Instance(costs).cost(0, 2) == math.inf
        assert atsp.solve(costs).length == 10
    assert (masked.data == COSTS).all()


def test_lengths_are_exact() -> None:
    large = 2**54 + 1
    assert atsp.solve([[None, large], [2, None]]).length == large + 2
    assert atsp.Instance([[0, large], [2, 0]]).tour_length([1, 0]) == large + 2
    assert atsp.solve([[0, Fraction(1, 4)], [0.5, 0]]).length == 0.75


def test_large_integers_are_exact_in_every_form_or_warn():
    large = 2**53 + 1
    graph = nx.DiGraph([(0, 1, {"weight": large}), (1, 0, {"weight": 2})])
    sparse = scipy.sparse.csr_array(np.array([[0, large], [2, 0]]))
    for costs in ({(0, 1): large, (1, 0): 2}, graph, sparse, [[math.inf, large], [2, math.inf]]):
        assert atsp.solve(costs).length == large + 2
    assert atsp.solve({(1, 0): 2}, other_cost=large).length == large + 2
    for costs, keywords in (
        (lambda i, j: large, {"n": 2}),
        ({(0, 1): large, (1, 0): 0.5}, {}),
        ([[0, large], [0.5, 0]], {}),
    ):
        with pytest.warns(UserWarning, match="rounded"):
            atsp.solve(costs, **keywords)


def test_the_diagonal_may_hold_anything():
    frame, diagonal = pd.DataFrame(COSTS, NAMES, NAMES), np.eye(4, dtype=bool)
    for kind in ("Int64", "Float64", "m8[s]", object):
        assert atsp.solve(frame.astype(kind).mask(diagonal)).length == 10
        with pytest.raises(ValueError, match="row 0, column 2"):
            atsp.solve(frame.astype(kind).mask(frame == 9))
    assert atsp.solve([["-", 1], [2, "-"]]).length == 3


def test_labels_choose_among_the_cities_of_graphs_and_dicts():
    closure = dict(nx.all_pairs_dijkstra_path_length(nx.path_graph("abcde")))
    assert atsp.solve(closure, labels="eac").length == 8
    assert atsp.solve(nx.complete_graph(6), labels=[5, 1, 3], service_times={0: 1}).length == 3
    with pytest.raises(ValueError, match="label 'b'"):
        atsp.solve(closure, labels="aBcde")


def test_a_frame_answers_in_its_labels() -> None:
    frame = pd.DataFrame(COSTS, NAMES, NAMES)
    for variant in (
        frame,
        frame[list("dbca")],
        frame.reset_index(drop=True),
        frame.astype("Int64"),
        frame.reset_index(),
        frame.stack(),
    ):
        assert atsp.solve(variant).tour == list("abdc")
    from_csv = pd.DataFrame(COSTS, [10, 20, 30, 40], ["10", "20", "30", "40"])
    assert atsp.solve(from_csv, first=40).tour == [40, 30, 10, 20]
    assert atsp.solve(frame, labels=list("cab")).tour == list("cab")
    with pytest.raises(ValueError, match="row 'd'"):
        atsp.solve(frame.rename(columns={"d": "e"}))
    with pytest.raises(ValueError, match="two cities have the label 'a'"):
        atsp.solve(pd.DataFrame(COSTS, list("aacd"), list("aacd")))


@pytest.mark.parametrize("form", ["coo", "csr", "csc", "dok", "lil"])
def test_what_a_sparse_matrix_does_not_store_is_no_arc(form: str) -> None:
    entries = ([1, 2, 3, 4, 5], ([0, 1, 3, 2, 0], [1, 3, 2, 0, 0]))
    matrix = scipy.sparse.coo_array(entries).asformat(form)
    assert (atsp.solve(matrix).tour, atsp.solve(matrix).length) == (SHORTEST, 10)
    assert atsp.solve(matrix, other_cost=0).length == 0


def test_a_stored_zero_is_an_arc() -> None:
    assert atsp.solve(scipy.sparse.csr_matrix(([0, 3], ([0, 1], [1, 0])))).length == 3


def test_the_padding_of_blocks_is_no_arc():
    ring = scipy.sparse.csr_array(np.where(COSTS == 9, 0, COSTS))
    assert atsp.Instance(ring.tobsr((2, 2))).cost(1, 0) == math.inf


def test_nan_among_parallel_edges_is_refused():
    for costs in itertools.permutations([1, math.nan, 7]):
        graph = nx.MultiDiGraph([("a", "b", {"weight": cost}) for cost in costs])
        with pytest.raises(ValueError, match="from 'a' to 'b' is nan"):
            atsp.solve(graph)


def test_graphs_and_dicts() -> None:
    graph = nx.MultiDiGraph([(*arc, {"km": cost}) for arc, cost in RING.items()])
    graph.add_edges_from([("a", "b", {"km": 7}), ("a", "a", {"km": 0})])
    nested = {tail: {head: cost} for (tail, head), cost in RING.items()}
    for best in (atsp.solve(graph, weight="km"), atsp.solve(RING), atsp.solve(nested)):
        assert (best.tour, best.length) == (list("abdc"), 10)
    with pytest.raises(ValueError, match="km"):
        atsp.solve(graph)
    assert atsp.solve(nx.cycle_graph(5), first=1, last=2).tour == [1, 0, 4, 3, 2]
    with pytest.raises(atsp.InfeasibleError, match="shortest paths"):
        atsp.solve(nx.path_graph(4))


def test_points_and_strokes() -> None:
    corners = np.array([[0, 0], [3, 4], [3, 0], [0, 4]])
    assert atsp.solve(points=corners).length == 14
    assert atsp.Instance(points=corners, ends=corners + 1, metric="manhattan").cost(0, 1) == 5
    for named in (pd.DataFrame(corners, NAMES), dict(zip(NAMES, corners, strict=True))):
        assert atsp.solve(points=named, first="a", last="c").tour == list("adbc")
    strokes = [[0, 0, 9, 0], [9, 1, 0, 1]]
    assert atsp.solve(strokes=strokes, first=1).tour == [1, 3]
    assert atsp.solve(strokes=np.reshape(strokes, (2, 2, 2)), first=0).tour == [0, 2]


def test_functions() -> None:
    assert atsp.solve(lambda i, j: COSTS[i, j], n=4).tour == SHORTEST
    assert atsp.solve(lambda a, b: RING.get((a, b)), labels=NAMES).tour == list("abdc")
    n = 6000
    ring = atsp.Instance(
        lambda i, j: (j - i) % n, n=n, candidates=[(i, (i + 1) % n) for i in range(n)]
    )
    assert atsp.solve(ring, target_length=n).length == n


def test_files(tmp_path: Path) -> None:
    file = tmp_path / "grün.csv"
    file.write_text(",a,b,c\na,0,1,9\nb,9,0,2\nc,3,9,0\n")
    assert atsp.solve(file, first="b").tour == atsp.solve(str(file), depot="b").tour == list("bca")
    assert atsp.solve(file, reader={"transpose": True}).tour == list("acb")
    file.write_text("0,1,-1\n9,0,2\n3,-1,0\n")
    with pytest.warns(atsp.ReadWarning, match="-1") as caught:
        atsp.Instance(file)
    assert caught[0].filename == __file__
    assert atsp.solve(file, reader={"no_arc": [-1]}).length == 6
    with pytest.raises(FileNotFoundError):
        atsp.solve(tmp_path / "absent")


def test_labels_for_a_file(tmp_path):
    file = tmp_path / "costs.csv"
    file.write_text(",a,b,c\na,0,1,9\nb,9,0,2\nc,3,9,0\n")
    assert atsp.solve(file, labels="xyz").tour == list("xyz")
    with pytest.raises(ValueError, match="'a' would be 'c'"):
        atsp.solve(file, labels="cba")
    file.write_text("name,x,y\nshop,0,0\nflat,3,0\nflat,3,4\n")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        best = atsp.solve(file)
    assert best.length == 12 and len(set(best.tour)) == 3 and best.tour[0] == "shop"


@pytest.mark.parametrize(
    ("costs", "keywords", "error", "words"),
    [
        ([[0, 1], [1]], {}, ValueError, "rows differ"),
        (np.zeros((5, 2)), {}, ValueError, "points="),
        (np.zeros((0, 0)), {}, ValueError, "not 0"),
        ([[0, math.nan], [1, 0]], {}, ValueError, "row 0, column 1"),
        (COSTS.astype(complex), {}, TypeError, "real numbers"),
        (COSTS.astype(str), {}, TypeError, "real numbers"),
        (np.full((2, 2), 2**63, "u8"), {}, OverflowError, "64-bit"),
        (7, {}, TypeError, "int"),
        (
            pd.DataFrame(np.ones((3, 3)), columns=["from", "to", "km"]),
            {},
            ValueError,
            "list of arcs",
        ),
        (None, {}, TypeError, "points="),
        (max, {}, TypeError, "n="),
        (lambda i, j: "far", {"n": 3}, TypeError, "real number"),
        (COSTS, {"labels": "abc"}, ValueError, "3 names"),
        (COSTS, {"metric": "manhattan"}, TypeError, "metric="),
        (COSTS, {"time_limt": 1}, TypeError, "'time_limit'"),
        (COSTS, {"time_limit": -1}, ValueError, "from 0 up"),
        (COSTS, {"first": -1}, ValueError, "city -1"),
        (COSTS, {"first": "a"}, TypeError, "no labels"),
        (COSTS, {"windows": [(0, 1)]}, ValueError, "1 entries for 4"),
        (COSTS, {"progress": 3}, TypeError, "function"),
        (RING, {"depot": "e"}, ValueError, "label 'e'"),
        (RING, {"groups": ["ab", "bc"]}, ValueError, '"b" is in two groups'),
        (atsp.Instance(COSTS), {"first": 0}, TypeError, "when it is made"),
    ],
)
def test_a_refusal_names_the_cause(
    costs: Any, keywords: dict[str, Any], error: type[Exception], words: str
) -> None:
    with pytest.raises(error, match=words):
        atsp.solve(costs, **keywords)
