"""The keywords that hold times. They are read together, since they must share one clock."""

import math
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from . import _native
from ._cities import Cities
from ._errors import warn
from ._source import SPEED_FLAG, Source
from ._times import PLAIN_NUMBERS, as_float, is_blank
from ._values import CityValues, by_city, is_many, items_of, tuples
from ._vehicle import Vehicle

_MOMENTS = (*PLAIN_NUMBERS, date, type(None))


class Break(NamedTuple):
    start: Any
    end: Any
    may_split_service: bool = True


class VehicleTimes(NamedTuple):
    #: Empty if it has none.
    shift: list[Any]
    breaks: list[Break]
    service_times: CityValues | None

    @classmethod
    def of(cls, vehicle: Vehicle, cities: Cities) -> "VehicleTimes":
        shift = [] if vehicle.shift is None else _span("shift", vehicle.shift)
        own = vehicle.service_times
        service_times = None if own is None else by_city("service_times", own, cities)
        return cls(shift, _breaks(vehicle.breaks), service_times)


class Timetable:
    """It removes from `keywords` those that it has read."""

    def __init__(self, keywords: dict[str, Any], vehicles: list[Vehicle], cities: Cities) -> None:
        def take(name: str) -> CityValues:
            return by_city(name, keywords.pop(name, None), cities)

        self.windows = [(city, _windows(value)) for city, value in take("windows")]
        self.service_times = take("service_times")
        self.due = [(city, *_due(value)) for city, value in take("due")]
        self.breaks = _breaks(keywords.pop("breaks", None))
        self.of_vehicles = [VehicleTimes.of(vehicle, cities) for vehicle in vehicles]

    def apply(self, source: Source, firsts: set[int]) -> None:
        """`firsts` are the cities at which routes begin. The vehicles' own times are left."""
        moments, durations = list(self._moments()), list(self._durations())
        if not moments and not durations:
            return
        source.clock = clock = source.clock.fitted(moments, durations, self._starts(firsts))
        handle = source.handle
        for city, (first, *others) in self.windows:
            _native.set_window(handle, city, *clock.span(*first))
            for window in others:
                _native.add_window(handle, city, *clock.span(*window))
        for city, duration in self.service_times:
            _native.set_service_time(handle, city, clock.duration(duration))
        for city, time, weight in self.due:
            if (end := clock.end(time)) != math.inf:
                _native.set_due(handle, city, end, as_float(weight))
        for start, end, may_split_service in self.breaks:
            _native.add_break(handle, *clock.span(start, end), may_split_service)

    def _moments(self) -> Iterator[Any]:
        yield from (end for _, windows in self.windows for window in windows for end in window)
        yield from (time for _, time, _ in self.due)
        for breaks in (self.breaks, *(times.breaks for times in self.of_vehicles)):
            yield from (end for pause in breaks for end in pause[:2])
        yield from (end for times in self.of_vehicles for end in times.shift)

    def _durations(self) -> Iterator[Any]:
        for durations in (self.service_times, *(times.service_times for times in self.of_vehicles)):
            yield from (duration for _, duration in durations or ())

    def _starts(self, firsts: set[int]) -> list[Any]:
        shifts = [times.shift[0] for times in self.of_vehicles if times.shift]
        windows = (window for city, own in self.windows if city in firsts for window in own)
        return shifts + [opening for opening, _ in windows]


def warn_if_untimed(source: Source) -> None:
    """The library knows of metres. Coordinates with no unit may be times, but hardly seconds."""
    is_noted = any(SPEED_FLAG in note for note in source.notes())
    if is_noted or (source.has_bare_distances and source.clock.counts_seconds):
        unit = "second" if source.clock.counts_seconds else "unit of time"
        warn(
            f"the costs are distances, and each metre or other unit would take a {unit}: "
            f"give speed=, as the distance in a {unit}, or travel_times="
        )


def _span(name: str, value: Any) -> list[Any]:
    [span] = tuples(name, [value])
    return span


def _windows(value: Any) -> list[Any]:
    """One window, or a list of them."""
    if type(value) is tuple and len(value) == 2 and isinstance(value[0], _MOMENTS):
        return [value]
    items = items_of(value)
    if not items:
        raise ValueError("a city's list of windows is empty: None stands for any time")
    is_list = is_many(items[0]) or hasattr(items[0], "closed_left")
    return tuples("windows", items if is_list else [items])


def _due(value: Any) -> tuple[Any, Any]:
    time, weight = _span("due", value) if is_many(value) else (value, None)
    return time, 1 if is_blank(weight) else weight


def _breaks(values: Any) -> list[Break]:
    return [Break(*pause) for pause in tuples("breaks", values, (2, 3))]
