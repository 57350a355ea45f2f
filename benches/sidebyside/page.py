"""The results page: for each question of a user, a sentence and a small table."""

from dataclasses import replace
from typing import Any

from . import report
from .bench import Bench
from .probe import BENCHES
from .report import duration, note
from .suites import SUITES

# A sentence on what is measured, the suite, and its flags.
Step = tuple[str, str, dict[str, Any]]

CAP = 60
PLOT = {
    "classes": ["amat", "shop", "crane", "stilt", "rect", "roads", "districts", "depots"],
    "peers": ["LKH", "commiv", "OR-Tools", "PyVRP"],
    "svg": BENCHES.parent / "docs" / "quality-time.svg",
}
SLOWEST = {"sizes": [3162], "classes": ["super", "stilt"], "cap": 400}
GROWTH = {"classes": ["shop", "disk", "super", "crane", "stilt", "rect", "smat"]}
THOUSAND = {"sizes": [1000]}

PAGE: dict[str, list[Step]] = {
    "How does it compare with LKH?": [
        ("Default options against one default run of LKH, on the public files", "files", {}),
        ("Ten seeds of the solver on each file, against the optimum", "optima", {}),
        ("Three instances of each random class", "classes", {"sizes": [100, 316, 1000]}),
        ("One instance of the two classes that take libatsp longest", "classes", SLOWEST),
        ("[Costs as users build them](benchmarks.md#kinds-of-cost)", "kinds", THOUSAND),
    ],
    "What does a time limit cost?": [
        ("The excess over the shortest tour found, on the classes and kinds", "anytime", {}),
        ("The same in T/1000, after 10 of 1,000 cities were replaced", "again", {}),
        ("Calls at 100 and 5,000 cities, under limits from 1 ms to 1 s", "overshoot", {}),
        ("[A plot](quality-time.svg) has quality against time, beside four peers", "plot", PLOT),
    ],
    "Does a work limit keep to its seconds?": [
        ("Solves that end with no proof, each against a time limit of what it took", "work", {}),
    ],
    "How fast is a small call?": [
        ("Creating, solving and freeing from C, against a call of LKH", "tiny", {}),
        ("What the Python package adds", "python", {}),
    ],
    "How far do points and functions go?": [("These solves fill no matrix", "large", {})],
    "What does a rule cost?": [
        ("One rule that the plain tour keeps, at 1,000 to 9,000 cities", "harmless", {}),
        ("Rules that go against the plain tour", "binding", {}),
        ("A rush order, with the old plan as a partial tour", "rush", {}),
    ],
    "How good is it with precedences and windows?": [
        ("The public files, against their best known values", "rules", {}),
        ("Proofs on the same files", "rules-proofs", {"cap": 4}),
        ("The peers, wherever libatsp misses the best known value", "rules-peers", {}),
        ("A thousand jobs", "rules-jobs", {}),
    ],
    "How good is it with groups, strokes and skip costs?": [
        ("The public files with groups", "groups", {}),
        ("Reversible strokes in T/4, against greedy nearest-end sorting", "strokes", {}),
        ("Skip costs on 100 and 200 cities", "skips", {}),
    ],
    "How good is it with due dates and machines?": [
        ("The public files, against their best known values", "schedules", {}),
        ("Production lines, against a dispatching rule and a plain annealer", "plants", {}),
    ],
    "How good is it with a fleet?": [
        ("The public files, against their best known values", "fleets", {}),
        ("The same against PyVRP, which gets ten times as long", "fleets-peer", {}),
        ("Large plants and fleets", "large-plans", {}),
        ("With no limit", "plans-default", {}),
    ],
    "How soon does it bound and prove?": [
        ("The assignment bound at 1,000 cities, against SciPy", "assignment", THOUSAND),
        ("The Held-Karp bound at 1,000 cities, against HiGHS", "held-karp", THOUSAND),
        ("The algorithm `exact` against CP-SAT, on public files", "exact", {"cap": None}),
        ("`exact` in 3 T, on the hardest small files", "hard-proofs", {}),
    ],
    "What does it need in threads, time and memory?": [
        ("Two threads, against two separate solves side by side", "threads", {}),
        ("The same for plants and fleets", "plans-threads", {}),
        ("The time of a default solve, from 1,000 cities to 10,000", "growth", GROWTH),
        ("Its peak memory, beyond the matrix", "memory", {"classes": ["amat", "crane"]}),
    ],
    "How fast does it read?": [
        ("A matrix, against NumPy's `loadtxt`", "reading", {}),
        ("Nine other formats", "formats", {}),
    ],
}


def write(bench: Bench) -> None:
    """Every feature's benchmark, as the page docs/results.md."""
    report.is_brief = True
    given = bench.settings
    bench.settings = replace(given, cap=CAP)
    note(
        "Limits are given in **T**, one run of LKH on crane at 1,000 cities:"
        f" {duration(bench.unit)} here.\n"
        "Solves use one thread, and a difference is negative where libatsp's tour is shorter.\n"
        f"Peers are capped at {CAP} s, and at {SLOWEST['cap']} s at 3,162 cities.\n"
        "Each sentence names its [suite](benchmarks.md), which prints the raw rows."
    )
    for question, steps in PAGE.items():
        note(f"## {question}")
        for sentence, suite, flags in steps:
            note(f"{sentence} (`{suite}`):")
            bench.settings = replace(given, **{"cap": CAP, **flags})
            SUITES[suite](bench)
    bench.settings = given
