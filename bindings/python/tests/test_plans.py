"""Vehicles, loads and plans of the caller's own; copies, files and pickles of instances."""

import copy
import itertools
import pickle
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import atsp
from atsp import Vehicle

NAMES = list("Dabcd")
PLACES = np.array([0, 1, 2, -3, -4])
LINE = pd.DataFrame(abs(PLACES[:, None] - PLACES), NAMES, NAMES)
PLAN = [["a", "b"], ["c", "d"]]


def broken(plan, **keywords):
    violations = atsp.evaluate(LINE, plan, **keywords).violations
    return [(violation.city, violation.amount) for violation in violations]


def test_a_plan_without_vehicles():
    plan = atsp.evaluate(LINE, "Dabcd", windows={"c": (0, 5)}, precedences=[("d", "a")])
    assert (plan.length, plan.optimal, len(plan.violations)) == (12, False, 2)
    [late] = [violation for violation in plan.violations if violation.city == "c"]
    assert late.amount == 2 and '"c"' in late and "violations=" in repr(plan)
    assert pickle.loads(pickle.dumps(plan)).violations[0].city == plan.violations[0].city
    assert broken("Dabc") == [("d", 1)]
    plain = atsp.solve(LINE)
    assert plain.routes == [plain.tour] and plain.routes[0].length == plain.parts.arcs == 12
    assert plain.visits[0] == (0, "D", None, None, None) and broken(plain.routes) == []


def test_routes_and_parts():
    plan = atsp.evaluate(
        LINE,
        [["a"], [], ["c", "d"]],
        vehicles=Vehicle(count=3, fixed_cost=100),
        service_times={"c": 2},
        due={"d": (4, 10)},
        demands=1,
        skip_costs={"b": 1000},
        objective="makespan",
    )
    assert plan.tour == plan.routes == [["a"], [], ["c", "d"]] and plan.skipped == ["b"]
    figures = [(it.vehicle, it.length, it.start, it.end, it.load) for it in plan.routes]
    assert figures == [(0, 2, 0, 2, 1), (1, 0, None, None, 0), (2, 8, 0, 10, 2)]
    assert (plan.start_times, plan.end_times) == ([[1], [], [3, 6]], [[1], [], [5, 6]])
    assert plan.lateness == [[0], [], [0, 2]] and plan.visits[-1] == (2, "d", 6, 6, 2)
    assert plan.parts == atsp.Parts(arcs=10, time=10, lateness=20, skips=1000, fixed=200)
    assert plan.length == 1230 and pickle.loads(pickle.dumps(plan)).routes[2].end == 10


@pytest.mark.parametrize(
    ("second", "keywords", "lengths"),
    [
        (Vehicle(), {}, [4, 8]),
        (Vehicle(), {"first": "D"}, [2, 4]),
        (Vehicle(), {"last": "D"}, [3, 5]),
        (Vehicle(first="D"), {}, [4, 4]),
        (Vehicle(last=None), {}, [4, 4]),
        (Vehicle(first=None, last="D"), {}, [4, 5]),
        (Vehicle(first=None, last=None), {}, [4, 1]),
        (Vehicle(costs=(10 * LINE)[::-1]), {}, [4, 80]),
        (Vehicle(costs=lambda tail, head: 7 if head == "D" else 1), {}, [4, 9]),
    ],
)
def test_a_vehicles_ends_and_costs(second, keywords, lengths):
    plan = atsp.evaluate(LINE, PLAN, vehicles=[Vehicle(), second], **keywords)
    assert [route.length for route in plan.routes] == lengths and not plan.violations


@pytest.mark.parametrize(
    ("second", "keywords", "amount"),
    [
        (Vehicle(capacity=5), {"demands": {"c": 4, "d": 3}}, 2),
        (Vehicle(capacity=(None, 1)), {"supplies": {"d": (2, 4)}}, 3),
        (Vehicle(capacity=5), {"pairs": [("a", "b"), ("c", "d", 9)]}, 4),
        (Vehicle(max_length=6), {}, 2),
        (Vehicle(shift=(2, 7)), {}, 3),
        (Vehicle(shift=(None, 8), breaks=iter([(1, 6)])), {}, 5),
        (Vehicle(shift=(0, 8), travel_times=2 * LINE), {}, 8),
        (Vehicle(shift=(0, 8), service_times={"c": 3}), {"service_times": {"c": 9, "d": 4}}, 7),
        (Vehicle(allowed="abc"), {}, 1),
        (Vehicle(count=2, must_be_used=True), {}, 1),
        (Vehicle(), {"precedences": [(["a", "b"], "c")]}, 1),
    ],
)
def test_each_rule_of_a_vehicle(second, keywords, amount):
    for _ in range(2):
        found = broken(PLAN, vehicles=[Vehicle(), second], **keywords)
        assert {amount for _, amount in found} == {amount}


def test_breaks_and_sets():
    for pause, start, end in [((2, 10), 1, 12), ((2, 10, False), 10, 13)]:
        visit = atsp.evaluate(LINE, NAMES, service_times={"a": 3}, breaks=[pause]).visits[1]
        assert (visit.start, visit.end) == (start, end)
    assert broken(NAMES, precedences=[(["a", "b"], np.array(["c", "d"]))]) == []
    assert broken(NAMES, precedences=[({"a", "d"}, "c")]) != []
    grid = {"labels": [(0, 0), (0, 1), (1, 1)], "precedences": [((1, 1), [(0, 1)])]}
    assert atsp.solve(np.ones((3, 3)), **grid).tour == [(0, 0), (1, 1), (0, 1)]


@pytest.mark.parametrize("objective", ["length", "makespan", "penalty"])
def test_against_all_plans(objective):
    random = np.random.default_rng(2)
    instance = atsp.Instance(
        random.integers(1, 20, (6, 6)),
        labels="Dabcde",
        vehicles=[Vehicle(capacity=3), Vehicle(capacity=4, last=None, fixed_cost=5)],
        demands=1,
        due={"a": 5, "b": (8, 3)},
        pairs=[("c", "d")],
    )
    plans = (
        atsp.evaluate(instance, [order[:cut], order[cut:]], objective=objective)
        for order in itertools.permutations("abcde")
        for cut in range(6)
    )
    seen = []
    best = atsp.solve(instance, objective=objective, on_tour=lambda plan, _: seen.append(plan))
    assert best.length == min(plan.length for plan in plans if not plan.violations)
    assert seen[-1] == best.routes
    for hint in ({"start_tour": best.routes}, {"partial_tour": [["a"], ["e"]]}):
        assert atsp.solve(instance, objective=objective, **hint).length == best.length


@pytest.mark.parametrize(
    ("plan", "keywords", "words"),
    [
        ("abcd", {"vehicles": 2}, "list of as many routes"),
        (PLAN, {}, "no vehicles"),
        ([*PLAN, []], {"vehicles": 2}, "routes"),
        (PLAN, {"vehicles": 0}, "1 or more"),
        (PLAN, {"vehicles": []}, "empty"),
        (PLAN, {"vehicles": [{"count": 2}]}, "atsp.Vehicle"),
        (PLAN, {"vehicles": Vehicle(2, first="Z")}, "'Z'"),
        (PLAN, {"vehicles": Vehicle(2, shift=8)}, "shift needs 2"),
        (PLAN, {"vehicles": Vehicle(2, capacity=1), "demands": {"a": (1, 2)}}, "dimension"),
        (PLAN, {"vehicles": 2, "demands": {"D": 1}}, '"D"'),
        (PLAN, {"vehicles": 2, "pairs": [("a",)]}, "2 or 3"),
        (None, {}, "needs a tour"),
    ],
)
def test_a_refusal_names_the_cause(plan, keywords, words):
    with pytest.raises((TypeError, ValueError), match=words):
        atsp.evaluate(LINE, plan, **keywords)


def through_a_file(instance, folder):
    instance.save(folder / "saved.json")
    return atsp.Instance(folder / "saved.json")


@pytest.mark.parametrize("labels", [None, NAMES, [50, 40, 3, 2, 1], [(0, k) for k in range(5)]])
@pytest.mark.parametrize("costs", [LINE.to_numpy(), lambda tail, head: 3])
def test_copies_files_and_pickles_keep_all(labels, costs, tmp_path):
    _, a, b, c, d = labels or range(5)
    start = datetime(2026, 3, 29, 1, 59, 58, tzinfo=ZoneInfo("Europe/Oslo"))
    instance = atsp.Instance(
        costs,
        n=5 if callable(costs) else None,
        labels=labels,
        vehicles=Vehicle(2, capacity=1, shift=(start, None)),
        due={b: start},
        demands=1,
    )
    plan = [[a, b], [c, d]]
    right = atsp.evaluate(instance, plan)
    copies = [instance.copy(), copy.deepcopy(instance), pickle.loads(pickle.dumps(instance))]
    copies.append(through_a_file(instance, tmp_path))
    del instance
    for other in copies:
        found = atsp.evaluate(other, plan)
        assert (found.length, found.violations) == (right.length, right.violations)
        assert found.visits == right.visits and found.visits[1].start.hour == 3


def test_a_copy_takes_further_rules():
    start = datetime(2026, 3, 2, 8)
    instance = atsp.Instance(LINE, windows={"D": (start, None)})
    stricter = instance.copy(due={"a": start - timedelta(seconds=4)})
    assert [atsp.evaluate(it, NAMES).length for it in (instance, stricter)] == [12, 17]
    with pytest.raises(TypeError, match="plain number"):
        instance.copy(due={"a": 5})


def test_a_broken_file_is_refused(tmp_path):
    file = tmp_path / "saved.json"
    atsp.Instance(LINE.to_numpy(), labels=range(10, 15)).save(file)
    text = file.read_text()
    for changed in (text[: len(text) // 2], text[:-20], text.replace('"labels"', '"lost"')):
        file.write_text(changed)
        with pytest.raises(ValueError, match=r"saved\.json"):
            atsp.Instance(file)
    with pytest.raises(OSError, match="absent"):
        atsp.Instance(LINE).save(tmp_path / "absent" / "saved.json")
