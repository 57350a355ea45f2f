"""The values of the rules' keywords, from dicts, lists and tables, as plain lists."""

from array import array
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from ._cities import Cities, as_list
from ._errors import warn
from ._tables import Column, Table, are_records, is_table
from ._times import PLAIN_NUMBERS, Measured, as_float, is_blank, is_duration

#: The columns that each keyword takes from a table of stops, by their roles in titles.tsv.
ROLES = {
    "windows": ("earliest", "latest"),
    "service_times": ("service",),
    "due": ("due", "weight"),
    "skip_costs": ("skip_cost",),
    "demands": ("demand",),
    "supplies": ("supply",),
    "groups": ("group",),
    "precedences": ("after",),
    "pairs": ("pickup",),
}
_TIMED = ("windows", "service_times", "due")
_LOADS = ("demands", "supplies")

CityValues = list[tuple[int, Any]]


def by_city(name: str, values: Any, cities: Cities) -> CityValues:
    """Values by label, in the order of the cities, or one for all. A blank is no value."""
    pairs: Iterable[tuple[int, Any]]
    if values is None:
        return []
    if isinstance(values, Mapping) and are_records(values.values()):
        table = Table.of_records(values.values())
        pairs = _numbered(zip(values, _rows(name, table), strict=True), cities)
    elif is_table(values):
        pairs = _from_table(name, Table(values), cities)
    elif hasattr(values, "items"):
        pairs = _numbered(values.items(), cities)
    elif not is_many(values):
        pairs = ((city, values) for city in range(cities.count))
    elif are_records(values := as_list(values)):
        pairs = _from_table(name, Table.of_records(values), cities)
    elif len(values) == cities.count:
        pairs = enumerate(values)
    else:
        raise ValueError(f"{name} has {len(values)} entries for {cities.count} cities")
    return [(city, value) for city, value in pairs if not is_blank(value)]


def is_many(value: object) -> bool:
    if type(value) in PLAIN_NUMBERS:
        return False
    is_scalar = isinstance(value, str | bytes | Measured) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_scalar


def _numbered(pairs: Iterable[tuple[Any, Any]], cities: Cities) -> CityValues:
    return [(cities.number(city), value) for city, value in pairs if city not in cities.left_out]


def _from_table(name: str, table: Table, cities: Cities) -> CityValues:
    labels = table.rows(cities)
    if labels is table.index and not table.has_labels and len(labels) == cities.count:
        labels = cities.labelled(labels)
    values: dict[int, list[Any]] = {}
    for city, row in _numbered(zip(labels, _rows(name, table), strict=True), cities):
        if row is not None and row not in values.setdefault(city, []):
            values[city].append(row)
    if name == "windows" and labels is not table.index:
        return [(city, rows[0] if len(rows) == 1 else rows) for city, rows in values.items()]
    for city, rows in values.items():
        if len(rows) > 1:
            hint = "; for several windows, name the cities in a column, as reset_index() does"
            raise ValueError(
                f"{name} has rows that differ for the city {cities.label(city)!r}"
                + (hint if name == "windows" else "")
            )
    return [(city, rows[0]) for city, rows in values.items()]


def _rows(name: str, table: Table) -> list[Any]:
    """For each row one value, or a tuple if the keyword has several columns. None if blank."""
    blank = [None] * len(table.index)
    columns = [
        blank if column is None else _values(name, column) for column in _columns(name, table)
    ]
    if len(columns) == 1:
        return columns[0]
    rows = zip(*columns, strict=True)
    return [None if all(cell is None for cell in row) else row for row in rows]


def _values(name: str, column: Column) -> list[Any]:
    """Numbers keep the unit that their title names. In `min, max`, there is none."""
    title = column.title
    is_time = name in _TIMED and title.role != "weight"
    if not is_time or title.unit is None or (name == "windows" and len(title.words) == 1):
        return column.values()
    return [
        Measured(float(cell), title) if isinstance(cell, Real) and not is_duration(cell) else cell
        for cell in column.values()
    ]


def _columns(name: str, table: Table) -> list[Column | None]:
    """Those that `name` takes: by their titles, or in their order where the titles say nothing."""
    roles, data = ROLES[name], table.data()
    if table.is_series or (len(data) == 1 and name != "windows"):
        return list(data)
    if name == "windows" and table.titled("window"):
        return [_only(name, table.titled("window"))]
    if name == "windows" and len(table.columns) == 2 and not table.titled(*roles, "id"):
        data = table.columns  # In `start, stop`, the stop is no city.
    if name in _LOADS:
        untitled = [column for column in data if column.title.role in ("", "weight")]
        if columns := table.titled(*roles) or (len(untitled) == len(data) and untitled):
            return list(columns)
    else:
        found = [_only(name, table.titled(role)) for role in roles]
        if len(data) == len(roles):
            found = _completed(name, found, sorted(data, key=lambda column: column.title.is_end))
        if found[0] is not None or (name == "windows" and found[1] is not None):
            return found
    titles = [column.title.text for column in table.columns]
    raise ValueError(f"{name} needs a column titled {' or '.join(roles)}, but has {titles}")


def _only(name: str, columns: list[Column]) -> Column | None:
    if len(columns) > 1:
        titles = " and ".join(repr(column.title.text) for column in columns)
        raise ValueError(f"the columns {titles} of {name} mean the same: give only one")
    return columns[0] if columns else None


def _completed(name: str, found: list[Column | None], data: list[Column]) -> list[Column | None]:
    """A column of unknown meaning takes a place that is vacant, if it stands at that place."""
    unknown = ("", "due", "name") if name == "windows" else ("",)
    return [
        column if titled is None and column.title.role in unknown else titled
        for titled, column in zip(found, data, strict=True)
    ]


def in_order_of(model: Any, loads: Any) -> Any:
    """Supplies with their columns in the order of the demands', if both name the dimensions."""
    if not (is_table(model) and hasattr(loads, "loc") and hasattr(loads, "columns")):
        return loads
    order = [column.title.words[1:] for column in Table(model).titled("demand")]
    place = {
        column.title.words[1:]: index
        for index, column in enumerate(Table(loads).columns)
        if column.title.role == "supply"
    }
    if sorted(order) != sorted(place):
        return loads
    others = [index for index in range(len(loads.columns)) if index not in place.values()]
    return loads.iloc[:, [*others, *(place[dimension] for dimension in order)]]


def tuples(name: str, values: Any, sizes: tuple[int, ...] = (2,)) -> list[list[Any]]:
    """The items of a list such as `required`. In a table, a column such as `to` comes second."""
    if values is None:
        return []
    if is_table(values) and not (table := Table(values)).is_series:
        columns = sorted(table.columns[:2], key=_is_second) + table.columns[2:]
        values = zip(*(column.values() for column in columns), strict=True)
    items = [items_of(item) for item in values]
    for item in items:
        if len(item) not in sizes:
            count = " or ".join(map(str, sizes))
            raise ValueError(f"each entry of {name} needs {count} values, but one is {item}")
    return items


def _is_second(column: Column) -> bool:
    title = column.title
    return title.is_end or title.role in ("latest", "after") or "delivery" in title.words


def items_of(item: Any) -> list[Any]:
    """The two ends of a pandas interval, or the items of a tuple."""
    if hasattr(item, "closed_left"):
        return [item.left, item.right]
    return as_list(item) if isinstance(item, Iterable) else [item]


def packed_load(load: Any, if_blank: float = 0) -> bytes:
    """A number, or one for each dimension."""
    if isinstance(load, Mapping):
        raise TypeError(f"a load is a number or a list of numbers, not {load!r}")
    amounts = as_list(load) if is_many(load) else [load]
    return array("d", [if_blank if is_blank(it) else as_float(it) for it in amounts]).tobytes()


def warn_of_unused_columns(keywords: Mapping[str, Any]) -> None:
    """A table of stops serves each keyword that it is given to, and no other."""
    unused: dict[str, str] = {}
    for name, given in keywords.items():
        if name in ("points", *_TIMED, *_LOADS, "skip_costs") and is_table(given):
            table = Table(given)
            used = set() if name == "points" else set(map(id, _columns(name, table)))
            unused |= {
                column.title.text: other
                for other, roles in ROLES.items()
                for column in table.titled(*roles)
                if keywords.get(other) is None and id(column) not in used
                if column.title.role != "weight"
            }
    for title, name in unused.items():
        warn(f"the column {title!r} is left out: it counts only if {name}= is given the table")
