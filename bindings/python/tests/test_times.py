"""Dates, times of day and durations, wherever a time is asked for."""

import math
import warnings
from datetime import date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import atsp

TRAVEL = np.full((3, 3), 600)
TOUR = [0, 1, 2]
EIGHT = datetime(2026, 3, 2, 8)

DURATIONS = [
    lambda minutes: 60 * minutes,
    lambda minutes: timedelta(minutes=minutes),
    lambda minutes: pd.Timedelta(minutes=minutes),
    lambda minutes: np.timedelta64(minutes, "m"),
    lambda minutes: np.timedelta64(minutes, "m").astype("m8[ns]"),
]
DATES = [
    lambda minutes: EIGHT + timedelta(minutes=minutes),
    lambda minutes: pd.Timestamp(EIGHT) + pd.Timedelta(minutes=minutes),
    lambda minutes: np.datetime64(EIGHT, "m") + minutes,
    lambda minutes: np.datetime64(EIGHT, "ns") + np.timedelta64(minutes, "m"),
    lambda minutes: pd.Timestamp(EIGHT, tz="Asia/Tokyo") + pd.Timedelta(minutes=minutes),
]
MOMENTS = [*DURATIONS, *DATES, lambda minutes: time(8 + minutes // 60, minutes % 60)]


@pytest.mark.parametrize("at", MOMENTS)
@pytest.mark.parametrize("lasting", DURATIONS)
def test_every_rule_takes_every_type(at, lasting):
    van = atsp.Vehicle(
        shift=(at(5), at(70)), breaks=[(at(50), at(55))], service_times={2: lasting(4)}
    )
    plan = atsp.evaluate(
        TRAVEL,
        [[1, 2]],
        vehicles=van,
        windows={0: (at(0), None), 1: [(at(0), at(1)), (at(20), math.inf)]},
        service_times={1: lasting(15)},
        breaks=[(at(30), at(40))],
        due={2: (at(60), 2)},
    )
    [[first, second]] = plan.start_times
    assert (second - first, plan.parts.lateness) == (40 * 60, 2 * 4 * 60)
    assert [violation.amount for violation in plan.violations] == [4 * 60]


@pytest.mark.parametrize("lasting", DURATIONS)
def test_every_form_of_costs_takes_durations(lasting):
    arcs = {(i, j): lasting(1 + i) for i in range(3) for j in range(3)}
    rows = [[0 if i == j else arcs[i, j] for j in range(3)] for i in range(3)]
    rows[2][0] = rows[2][1] = 180
    array = np.array([[arcs[i, j] for j in range(3)] for i in range(3)])
    for costs in (arcs, rows, array, list(array), pd.DataFrame(array)):
        assert atsp.solve(costs).length == 360
    assert atsp.solve(lambda i, j: arcs[i, j], n=3).length == 360
    assert atsp.solve({(0, 1): lasting(1)}, other_cost=lasting(2)).length == 180


@pytest.mark.parametrize("unit", ["s", "ms", "ns"])
def test_arrays_and_columns_of_times(unit):
    ends = [["2026-03-02T08:00", "NaT"], ["2026-03-02T09:00", "NaT"], ["NaT", "2026-03-02T09:05"]]
    windows = np.array(ends, f"M8[{unit}]")
    service = np.array([0, 60, "NaT"], "m8[s]").astype(f"m8[{unit}]")
    for form in (np.array, pd.DataFrame):
        plan = atsp.evaluate(TRAVEL, TOUR, windows=form(windows), service_times=form(service))
        assert plan.start_times == [0, 3600, 4260]
        assert [(late.city, late.amount) for late in plan.violations] == [(2, 360)]


def test_visits_are_in_the_callers_terms():
    for at, shown in [(DATES[3], DATES[0]), (DATES[4],) * 2, (DURATIONS[0],) * 2]:
        rules = {"windows": {0: (at(0), None)}, "service_times": {1: 120}, "due": {1: at(11)}}
        plan = atsp.evaluate(TRAVEL, TOUR, **rules)
        late = 60 if at is DURATIONS[0] else timedelta(minutes=1)
        assert plan.visits[1] == (0, 1, shown(10), shown(12), late)
        assert (plan.routes[0].start, plan.routes[0].end) == (shown(0), shown(32))
    plan = atsp.evaluate(TRAVEL, TOUR, windows={0: (time(8), None)})
    assert (plan.visits[1].start, plan.origin) == (timedelta(hours=8, minutes=10), None)


def test_summer_time_and_other_zones():
    oslo = ZoneInfo("Europe/Oslo")
    windows = {
        0: (datetime(2026, 3, 29, 1, tzinfo=oslo), None),
        1: (datetime(2026, 3, 29, 4, tzinfo=oslo), None),
        2: (datetime(2026, 3, 29, 3, tzinfo=timezone.utc), None),
    }
    plan = atsp.evaluate(TRAVEL, TOUR, windows=windows)
    assert plan.start_times == [0, 2 * 3600, 3 * 3600]
    assert [visit.start.hour for visit in plan.visits] == [1, 4, 5]


@pytest.mark.parametrize("day", [date(2026, 3, 2), np.datetime64("2026-03-02")])
def test_a_date_alone_is_its_whole_day(day):
    plan = atsp.evaluate(TRAVEL, TOUR, windows={0: (day, None)}, breaks=[(day, day)], due={1: day})
    assert (plan.origin, plan.lateness) == (datetime(2026, 3, 2), [0, 600, 0])


def test_when_the_plan_starts():
    yesterday = EIGHT - timedelta(days=1)
    plan = atsp.evaluate(TRAVEL, TOUR, windows={0: (EIGHT, None)}, due={1: yesterday})
    assert (plan.origin, plan.lateness[1]) == (EIGHT, 86400 + 600)
    with pytest.warns(UserWarning, match="starts at 2026-03-02 00:00"):
        assert atsp.evaluate(TRAVEL, TOUR, windows={1: (EIGHT, None)}).start_times[1] == 8 * 3600


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"windows": {0: (EIGHT, None), 1: (None, 840)}}, "840 is a plain number"),
        ({"windows": {0: (EIGHT, None)}, "due": {1: timedelta(hours=1)}}, "is a duration"),
        ({"windows": {0: (EIGHT, None)}, "breaks": [(time(12), time(13))]}, "time of day"),
        ({"windows": {0: (EIGHT, EIGHT.replace(tzinfo=timezone.utc))}}, "time zone"),
        ({"windows": {0: (time(8), 600)}}, "600 is a plain number"),
        ({"windows": {0: (time(8, tzinfo=timezone.utc), None)}}, "needs a date"),
        ({"windows": {1: (time(22), time(2))}, "skip_costs": 1}, "passes midnight"),
        ({"windows": {1: ("8:00", "9:00")}}, "to_datetime"),
        ({"windows": {1: (math.nan, 5)}}, "NaN"),
        ({"service_times": time(0, 20)}, "time of day"),
        ({"service_times": np.datetime64(EIGHT, "ns")}, "date"),
        ({"skip_costs": {1: EIGHT}}, "date"),
        ({"time_limit": EIGHT}, "date"),
        ({"target_length": EIGHT}, "date"),
        ({"speed": timedelta(seconds=1)}, "no duration"),
        ({"speed": 1, "travel_times": TRAVEL}, "either"),
    ],
)
def test_a_mix_with_no_meaning_is_refused(keywords, words):
    with pytest.raises((TypeError, ValueError), match=words):
        atsp.solve(TRAVEL, **keywords)


def test_distances_need_a_speed(tmp_path):
    places = [(50.06, 19.94), (50.07, 19.95), (50.05, 19.96)]
    file = tmp_path / "places.csv"
    file.write_text("lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in places))
    on_globe = {"points": places, "metric": "great_circle"}
    for form, rule in [
        (on_globe, {"windows": {0: (0, 420)}}),
        (on_globe, {"vehicles": atsp.Vehicle(shift=(0, 420))}),
        ({"costs": file}, {"due": {1: 5}}),
        ({"points": places}, {"service_times": timedelta(minutes=5)}),
    ]:
        with pytest.warns(UserWarning, match="speed") as caught:
            atsp.Instance(**form, **rule)
        assert [warning.filename for warning in caught] == [__file__]
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            atsp.Instance(**form)
            atsp.Instance(**form, **rule, speed=10)
            atsp.Instance(**form, **rule, travel_times=TRAVEL)
    plan = atsp.evaluate(points=[0, 300, 900], tour=TOUR, speed=30, service_times=1)
    assert (plan.length, plan.start_times) == (1800, [0, 11, 32])
