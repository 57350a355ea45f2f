"""What can be raised, beside Python's usual errors."""

import inspect
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class InfeasibleError(ValueError):
    """It is proved that no tour exists."""


class NoTourFoundError(RuntimeError):
    """The search ended with no tour, and with no proof that there is none."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `best` is the best result so far, or None if there was no tour yet."""

    best: "Result | None" = None


class ReadWarning(UserWarning):
    """The reader of a file had to guess something, or left something out."""


def type_of(status: str) -> type[Exception]:
    """The exception for a status of the C API. The native module asks."""
    types: dict[str, type[Exception]] = {
        "invalid_argument": ValueError,
        "infeasible": InfeasibleError,
        "no_tour_found": NoTourFoundError,
        "io_error": OSError,
        "parse_error": ValueError,
        "out_of_memory": MemoryError,
    }
    return types.get(status, RuntimeError)


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """The warning names the user's own line."""
    frame, depth = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, category, stacklevel=depth)
