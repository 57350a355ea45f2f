"""Readers of the academic files with due dates, machines and fleets."""

import json
from pathlib import Path

import numpy as np

from .. import tsplib
from .costs import Costs, Floats, Points, Table, table
from .plant import Plant
from .problem import Problem, Vehicle

# Above the length of any plan in the files, so that fewer routes always win.
VEHICLE_COST = 1_000_000


def tardiness(path: Path) -> Problem:
    """Cicirello's files. City 0 is the idle machine."""
    text = path.read_text()

    def after(title: str, count: int) -> list[int]:
        return list(map(int, text.partition(title)[2].split()[:count]))

    [jobs] = after("Problem Size:", 1)
    tails, heads, times = np.array(after("Setup Times:", 3 * jobs * jobs)).reshape(-1, 3).T
    setups = np.zeros((jobs + 1, jobs + 1))
    setups[tails + 1, heads + 1] = times
    due = zip(after("Duedates:", jobs), after("Weights:", jobs), strict=True)
    return Problem(
        path.stem,
        table(setups),
        "penalty",
        is_path=True,
        service_times=dict(enumerate(after("Process Times:", jobs), 1)),
        due=dict(enumerate(due, 1)),
    )


def latency(path: Path) -> Problem:
    costs = Table(tsplib.read(path).costs())
    return Problem(path.stem, costs, "penalty", due=dict.fromkeys(range(len(costs)), (0, 1)))


def plant(path: Path) -> Problem:
    lists = json.loads(path.read_text())
    names = "changeovers", "family", "product", "processing", "release", "due", "weight"
    return Plant([], *(np.array(lists[name]) for name in names)).problem(path.stem)


def machines(path: Path) -> Problem:
    """Vallada and Ruiz's unrelated machines with setups."""
    head, _, tail = path.read_text().partition("SSD")
    first, _, *lines = head.strip().splitlines()
    jobs, count = map(int, first.split()[:2])
    processing = _numbers(" ".join(lines)).reshape(jobs, count, 2)[:, :, 1].T
    setups = [table(_numbers(block)[1:].reshape(jobs, jobs)) for block in tail.split("M")[1:]]
    vehicles = [
        Vehicle(depot=None, costs=costs, service_times=times.tolist())
        for costs, times in zip(setups, processing, strict=True)
    ]
    return Problem(path.stem, setups[0], "makespan", vehicles=vehicles)


def balanced(path: Path, objective: str) -> Problem:
    first, _, lines = path.read_text().strip().partition("\n")
    words, points = first.split(), _numbers(lines.replace("EOF", "")).reshape(-1, 3)[:, 1:].copy()
    costs = Table(tsplib.distances(points, "ATT")) if words[1] == "ATT" else Points(points)
    salesmen = Vehicle(count=int(words[-1]), must_be_used=objective == "length")
    return Problem(path.stem, costs, objective, vehicles=[salesmen])


def capacities(path: Path) -> Problem:
    """VRPLIB, with windows or without. Only the files of type ACVRP limit the fleet."""
    file = tsplib.read(path)
    count = int(file.header["VEHICLES"]) if file.header["TYPE"] == "ACVRP" else file.size - 1
    vans = Vehicle(count, int(file.numbers("DEPOT")[0]) - 1, float(file.header["CAPACITY"]))
    has_windows = "TIME_WINDOW" in file.sections
    return Problem(
        path.stem,
        Table(file.costs()),
        vehicles=[vans],
        demands=_positive(file.by_city("DEMAND")[:, 0]),
        service_times=_positive(file.by_city("SERVICE_TIME")[:, 0]) if has_windows else {},
        windows=_windows(file.by_city("TIME_WINDOW")) if has_windows else {},
    )


def prizes(path: Path) -> Problem:
    """Orienteering. The depot's score is always gained, so it is no skip cost."""
    file = tsplib.read(path)
    scores = dict(enumerate(file.by_city("NODE_SCORE")[1:, 0].tolist(), 1))
    walker = Vehicle(max_length=float(file.header["COST_LIMIT"]))
    return Problem(path.stem, Table(file.costs()), "penalty", vehicles=[walker], skip_costs=scores)


def total_score(path: Path) -> float:
    return float(tsplib.read(path).by_city("NODE_SCORE").sum())


def pickups(path: Path) -> Problem:
    text = path.read_text().replace("EOF", "")
    if path.suffix.lower() == ".pdt":
        return _pickups_on_one_route(path.stem, text)
    costs: Costs
    if "NODES" in text:
        head, _, rest = text.partition("NODES")
        listed, _, edges = rest.partition("EDGES")
        nodes = _numbers(listed).reshape(-1, 9)
        count, capacity = len(nodes) // 2, float(head.partition("CAPACITY:")[2].split()[0])
        costs = table(_numbers(edges).reshape(len(nodes), -1))
    else:
        numbers = _numbers(text)
        count, capacity, nodes = int(numbers[0]), float(numbers[1]), numbers[3:].reshape(-1, 9)
        costs = Points(nodes[:, 1:3].copy())
    return Problem(
        path.stem,
        costs,
        vehicles=[Vehicle(count, capacity=capacity, fixed_cost=VEHICLE_COST)],
        windows=_windows(nodes[:, 4:6]),
        service_times=_positive(nodes[:, 6]),
        pairs=[(int(node[0]), int(node[8]), node[3]) for node in nodes.tolist() if node[8]],
    )


def _pickups_on_one_route(name: str, text: str) -> Problem:
    numbers = _numbers(text.partition("-999")[0])
    nodes = numbers[4:].reshape(-1, 5)
    costs = Table(tsplib.distances(np.vstack([numbers[2:4], nodes[:, 1:3]]), "EUC_2D"))
    # Some files misnumber a node, so its place counts.
    pairs = [(city, int(node[4]) - 1, 0.0) for city, node in enumerate(nodes, 1) if node[3] == 0]
    return Problem(name, costs, vehicles=[Vehicle()], pairs=pairs)


def _numbers(text: str) -> Floats:
    return np.array(text.split(), dtype=np.float64)


def _positive(values: Floats) -> dict[int, float]:
    return {city: value for city, value in enumerate(values.tolist()) if value > 0}


def _windows(rows: Floats) -> dict[int, tuple[float, float]]:
    return {city: (earliest, latest) for city, (earliest, latest) in enumerate(rows.tolist())}
