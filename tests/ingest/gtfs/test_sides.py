import pytest

from rotplan import load
from tests.ingest.gtfs.feeds import STOPS, TRIPS, imported

# D lies just east of A, so that B sees both to its south.
FORK = f"{STOPS}D,D,50.0,8.05,\n"


def courses(folder, calls, **changes):
    """Like "a b 0", for each trip and each empty run. Side a is the northern one."""
    _, problem = imported(folder, calls, {"order": True}, **changes)
    rows = {trip.id: trip for trip in problem.trips}
    rows |= {run.origin + run.destination: run for run in problem.empty_runs}
    return {
        name: f"{row.course.from_side} {row.course.to_side} {row.course.reversals}"
        for name, row in rows.items()
    }


def shape(*points):
    rows = (f"s,{number},{north},{east}\n" for number, (north, east) in enumerate(points))
    return "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon\n" + "".join(rows)


def test_a_station_on_the_line_has_two_sides_and_a_terminus_one(tmp_path):
    found = courses(
        tmp_path, {"t1": "A 06:00 B 06:10", "t2": "B 07:00 C 07:10", "t3": "C 08:00 B 08:10 A 08:20"}
    )

    assert (found["t1"], found["t2"], found["t3"]) == ("a b 0", "a a 0", "a a 0")
    assert (found["BA"], found["CB"]) == ("b a 0", "a a 0")


def test_a_train_that_goes_back_the_way_it_came_reverses(tmp_path):
    found = courses(tmp_path, {"t1": "A 06:00 B 06:10 D 06:30", "t2": "A 07:00 B 07:10 C 07:20"}, stops=FORK)

    assert (found["t1"], found["t2"]) == ("a a 1", "a a 0")


@pytest.mark.parametrize(
    ("way", "reversals"),
    [
        ([(50.09, 8), (50.1, 8), (50.11, 8), (50.11, 8.05)], 0),  # on through B, and round a curve
        ([(50.1, 8), (50.08, 8.0001), (50.07, 8.05)], 1),  # back out of B
        ([(50.1, 8), (50.13, 8), (50.115, 8.0001), (50.11, 8.05)], 1),  # back at a junction past B
    ],
)
def test_a_shape_overrules_the_positions(tmp_path, way, reversals):
    files = {"stops": FORK, "trips": f"{TRIPS}t1,r,wk,,,s\n", "shapes": shape((50, 8), *way, (50, 8.05))}

    assert courses(tmp_path, {"t1": "A 06:00 B 06:10 D 06:40"}, **files)["t1"] == f"a a {reversals}"


def test_without_positions_a_train_runs_on(tmp_path):
    stops = "stop_id,stop_name\nA,A\nB,B\nC,C\n"

    assert courses(tmp_path, {"t1": "A 06:00 B 06:10 C 06:20"}, stops=stops)["t1"] == "a a 0"


def test_the_estimates_are_named_as_such_and_count_only_on_request(tmp_path):
    result, problem = imported(tmp_path)
    inputs = load(result.config)

    assert any("sides and reversals are estimates" in note for note in result.notes)
    assert "from_side,to_side,reversals" in (tmp_path / "out" / "trips.csv").read_text()
    assert not problem.order
    assert (inputs.warnings, inputs.unread) == ((), {})
