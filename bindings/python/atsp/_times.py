"""Dates, times of day and durations, as the numbers that the library counts time in."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, timezone
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from ._errors import warn
from ._titles import Title

_DAY = 86400
_NUMPY_TIMES = (np.datetime64, np.timedelta64)
#: Most values are of these types, and each function asks for them first.
PLAIN_NUMBERS = frozenset({int, float, np.int64, np.int32, np.float64})


class Kind(Enum):
    NUMBER = "a plain number"
    DURATION = "a duration"
    TIME_OF_DAY = "a time of day"
    DATE = "a date with no time zone"
    ZONED_DATE = "a date with a time zone"


#: The kinds of moment that may be mixed. The last of each is the one that results are given in.
_MIXES = ((Kind.NUMBER, Kind.DURATION), (Kind.DURATION, Kind.TIME_OF_DAY))


class Measured(NamedTuple):
    """A number from a column whose title names its unit."""

    number: float
    title: Title

    def __repr__(self) -> str:
        return f"{self.number} under {self.title.text!r}"


def is_blank(value: object) -> bool:
    """None, or a missing value of NumPy or pandas. A NaN may be a mistake, so it is not."""
    if type(value) in PLAIN_NUMBERS:
        return False
    if isinstance(value, _NUMPY_TIMES):
        return bool(np.isnat(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def is_duration(value: object) -> bool:
    return isinstance(value, timedelta | np.timedelta64)


def kind_of(value: object) -> Kind:
    if type(value) in PLAIN_NUMBERS:
        return Kind.NUMBER
    if isinstance(value, datetime):
        return Kind.DATE if value.tzinfo is None else Kind.ZONED_DATE
    if is_duration(value):
        return Kind.DURATION
    if isinstance(value, time):
        return Kind.TIME_OF_DAY
    return Kind.DATE if isinstance(value, date | np.datetime64) else Kind.NUMBER


def as_float(value: Any) -> float:
    """A cost or a duration. Durations count as seconds, and None is infinite."""
    if type(value) in PLAIN_NUMBERS:
        return float(value)
    if value is None:
        return math.inf
    if is_blank(value):
        return math.nan
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s"))
    if hasattr(value, "total_seconds"):
        return float(value.total_seconds())
    if (kind := kind_of(value)) is not Kind.NUMBER:
        raise TypeError(f"{value!r} is {kind.value}, where a number or a duration is needed")
    if isinstance(value, str | bytes) or not hasattr(value, "__float__"):
        hint = "; pandas.to_datetime and to_timedelta read text" if isinstance(value, str) else ""
        raise TypeError(f"costs and times must be real numbers or durations, not {value!r}{hint}")
    return float(value)


def as_datetime(value: Any) -> datetime:
    """The standard library's own type. A date alone is the midnight at which it begins."""
    if isinstance(value, np.datetime64):
        converted = value.astype("M8[us]").item()
        if not isinstance(converted, datetime):
            raise ValueError(f"{value!r} is not within the years 1 to 9999")
        return converted
    if isinstance(value, datetime):
        return datetime.combine(value.date(), value.timetz())
    return datetime.combine(value, time())


def _elapsed(start: datetime, end: datetime) -> timedelta:
    """Within one zone, Python subtracts what clocks show, and misses the change to summer time."""
    if start.tzinfo is None:
        return end - start
    zero = timedelta()
    shift = (end.utcoffset() or zero) - (start.utcoffset() or zero)
    return end.replace(tzinfo=None) - start.replace(tzinfo=None) - shift


@dataclass(frozen=True)
class Clock:
    """How an instance's times are written."""

    #: The kind of its moments; None while it has none.
    kind: Kind | None = None
    #: The date of time 0, if its moments are dates.
    origin: datetime | None = None
    #: Whether something has fixed the unit of time at a second.
    counts_seconds: bool = False

    def fitted(
        self, moments: Iterable[Any], durations: Iterable[Any], starts: Iterable[Any]
    ) -> "Clock":
        """The clock that also reads these values. The earliest of `starts` may become time 0."""
        moments, durations = list(moments), list(durations)
        is_plain = {*map(type, moments + durations)} <= PLAIN_NUMBERS | {type(None)}
        if is_plain and self.kind in (None, Kind.NUMBER):
            return replace(self, kind=Kind.NUMBER) if any(map(_is_finite, moments)) else self
        moments = list(filter(_is_finite, moments))
        values = moments + durations
        samples = {type(value): value for value in values}.values()
        counts_seconds = self.counts_seconds or any(kind_of(it) != Kind.NUMBER for it in samples)
        if not counts_seconds:
            _require_one_unit(values)
        kind = self._common_kind(moments, counts_seconds)
        origin = self.origin
        if origin is None and kind in (Kind.DATE, Kind.ZONED_DATE):
            origin = _origin(starts, moments)
        return Clock(kind, origin, counts_seconds)

    def _common_kind(self, moments: list[Any], counts_seconds: bool) -> Kind | None:
        examples = {} if self.kind is None else {self.kind: "an earlier time of this instance"}
        for moment in moments:
            has_unit = counts_seconds and isinstance(moment, Measured)
            kind = Kind.DURATION if has_unit else kind_of(moment)
            if kind not in examples:
                examples[kind] = repr(moment)
        if len(examples) <= 1:
            return next(iter(examples), None)
        for mix in _MIXES:
            if examples.keys() <= set(mix):
                return mix[-1]
        found = ", but ".join(f"{example} is {kind.value}" for kind, example in examples.items())
        raise TypeError(f"{found}: write all moments in one way, with None for an open end")

    def duration(self, value: Any) -> float:
        if not isinstance(value, Measured):
            return as_float(value)
        unit = (value.title.unit or 1) if self.counts_seconds else 1
        if math.isnan(unit):
            raise ValueError(f"the unit of the column {value.title.text!r} is not known")
        return value.number * unit

    def moment(self, value: Any, if_blank: float = math.nan) -> float:
        if type(value) in PLAIN_NUMBERS:
            return float(value)
        if is_blank(value):
            return if_blank
        if isinstance(value, time):
            if value.tzinfo is not None:
                raise ValueError(f"{value} has a time zone, and so needs a date")
            return _elapsed(datetime.min, datetime.combine(date.min, value)).total_seconds()
        if self.origin is not None and kind_of(value) is self.kind:
            return _elapsed(self.origin, as_datetime(value)).total_seconds()
        return self.duration(value)

    def end(self, value: Any) -> float:
        """As an end, a date alone is the end of its day. A blank is never."""
        return self.moment(value, math.inf) + (_DAY if _is_whole_day(value) else 0)

    def span(self, start: Any, end: Any) -> tuple[float, float]:
        """Either end may be blank."""
        if type(start) in PLAIN_NUMBERS and type(end) in PLAIN_NUMBERS:
            return start, end
        first, last = self.moment(start, -math.inf), self.end(end)
        if isinstance(end, time) and last < first:
            raise ValueError(f"{start} to {end} passes midnight, and so needs dates")
        return first, last

    def shown_duration(self, seconds: float) -> Any:
        is_plain = self.kind in (None, Kind.NUMBER) or not math.isfinite(seconds)
        return seconds if is_plain else timedelta(seconds=seconds)

    def shown_moment(self, seconds: float) -> Any:
        """None for a time that is not finite, as after a missing arc."""
        if not math.isfinite(seconds):
            return None
        if self.origin is None:
            return self.shown_duration(seconds)
        elapsed, zone = timedelta(seconds=seconds), self.origin.tzinfo
        if zone is None:
            return self.origin + elapsed
        return (self.origin.astimezone(timezone.utc) + elapsed).astimezone(zone)


def _is_finite(moment: Any) -> bool:
    """An infinity is an open end beside times of any kind."""
    is_float = isinstance(moment, float | np.floating)
    return math.isfinite(moment) if is_float else not is_blank(moment)


def _require_one_unit(values: list[Any]) -> None:
    titles = {value.title for value in values if isinstance(value, Measured)}
    units = {title.unit: title.text for title in titles if not math.isnan(title.unit or 0)}
    if len(units) > 1:
        columns = " and ".join(sorted(map(repr, units.values())))
        raise ValueError(f"the columns {columns} differ in unit: give them in that of the costs")


def _origin(starts: Iterable[Any], moments: list[Any]) -> datetime:
    if stated := list(filter(_is_finite, starts)):
        return _earliest(stated)
    midnight = _earliest(moments).replace(hour=0, minute=0, second=0, microsecond=0)
    warn(
        f"the plan starts at {midnight}, since nothing says when: give the first city a window "
        "such as (start, None), or the vehicles a shift"
    )
    return midnight


def _earliest(moments: list[Any]) -> datetime:
    dates = list(map(as_datetime, moments))
    return min(dates, key=lambda moment: _elapsed(dates[0], moment))


def _is_whole_day(value: object) -> bool:
    if isinstance(value, np.datetime64):
        return np.datetime_data(value.dtype)[0] == "D"
    return isinstance(value, date) and not isinstance(value, datetime)
