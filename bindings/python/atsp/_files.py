"""Instances in files, and in pickles."""

import ast
import json
import os
import tempfile
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from . import _native
from ._cities import Cities, as_list
from ._errors import ReadWarning, warn
from ._keywords import Labels
from ._source import SPEED_FLAG, Source
from ._times import Clock, Kind

#: What only Python knows of a saved instance stands under this key, last in the file.
_HOST_KEY = b'"host": '
_HOST_MARK = b'"language": "python"}'


def read(path: Any, reader: dict[str, object], labels: Labels) -> Source:
    # The library has one status for all that can be wrong with a path; Python has finer errors.
    if not (file := Path(os.fsdecode(path))).is_fifo():
        file.open("rb").close()
    source = _read(path, reader)
    for note in source.notes():
        if SPEED_FLAG not in note:  # A keyword may yet give the speed.
            warn(f"{file}: {note}", ReadWarning)
    names = _names(source)
    try:
        if (host := _host_part(file)) is not None:
            names, source.clock = _labels_of(host, names), _clock_of(host)
    except (KeyError, SyntaxError, TypeError, ValueError) as error:
        raise ValueError(f'{file}: its part "host" is broken: {error}') from None
    source.cities = Cities(names if labels is None else _renamed(names, as_list(labels)))
    return source


def _read(path: Any, reader: dict[str, object]) -> Source:
    settings = [
        (name.encode(), (str(value).lower() if isinstance(value, bool) else str(value)).encode())
        for name, values in reader.items()
        for value in (values if isinstance(values, list | tuple) else [values])
    ]
    names_then_values = tuple(setting[part] for part in (0, 1) for setting in settings)
    handle = _native.read_file(os.fsencode(path), names_then_values)
    return Source(handle, vehicles=_native.vehicle_count(handle))


def _names(source: Source) -> list[Any] | None:
    """Labels must differ, so a name that the file repeats gets its city's number."""
    if _native.city_name(source.handle, 0) is None:
        return None
    names = [_native.city_name(source.handle, city) for city in range(source.size)]
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} #{city}" for city, name in enumerate(names)]


def _renamed(names: list[Any] | None, labels: list[Any]) -> list[Any]:
    known = set(names or ())
    for name, label in zip(names or (), labels, strict=False):
        if label != name and label in known:
            raise ValueError(
                f"labels= renames a file's cities in their order, so {name!r} would be {label!r}"
            )
    return labels


def save(source: Source, path: Any) -> None:
    _native.write_file(source.handle, os.fsencode(path))
    labels, clock = source.cities.labels, source.clock
    are_names = labels is None or all(type(label) is str for label in labels)
    file = Path(os.fsdecode(path))
    if (are_names and clock == Clock()) or not file.is_file():
        return
    host = {
        "labels": None if are_names else list(map(_literal, labels or ())),
        "times": clock.kind and clock.kind.name.lower(),
        "in_seconds": clock.counts_seconds,
        "origin": clock.origin and clock.origin.isoformat(),
        "zone": clock.origin and getattr(clock.origin.tzinfo, "key", None),
        "language": "python",
    }
    with file.open("r+b") as saved:
        start = saved.seek(-16, os.SEEK_END)
        saved.seek(start + len(saved.read().rstrip().removesuffix(b"}").rstrip()))
        saved.write(b",\n" + _HOST_KEY + json.dumps(host).encode() + b"\n}\n")


def _literal(label: Any) -> str:
    """The label as Python writes it; or its name, if that would not read back as the label."""
    text = repr(label.item() if hasattr(label, "dtype") else label)
    try:
        return text if ast.literal_eval(text) == label else repr(str(label))
    except (SyntaxError, ValueError):
        return repr(str(label))


def _host_part(file: Path) -> Any:
    if not file.is_file():
        return None
    with file.open("rb") as saved:
        saved.seek(max(0, file.stat().st_size - 2 * len(_HOST_MARK)))
        if _HOST_MARK not in saved.read():
            return None
        saved.seek(0)
        part = saved.read().rpartition(_HOST_KEY)[2]
    return json.JSONDecoder().raw_decode(part.decode())[0]


def _labels_of(host: dict[str, Any], names: list[Any] | None) -> list[Any] | None:
    return names if host["labels"] is None else list(map(ast.literal_eval, host["labels"]))


def _clock_of(host: dict[str, Any]) -> Clock:
    origin = host["origin"] and datetime.fromisoformat(host["origin"])
    if host["zone"]:
        # Without the zone's rules, its offset still gives the same moments.
        with suppress(ZoneInfoNotFoundError):
            origin = origin.astimezone(ZoneInfo(host["zone"]))
    return Clock(host["times"] and Kind[host["times"].upper()], origin, host["in_seconds"])


class Pickled(NamedTuple):
    file: bytes
    #: The fields of the `Source` that the file lacks.
    fields: dict[str, Any]


def pickled(source: Source) -> Pickled:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "instance.json")
        _native.write_file(source.handle, os.fsencode(file))
        names = ("cities", "clock", "has_bare_distances", "is_incomplete")
        return Pickled(file.read_bytes(), {name: getattr(source, name) for name in names})


def unpickled(state: Pickled) -> Source:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "instance.json")
        file.write_bytes(state.file)
        return replace(_read(file, {}), **state.fields)
