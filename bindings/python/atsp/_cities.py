"""Between the caller's labels and the library's numbers."""

import operator
from array import array
from collections import Counter
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from ._keywords import City


class Cities:
    """With no labels, a city is its number."""

    def __init__(
        self, labels: Iterable[City] | None = None, chosen_from: Iterable[City] = ()
    ) -> None:
        self.labels = None if labels is None else as_list(labels)
        self.count = len(self.labels or ())
        self._numbers = {label: number for number, label in enumerate(self.labels or ())}
        #: The cities that have costs, but that `labels=` did not choose.
        self.left_out = frozenset(chosen_from).difference(self._numbers)
        if len(self._numbers) < self.count:
            [(repeated, _)] = Counter(self.labels).most_common(1)
            raise ValueError(f"two cities have the label {repeated!r}")

    def __contains__(self, city: object) -> bool:
        if self.labels is None:
            return isinstance(city, Integral) and 0 <= int(city) < self.count
        try:
            return city in self._numbers
        except TypeError:
            return False

    def were_given(self, city: City) -> bool:
        return city in self or city in self.left_out

    def is_list(self, item: object) -> bool:
        """Whether `item` holds cities. A label may be a tuple, too."""
        return isinstance(item, Iterable) and not isinstance(item, str | bytes) and item not in self

    def number(self, city: Any) -> int:
        if self.labels is not None:
            if city not in self:
                raise ValueError(f"there is no city with the label {city!r}")
            return self._numbers[city]
        try:
            number = operator.index(city)
        except TypeError:
            raise TypeError(f"the cities have no labels, and {city!r} is no integer") from None
        if not 0 <= number < 2**31:
            raise ValueError(f"there is no city {number}: cities count from 0")
        return number

    def packed(self, cities: Iterable[City]) -> bytes:
        return array("i", map(self.number, cities)).tobytes()

    def label(self, number: int) -> Any:
        return number if self.labels is None else self.labels[number]

    def labelled(self, numbers: list[int]) -> list[Any]:
        labels = self.labels
        return numbers if labels is None else [labels[number] for number in numbers]


NUMBERED = Cities()


def as_list(items: Any) -> list[Any]:
    """The items of a NumPy or pandas object come out as Python's own values.

    NumPy's times stay as they are, since it would make nanoseconds of some.
    """
    has_times = getattr(getattr(items, "dtype", None), "kind", "") in ("m", "M")
    return list(items.tolist() if hasattr(items, "tolist") and not has_times else items)
