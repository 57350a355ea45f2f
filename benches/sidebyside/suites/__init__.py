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
    large_plans,
    limits,
    own_rule,
    plans,
    plot,
    python,
    reading,
    resources,
    response,
    rule_costs,
    rules,
)

Suite = Callable[[Bench], None]

SUITES: dict[str, Suite] = {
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
    "rules-earlier": limits.earlier,
    "work": limits.work,
    "harmless": rule_costs.harmless,
    "binding": rule_costs.binding,
    "choices": rule_costs.choices,
    "doubling": rule_costs.doubling,
    "rush": rule_costs.rush,
    "schedules": plans.schedules,
    "plants": plans.plants,
    "fleets": plans.fleets,
    "fleets-peer": plans.peer,
    "large-plans": large_plans.large_plans,
    "plans-default": large_plans.defaults,
    "plans-threads": large_plans.threads,
}


def title(suite: Suite) -> str:
    return str(suite.__doc__).partition("\n")[0].removesuffix(".")
