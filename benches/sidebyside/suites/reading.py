"""Reading a matrix from text."""

import io
import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .. import library, probe
from ..bench import ONE_SEED, Bench
from ..instances import Instance
from ..measure import fastest, require
from ..report import Table, duration, figure, summary

TSPLIB_HEADER_LINES = 5


def reading(bench: Bench) -> None:
    """Reading a file, against NumPy's `loadtxt`."""
    table = Table("instance", "format".rjust(13), "MB", "libatsp", "NumPy", "speed-up")
    file = probe.scratch() / "matrix"
    for instance in bench.instances(sizes=(3162,), classes=("amat",), seeds=ONE_SEED):
        for form in ("TSPLIB", "CSV", "CSV, decimals"):
            ours, theirs = _times(instance, form, file)
            size = figure(file.stat().st_size / 1e6)
            times = duration(ours), duration(theirs), figure(theirs / ours)
            table.row(instance.group, form, size, *times)


def _times(instance: Instance, form: str, file: Path) -> tuple[float, float]:
    """NumPy is told the header's length, the separator and the type; libatsp finds them out."""
    header, separator = (TSPLIB_HEADER_LINES, " ") if form == "TSPLIB" else (0, ",")
    unit, kind = (1000, np.float64) if "decimals" in form else (1, np.int32)
    if unit == 1:
        file.write_text(instance.as_tsplib() if header else instance.as_table(separator))
    else:
        np.savetxt(file, instance.costs / unit, fmt="%.3f", delimiter=separator)

    def read_and_free() -> None:
        with library.read(file):
            pass

    _, ours = fastest(read_and_free)
    _, theirs = fastest(lambda: np.loadtxt(file, kind, delimiter=separator, skiprows=header))
    with library.read(file) as handle:
        solution = library.solve_instance(handle, algorithm="nn")
    is_right = round(solution.length * unit) == instance.length(solution.tour)
    require(is_right, f"{instance.name}: libatsp misreads {form}")
    return ours, theirs


Costs = NDArray[np.int64]


def _lines(costs: Costs, form: str) -> str:
    """A line for each cell, from its row, its column and its cost."""
    return "\n".join(form.format(i + 1, j + 1, cost) for (i, j), cost in np.ndenumerate(costs))


def _npy(costs: Costs) -> bytes:
    file = io.BytesIO()
    np.save(file, costs)
    return file.getvalue()


def _valhalla(costs: Costs) -> str:
    cells = [
        {"from_index": i, "to_index": j, "time": int(c)} for (i, j), c in np.ndenumerate(costs)
    ]
    return json.dumps({"sources_to_targets": cells})


WRITERS: dict[str, Callable[[Costs], str | bytes]] = {
    "JSON": lambda c: json.dumps({"durations": c.tolist()}),
    "Valhalla": _valhalla,
    "MATLAB": lambda c: "D = [" + ";\n".join(" ".join(map(str, row)) for row in c) + "];",
    ".npy": _npy,
    "DIMACS": lambda c: f"p sp {len(c)} {c.size}\n" + _lines(c, "a {} {} {}"),
    "Matrix Market": lambda c: (
        f"%%MatrixMarket matrix coordinate integer general\n{len(c)} {len(c)} {c.size}\n"
        + _lines(c, "{} {} {}")
    ),
    "edge list": lambda c: (
        f"TYPE: ATSP\nDIMENSION: {len(c)}\nEDGE_DATA_SECTION\n" + _lines(c, "{} {} {}")
    ),
    "triangle": lambda c: "\n".join(",".join(map(str, row[:i])) for i, row in enumerate(c)),
    "points": lambda c: "name,x,y\n" + _lines(c, "p{0}-{1},{2},{1}"),
}


def formats(_: Bench) -> None:
    """Reading each format at two sizes, the second with ten times the cells."""
    table = Table("format".rjust(13), "MB", "small", "large", "growth", is_detail=True)
    growths = []
    file = probe.scratch() / "matrix"

    def read_and_free() -> None:
        with library.read(file):
            pass

    for name, write in WRITERS.items():
        times = []
        for size in (200, 632):
            content = write(np.random.default_rng(size).integers(1, 100_000, (size, size)))
            file.write_bytes(content if isinstance(content, bytes) else content.encode())
            times.append(fastest(read_and_free)[1])
        megabytes = figure(file.stat().st_size / 1e6)
        growths.append(times[1] / times[0])
        table.row(name, megabytes, *map(duration, times), figure(growths[-1]))
    spread = f"from {figure(min(growths))} to {figure(max(growths))} times as long"
    summary("Ten times the cells, in each of the other formats", spread)
