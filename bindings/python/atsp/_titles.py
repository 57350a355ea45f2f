"""What the title of a column means. The library's readers have the same titles.tsv."""

import math
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

AXES = ("x", "y", "z", "latitude", "longitude")
#: The roles that say which city a row is for, the best first.
NAMES = ("name", "id", "row_number")
RULES = (
    *("earliest", "latest", "window", "service", "due", "weight", "skip_cost"),
    *("group", "after", "pickup", "demand", "supply"),
)


class Title(NamedTuple):
    text: str
    #: Such as "latest", "latitude" or "name". Empty if the title is not known.
    role: str
    #: The seconds in the unit that it names: None with no unit, and NaN for an unknown one.
    unit: float | None
    #: Whether it speaks of an end, as `end_x` and `to` do.
    is_end: bool
    words: tuple[str, ...]

    @property
    def is_rule(self) -> bool:
        return self.role in RULES


def title_of(column: object) -> Title:
    return _parsed(str(column))


def are_axes(columns: Iterable[object]) -> bool:
    roles = {title_of(column).role for column in columns}
    return roles >= {"x", "y"} or roles >= {"latitude", "longitude"}


@lru_cache(1024)
def _parsed(text: str) -> Title:
    words, unit = _without_unit(text)
    all_words = _words(text)
    roles = [role for role, spellings in _spellings("whole") if "".join(words) in spellings]
    roles += [
        role
        for role, spellings in _spellings("load")
        if spellings & {"".join(words), *all_words[:1]}
    ]
    roles += [role for role, spellings in _spellings("word") if spellings.intersection(all_words)]
    if text.startswith("Unnamed: "):  # As pandas reads the index that it has written.
        roles.append("row_number")
    role = next((role for role in roles if role in RULES + AXES + NAMES), "")
    return Title(text, role, unit, "end" in roles, tuple(all_words))


def _without_unit(text: str) -> tuple[list[str], float | None]:
    units = {word: float(role) for role, spellings in _spellings("unit") for word in spellings}
    name, *bracket = re.split(r"[(\[]", text, maxsplit=1)
    words = _words(name)
    if bracket:
        named = (units[word] for word in _words(bracket[0]) if word in units)
        return words, next(named, math.nan)
    if not words or words[-1] not in units:
        return words, None
    return words[: -2 if words[-2:-1] == ["in"] else -1], units[words[-1]]


def _words(text: str) -> list[str]:
    apart = "".join(
        f" {letter}" if before.islower() and letter.isupper() else letter
        for before, letter in zip(f" {text}", text, strict=False)
    )
    return re.findall(r"[^\W\d_]+|\d+", apart.lower())


@cache
def _spellings(match: str) -> list[tuple[str, frozenset[str]]]:
    lines = files("atsp").joinpath("titles.tsv").read_text("utf-8").splitlines()
    rows = (line.split("\t") for line in lines if line and not line.startswith("#"))
    return [(role, frozenset(words.split())) for role, how, words in rows if how == match]
