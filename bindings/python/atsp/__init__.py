"""A fast solver for the asymmetric travelling salesman problem.

>>> import atsp
>>> best = atsp.solve([[0, 1, 9], [9, 0, 2], [3, 9, 0]], time_limit=0.1)
>>> best.tour, best.length, best.optimal
([0, 1, 2], 6, True)

`help(atsp.solve)` lists the keywords. Cities count from 0, or go by their labels.
"""

from ._errors import InfeasibleError, Interrupted, NoTourFoundError, ReadWarning
from ._instance import Instance, generate
from ._options import ALGORITHMS, GENERATORS, OPTIONS, VERSION, Interrupt, OptionInfo
from ._result import Parts, Phase, Progress, Result, Route, Violation, Visit
from ._solve import bound, evaluate, solve
from ._vehicle import Vehicle

__version__ = VERSION
__all__ = [
    "ALGORITHMS",
    "GENERATORS",
    "OPTIONS",
    "InfeasibleError",
    "Instance",
    "Interrupt",
    "Interrupted",
    "NoTourFoundError",
    "OptionInfo",
    "Parts",
    "Phase",
    "Progress",
    "ReadWarning",
    "Result",
    "Route",
    "Vehicle",
    "Violation",
    "Visit",
    "bound",
    "evaluate",
    "generate",
    "solve",
]

# Tracebacks and pickles then use the public names.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
