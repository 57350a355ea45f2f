"""The keyword `vehicles`, made into the library's vehicles."""

import math
import operator
from array import array
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from . import _native
from ._source import ANY_CITY, Source
from ._times import as_float
from ._timetable import Timetable, VehicleTimes
from ._values import packed_load
from ._vehicle import End, Vehicle


def vehicles_of(given: Any) -> list[Vehicle]:
    if given is None:
        return []
    if isinstance(given, Integral) and not isinstance(given, bool):
        return [Vehicle(count=int(given))]
    vehicles = list(given) if isinstance(given, Iterable) else [given]
    for stray in (vehicle for vehicle in vehicles if not isinstance(vehicle, Vehicle)):
        raise TypeError(f"vehicles must be a number, or atsp.Vehicle objects, not {stray!r}")
    if not vehicles:
        raise ValueError("the list of vehicles is empty")
    return vehicles


def ends_of(vehicle: Vehicle, source: Source) -> tuple[int, int]:
    def number(end: Any) -> int:
        return ANY_CITY if end is None else source.cities.number(end)

    first, last = _native.ends(source.handle)
    if vehicle.first is not End.OF_THE_INSTANCE:
        first, last = number(vehicle.first), ANY_CITY
    return first, last if vehicle.last is End.OF_THE_INSTANCE else number(vehicle.last)


def add(
    source: Source,
    vehicle: Vehicle,
    times: VehicleTimes,
    timetable: Timetable,
    tables: dict[str, Source],
) -> None:
    """`tables` has the vehicle's own costs and travel times."""
    if (count := operator.index(vehicle.count)) < 1:
        raise ValueError(f"the count of vehicles must be 1 or more, not {count}")
    handle, clock = _native.new_vehicle(*ends_of(vehicle, source)), source.clock
    if vehicle.capacity is not None:
        _native.vehicle_set_capacity(handle, packed_load(vehicle.capacity, math.inf))
    if vehicle.max_length is not None:
        _native.vehicle_set_max_length(handle, as_float(vehicle.max_length))
    if vehicle.fixed_cost is not None:
        _native.vehicle_set_fixed_cost(handle, as_float(vehicle.fixed_cost))
    if vehicle.must_be_used:
        _native.vehicle_set_must_be_used(handle, True)
    if vehicle.allowed is not None:
        allowed = (city for city in vehicle.allowed if city not in source.cities.left_out)
        _native.vehicle_set_allowed(handle, source.cities.packed(allowed))
    if "costs" in tables:
        _native.vehicle_set_costs(handle, tables["costs"].handle)
    if "travel_times" in tables:
        _native.vehicle_set_travel_times(handle, tables["travel_times"].handle)
    if times.shift:
        _native.vehicle_set_shift(handle, *clock.span(*times.shift))
    for start, end, may_split_service in times.breaks:
        _native.vehicle_add_break(handle, *clock.span(start, end), may_split_service)
    if times.service_times is not None:
        # A city that the vehicle says nothing of keeps the instance's time.
        durations = array("d", bytes(8 * source.size))
        for city, duration in [*timetable.service_times, *times.service_times]:
            durations[city] = clock.duration(duration)
        _native.vehicle_set_service_times(handle, durations.tobytes())
    _native.add_vehicles(source.handle, handle, count)
    source.vehicles += count
