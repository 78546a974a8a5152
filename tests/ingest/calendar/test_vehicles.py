import datetime as dt
from dataclasses import replace

import pandas as pd
import pytest

from rotplan.ingest import load, write_workbook
from rotplan.ingest.template import write_csv_tables
from rotplan.model.dated import Booking, EndStock, Vehicle
from tests.ingest.calendar.inputs import EASTER, dated
from tests.ingest.inputs import HEADER, faults, mentions, read_config

FLEET = {"unit_types": "unit_type\nS\nM\n", "formations": "formation,units\nS,S\nM,M\nMS,M+S\n"}
VEHICLES = "vehicle,unit_type,station,ready,coupled_to,position\n"
TWO = VEHICLES + "s1,S,A\nm1,M,B\n"
BOOKINGS = "vehicle,station,from,until\n"


def loaded(folder, **tables):
    return dated(folder, "order: yes\n", **FLEET, **{"vehicles": TWO} | tables)


def test_vehicles_their_groups_and_their_times(tmp_path):
    table = (
        "Fahrzeug;Baureihe;Standort;bereit ab;gekuppelt mit;km seit Wartung;"
        "days_since_visit;position;leading_end\n"
        "s1;S;a;21.03.2027 22:00;;12.500;1,5;2;1\nm1;M;A;23.03.2027 05:30;S1;;;1;\n"
        "s2;S;B;2027-03-21 23:10;;;;;\n"
    )
    assert loaded(tmp_path, vehicles=table).problem.vehicles == (
        Vehicle("s1", "S", "A", 1770, "s1", 12500, 1.5, 2, 1),
        Vehicle("m1", "M", "A", 1770, "s1", position=1),
        Vehicle("s2", "S", "B"),
    )


def test_bookings_are_cut_to_the_horizon(tmp_path):
    rows = "s1,B,2027-03-20 08:00,2027-03-22 16:00\ns1,A,2027-03-22 16:00,2027-03-23 00:00\n"
    result = loaded(tmp_path, bookings=BOOKINGS + rows + "m1,A,2027-05-01 08:00,2027-05-02 08:00\n")
    assert result.problem.bookings == (Booking("s1", "B", 0, 960), Booking("s1", "A", 960, 1440))
    assert mentions(result.warnings, "row 4", "outside the horizon")


def test_a_booking_until_a_date_includes_it(tmp_path):
    rows = "s1,B,2027-03-23,2027-03-24\nm1,A,2027-03-23 08:00,2027-03-24\n"
    result = loaded(tmp_path, bookings=BOOKINGS + rows)
    assert [booking.end for booking in result.problem.bookings] == [3 * 1440] * 2
    assert mentions(result.warnings, "ends on 2027-03-25 00:00")


def test_frames_hold_dates_and_times(tmp_path):
    loaded(tmp_path)
    times = {"from": [dt.datetime(2027, 3, 22, 8)], "until": [dt.datetime(2027, 3, 24)]}
    frame = pd.DataFrame({"vehicle": ["s1"], "station": ["B"], **times})
    changes = {"input": {"bookings": frame}, "horizon": {"from": dt.date(2027, 3, 21)}}
    assert load(tmp_path / "config.yaml", changes).problem.bookings == (Booking("s1", "B", 1920, 4320),)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"vehicles": VEHICLES + "s1,S,C\n"}, ('row 2, column "station"', 'unknown station "C"')),
        ({"vehicles": VEHICLES + "s1,X,A\n"}, ('unknown unit type "X"',)),
        ({"vehicles": VEHICLES + "s1,S,A\ns1,S,B\n"}, ("row 3", "also in row 2")),
        ({"vehicles": VEHICLES + "s1,S,A,05:30\n"}, ("not a date and time",)),
        ({"vehicles": VEHICLES + "s1,S,A,03/04/2027 05:30\n"}, ("3 April", "4 March")),
        ({"vehicles": VEHICLES + "s1,S,A,,m2\nm1,M,A\n"}, ('unknown vehicle "m2"',)),
        ({"vehicles": VEHICLES + "s1,S,A,,m1\nm1,M,B\n"}, ('stands at "A", but "m1" at "B"',)),
        ({"vehicles": VEHICLES + "s1,S,A\ns2,S,A,,s1\n"}, ("row 3", "S+S, which is no listed formation")),
        ({"vehicles": VEHICLES + "s1,S,A,,,2\n"}, ("position is 2", "alone")),
        ({"vehicles": VEHICLES + "s1,S,A,,m1,1\nm1,M,A,,,1\n"}, ("position 1 is also",)),
        ({"end_stock": "station,units\nC,1\n"}, ('unknown station "C"',)),
        ({"end_stock": "station,units\nA,1\nA,2\n"}, ("also in row 2",)),
        ({"bookings": BOOKINGS + "s9,A,2027-03-23,2027-03-24\n"}, ('unknown vehicle "s9"',)),
        ({"bookings": BOOKINGS + "s1,A,2027-03-23 10:00,2027-03-23 09:00\n"}, ("is not after from",)),
        (
            {"bookings": BOOKINGS + "s1,A,2027-03-23,2027-03-24\ns1,B,2027-03-24,2027-03-25\n"},
            ("row 3", "overlap", "row 2"),
        ),
        ({"vehicles": VEHICLES, "bookings": BOOKINGS + "s1,A,2027-03-23,2027-03-24\n"}, ("no vehicles",)),
    ],
)
def test_each_fault_is_named_once(tmp_path, tables, words):
    messages = faults(loaded, tmp_path, **tables)
    assert len(messages) == 1 and mentions(messages, *words)


def test_a_dated_problem_with_order_is_written_and_read_back(tmp_path):
    problem = loaded(
        tmp_path,
        trips=f"{HEADER},days,not_on,also_on,valid_to,from_side,order\n"
        "1,A,06:05,B,07:00,Mon-Fri,2027-03-24,2027-03-27,,b,M:1+* S\n2,B,08:00,A,09:00,,,,2027-03-25,,\n",
        vehicles=VEHICLES + "s1,S,A,2027-03-22 05:00,m1,2\nm1,M,A,,,1\n",
        stations="station,shunt_side\nA,b\nB,\n",
        empty_runs="from,to,minutes,to_side\nA,A,10,b\n",
        connections="from_trip,to_trip,rule,days\n1,2,required,Mon\n",
        workshops="station,minutes,opens,closes,days\nA,60,22:00,06:00,Sun\n",
        end_stock="station,units,unit_type\nA,1,S\nA,2,\n",
        bookings=BOOKINGS + "s1,B,2027-03-23 08:00,2027-03-24 00:00\n",
    ).problem
    assert problem.end_stock == (EndStock("A", 1, "S"), EndStock("A", 2))
    out = tmp_path / "out"
    files = write_csv_tables(problem, out)
    assert read_config(out, f"{EASTER}order: yes\ninput: {files}").problem == problem
    settings = {"horizon": {"from": "2027-03-22", "to": "2027-04-04"}, "holidays": ["26.3.2027", "29.3.2027"]}
    write_workbook(problem, out / "in.xlsx", settings | {"order": True, "costs": {"end_stock_missing": 5}})
    assert load(out / "in.xlsx").problem == replace(
        problem, costs=replace(problem.costs, end_stock_missing=5)
    )
