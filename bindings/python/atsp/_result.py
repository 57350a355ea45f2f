"""What a solve reports."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from ._source import Source
from ._times import Clock


class Progress(NamedTuple):
    """How a solve stands. The length is infinite before the first tour."""

    length: float
    lower_bound: float
    seconds: float


class Phase(NamedTuple):
    """A stretch of a solve spent on one technique, with the length and bound at its end."""

    name: str
    seconds: float
    length: float
    lower_bound: float


class Parts(NamedTuple):
    """The objective in its parts. `arcs` counts towards it only if it is the "length"."""

    arcs: float
    #: The makespan or the duration, if that is the objective.
    time: float = 0.0
    #: Each city's lateness times its weight.
    lateness: float = 0.0
    skips: float = 0.0
    fixed: float = 0.0


class Visit(NamedTuple):
    """A stop of a plan. Its times are dates if the instance's are, and None if that has none."""

    vehicle: int
    city: Any
    start: Any = None
    end: Any = None
    lateness: Any = None


class Route(list[Any]):
    """A list of the cities that one vehicle serves, without its ends.

    Attributes:
        vehicle: Its place among the vehicles.
        length: The costs of its arcs, those from and to its ends included.
        start, end: When it leaves and ends, as in a `Visit`. None if it is not used.
        load: The most on board; a tuple if loads have several dimensions.
    """

    vehicle: int = 0
    length: float = 0
    start: Any = None
    end: Any = None
    load: Any = 0


class Violation(str):
    """A rule that a plan breaks, in words.

    Attributes:
        city: Where it is broken; None if that is a whole route.
        amount: By how much a time, load or length is over its limit; 1 for any other rule.
    """

    city: Any
    amount: float


class _Details(NamedTuple):
    """What the result of a plain problem does without."""

    routes: list[Route]
    parts: Parts
    violations: list[Violation]
    end_times: list[Any] | None
    lateness: list[Any] | None
    clock: Clock


@dataclass(slots=True, repr=False)
class Result:
    """A tour, its length, and how far from optimal it can be.

    Attributes:
        tour: The cities, or their labels, in order. A round trip does not repeat its first city.
            With vehicles, it is the list of `routes`.
        length: The value of the objective, with all its `parts`. An exact `int` if they are whole.
        lower_bound: No tour is shorter. Minus infinity if no bound is known.
        gap: `(length - lower_bound) / abs(lower_bound)`.
        optimal: Whether it is proved that no tour is shorter.
        stop_reason: Why the search ended, such as "optimal", "time_limit" or "completed".
        iterations: How many iterations the search made.
        seconds: How long the solve took.
        start_times: When service starts at each stop of the tour, as numbers in the shape of
            `tour`; None if there are no times. `visits` has them as dates.
        skipped: The cities that were left out at their skip costs.
    """

    tour: list[Any]
    length: float
    lower_bound: float
    gap: float
    optimal: bool
    stop_reason: str
    iterations: int
    seconds: float
    start_times: list[Any] | None
    skipped: list[Any]
    _phases: list[tuple[str, float, float, float]]
    _details: _Details | None = None

    @property
    def routes(self) -> list[Route]:
        """One for each vehicle, used or not. With no vehicles, the tour is the only route."""
        if self._details is not None:
            return self._details.routes
        route = Route(self.tour)
        route.length = self.length
        return [route]

    @property
    def parts(self) -> Parts:
        """The objective in its parts."""
        return self._details.parts if self._details else Parts(self.length)

    @property
    def violations(self) -> list[Violation]:
        """The rules that a plan given to `evaluate` breaks. A solve breaks none."""
        return self._details.violations if self._details else []

    @property
    def end_times(self) -> list[Any] | None:
        """When service ends at each stop, like `start_times`."""
        return self._details.end_times if self._details else None

    @property
    def lateness(self) -> list[Any] | None:
        """By how much each stop ends after its due date, like `start_times`."""
        return self._details.lateness if self._details else None

    @property
    def origin(self) -> datetime | None:
        """The date of time 0, if the instance's times are dates."""
        return self._details.clock.origin if self._details else None

    @property
    def visits(self) -> list[Visit]:
        """All stops, route by route. `pandas.DataFrame` makes a timetable of them."""
        stops = [(route.vehicle, city) for route in self.routes for city in route]
        if self._details is None or self.start_times is None:
            return [Visit(*stop) for stop in stops]
        clock = self._details.clock
        starts = map(clock.shown_moment, _flat(self.start_times))
        ends = map(clock.shown_moment, _flat(self.end_times))
        lateness = map(clock.shown_duration, _flat(self.lateness))
        rows = zip(stops, starts, ends, lateness, strict=True)
        return [Visit(*stop, start, end, late) for stop, start, end, late in rows]

    @property
    def phases(self) -> list[Phase]:
        """Where the time went, in the order in which it was spent."""
        return [Phase(*phase) for phase in self._phases]

    def __repr__(self) -> str:
        fields = [f"length={self.length}", f"optimal={self.optimal}"]
        if self.violations:
            fields.append(f"violations={_shortened(self.violations)}")
        elif not self.optimal:
            fields += [f"gap={self.gap:.2%}", f"stop_reason={self.stop_reason!r}"]
        fields.append(f"tour={_shortened(self.tour)}")
        if self.skipped:
            fields.append(f"skipped={_shortened(self.skipped)}")
        return f"Result({', '.join(fields)})"


def _shortened(items: list[Any]) -> str:
    shown = [_shortened(item) if isinstance(item, Route) else repr(item) for item in items]
    if len(shown) > 20:
        shown[10:-1] = [f"... {len(shown) - 11} more"]
    return f"[{', '.join(shown)}]"


def _flat(times: Any) -> list[float]:
    return [time for item in times for time in (item if isinstance(item, list) else [item])]


def result_of(fields: Any, source: Source) -> Result:
    """From what the native module has read."""
    result = Result(*fields)
    if result._details is not None:
        _add_details(result, source, *fields[-1])
    elif source.cities.labels is not None:
        result.tour = source.cities.labelled(result.tour)
    return result


def _add_details(
    result: Result,
    source: Source,
    routes: list[tuple[int, int, float, float, float, list[float]]],
    parts: tuple[float, ...],
    violations: list[tuple[str, int, float]],
    end_times: list[float] | None,
    lateness: list[float] | None,
) -> None:
    cities, numbers = source.cities, result.tour
    spans = [slice(offset, offset + count) for offset, count, *_ in routes]

    def shaped(times: list[float] | None) -> list[Any] | None:
        return [times[span] for span in spans] if times is not None and source.vehicles else times

    made = [
        _route(cities.labelled(numbers[span]), vehicle, source.clock, *figures[2:])
        for vehicle, (span, figures) in enumerate(zip(spans, routes, strict=True))
    ]
    broken = [_violation(source, *violation) for violation in violations]
    result.tour = made if source.vehicles else list(made[0])
    result.skipped = cities.labelled(result.skipped)
    result.start_times = shaped(result.start_times)
    result._details = _Details(
        made, Parts(*parts), broken, shaped(end_times), shaped(lateness), source.clock
    )


def _route(
    cities: list[Any],
    vehicle: int,
    clock: Clock,
    length: float,
    start: float,
    end: float,
    load: list[float],
) -> Route:
    route = Route(cities)
    route.vehicle = vehicle
    route.length = length
    route.start = clock.shown_moment(start)
    route.end = clock.shown_moment(end)
    route.load = tuple(load) if len(load) > 1 else sum(load)
    return route


def _violation(source: Source, words: str, city: int, amount: float) -> Violation:
    violation = Violation(words)
    violation.city = None if city < 0 else source.cities.label(city)
    violation.amount = amount
    return violation
