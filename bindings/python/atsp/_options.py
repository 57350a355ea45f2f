"""The keywords that steer a search, as the native module takes them."""

import logging
import sys
import time
from collections.abc import Callable, Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._keywords import SOLVE_KEYWORDS, unexpected
from ._result import Progress
from ._source import Source
from ._times import Kind, as_datetime, as_float, is_duration, kind_of


class OptionInfo(NamedTuple):
    """One of the library's named options. `type` is "int", "double" or "string"."""

    name: str
    type: str
    default: str
    help: str


VERSION, _algorithms, _generators, _columns = _native.catalogue()
ALGORITHMS = tuple(_algorithms)
GENERATORS = tuple(_generators)
OPTIONS = {row[0]: OptionInfo(*row) for row in zip(*_columns, strict=True)}
_PLAIN = (int, float, str)


class Interrupt:
    """A flag by which any thread can stop the solves that were given it, as `interrupt=`."""

    __slots__ = ("_handle",)

    def __init__(self) -> None:
        self._handle = _native.new_interrupt()

    def set(self) -> None:
        """Makes those solves return their best tours so far. The flag stays set."""
        _native.set_interrupt(self._handle, True)

    def clear(self) -> None:
        """Clears the flag, for another solve."""
        _native.set_interrupt(self._handle, False)


def converted(keywords: Mapping[str, Any], source: Source) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name, value in keywords.items():
        if name in OPTIONS:
            if value is not None:
                options[name] = value if type(value) in _PLAIN else _option(name, value, source)
        elif name not in SOLVE_KEYWORDS:
            raise unexpected(name, SOLVE_KEYWORDS)
        elif value is None or value is False:
            continue
        elif name in ("start_tour", "start_tours"):
            tours = [value] if name == "start_tour" else value
            options.setdefault("start_tours", []).extend(map(source.packed_plan, tours))
        elif name == "partial_tour":
            options[name] = [source.packed_plan(value)]
        elif name == "deadline":
            options[name] = _seconds_until(value)
        elif name == "interrupt":
            if not isinstance(value, Interrupt):
                raise TypeError(f"interrupt must be an atsp.Interrupt, not {type(value).__name__}")
            options[name] = value._handle
        else:
            options[name] = _callback(name, value, source)
    return options


def _option(name: str, value: Any, source: Source) -> Any:
    if name == "target_length" and kind_of(value) not in (Kind.NUMBER, Kind.DURATION):
        if kind_of(value) is not source.clock.kind:
            raise TypeError(f"target_length is {kind_of(value).value}, but the other times are not")
        return source.clock.end(value)
    return value if kind_of(value) is Kind.NUMBER else as_float(value)


def _seconds_until(deadline: Any) -> float:
    """A date with no time zone is local, a time of day is today's, and a duration is from now."""
    if is_duration(deadline):
        return as_float(deadline)
    if kind_of(deadline) is Kind.TIME_OF_DAY:
        deadline = datetime.combine(datetime.now(deadline.tzinfo).date(), deadline)
    if isinstance(deadline, date | np.datetime64):
        return as_datetime(deadline).timestamp() - time.time()
    # The two clocks are decades apart, so a reading tells which of them it is from.
    return float(min(deadline - time.monotonic(), deadline - time.time(), key=abs))


def _callback(name: str, function: Any, source: Source) -> Callable[..., object]:
    if name == "log" and function is True:
        return lambda line: print(line, file=sys.stderr)
    if name == "log" and isinstance(function, logging.Logger | logging.LoggerAdapter):
        return function.info
    if not callable(function):
        raise TypeError(f"{name} must be a function, not {type(function).__name__}")
    if name == "progress":
        return lambda *standing: _is_true(function(Progress(*standing)))
    if name == "on_tour":
        return lambda tour, length: _is_true(function(source.labelled_plan(tour), length))
    return function  # type: ignore[no-any-return]


def _is_true(answer: object) -> bool:
    """A callback that happens to return a count or a list, as a lambda may, does not stop."""
    return answer is True or answer is np.True_
