"""Titles and labels count, wherever a table is given."""

import io
import itertools
from collections import namedtuple

import numpy as np
import pandas as pd
import pytest

import atsp

NAMES = ["Depot", "Mill", "Quay", "Farm"]
TIMES = pd.DataFrame(10 * np.ones((4, 4)), NAMES, NAMES)
XY = np.array([[0, 0], [3, 4], [3, 0], [0, 9]])
LAT_LON = np.array([[59.9, 10.7], [60.2, 24.9], [59.3, 18.1], [55.9, -3.2]])


def table(text, **keywords):
    return pd.read_csv(io.StringIO(text.replace(";", "\n")), **keywords)


def costs_of(**keywords):
    instance = atsp.Instance(**keywords)
    return [[instance.cost(tail, head) for head in instance.labels] for tail in instance.labels]


def starts(**keywords):
    return atsp.evaluate(TIMES, NAMES, **keywords).start_times


@pytest.mark.parametrize("titles", [("lat", "lon"), ("Latitude (°)", "stopLng"), ("y", "x")])
def test_latitude_and_longitude_in_any_order(titles):
    right = costs_of(points=LAT_LON, metric="great_circle")
    frame = pd.DataFrame(LAT_LON, columns=titles).assign(id=[7, 5, 9, 1], note=list("abab"))
    metric = "great_circle" if "x" in titles else None
    for order in itertools.permutations(frame.columns):
        assert costs_of(points=frame[list(order)], metric=metric) == right


def test_every_kind_of_table_of_points():
    frame = pd.DataFrame(LAT_LON[:, ::-1], columns=["lon", "lat"])
    for points in (
        frame.astype("Float64"),
        frame.to_records(index=False),
        frame.to_dict("records"),
        frame.to_dict("index"),
        frame.to_dict("list"),
        list(frame.itertuples(index=False)),
        table(frame.to_csv()),
    ):
        assert costs_of(points=points) == costs_of(points=LAT_LON, metric="great_circle")


def test_the_names_of_points():
    frame = pd.DataFrame(XY, columns=["x", "y"])
    for named in (
        frame.set_axis(NAMES),
        frame.set_axis(NAMES).assign(id=range(4)),
        frame.assign(id=range(4), name=NAMES),
        frame.assign(city="Oslo", kunde=NAMES),
        frame.assign(id=NAMES).set_axis([4, 8, 15, 16]),
        frame.set_axis(NAMES).apply(tuple, axis=1),
    ):
        assert atsp.Instance(points=named).labels == NAMES
        chosen = atsp.Instance(points=named, labels=["Quay", "Mill", "Depot"])
        assert (len(chosen), chosen.cost("Quay", "Depot")) == (3, 3)
        with pytest.raises(ValueError, match="'Kay'"):
            atsp.Instance(points=named, labels=["Depot", "Mill", "Kay", "Farm"])
    assert atsp.Instance(points=frame, labels=[1, 2, 3, 4]).cost(1, 2) == 5


def test_columns_that_are_no_coordinates():
    right = costs_of(points=XY)
    assert costs_of(points=pd.DataFrame(XY).assign(id=[9, 1, 7, 3])) == right
    for titles in (["weight", "height"], ["site_a", "site_b"]):
        assert costs_of(points=pd.DataFrame(XY + 0.5, columns=titles)) == right
    frame = pd.DataFrame(XY, columns=["x", "y"])
    for title, words in (("price", "'price' of points is left out"), ("latest", "windows=")):
        with pytest.warns(UserWarning, match=words):
            assert costs_of(points=frame.assign(**{title: [1, 50, 2, 70]})) == right
    with pytest.raises(ValueError, match="lat and lon"):
        atsp.Instance(points=frame.set_axis(["east", "lat"], axis=1))


def test_ends_and_strokes_by_title():
    frame = pd.DataFrame(np.hstack([XY, XY + 2]), NAMES, ["x1", "y1", "x2", "y2"])
    worded = frame.set_axis(["start_x", "start_y", "end_x", "end_y"], axis=1)
    for shuffled in (frame.iloc[:, [2, 0, 3, 1]], worded.iloc[:, [3, 2, 0, 1]]):
        assert costs_of(points=shuffled) == costs_of(points=XY, ends=XY + 2)
        assert costs_of(strokes=shuffled) == costs_of(strokes=frame.to_numpy())
    apart = {"points": frame[["x1", "y1"]], "ends": frame[["y2", "x2"]][::-1]}
    assert costs_of(**apart, labels=NAMES[:0:-1]) == costs_of(points=XY[:0:-1], ends=XY[:0:-1] + 2)


@pytest.mark.parametrize(
    "windows",
    [
        table("name,earliest,latest;Quay,50,60", index_col=0),
        table("name,Latest,Earliest;Quay,60,50;Mill,,", index_col=0),
        table("no,Close time,customer,readyTime;1,60,Quay,50"),
        table("name,earliest;Quay,50;Quay,50"),
        table("name,start,stop;Quay,50,60", index_col=0),
        table("name,to,from;Quay,60,50", index_col=0),
        table("name,min,max;Quay,50,60", index_col=0),
        table("name,release,due;Quay,50,60", index_col=0),
        table("name,latest,earliest;Quay,,50").convert_dtypes(),
        pd.DataFrame({"window": [pd.Interval(50, 60)], "id": ["Quay"]}),
        {"Quay": {"latest": 60, "earliest": 50}},
        {"Quay": pd.Series({"latest": 60, "earliest": 50})},
        [None, None, namedtuple("Window", "latest earliest")(60, 50), None],
    ],
)
def test_windows_by_title(windows):
    assert starts(windows=windows) == [0, 10, 50, 60]


def test_one_table_serves_each_keyword_that_is_given_it():
    stops = table("weight,service,name,due,earliest;2,5,Mill,12,;,,Quay,,40;,1,Farm,50,")
    plan = atsp.evaluate(TIMES, NAMES, windows=stops, service_times=stops, due=stops)
    assert (plan.start_times, plan.parts.lateness) == ([0, 10, 40, 50], 2 * 3 + 1)
    with pytest.warns(UserWarning, match="'service' .* service_times="):
        assert starts(windows=stops, due=stops) == [0, 10, 40, 50]


def test_order_and_groups_from_a_table():
    stops = table("name,after,group;Mill,Quay|Farm,;Quay,,far;Farm,,far")
    assert len(atsp.evaluate(TIMES, NAMES, precedences=stops).violations) == 2
    for groups in (stops, stops.set_index("name")["group"], {"far": ["Quay", "Farm"]}):
        assert atsp.solve(TIMES, groups=groups).length == 30
    assert atsp.evaluate(TIMES, NAMES, precedences=table("after,before;Mill,Quay")).violations
    assert not atsp.evaluate(TIMES, NAMES, required=table("to,from;Quay,Mill")).violations


def test_repeated_rows():
    rows = table("name,earliest,latest;Quay,0,5;Quay,50,60;Quay,90,99")
    assert starts(windows=rows) == [0, 10, 50, 60]
    with pytest.raises(ValueError, match=r"'Quay'.*reset_index"):
        starts(windows=rows.set_index("name"))
    for keyword in ("service_times", "skip_costs", "due", "demands"):
        with pytest.raises(ValueError, match="rows that differ for the city 'Mill'"):
            starts(**{keyword: pd.Series([1, 2], ["Mill", "Mill"])})


def test_rows_of_cities_that_labels_left_out_are_ignored():
    service = pd.Series([0, 1, 2, 3], NAMES)
    plan = atsp.evaluate(TIMES, ["Farm", "Mill"], labels=["Farm", "Mill"], service_times=service)
    assert plan.start_times == [0, 13]


def test_units_in_titles():
    stops = table("name,Service (min),earliest;Mill,2,;Quay,,25")
    assert starts(service_times=stops, windows=stops) == [0, 10, 25, 35]
    stops["earliest"] = pd.to_timedelta(stops["earliest"], "s")
    assert starts(service_times=stops, windows=stops) == [0, 10, 140, 150]
    in_minutes = pd.Series({"Mill": 2}, name="service_time_in_minutes")
    assert starts(service_times=in_minutes, travel_times=TIMES.astype("m8[s]"))[2] == 140


def test_dimensions_of_loads_by_title():
    stops = table("name,demand_kg,supply_m3,demand_m3,supply_kg;Mill,5,7,1,;Quay,3,,,9")
    assert atsp.evaluate(TIMES, NAMES, demands=stops, supplies=stops).routes[0].load == (9, 7)
    loads = table("name,weight,volume;Mill,5,7", index_col=0)
    assert atsp.evaluate(TIMES, NAMES, demands=loads).routes[0].load == (5, 7)


@pytest.mark.parametrize(
    ("keyword", "text", "words"),
    [
        ("windows", "name,service,price,size;Mill,1,2,3", "earliest or latest"),
        ("windows", "name,latest,close;Mill,1,2", "mean the same"),
        ("windows", "name,latest;Mil,5", "'Mil'"),
        ("windows", "name,earliest (min),latest (h);Mill,1,2", "differ in unit"),
        ("demands", "name,latest,service;Mill,1,2", "titled demand"),
    ],
)
def test_a_table_is_refused_by_name(keyword, text, words):
    with pytest.raises(ValueError, match=words):
        starts(**{keyword: table(text)})


def test_named_rows_are_not_taken_for_the_first_cities():
    with pytest.raises(TypeError, match="'Quay' is no integer"):
        atsp.Instance(TIMES.to_numpy(), windows=table("name,latest;Quay,5"))
