"""Reading a matrix from text."""

from pathlib import Path

import numpy as np

from .. import library, probe
from ..bench import ONE_SEED, Bench
from ..instances import Instance
from ..measure import fastest, require
from ..report import Table, duration, figure, verdict

TSPLIB_HEADER_LINES = 5


def reading(bench: Bench) -> None:
    """Reading a file, against NumPy's `loadtxt`."""
    table = Table("instance", "format".rjust(13), "MB", "libatsp", "NumPy", "speed-up")
    file = probe.scratch() / "matrix"
    speed_ups = []
    for instance in bench.instances(sizes=(3162,), classes=("amat",), seeds=ONE_SEED):
        for form in ("TSPLIB", "CSV", "CSV, decimals"):
            ours, theirs = _times(instance, form, file)
            speed_ups.append(theirs / ours)
            size = figure(file.stat().st_size / 1e6)
            times = duration(ours), duration(theirs), figure(theirs / ours)
            table.row(instance.name, form, size, *times)
    verdict("a speed-up of 3", f"{figure(min(speed_ups))} at worst", met=min(speed_ups) >= 3)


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
