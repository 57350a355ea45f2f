"""A problem as plain data."""

from dataclasses import dataclass, field
from math import inf

from .costs import Costs

Routes = list[list[int]]
"""With vehicles, a route for each, without its ends. Otherwise the tour is the only route."""


@dataclass(frozen=True)
class Vehicle:
    count: int = 1
    depot: int | None = 0
    """None for a machine, which has open ends."""
    capacity: float = inf
    max_length: float = inf
    fixed_cost: float = 0
    must_be_used: bool = False
    costs: Costs | None = None
    service_times: list[float] | None = None


@dataclass(frozen=True)
class Problem:
    """With no vehicles, a tour starts at city 0 unless it only makes choices."""

    name: str
    costs: Costs
    objective: str = "length"
    is_path: bool = False
    vehicles: list[Vehicle] = field(default_factory=list)
    travel_times: Costs | None = None
    speed: float = 1
    service_times: dict[int, float] = field(default_factory=dict)
    windows: dict[int, tuple[float, float]] = field(default_factory=dict)
    due: dict[int, tuple[float, float]] = field(default_factory=dict)
    """The time and the weight."""
    breaks: list[tuple[float, float]] = field(default_factory=list)
    """In order and apart. They may split a service."""
    precedences: list[tuple[list[int], list[int]]] = field(default_factory=list)
    groups: list[list[int]] = field(default_factory=list)
    skip_costs: dict[int, float] = field(default_factory=dict)
    demands: dict[int, float] = field(default_factory=dict)
    pairs: list[tuple[int, int, float]] = field(default_factory=list)

    @property
    def size(self) -> int:
        return len(self.costs)

    @property
    def fleet(self) -> list[Vehicle]:
        """An entry for each route."""
        return [vehicle for vehicle in self.vehicles for _ in range(vehicle.count)]
