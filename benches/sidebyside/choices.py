"""Instances with groups, skip costs or strokes, and checks of their tours."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from . import tsplib
from .instances import Matrix
from .measure import require

Cities = NDArray[np.int32]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Grouped:
    """A file of GTSPLIB, read here so that the check of a tour does not rest on the library."""

    path: Path
    costs: Matrix
    groups: list[list[int]]
    best: int

    def length(self, tour: Cities) -> int:
        visited = set(tour.tolist())
        is_tour = all(len(visited.intersection(group)) == 1 for group in self.groups)
        require(is_tour and len(tour) == len(self.groups), f"{self.path.stem}: not a tour")
        return int(self.costs[tour, np.roll(tour, -1)].sum(dtype=np.int64))


def read_grouped(data: Path, patterns: list[str]) -> Iterator[Grouped]:
    with (data / "constrained.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in rows:
        path = data / row["file"]
        names = path.parent.name, path.stem
        if names[0] == "groups" and any(fnmatch(name, it) for name in names for it in patterns):
            file = tsplib.read(path)
            lines = [re.findall(r"\d+", line) for line in file.sections["GTSP_SET"].split("-1")]
            groups = [[int(city) - 1 for city in line[1:]] for line in lines if line]
            yield Grouped(path, file.costs(), groups, int(row["best"]))


@dataclass(frozen=True)
class Prized:
    """Every city but the first may be skipped."""

    costs: Matrix
    skip_costs: NDArray[np.int64]

    def length(self, tour: Cities) -> int:
        require(0 in tour and len(set(tour.tolist())) == len(tour), "not a tour")
        arcs = self.costs[tour, np.roll(tour, -1)].sum(dtype=np.int64) if len(tour) > 1 else 0
        return int(arcs + self.skip_costs.sum() - self.skip_costs[tour].sum())


@dataclass(frozen=True)
class Drawing:
    """A path through strokes, with free ends."""

    ends: Floats
    """By stroke, end and axis."""

    def travel(self, tour: Cities) -> float:
        require(np.array_equal(np.sort(tour // 2), np.arange(len(self.ends))), "not a tour")
        points = self.ends.reshape(-1, 2)
        return float(np.linalg.norm(points[tour[:-1] ^ 1] - points[tour[1:]], axis=1).sum())

    def greedy_tour(self) -> Cities:
        """From the end nearest to the origin, always on to the nearest end of a stroke to come."""
        points = self.ends.reshape(-1, 2)
        is_open, pen, tour = np.ones(len(points), dtype=bool), np.zeros(2), list[int]()
        while len(indexed := np.flatnonzero(is_open)):
            tree = KDTree(points[indexed])
            for _ in range(max(1, len(indexed) // 8)):
                count, near = 8, indexed[:0]
                while len(near) == 0:
                    near = indexed[tree.query(pen, min(count, len(indexed)))[1]]
                    count, near = 4 * count, near[is_open[near]]
                tour.append(end := int(near[0]))
                is_open[[end, end ^ 1]], pen = False, points[end ^ 1]
        return np.array(tour, dtype=np.int32)


def scattered(count: int, longest: float, seed: int) -> Drawing:
    """Strokes in any direction, one to a unit of area."""
    random = np.random.default_rng(seed)
    starts = random.random((count, 2)) * count**0.5
    steps = longest * random.random(count) * np.exp(2j * np.pi * random.random(count))
    return Drawing(np.stack([starts, starts + np.column_stack([steps.real, steps.imag])], axis=1))


def hatching(count: int, lines_per_disc: int, seed: int) -> Drawing:
    """Discs filled with parallel lines, each at its own angle. The strokes come in random order."""
    random = np.random.default_rng(seed)
    disc, line = np.divmod(np.arange(count), lines_per_disc)
    discs = disc[-1] + 1
    centres = 2 * discs**0.5 * (random.random(discs) + 1j * random.random(discs))
    height = 2 * (line + 0.5) / lines_per_disc - 1
    chords = np.sqrt(1 - height**2)[:, None] * [-1, 1] + 1j * height[:, None]
    ends = centres[disc, None] + chords * np.exp(2j * np.pi * random.random(discs))[disc, None]
    return Drawing(random.permutation(np.stack([ends.real, ends.imag], axis=2)))
