import datetime as dt
import io
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import rotplan
from tests.ingest.inputs import TRIPS, faults, mentions, read, shown
from tests.shuttle import ROOT

BOTH = ["1 A 06:05 B 07:00", "2 B 08:00 A 09:10"]


def trips(**columns):
    return pd.read_csv(io.StringIO(TRIPS)).assign(**columns)


def load(frame, **others):
    return rotplan.load({"input": {"trips": frame, **others}})


def test_frames_give_the_same_problem_as_their_files():
    config = ROOT / "config" / "regional.yaml"
    named = rotplan.load(config).provenance.inputs
    frames = {table: pd.read_csv(ROOT / "data" / "regional" / f"{table}.csv") for table in named}
    copies = {table: frame.copy() for table, frame in frames.items()}
    assert rotplan.load(config, {"input": frames}).problem == rotplan.load(config).problem
    assert all(frames[table].equals(copies[table]) for table in named)


@pytest.mark.parametrize(
    "frame",
    [
        trips(trip=[1.0, 2.0]),
        trips().astype("category"),
        trips().convert_dtypes(),
        trips().set_index("trip"),
        trips().set_index("trip", drop=False),
        trips().set_index(["trip", "from"]),
        trips(departure=[dt.time(6, 5), dt.time(8)]),
        trips(departure=pd.to_timedelta(["06:05:00", "08:00:00"])),
        trips(departure=pd.to_datetime(["06:05", "08:00"], format="%H:%M")),
        trips(departure=pd.to_datetime(["2027-03-01 06:05:00.000000001", "2027-03-01 08:00:00.000000000"])),
        trips(
            departure=pd.to_datetime(["2027-03-01 06:05", "2027-03-01 08:00"]).tz_localize("Europe/Berlin")
        ),
        trips(days=[np.nan, None], km=pd.array([pd.NA, pd.NA], "Float64"), line=pd.NaT, date=pd.NaT),
        trips().reindex([0, 7, 1]),
    ],
)
def test_kinds_of_cells(frame):
    assert shown(load(frame)) == BOTH


def test_numbers_flags_lists_and_dates():
    frame = trips(
        trip=[2**60, 7],
        km=np.array([12.3, 5], "float32"),
        seats=[Decimal("0"), 0],
        days=[["Mon", "Wed"], None],
        date=pd.to_datetime([None, "2027-03-06"]),
    )
    stations = pd.DataFrame({"coupling": [True, False], "turn_minutes": pd.to_timedelta([5, 90], "min")})
    stations.index = pd.Index(["A", "B"], name="station")
    units = pd.DataFrame({"unit_type": [423], "available": [np.inf]})
    problem = rotplan.load(
        {"period": "week", "input": {"trips": frame, "stations": stations, "unit_types": units}}
    ).problem
    assert [(t.id, t.km, t.days) for t in problem.trips] == [(str(2**60), 12.3, (0, 2)), ("7", 5, (5,))]
    assert [(s.coupling, s.turn_minutes) for s in problem.stations] == [(True, 5), (False, 90)]
    assert [(u.name, u.available) for u in problem.unit_types] == [("423", None)]


def test_a_book_with_the_stations_as_its_index():
    frame = pd.DataFrame({1: ["06:05", "07:00"]}, index=pd.Index(["A", "B"], name="Station"))
    assert shown(load(frame)) == BOTH[:1]


def test_messages_name_table_row_and_column():
    frame = trips(arrival=["07:00", pd.NaT], km=[-1, 2])
    assert [message.partition(": ")[0] for message in faults(load, frame)] == [
        'DataFrame trips, row 0, column "km"',
        'DataFrame trips, row 1, column "arrival"',
    ]
    assert mentions(faults(load, frame.set_axis(["x", "y"])), 'row "y", column "arrival"')
    assert mentions(faults(load, trips(trip=1).set_axis([10, 20])), "row 20", "overlap with row 10")
    assert mentions(faults(load, trips().drop(columns="to")), 'DataFrame trips: the column "to" is missing')
    assert mentions(faults(load, trips().iloc[:0]), "no trips")
    assert mentions(faults(rotplan.load, {"input": {"trip": trips()}}), 'Did you mean "trips"')


def test_a_plan_from_frames_is_written_and_opens(tmp_path):
    plan = rotplan.solve(rotplan.load({"input": trips(), "solver": {"method": "highs"}}))
    assert not rotplan.write_reports(plan, tmp_path).missing
    assert rotplan.read_plan(tmp_path / "plan.json").provenance.inputs == {"trips": "DataFrame trips"}


def test_files_are_read_without_pandas(tmp_path):
    read(tmp_path)
    code = "import sys, rotplan; rotplan.load(sys.argv[1]); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code, tmp_path / "config.yaml"], cwd=ROOT).returncode == 0
