"""The results page: every feature's benchmark in one run."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .. import report
from ..bench import Bench
from ..probe import BENCHES
from ..report import duration, note
from . import (
    anytime,
    bounds,
    groups,
    large,
    own_rule,
    plot,
    python,
    reading,
    resources,
    response,
    rules,
)

# What is measured, by which suite, and with which flags.
Step = tuple[str, Callable[[Bench], None], dict[str, Any]]

CAP = 60
PLOT = {
    "classes": ["amat", "shop", "crane", "stilt", "rect", "roads", "districts", "depots"],
    "peers": ["LKH", "commiv", "OR-Tools", "PyVRP"],
    "svg": BENCHES.parent / "docs" / "quality-time.svg",
}
SLOWEST = {"sizes": [3162], "classes": ["super", "stilt"], "cap": 400}
GROWTH = {"classes": ["shop", "disk", "super", "crane", "stilt", "rect", "smat"]}

PAGE: dict[str, list[Step]] = {
    "Public files": [
        ("Default options against one default run of LKH.", own_rule.files, {}),
        ("How often solver seeds 0 to 9 reach the optimum.", own_rule.optima, {}),
    ],
    "Random classes": [
        ("Default options, with three instances a class.", own_rule.classes, {"sizes": [100]}),
        ("", own_rule.classes, {"sizes": [316]}),
        ("", own_rule.classes, {"sizes": [1000]}),
        ("One instance of the two classes that take libatsp longest.", own_rule.classes, SLOWEST),
    ],
    "Costs as users build them": [
        ("Default options on [each kind](benchmarks.md#kinds-of-cost).", anytime.kinds, {}),
    ],
    "Time limits": [
        ("Excess over the shortest tour found, on the classes and kinds.", anytime.anytime, {}),
        ("The same in T/1000, after 10 of 1,000 cities were replaced.", anytime.again, {}),
        ("![Quality against time at 1,000 cities](quality-time.svg)", plot.plot, PLOT),
        ("When a call returns, by its limit.", response.overshoot, {}),
    ],
    "Small instances": [("A whole call from C, against a call of LKH.", response.tiny, {})],
    "Points and functions": [("", large.large, {})],
    "Precedences and time windows": [
        ("", rules.values, {}),
        ("", rules.proofs, {"cap": 4}),
        ("", rules.peers, {}),
        ("On 1,000 jobs:", rules.jobs, {}),
    ],
    "Groups, strokes and skip costs": [
        ("Public files with groups.", groups.values, {}),
        ("Reversible strokes in T/4, against greedy nearest-end sorting.", groups.strokes, {}),
        ("Skip costs in T/100, against CP-SAT in T.", groups.skips, {}),
    ],
    "Bounds and proofs": [
        ("The assignment at 1,000 cities, against SciPy.", bounds.assignment, {"sizes": [1000]}),
        ("Held-Karp at 1,000 cities, against HiGHS.", bounds.held_karp, {"sizes": [1000]}),
        ("`exact` against CP-SAT, with 5 s each.", bounds.exact, {"cap": 5}),
        ("`exact` in 3 T on the hardest small files.", bounds.hard_proofs, {}),
    ],
    "Threads, growth and memory": [
        ("Two threads, against two separate solves side by side.", resources.threads, {}),
        ("The time of a default solve, by size.", resources.growth, GROWTH),
        ("Its peak memory, beyond the matrix.", resources.memory, {"classes": ["amat", "crane"]}),
    ],
    "Reading": [
        ("A matrix, against NumPy's `loadtxt`.", reading.reading, {}),
        ("Other formats, at 200 cities and at ten times the cells.", reading.formats, {}),
    ],
    "Python": [("", python.python, {})],
}


def results(bench: Bench) -> None:
    """Every feature's benchmark, as the page docs/results.md."""
    report.is_brief = True
    given = bench.settings
    note(
        "All figures are from that one run, on one thread unless they say otherwise.\n"
        "[Benchmarks](benchmarks.md) has the method. A difference is negative where libatsp's\n"
        f"tour is shorter. Peers are capped at {CAP} s, and at {SLOWEST['cap']} s at 3,162 cities."
    )
    bench.settings = replace(given, cap=CAP)
    note(f"**T**, one run of LKH on crane at 1,000 cities, is {duration(bench.yardstick())}.")
    for title, steps in PAGE.items():
        note(f"## {title}")
        for text, suite, flags in steps:
            if text:
                note(text)
            bench.settings = replace(given, **{"cap": CAP, **flags})
            suite(bench)
    bench.settings = given
