"""A vehicle, or a machine, as the caller describes it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Any

from ._keywords import ByCity, City, Costs, Duration, Load, Moment


class End(Enum):
    OF_THE_INSTANCE = "the instance's"

    def __repr__(self) -> str:
        return f"<{self.value}>"


@dataclass(frozen=True, eq=False)
class Vehicle:
    """`count` vehicles or machines that are alike, for the keyword `vehicles`.

    Attributes:
        first, last: Where each starts and ends. These cities are no jobs. None is an open end.
            With no `first`, it has the instance's ends: from the depot and back, by default.
            With `first` alone, its other end is open, as in `solve`.
        capacity: The most on board: a number, or one for each dimension of the loads.
        shift: `(start, end)` of its working time; either may be None.
        max_length: The most that its arcs may cost.
        fixed_cost: Paid if it has any job.
        must_be_used: Whether it must have a job.
        allowed: The only cities that it may serve.
        breaks: Its own, beside the instance's.
        costs, travel_times, service_times: Its own, in place of the instance's and in their forms.
    """

    count: int = 1
    first: City | None = End.OF_THE_INSTANCE
    last: City | None = End.OF_THE_INSTANCE
    capacity: Load | None = None
    shift: Iterable[Moment | None] | None = None
    max_length: Duration | None = None
    fixed_cost: Duration | None = None
    must_be_used: bool | None = None
    allowed: Iterable[City] | None = None
    breaks: Iterable[Any] | None = None
    costs: Costs = None
    travel_times: Costs = None
    service_times: ByCity | Duration | None = None

    def __post_init__(self) -> None:
        # A vehicle may serve many instances, and an iterator would be empty for the second.
        for name, value in vars(self).items():
            if isinstance(value, Iterator):
                object.__setattr__(self, name, list(value))
