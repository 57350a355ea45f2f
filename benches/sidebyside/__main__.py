"""The command line: `benches/run SUITE... [flags]`."""

import argparse
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from . import library, measure, page
from .bench import Bench, Settings
from .instances import CLASSES
from .kinds import KINDS
from .plans.generated import FORMS
from .probe import BENCHES
from .report import duration, heading, note
from .suites import SUITES, title
from .suites.equal_time import PEERS


def positive(kind: type[int | float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not 0 < kind(text) < float("inf"):
            raise argparse.ArgumentTypeError(f"{text} is not a positive number")
        return kind(text)

    return number


def parse_arguments() -> tuple[list[str], Settings]:
    listing = "".join(f"\n  {name:<15}{title(suite)}" for name, suite in SUITES.items())
    listing += f"\n  {'results':<15}{title(page.write)}"
    parser = argparse.ArgumentParser(
        prog="benches/run",
        usage="%(prog)s SUITE... [flags]",
        description=f"Runs libatsp beside its peers: see docs/benchmarks.md.\n\nsuites:{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("suites", nargs="+", choices=[*SUITES, "results"], metavar="SUITE")

    add = parser.add_argument_group("instances, in place of each suite's own choice").add_argument
    classes = (*CLASSES, *KINDS)
    add("--classes", nargs="+", choices=classes, metavar="CLASS", help=", ".join(classes))
    add("--sizes", nargs="+", type=positive(int), metavar="N", help="numbers of cities")
    add("--seeds", nargs="+", type=int, metavar="S", help="of the instances; on files, the solver")
    add("--files", nargs="+", metavar="GLOB", help="folders or names, such as roads or 'ftv*'")
    data = BENCHES.parents[1] / "shared" / "data"
    add("--data", type=Path, default=data, metavar="DIR", help="the folder of references.tsv")

    add = parser.add_argument_group("time").add_argument
    add("--cap", type=positive(float), metavar="S", help="seconds for a peer (600; exact: 5)")
    add("--record", type=Path, metavar="FILE", help="keep peers' runs here, and reuse those in it")
    add("--stop-at", choices=("equal", "shorter"), help="end an equal-time solve at such a tour")
    add("--clock", choices=measure.CLOCKS, default="wall", help="cpu, to tune on a busy machine")
    add("--threads", type=positive(int), metavar="N", help="for libatsp and CP-SAT (1; threads: 2)")

    add("--yardstick", type=positive(float), metavar="S", help="T, so that LKH need not run")

    add = parser.add_argument_group("suites with due dates, fleets and mixed rules").add_argument
    add("--parts", nargs="+", type=positive(float), metavar="N", help="limits of T/N")
    add("--work", action="store_true", help="limits in counted work, for a busy machine")
    add("--jobs", type=positive(int), default=1, metavar="N", help="solves at once (1)")
    add("--short", action="store_true", help="fewer files and sizes at the long limits")
    add("--rows", action="store_true", help="a row for each solve too")
    add("--forms", nargs="+", choices=FORMS, metavar="FORM", help=f"harmless: {', '.join(FORMS)}")

    add = parser.add_argument_group("single suites").add_argument
    add("--peers", nargs="+", choices=PEERS, default=PEERS, metavar="PEER", help=", ".join(PEERS))
    add(
        "--seconds", type=positive(float), default=1, metavar="S", help="for OR-Tools and PyVRP (1)"
    )
    add(
        "--algorithms", nargs="+", default=["auto"], metavar="NAME", help="overshoot: these, or all"
    )
    add("--cases", type=positive(int), default=1100, metavar="N", help="tiny: cases a size (1100)")
    add("--earlier", type=Path, metavar="FILE", help="another libatsp.so to compare with")
    add("--svg", type=Path, default="quality-time.svg", metavar="FILE", help="plot: the output")
    add("--save", action="store_true", help="instructions: make these counts the baseline")

    flags = vars(parser.parse_args())
    return flags.pop("suites"), Settings(**flags)


def describe_run(clock: str) -> None:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    machine = f"{next(names, os.uname().machine)}, {len(os.sched_getaffinity(0))} cores"
    packages = ("elkai", "commiv", "ortools", "pyvrp", "highspy", "scipy", "numpy")
    peers = ", ".join(f"{package} {version(package)}" for package in packages)
    print(f"`benches/run {shlex.join(sys.argv[1:])}`")
    note(f"{machine}, {clock} clock. libatsp {library.version()}, {peers}.")


def main() -> None:
    suites, settings = parse_arguments()
    measure.clock = measure.CLOCKS[settings.clock]
    if suites == ["results"]:
        print("# Results\n")
    describe_run(settings.clock)
    bench = Bench(settings)
    for name in suites:
        start = time.perf_counter()
        if name == "results":
            page.write(bench)
        else:
            heading(title(SUITES[name]))
            SUITES[name](bench)
        print(f"\n({name} took {duration(time.perf_counter() - start)})", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except (
        measure.CheckError,
        library.LibraryError,
        subprocess.CalledProcessError,
        OSError,
        ValueError,
    ) as error:
        sys.exit(f"error: {error}")
