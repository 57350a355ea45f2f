"""libatsp through its C ABI."""

import ctypes
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from ctypes import byref, c_bool, c_char_p, c_double, c_int64, c_size_t, c_uint32, c_void_p
from dataclasses import dataclass
from functools import cache
from math import inf
from pathlib import Path
from threading import Timer
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .instances import Matrix

Option = int | float | str
Tour = NDArray[np.int32]
Function = Callable[..., int]

BORROW = 2
NO_TOUR_FOUND = 3
RETURN_TYPES = {
    "atsp_algorithm_name": c_char_p,
    "atsp_instance_size": c_size_t,
    "atsp_last_error": c_char_p,
    "atsp_result_is_optimal": c_bool,
    "atsp_result_length": c_double,
    "atsp_result_lower_bound": c_double,
    "atsp_result_size": c_size_t,
    "atsp_version": c_char_p,
}


class LibraryError(Exception):
    """A call returned a status other than ATSP_OK."""


class NoTourFoundError(LibraryError):
    """The search ended before it had a tour."""


@dataclass(frozen=True)
class Solution:
    tour: Tour
    length: float
    lower_bound: float
    optimal: bool


def path() -> Path:
    return Path(os.environ["ATSP_LIBRARY"]).resolve()


_others: list[Path | None] = [None]


@contextmanager
def using(other: Path | None) -> Iterator[None]:
    """Calls go to another build of the library meanwhile."""
    _others.append(other)
    try:
        yield
    finally:
        _others.pop()


def _c() -> ctypes.CDLL:
    return _load(_others[-1])


@cache
def _load(other: Path | None) -> ctypes.CDLL:
    functions = ctypes.CDLL(str(other.resolve() if other else path()))
    for name, returned in RETURN_TYPES.items():
        getattr(functions, name).restype = returned
    return functions


def _check(status: int) -> None:
    if status != 0:
        kind = NoTourFoundError if status == NO_TOUR_FOUND else LibraryError
        raise kind(_c().atsp_last_error().decode())


class Handle(c_void_p):
    """What a C function created, freed at the end of a `with` block."""

    def __init__(self, free: Function, create: Function, *given: object) -> None:
        super().__init__()
        self.free = free
        _check(create(*given, byref(self)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.free(self)


def borrow(costs: Matrix) -> Handle:
    given = c_size_t(len(costs)), c_void_p(costs.ctypes.data), c_size_t(0), c_uint32(BORROW)
    return Handle(_c().atsp_instance_free, _c().atsp_instance_from_i32, *given)


def read(file: Path) -> Handle:
    return Handle(_c().atsp_instance_free, _c().atsp_instance_read_file, bytes(file))


def create(how: str, *given: object) -> Handle:
    return Handle(_c().atsp_instance_free, getattr(_c(), f"atsp_instance_{how}"), *given)


def new(kind: str, *given: object) -> Handle:
    return Handle(getattr(_c(), f"atsp_{kind}_free"), getattr(_c(), f"atsp_{kind}_new"), *given)


def call(name: str, *given: object) -> None:
    _check(getattr(_c(), f"atsp_{name}")(*given))


def change(instance: Handle, how: str, *given: object) -> None:
    call(f"instance_{how}", instance, *given)


def solve(costs: Matrix, partial: Tour | None = None, /, **options: Option) -> Solution:
    """All that a caller does: create, solve, read the result, free."""
    with borrow(costs) as instance:
        return solve_instance(instance, partial, **options)


def solve_instance(
    instance: Handle, partial: Tour | None = None, cap: float = inf, /, **options: Option
) -> Solution:
    """An interrupt comes after `cap` seconds."""
    c = _c()
    with (
        _options(options, partial) as chosen,
        _interrupted(chosen, cap) if cap < inf else nullcontext(),
        Handle(c.atsp_result_free, c.atsp_solve, instance, chosen) as result,
    ):
        tour = np.empty(c.atsp_result_size(result), dtype=np.int32)
        _check(c.atsp_result_tour(result, c_void_p(tour.ctypes.data), c_size_t(len(tour))))
        length, lower_bound = c.atsp_result_length(result), c.atsp_result_lower_bound(result)
        return Solution(tour, length, lower_bound, c.atsp_result_is_optimal(result))


@contextmanager
def _interrupted(options: Handle, seconds: float) -> Iterator[None]:
    with new("interrupt") as interrupt:
        call("options_set_interrupt", options, interrupt)
        timer = Timer(seconds, _c().atsp_interrupt_set, [interrupt])
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def bound(costs: Matrix, kind: str, **options: Option) -> float:
    value = c_double()
    with borrow(costs) as instance, _options(options) as chosen:
        _check(_c().atsp_bound(instance, kind.encode(), chosen, byref(value)))
    return value.value


def algorithms() -> list[str]:
    names: list[str] = []
    while name := _c().atsp_algorithm_name(c_size_t(len(names))):
        names.append(name.decode())
    return names


def version() -> str:
    return str(_c().atsp_version().decode())


def _options(values: dict[str, Option], partial: Tour | None = None) -> Handle:
    c = _c()
    options = Handle(c.atsp_options_free, c.atsp_options_new)
    if partial is not None:
        cities = c_void_p(partial.ctypes.data), c_size_t(len(partial))
        _check(c.atsp_options_add_partial_tour(options, *cities))
    for name, value in values.items():
        match value:
            case int():
                _check(c.atsp_options_set_int(options, name.encode(), c_int64(value)))
            case float():
                _check(c.atsp_options_set_double(options, name.encode(), c_double(value)))
            case str():
                _check(c.atsp_options_set_string(options, name.encode(), value.encode()))
    return options
