"""What the Python package adds to the library."""

import importlib
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from time import perf_counter
from types import ModuleType

from .. import library, probe
from ..bench import Bench
from ..instances import Instance
from ..measure import require
from ..report import Table, duration, figure, summary

CALLS = 300


def python(bench: Bench) -> None:
    """The Python package: its cost a call, and solves on two Python threads."""
    atsp = _installed()
    table = Table("instance", "from C", "from Python", "added", is_detail=True)
    added = []
    for instance in bench.generated(sizes=(10,), classes=("amat", "crane", "shop")):
        in_c = median(run.seconds for run in probe.solve_in_a_loop([instance] * CALLS, "wall"))
        in_python = median(_seconds(atsp, instance) for _ in range(CALLS))
        added.append(in_python - in_c)
        table.row(instance.name, *map(duration, (in_c, in_python, added[-1])))
    summary("Added to a call at 10 cities, in the median", duration(median(added)))

    table = Table("instance", "one", "two at once", "ratio", is_detail=True)
    ratios = []
    for instance in bench.generated(sizes=(316,), classes=("crane",)):
        alone = _seconds(atsp, instance)
        with ThreadPoolExecutor(2) as pool:
            start = perf_counter()
            list(pool.map(_seconds, [atsp] * 2, [instance] * 2))
            ratios.append((perf_counter() - start) / alone)
        table.row(instance.name, duration(alone), duration(ratios[-1] * alone), figure(ratios[-1]))
    summary("Two solves on two Python threads, over the time of one", figure(median(ratios)))


def _seconds(atsp: ModuleType, instance: Instance) -> float:
    start = perf_counter()
    best = atsp.solve(instance.costs, threads=1)
    seconds = perf_counter() - start
    require(best.length == instance.length(best.tour), f"{instance.name}: a wrong length")
    return seconds


def _installed() -> ModuleType:
    """The package, made from the same build of the library as the C program uses."""
    folder = probe.scratch() / "python"
    settings = [f"ATSP_PREBUILT={library.path().parent}", "ATSP_BUILD_COMMAND=OFF"]
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", f"--target={folder}"]
    defines = [f"--config-settings=cmake.define.{setting}" for setting in settings]
    subprocess.run([*install, *defines, str(probe.BENCHES.parent)], check=True)
    sys.path.insert(0, str(folder))
    return importlib.import_module("atsp")
