"""Every suite is a function of a `Bench`, and the first line of its docstring is its title."""

from collections.abc import Callable

from ..bench import Bench
from . import (
    anytime,
    bounds,
    earlier,
    equal_time,
    groups,
    large,
    own_rule,
    plot,
    python,
    reading,
    resources,
    response,
    results,
    rules,
)

Suite = Callable[[Bench], None]

SUITES: dict[str, Suite] = {
    "results": results.results,
    "classes": own_rule.classes,
    "files": own_rule.files,
    "quick": own_rule.quick,
    "optima": own_rule.optima,
    "helsgaun": own_rule.helsgaun,
    "earlier": earlier.earlier,
    "anytime": anytime.anytime,
    "kinds": anytime.kinds,
    "again": anytime.again,
    "hundredth": equal_time.hundredth,
    "equal-time": equal_time.equal_time,
    "plot": plot.plot,
    "assignment": bounds.assignment,
    "held-karp": bounds.held_karp,
    "lower-bound": bounds.lower_bound,
    "exact": bounds.exact,
    "hard-proofs": bounds.hard_proofs,
    "tiny": response.tiny,
    "first-tour": response.first_tour,
    "overshoot": response.overshoot,
    "ties": response.ties,
    "threads": resources.threads,
    "growth": resources.growth,
    "memory": resources.memory,
    "instructions": resources.instructions,
    "reading": reading.reading,
    "formats": reading.formats,
    "python": python.python,
    "large": large.large,
    "rules": rules.values,
    "rules-proofs": rules.proofs,
    "rules-peers": rules.peers,
    "rules-jobs": rules.jobs,
    "groups": groups.values,
    "strokes": groups.strokes,
    "skips": groups.skips,
}


def title(suite: Suite) -> str:
    return str(suite.__doc__).partition("\n")[0].removesuffix(".")
