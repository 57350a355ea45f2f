"""The public collections with due dates, machines and fleets, and their best known values."""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cached_property, partial
from math import inf
from pathlib import Path

from . import formats
from .problem import Problem
from .solve import Plan

# The best values are published to three places.
ROUNDING = 0.0005


@dataclass(frozen=True)
class Known:
    """A file, with its row in the table of best values."""

    path: Path
    row: dict[str, str]
    read: Callable[[Path], Problem]

    @cached_property
    def problem(self) -> Problem:
        return self.read(self.path)

    @cached_property
    def best(self) -> float:
        """In the terms of the problem's objective."""
        match self.row["objective"]:
            case "score":
                return formats.total_score(self.path) - self._published
            case "vehicles, length":
                return self._published + formats.VEHICLE_COST * int(self.row["vehicles"])
        return self._published

    def excess(self, plan: Plan) -> float:
        """A share of the published value. A further vehicle adds its share of the fleet."""
        difference, vehicles = plan.value - self.best, 0.0
        if self.row["objective"] == "vehicles, length" and plan.value < inf:
            further = round(difference / formats.VEHICLE_COST)
            vehicles = further / int(self.row["vehicles"])
            difference -= further * formats.VEHICLE_COST
            difference = max(difference, 0) if further else difference
        return vehicles + (
            difference / max(self._published, 1) if abs(difference) > ROUNDING else 0
        )

    @property
    def _published(self) -> float:
        return float(self.row["best"])


@dataclass(frozen=True)
class Collection:
    name: str
    table: str
    pattern: str
    read: Callable[[Path], Problem]
    parts: tuple[float, ...] = (40, 4)
    """Its limits are T divided by these."""
    objective: str = "*"

    def files(self, data: Path, patterns: list[str] | None) -> list[Known]:
        """Those whose collection, folder or name matches a pattern, from small to large."""
        with (data / self.table).open() as table:
            rows = list(csv.DictReader(table, delimiter="\t"))
        files = [Known(data / row["file"], row, self.read) for row in rows if self._has(row)]
        files.sort(key=lambda file: int(file.row.get("n") or file.row["orders"]))
        return [file for file in files if self._is_wanted(file.path, patterns or ["*"])]

    def _has(self, row: dict[str, str]) -> bool:
        objective = row.get("objective", "")
        return fnmatch(row["file"], self.pattern) and fnmatch(objective, self.objective)

    def _is_wanted(self, path: Path, patterns: list[str]) -> bool:
        names = self.name, path.parent.name, path.stem
        return any(fnmatch(name, pattern) for name in names for pattern in patterns)


_longest = partial(formats.balanced, objective="makespan")
_sum = partial(formats.balanced, objective="length")

PLANTS = Collection("plants", "plants.tsv", "plants/*", formats.plant, (1000, 100, 10))
SCHEDULES = (
    Collection("tardiness", "schedules.tsv", "tardiness/*", formats.tardiness, (100, 4)),
    Collection("latency", "schedules.tsv", "latency/*", formats.latency, (100, 4)),
    Collection("machines", "schedules.tsv", "machines/*", formats.machines),
)
FLEETS = (
    Collection("capacities-A", "fleets.tsv", "capacities/A*", formats.capacities, (40,)),
    Collection("capacities-X", "fleets.tsv", "capacities/X*", formats.capacities),
    Collection("roads-windows", "fleets.tsv", "roads-windows/*", formats.capacities),
    Collection("pickups", "fleets.tsv", "pickups/*", formats.pickups),
    Collection("prizes", "fleets.tsv", "prizes/*", formats.prizes),
    Collection("balanced-longest", "fleets.tsv", "balanced/*", _longest, objective="longest"),
    Collection("balanced-sum", "fleets.tsv", "balanced/*", _sum, (40,), objective="length"),
)
