"""Markdown, printed as the results come."""

import sys
from collections.abc import Iterable, Sequence
from math import isfinite
from typing import TextIO

NAME_WIDTH = 24
CELL_WIDTH = 9

# For the results page: details then go to standard error, where they show progress.
is_brief = False


class Table:
    def __init__(self, *columns: str, is_detail: bool = False) -> None:
        self.stream = _stream(is_detail)
        self.widths = [max(len(column), CELL_WIDTH) for column in columns]
        self.widths[0] = NAME_WIDTH
        print(file=self.stream)
        self.row(*columns)
        self.row("-" * NAME_WIDTH, *(":".rjust(width, "-") for width in self.widths[1:]))

    def row(self, name: str, *values: object) -> None:
        cells = [str(v).rjust(width) for v, width in zip(values, self.widths[1:], strict=True)]
        print("|", " | ".join([name.ljust(NAME_WIDTH), *cells]), "|", file=self.stream, flush=True)


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(*columns)
    for name, *values in rows:
        table.row(str(name), *values)


def heading(title: str) -> None:
    print(f"\n### {title}", flush=True)


def _stream(is_detail: bool) -> TextIO:
    return sys.stderr if is_detail and is_brief else sys.stdout


def note(text: str, is_detail: bool = False) -> None:
    print(f"\n{text}", file=_stream(is_detail), flush=True)


def summary(what: str, measured: str) -> None:
    note(f"{what}: {measured}.")


def figure(value: float, digits: int = 3) -> str:
    """So many significant digits, with no exponent."""
    return f"{float(f'{value:.{digits}g}'):,.9f}".rstrip("0").rstrip(".")


def duration(seconds: float) -> str:
    for unit, scale in (("µs", 1e6), ("ms", 1e3)):
        if seconds * scale < 999.5:
            return f"{figure(seconds * scale)} {unit}"
    return f"{figure(seconds)} s"


def excess(value: float, reference: float) -> float:
    """By what share the value is above the reference, which is an integer and may be zero."""
    return (value - reference) / max(abs(reference), 1)


def percent(share: float | None) -> str:
    if share is None:
        return "-"
    if not isfinite(share):
        return "none"
    if abs(share) < 1e-10:
        return "0"
    return f"{'+' if share > 0 else ''}{figure(100 * share, digits=2)}%"


def tally(outcomes: Iterable[bool]) -> str:
    listed = list(outcomes)
    return f"{sum(listed):,} of {len(listed):,}"


def yes_no(holds: bool) -> str:
    return "yes" if holds else "no"
