#!/usr/bin/env python3
"""Remakes the tables and the plot of docs/heuristics.md with `atsp bench`.

Runs are kept in CSV files, so the script can be stopped and started again.
"""

import argparse
import csv
import re
import subprocess
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/heuristics.md"
SHARED = ROOT.parent / "shared"
ALGORITHMS = (
    "ap,nn,greedy,patch,ra,cop,zhang,zhang2,3opt,kp,i3opt,ikp,ihyper,helsgaun,"
    "patch-kp,zhang-helsgaun"
)


def replace_section(name: str, text: str) -> None:
    """Puts the text between the page's two markers of that name."""
    marked = re.compile(f"(?<=<!-- {name} -->\n).*(?=<!-- /{name} -->)", re.DOTALL)
    page, count = marked.subn(lambda _: f"\n{text.strip()}\n\n", PAGE.read_text("utf-8"))
    if count != 1:
        raise SystemExit(f"{PAGE} has no section marked {name}")
    PAGE.write_text(page, "utf-8")


def without_seconds(tables: str) -> str:
    """Keeps the first column and the percentages, which are half of the others."""

    def cut(row: re.Match[str]) -> str:
        cells = row[1].split("|")
        return f"|{'|'.join(cells[: len(cells) // 2 + 1])}|"

    return re.sub(r"^\|(.*)\|$", cut, tables, flags=re.MULTILINE)


def time_table(runs: Path) -> str:
    """Milliseconds by algorithm and size: the geometric mean over the classes, and the most."""
    times: dict[tuple[str, int], list[tuple[float, str]]] = defaultdict(list)
    with runs.open(newline="") as file:
        for run in csv.DictReader(file):
            time = 1000 * float(run["seconds"])
            times[run["algorithm"], int(run["n"])].append((time, run["instance"]))

    def rounded(time: float) -> str:
        return f"{float(f'{time:.2g}'):,g}"

    def cell(algorithm: str, size: int) -> str:
        if not (found := times.get((algorithm, size))):
            return "-"
        most, slowest = max(found)
        return f"{rounded(geometric_mean(time for time, _ in found))} ({slowest}: {rounded(most)})"

    sizes = sorted({size for _, size in times})
    rows = [["ms", *map(str, sizes)], ["---", *["---:"] * len(sizes)]]
    rows += [[name, *(cell(name, size) for size in sizes)] for name in ALGORITHMS.split(",")]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["quality", "times"], help="times needs an idle machine")
    parser.add_argument("--atsp", type=Path, default=ROOT / "target/release/atsp")
    parser.add_argument("--csv", type=Path, help="the runs (default: target/study-PART.csv)")
    parser.add_argument("--sizes", default="100,316,1000,3162", help="the sizes to run")
    parser.add_argument("--algorithms", default=ALGORITHMS, help="the algorithms to run")
    args = parser.parse_args()
    runs = args.csv or ROOT / f"target/study-{args.part}.csv"

    def bench(*flags: str | Path) -> str:
        once = ["--runs", "1"] if args.part == "times" else []
        command = [args.atsp, "bench", "--csv", runs, *once, *flags]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    bench("--sizes", args.sizes, "--algorithms", args.algorithms)
    report = ["--report", "--sizes", parser.get_default("sizes"), "--algorithms", ALGORITHMS]
    if args.part == "quality":
        tables = bench(*report, "--reference", SHARED / "reference/chapter-results.tsv")
        replace_section("quality", without_seconds(tables))
    else:
        bench(*report, "--svg", PAGE.with_suffix(".svg"))
        replace_section("times", time_table(runs))


if __name__ == "__main__":
    main()
