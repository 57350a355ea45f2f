"""From the caller's costs and keywords to the library's instance."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from . import _costs, _fleet, _native, _rules
from ._keywords import INSTANCE_KEYWORDS, Costs, unexpected
from ._source import ANY_CITY, Source
from ._times import as_float, is_duration
from ._timetable import Timetable, warn_if_untimed
from ._values import warn_of_unused_columns
from ._vehicle import Vehicle

_TIMES_AND_LOADS = {
    *("windows", "service_times", "due", "breaks"),
    *("vehicles", "demands", "supplies", "pairs"),
}
_BY_CITY = _TIMES_AND_LOADS | {"skip_costs"}


def build(costs: Costs, given: Mapping[str, Any], borrow: bool) -> Source:
    keywords = _checked(given)
    if isinstance(source := getattr(costs, "_source", None), Source):
        for name in keywords:
            raise TypeError(
                f"an Instance cannot be changed: give {name}= when it is made, or to its copy()"
            )
        return source
    source = _costs.read(costs, keywords, borrow)
    if keywords:
        _add_rules(source, keywords)
    if not _BY_CITY.isdisjoint(given) or "points" in given or _costs.is_file(costs):
        _warn(source, given)
    return source


def copy(source: Source, given: Mapping[str, Any]) -> Source:
    copied = replace(source, handle=_native.copy(source.handle))
    _add_rules(copied, _checked(given))
    _warn(copied, given)
    return copied


def _checked(given: Mapping[str, Any]) -> dict[str, Any]:
    for name in given.keys() - INSTANCE_KEYWORDS:
        raise unexpected(name, INSTANCE_KEYWORDS)
    return {name: value for name, value in given.items() if value is not None}


def _add_rules(source: Source, keywords: dict[str, Any]) -> None:
    for names, step in _STEPS:
        if not names.isdisjoint(keywords):
            step(source, keywords)
    for name in keywords:
        raise TypeError(f"{name}= has no meaning for this form of costs")


def _warn(source: Source, given: Mapping[str, Any]) -> None:
    warn_of_unused_columns(given)
    warn_if_untimed(source)


def _set_travel_times(source: Source, keywords: dict[str, Any]) -> None:
    if "travel_times" in keywords:
        if "speed" in keywords:
            raise TypeError("give either speed= or travel_times=")
        times = _in_order_of(source, keywords.pop("travel_times"), "travel times")
        _native.set_travel_times(source.handle, times.handle)
        source.has_bare_distances = times.has_bare_distances
        _take_unit(source, times)
    elif "speed" in keywords:
        if is_duration(speed := keywords.pop("speed")):
            raise TypeError("speed is the distance in one unit of time, and no duration")
        _native.set_speed(source.handle, as_float(speed))
        source.has_bare_distances = False


def _take_unit(source: Source, times: Source) -> None:
    if times.clock.counts_seconds:
        source.clock = replace(source.clock, counts_seconds=True)


def _add_times_and_loads(source: Source, keywords: dict[str, Any]) -> None:
    vehicles = _fleet.vehicles_of(keywords.pop("vehicles", None))
    ends = [_fleet.ends_of(vehicle, source) for vehicle in vehicles or [Vehicle()]]
    tables = _own_tables(source, vehicles)
    if vehicles and all(tables):
        source.has_bare_distances = False
    timetable = Timetable(keywords, vehicles, source.cities)
    timetable.apply(source, firsts={first for first, _ in ends})
    for vehicle, times, own in zip(vehicles, timetable.of_vehicles, tables, strict=True):
        _fleet.add(source, vehicle, times, timetable, own)
    _rules.add_loads(source, keywords, {end for pair in ends for end in pair} - {ANY_CITY})


def _own_tables(source: Source, vehicles: list[Vehicle]) -> list[dict[str, Source]]:
    """Each vehicle's own costs and travel times. What several have is read once."""
    read: dict[int, Source] = {}

    def table(costs: Costs, name: str) -> Source:
        if id(costs) not in read:
            read[id(costs)] = _in_order_of(source, costs, f"vehicle's {name.replace('_', ' ')}")
            _take_unit(source, read[id(costs)])
        return read[id(costs)]

    return [
        {
            name: table(costs, name)
            for name in ("costs", "travel_times")
            if (costs := getattr(vehicle, name)) is not None
        }
        for vehicle in vehicles
    ]


def _in_order_of(source: Source, costs: Costs, what: str) -> Source:
    """Further costs for the same cities. Where both have labels, they are matched by them."""
    labels = source.cities.labels
    keywords: dict[str, Any] = {}
    if hasattr(costs, "loc") or hasattr(costs, "is_directed") or isinstance(costs, Mapping):
        keywords = {"labels": range(source.size) if labels is None else labels}
    elif callable(costs):
        keywords = {"n": source.size, "labels": labels}
    further = build(costs, keywords, borrow=True)
    if labels is not None and further.cities.labels not in (None, labels):
        raise ValueError(f"the {what} have other labels than the costs, or another order")
    return further


#: Each step, with its keywords. A window that is over is refused unless a skip cost came first.
_STEPS = [
    ({"travel_times", "speed"}, _set_travel_times),
    ({"depot", "first", "last", "path"}, _rules.set_ends),
    ({"required", "forbidden", "candidates"}, _rules.add_arcs),
    ({"precedences"}, _rules.add_precedences),
    ({"groups", "skip_costs"}, _rules.add_choices),
    (_TIMES_AND_LOADS, _add_times_and_loads),
]
