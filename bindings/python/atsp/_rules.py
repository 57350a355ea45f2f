"""The keywords on the ends, arcs, order and choice of cities, and on loads."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._cities import Cities
from ._source import ANY_CITY, Source
from ._tables import Table, is_series, is_table
from ._times import as_float
from ._values import by_city, in_order_of, is_many, packed_load, tuples


def set_ends(source: Source, keywords: dict[str, Any]) -> None:
    """Like the others here, it removes from `keywords` those that it has applied."""
    number, take = source.cities.number, keywords.pop
    if "depot" in keywords:
        _native.set_depot(source.handle, number(take("depot")))
    first, last = (number(take(end)) if end in keywords else ANY_CITY for end in ("first", "last"))
    is_path = take("path", False)
    if first == last != ANY_CITY and not is_path:
        _native.set_depot(source.handle, first)
    elif is_path or first != last:
        _native.set_path(source.handle, first, last)


def add_arcs(source: Source, keywords: dict[str, Any]) -> None:
    handle, number, take = source.handle, source.cities.number, keywords.pop
    for tail, head in tuples("required", take("required", None)):
        _native.require_arc(handle, number(tail), number(head))
    for tail, head in tuples("forbidden", take("forbidden", None)):
        _native.forbid_arc(handle, number(tail), number(head))
    if arcs := tuples("candidates", take("candidates", None)):
        tails, heads = map(source.cities.packed, zip(*arcs, strict=True))
        _native.set_candidates(handle, tails, heads)


def add_precedences(source: Source, keywords: dict[str, Any]) -> None:
    cities = source.cities
    for sides in _precedences(keywords.pop("precedences", None), cities):
        if any(map(cities.is_list, sides)):
            before, after = (side if cities.is_list(side) else [side] for side in sides)
            _native.add_precedences(source.handle, cities.packed(before), cities.packed(after))
        else:
            _native.add_precedence(source.handle, *map(cities.number, sides))


def _precedences(given: Any, cities: Cities) -> list[list[Any]]:
    """In a table of stops, `after` names the cities that must come before that of the row."""
    if is_table(given) and not is_series(given):
        table = Table(given)
        is_list = any(column.title.words == ("before",) for column in table.columns)
        if table.titled("after") and not is_list:
            return [
                [before, cities.label(city)]
                for city, cell in by_city("precedences", given, cities)
                for before in _cities_in(cell, cities)
            ]
    return tuples("precedences", given)


def _cities_in(cell: Any, cities: Cities) -> Iterable[Any]:
    """A column of numbers that has blanks holds floats, and one with lists may hold text."""
    if cell in cities or cities.is_list(cell):
        return cell if cities.is_list(cell) else [cell]
    if isinstance(cell, str):
        words = filter(None, map(str.strip, re.split("[;|,]", cell)))
        return [int(word) if word.isdecimal() and word not in cities else word for word in words]
    return [int(cell) if isinstance(cell, float) and cell.is_integer() else cell]


def add_choices(source: Source, keywords: dict[str, Any]) -> None:
    for group in _groups(keywords.pop("groups", ()), source.cities):
        _native.add_group(source.handle, source.cities.packed(group))
    for city, cost in by_city("skip_costs", keywords.pop("skip_costs", None), source.cities):
        _native.set_skip_cost(source.handle, city, as_float(cost))


def _groups(given: Any, cities: Cities) -> Any:
    """Lists of cities, perhaps under names; or a column that names each city's group."""
    if isinstance(given, Mapping) and all(map(cities.is_list, given.values())):
        return given.values()
    if not is_table(given) or (is_series(given) and all(map(cities.is_list, given))):
        return given
    members: dict[Any, list[Any]] = {}
    for city, name in by_city("groups", given, cities):
        members.setdefault(name, []).append(cities.label(city))
    return members.values()


def add_loads(source: Source, keywords: dict[str, Any], ends: set[int]) -> None:
    """One load for all cities is not meant for the `ends` of vehicles."""
    handle, cities, take = source.handle, source.cities, keywords.pop
    demands = take("demands", None)
    supplies = in_order_of(demands, take("supplies", None))
    for name, loads, set_load in [
        ("demands", demands, _native.set_demand),
        ("supplies", supplies, _native.set_supply),
    ]:
        spared = set() if is_many(loads) or is_table(loads) else ends
        for city, load in by_city(name, loads, cities):
            if city not in spared:
                set_load(handle, city, packed_load(load))
    for pickup, delivery, *load in _pairs(take("pairs", None)):
        packed = packed_load(load[0]) if load and load[0] is not None else b""
        _native.add_pair(handle, cities.number(pickup), cities.number(delivery), packed)


def _pairs(given: Any) -> list[list[Any]]:
    if is_table(given) and not is_series(given):
        columns = Table(given).columns
        if len(columns) > 3 or any(column.title.role in ("name", "id") for column in columns[2:]):
            raise ValueError("a table of pairs needs the columns pickup, delivery and perhaps load")
    return tuples("pairs", given, (2, 3))
