import datetime as dt

import pytest

from rotplan import load
from rotplan.ingest import read_diagrams
from tests.ingest.gtfs.feeds import CALENDAR, MONDAY, TRIPS, imported

CALLS = {"t1": "A 06:00 C 06:25", "t2": "C 07:00 A 07:25", "t3": "A 08:00 C 08:25"}


def work(result):
    """Each diagram's trips, by its name and day."""
    diagrams = read_diagrams(result.diagrams, load(result.config))
    assert diagrams.warnings == ()
    return {
        (each.name, each.day): " ".join(entry.run.trip.id for entry in each.entries)
        for each in diagrams.diagrams
        if each.entries
    }


def test_a_feed_without_blocks_has_no_diagrams(tmp_path):
    result, _ = imported(tmp_path)

    assert result.diagrams is None
    assert "diagrams" not in result.config.read_text()


@pytest.mark.parametrize("excel", [False, True])
def test_each_block_is_a_diagram_and_so_is_a_trip_without_one(tmp_path, excel):
    trips = f"{TRIPS}t1,r,sat,007\nt2,r,sat,007\nt3,r,sat,\n"
    result, problem = imported(tmp_path, CALLS, {"excel": excel}, trips=trips)

    assert work(result) == {("007", 5): "t1 t2", ("trip t3", 5): "t3"}
    assert problem.locks == ()


def test_a_train_may_be_in_another_block_on_one_date(tmp_path):
    calls = {"t1": CALLS["t1"], "t2": CALLS["t1"]}
    files = {
        "calendar": f"{CALENDAR}wk,1,1,0,0,0,0,0,20250101,20251231\n",
        "calendar_dates": "service_id,date,exception_type\nwk,20250609,2\nonce,20250609,1\n",
        "trips": f"{TRIPS}t1,r,wk,x,101\nt2,r,once,y,101\n",
    }
    result, _ = imported(tmp_path, calls, {"week": None, "dates": (MONDAY, dt.date(2025, 6, 10))}, **files)

    assert work(result) == {("x", 0): "101", ("x", 1): "101", ("y", 7): "101", ("x", 8): "101"}
