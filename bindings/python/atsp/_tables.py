"""Tables with titles: those of pandas, Polars and Arrow, and NumPy's record arrays."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ._cities import Cities, as_list
from ._times import is_blank
from ._titles import NAMES, Title, title_of


class Column(NamedTuple):
    title: Title
    cells: Any

    def values(self) -> list[Any]:
        """The cells, with None for each that is blank."""
        if isinstance(dtype := getattr(self.cells, "dtype", None), np.dtype) and dtype.kind in "iu":
            return as_list(self.cells)
        return [None if is_blank(cell) or _is_nan(cell) else cell for cell in as_list(self.cells)]


def _is_nan(cell: object) -> bool:
    return isinstance(cell, (float, np.floating)) and cell != cell


def is_series(table: object) -> bool:
    return hasattr(table, "loc") and getattr(table, "ndim", 0) == 1


def is_table(table: Any) -> bool:
    has_fields = getattr(getattr(table, "dtype", None), "names", None) is not None
    return has_fields or is_series(table) or hasattr(table, "columns")


def _is_record(row: object) -> bool:
    return isinstance(row, Mapping) or hasattr(row, "_asdict") or is_series(row)


def are_records(rows: Iterable[object]) -> bool:
    """Whether each row that is not None is a dict, a named tuple or a series."""
    filled = (row for row in rows if row is not None)
    return _is_record(next(filled, None)) and all(map(_is_record, filled))


def _as_dict(record: Any) -> dict[Any, Any]:
    if record is None:
        return {}
    return dict(record._asdict() if hasattr(record, "_asdict") else record)


class Table:
    """It takes what `is_table`, or a dict of columns."""

    def __init__(self, table: Any) -> None:
        self.is_series = is_series(table)
        columns: Iterable[tuple[object, Any]]
        if self.is_series:
            columns = [(table.name, table)]
        elif hasattr(table, "to_pydict"):
            columns = table.to_pydict().items()
        elif hasattr(table, "items"):
            columns = table.items()
        else:
            titles = table.columns if hasattr(table, "columns") else table.dtype.names
            columns = ((title, table[title]) for title in titles)
        self.columns = [Column(title_of(title), cells) for title, cells in columns]
        rows = len(self.columns[0].cells) if self.columns else 0
        self.has_labels = hasattr(table, "loc")
        self.index = as_list(table.index) if self.has_labels else list(range(rows))

    @classmethod
    def of_records(cls, rows: Iterable[Any]) -> "Table":
        records = [_as_dict(row) for row in rows]
        titles = dict.fromkeys(title for record in records for title in record)
        return cls({title: [record.get(title) for record in records] for title in titles})

    def titled(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.columns if column.title.role == role]

    @property
    def counts(self) -> bool:
        """Whether the index merely counts the rows."""
        return self.index == list(range(len(self.index)))

    def namings(self) -> list[list[Any]]:
        """The lists that may say which city each row is for, the likeliest first."""
        if len(self.columns) == 1:
            return [self.index]
        named = [as_list(it.cells) for it in self.titled("name", "id") if _is_titled_as_names(it)]
        named += [as_list(column.cells) for column in self.columns if _holds_names(column)]
        if all(isinstance(label, (int, np.integer)) for label in self.index):
            return [*named, self.index]
        return [self.index, *named]

    def rows(self, cities: Cities) -> list[Any]:
        """The city of each row. If some are unknown, the likeliest names, to be refused by name."""
        namings = self.namings()
        # A few rows that have names are not meant for the first few cities.
        if self.counts and len(self.index) != cities.count and len(namings) > 1:
            namings = [names for names in namings if names is not self.index]
        return _first_where(namings, lambda names: all(map(cities.were_given, names)))

    def own_labels(self) -> list[Any]:
        """The likeliest names that tell all rows apart."""
        return _first_where(self.namings(), lambda names: len(set(names)) == len(names))

    def data(self) -> list[Column]:
        """The columns that do not name the rows."""
        if len(self.columns) == 1:
            return self.columns
        return [it for it in self.columns if not (_is_titled_as_names(it) or _holds_names(it))]


def _is_titled_as_names(column: Column) -> bool:
    """Fractions name nothing, whatever stands above them."""
    if column.title.role not in NAMES:
        return False
    return not any(isinstance(cell, float) and cell % 1 for cell in column.values())


def _holds_names(column: Column) -> bool:
    """Whether it is a column of text, whose title says nothing else."""
    if column.title.role not in ("", "row_number") or len(column.cells) == 0:
        return False
    return all(isinstance(cell, str) and not _is_number(cell) for cell in column.cells)


def _is_number(text: str) -> bool:
    return text.strip(" +-0123456789.,:") == ""


def _first_where(lists: list[list[Any]], holds: Callable[[list[Any]], bool]) -> list[Any]:
    return next(filter(holds, lists), lists[0])
