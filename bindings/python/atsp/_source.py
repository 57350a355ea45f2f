"""The library's instance, with what only Python knows of it."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from . import _native
from ._cities import Cities
from ._keywords import Plan
from ._times import Clock

ANY_CITY = -1
NEXT_ROUTE = -2
#: What marks the library's note on distances that count as times.
SPEED_FLAG = "--speed"
NUMBERS = Clock()
SECONDS = Clock(counts_seconds=True)


@dataclass(slots=True)
class Source:
    handle: "_native.InstanceHandle"
    cities: Cities = field(default_factory=Cities)
    #: What the library points to: a borrowed matrix, or a tuple with a cost function.
    kept: object = None
    clock: Clock = NUMBERS
    vehicles: int = 0
    #: Whether distances between points would serve as travel times.
    has_bare_distances: bool = False
    #: Whether it is a graph in which some arcs are missing.
    is_incomplete: bool = False

    @property
    def size(self) -> int:
        return _native.size(self.handle)

    @property
    def has_function(self) -> bool:
        return type(self.kept) is tuple

    def notes(self) -> Iterator[str]:
        for index in count():
            if (note := _native.note(self.handle, index)) is None:
                return
            yield note

    def packed_plan(self, plan: Plan) -> bytes:
        """A list of routes. With one vehicle or none, a list of cities will do."""
        items = list(plan)
        if items and self.cities.is_list(items[0]):
            if self.vehicles == 0 and len(items) > 1:
                raise ValueError(f"the plan has {len(items)} routes, but there are no vehicles")
            return array("i", [NEXT_ROUTE]).tobytes().join(map(self.cities.packed, items))
        if items and self.vehicles > 1:
            raise TypeError(f"with {self.vehicles} vehicles, a plan is a list of as many routes")
        return self.cities.packed(items)

    def labelled_plan(self, numbers: list[int]) -> list[Any]:
        if self.vehicles == 0:
            return self.cities.labelled(numbers)
        routes: list[list[Any]] = [[]]
        for number in numbers:
            if number == NEXT_ROUTE:
                routes.append([])
            else:
                routes[-1].append(self.cities.label(number))
        return routes
