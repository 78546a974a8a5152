import pytest

from rotplan.model.order import Course
from tests.ingest.inputs import HEADER, faults, mentions, read

TYPES = "unit_type\nS\nM\nBR 423\n"
#   West - Mill - Hub - Elm - East, and Bay, which joins at Hub from the east. Mill is only passed.
STATIONS = 'station,side_a,side_b\nWest,,Mill\nHub,Mill,"Elm, Bay"\nElm,Hub,East\nEast,,\nBay,,Hub\n'


def ordered(folder, config="", **tables):
    return read(folder, f"order: yes\n{config}", **tables)


def trip(way, more="", columns="from_side,to_side,reversals"):
    return f"{HEADER},{columns}\n1,{way.split()[0]},06:00,{way.split()[1]},07:00,{more}\n"


@pytest.mark.parametrize(
    ("text", "patterns"),
    [
        ("M+S S+M", ["M+S", "S+M"]),
        ('"m : 1 + *, *+M:2"', ["M:1+*", "*+M:2"]),
        ("BR 423:2+* or 2xS", ["BR 423:2+*", "S+S"]),
        ("S BR 423+S M", ["S", "BR 423+S", "M"]),
    ],
)
def test_patterns(tmp_path, text, patterns):
    problem = ordered(tmp_path, trips=trip("A B", text, "order"), unit_types=TYPES).problem
    assert ["+".join(map(str, pattern)) for pattern in problem.trips[0].order] == patterns


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("X+*", 'unknown unit type "X"'),
        ("M:3+*", "ends are 1 and 2"),
        ("M++S", "lacks a unit"),
        ("*:1", "gives * an end"),
        (",c", '"c" is not a side'),
        (",,1.5", "not a whole number"),
    ],
)
def test_faults(tmp_path, cells, words):
    table = trip("A B", cells, "order,to_side,reversals")
    assert mentions(faults(ordered, tmp_path, trips=table, unit_types=TYPES), "row 2", words)


def test_without_order_the_columns_are_named_and_not_read(tmp_path):
    tables = {"trips": trip("A B", "x,7", "from_side,order"), "stations": "station,shunt_side\nA,a\nB,\n"}
    loaded = read(tmp_path, **tables)
    assert loaded.problem.trips[0].course == Course() and loaded.problem.stations[0].shunt_side is None
    assert mentions(loaded.warnings, '"from_side", "order"', "order: yes")
    assert mentions(loaded.warnings, '"shunt_side"', "order: yes")
    assert mentions(read(tmp_path, "order: no", **tables).warnings, '"from_side", "order"')
    assert not mentions(read(tmp_path, "order: no", trips=trip("A B", "b")).warnings, "from_side")


def test_loops_and_other_ways_count_only_with_order(tmp_path):
    table = "from,to,minutes,to_side\nA,A,10,\nA,B,20,a\nA,B,30,b\n"
    assert [run.minutes for run in ordered(tmp_path, empty_runs=table).problem.empty_runs] == [10, 20, 30]
    assert [run.minutes for run in read(tmp_path, empty_runs=table).problem.empty_runs] == [20]


@pytest.mark.parametrize(
    ("way", "typed", "course"),
    [
        ("West East", "", Course("b", "a", 0)),
        ("Elm West", "", Course("a", "b", 0)),
        ("Hub East", "", Course("b", "a", 0)),
        ("West Hub", "a,b,2", Course("a", "b", 2)),
        ("Bay East", "", Course("b", "a", 1)),
        ("Bay East", ",,0", Course("b", "a", 0)),
    ],
)
def test_the_neighbours_give_the_course_of_trips_and_empty_runs(tmp_path, way, typed, course):
    empty = f"from,to,minutes,from_side,to_side,reversals\n{way.replace(' ', ',')},30,{typed}\n"
    loaded = ordered(tmp_path, trips=trip(way, typed), stations=STATIONS, empty_runs=empty)
    assert loaded.problem.trips[0].course == loaded.problem.empty_runs[0].course == course
    assert mentions(loaded.warnings, 'reverse at "Hub"') == (course.reversals == 1)


def test_an_undecided_side_is_refused_and_the_shorter_way_of_a_ring_is_named(tmp_path):
    ring = "station,side_a,side_b\nA,B,E\nB,C,A\nC,D,B\nD,E,C\nE,A,D\nF,,\n"
    assert mentions(faults(ordered, tmp_path, trips=trip("A F"), stations=ring), "from_side", "which side")
    assert mentions(faults(ordered, tmp_path, trips=trip("A A"), stations=ring), "back to it")
    loaded = ordered(tmp_path, trips=trip("A D"), stations=ring)
    assert loaded.problem.trips[0].course == Course("b", "a") and mentions(loaded.warnings, "either side")
    square = "station,side_a,side_b\nA,B,D\nC,B,D\n"
    assert mentions(faults(ordered, tmp_path, trips=trip("A C"), stations=square), "either side")
    rest = ordered(tmp_path, trips=trip("A F"), stations="station,side_a,side_b\nA,B,*\nF,,\n")
    assert rest.problem.trips[0].course.from_side == "b"


@pytest.mark.parametrize(
    "table",
    [
        "trip,order,station,departure\n1,2,D,06:20\n1,1,A,06:00\n1,3,X,06:30\n1,4,Y,06:40\n1,5,C,07:00\n",
        "Train,1\nA,06:00\nD,06:20\nX,06:30\nY,06:40\nC,07:00\n",
    ],
)
def test_the_stops_on_the_way_decide(tmp_path, table):
    stations = "station,side_a,side_b\nA,B,D\nC,B,Y\nX,D Y,\n"
    assert ordered(tmp_path, trips=table, stations=stations).problem.trips[0].course == Course("b", "b", 1)


def test_a_book_has_rows_for_sides_and_order(tmp_path):
    book = "Train,1,2\nfrom_side,a,a\nto_side,b,a\nreversals,1,\norder,M:1+*,\nA,06:00,08:00\nB,07:00,09:00\n"
    trips = ordered(tmp_path, trips=book, unit_types=TYPES).problem.trips
    assert [(each.course, len(each.order)) for each in trips] == [(Course("a", "b", 1), 1), (Course(), 0)]


def test_derived_empty_runs_take_the_course_of_the_trips(tmp_path):
    rows = "1,A,06:00,B,07:00,b,a,1\n2,B,08:00,C,09:00,b,b,0\n3,D,08:00,B,09:00,a,a,0\n"
    table = f"{HEADER},from_side,to_side,reversals\n{rows}"
    problem = ordered(tmp_path, "empty_runs: from_timetable", trips=table).problem
    courses = {run.origin + run.destination: run.course for run in problem.empty_runs}
    assert [courses[pair] for pair in ("BA", "AC", "CA", "AD")] == [
        Course("a", "b", 1),
        Course("b", "b", 1),
        Course("b", "b", 1),
        Course("b", "a", 2),
    ]


def test_sides_are_not_even_named_where_the_config_says_no(tmp_path):
    trips = "trip,from,departure,to,arrival,from_side\n1,A,06:00,B,07:00,b\n2,B,08:00,A,09:00,a\n"
    loaded = read(tmp_path, "order: no\n", trips=trips)
    assert (loaded.warnings, loaded.unread, loaded.column_notes) == ((), {}, ())
