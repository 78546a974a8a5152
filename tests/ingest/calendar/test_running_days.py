import datetime as dt
import json

import pytest

from rotplan.ingest.values.spans import parse_spans
from tests.ingest.calendar.inputs import EASTER, dated, runs, trips
from tests.ingest.inputs import HEADER, faults, mentions, read, read_book


@pytest.mark.parametrize(
    ("columns", "cells", "days"),
    [
        ("days", "Mon-Fri", (0, 1, 2, 3, 8, 9, 10, 11)),
        ("days", "Sun", (4, 6, 7, 13)),
        ("days", "Sat and holidays", (4, 5, 7, 12)),
        ("days", "Sat Sun except holidays", (5, 6, 12, 13)),
        ("date", "2027-03-26", (4,)),
        ("date,days", "2027-03-26,Fri", (4,)),
        ("valid_from,valid_to", "2027-04-02,2030-01-01", (11, 12, 13)),
        ("Gültig ab,Gültig bis", "-,23.03.2027", (0, 1)),
        ("days,not_on,also_on", "Mon-Fri,2027-03-23..2027-04-01,2027-04-03", (0, 11, 12)),
        ("days,also_on", "Fri,2027-03-26", (4, 11)),
        ("days,also_on", "0000000,23.-24.03.2027", (1, 2)),
        ("date,not_on,also_on", "03/04/2027,,24/03/2027", (2, 12)),
    ],
)
def test_the_calendar_columns_give_days_of_the_horizon(tmp_path, columns, cells, days):
    assert runs(dated(tmp_path, trips=trips(columns, cells))) == [("1", 365, 420, days)]


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-26 2027-03-28 2027-03-29",
        "2027-03-26; 2027-03-28/2027-03-29",
        "2027-03-26,2027-03-28 - 2027-03-29",
        "2027-03-26, 2027-03-28-2027-03-29",
        "26.03.2027\n28.03.2027–29.03.2027",
        "26.03. 28.03.-29.03.27",
        "26., 28. und 29. März 2027",
        "26 March, 28 to 29 March 2027",
        "March 26, 2027; March 28, 2027 through March 29, 2027",
        "Fri 26 Mar 2027, Sun 28 Mar 2027 - Mon 29 Mar 2027",
        "26/03/2027 28/03/2027-29/03/2027",
        "le 26/03, du 28/03 au 29/03/2027",
        "20270326 20270328..20270329",
    ],
)
def test_lists_of_dates(text):
    spans = [[end.readings[0] for end in span] for span in parse_spans(text)]
    found = [first + dt.timedelta(n) for first, last in spans for n in range((last - first).days + 1)]
    assert found == [dt.date(2027, 3, day) for day in (26, 28, 29)]


def test_a_range_may_pass_the_new_year():
    assert parse_spans("24.12.-02.01.2028")[0].first.readings[0] == dt.date(2027, 12, 24)


@pytest.mark.parametrize(
    "text", ["Easter", "26.03.", "2027-02-30, 2027-03-01", "-2027-03-01", "2027-03-01 -"]
)
def test_what_is_no_list_of_dates_is_refused(text):
    with pytest.raises(ValueError, match="not a date"):
        parse_spans(text)


def test_times_may_carry_the_date_and_a_run_belongs_to_its_own(tmp_path):
    rows = (
        "1,A,2027-03-21 23:00,B,2027-03-22 01:00\n"
        "2,A,2027-03-23T00:30,B,01:00\n"
        "2,B,2027-04-04 23:00,A,2027-04-06 01:00\n"
    )
    loaded = dated(tmp_path, trips=f"{HEADER}\n{rows}")
    assert runs(loaded) == [("2", 30, 60, (1,)), ("2", 1380, 2940, (13,))]
    assert mentions(loaded.warnings, "row 2", '"1" has no date in the horizon', "2027-03-22 to 2027-04-04")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (trips("date", "03/04/2027"), ("3 April 2027", "4 March 2027", "row 2")),
        (trips("date", "2026-03-23"), ("no trip has a date in the horizon", "2026-03-23")),
        (trips("date,days", "2027-03-23,", ",Tue"), ("duplicate trip", "2027-03-23", "row 3")),
        (trips("date,days", "2027-03-23,Mon"), ("is a Tue",)),
        (trips("date,days", "2027-13-23,Mon"), ("not a date",)),
        (trips("valid_from,valid_to", "2027-04-01,2027-03-23"), ("before valid_from",)),
        (trips("not_on", "2027-04-01..2027-03-23"), ("ends before it begins",)),
        (trips("not_on,also_on", "2027-04-01,2027-04-01"), ("2027-04-01 is in not_on too",)),
        (trips("date", "03/23/2027", "24/03/2027"), ("has the month first",)),
    ],
)
def test_each_fault_is_named_once(tmp_path, table, words):
    messages = faults(dated, tmp_path, trips=table)
    assert len(messages) == 1 and mentions(messages, *words)


def test_the_order_of_day_and_month_is_decided_by_other_cells_or_the_config(tmp_path):
    night = f"{HEADER}\n1,A,04/01/2027 23:00,B,04/02/2027 01:00\n"
    assert runs(dated(tmp_path, trips=night)) == [("1", 1380, 1500, (10,))]
    unclear = trips("date", "03/04/2027")
    assert runs(dated(tmp_path, "reading: {dates: day_first}", trips=unclear))[0][3] == (12,)
    loaded = read(tmp_path, "horizon: {from: 22/03/2027, to: 04/04/2027}", trips=unclear)
    assert runs(loaded)[0][3] == (12,) and mentions(loaded.warnings, "is read as 2027-04-03")


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ("period: dates", ("line 3", "horizon: {from")),
        ("horizon: {from: 01/03/2027, to: 07/03/2027}", ("horizon.from", "1 March 2027", "3 January 2027")),
        (EASTER.replace("2027-03-26", "02/04/2027"), ("holidays", "2 April 2027", "4 February 2027")),
        ("horizon: {from: 2027-03-01, to: 2027-02-01}", ("before it begins",)),
        ("horizon: {from: 2027-03-01, to: 2030-01-01}", ("limit of 750",)),
        ("horizon: {from: 2027-02-30, to: 2027-03-01}", ("horizon.from", "not a date")),
        ("horizon: {from: 2027-02-01}", ("horizon.to", "missing")),
        (EASTER.replace("dates", "week"), ("horizon", "Set period to dates")),
        ("holidays: [2027-03-26]", ("holidays", "give a horizon")),
        ("  vehicles: vehicles.csv", ("input.vehicles", "Set period to dates")),
        (EASTER + "timezone: Europe/Berln", ("unknown time zone",)),
    ],
)
def test_faults_of_the_config(tmp_path, config, words):
    assert mentions(faults(read, tmp_path, config), *words)


def test_a_long_horizon_may_be_one_range(tmp_path):
    assert read(tmp_path, "horizon: 2027-01-01..2028-02-04").problem.days == 400


def test_connections_workshops_and_sidings_follow_the_holidays(tmp_path):
    problem = dated(
        tmp_path,
        "stabling_times: [Sun 23:00-05:00, Sat 12:00]",
        connections="from_trip,to_trip,rule,days,not_on\n1,2,required,Sun,2027-04-04\n",
        workshops="station,minutes,opens,closes,days\nA,60,22:00,06:00,Sun\n",
    ).problem
    assert problem.connections[0].days == (4, 6, 7)
    shifts = [(shift.opens, shift.closes, shift.days) for shift in problem.workshops]
    assert shifts == [(1320, 1800, (4, 6, 7, 13)), (0, 360, (0,))]
    assert problem.stabling_times == (5 * 1440 + 720, 12 * 1440 + 720)
    assert problem.stabling_windows == (
        (0, 300),
        *((d * 1440 + 1380, d * 1440 + 1740) for d in (4, 6, 7, 13)),
    )


@pytest.mark.parametrize(
    "table",
    [
        "trip,date,station,departure\n1,2027-03-22,A,23:00\n1,2027-03-23,B,01:00\n"
        "1,2027-04-01,A,22:00\n1,2027-04-01,B,23:00\n",
        "trip,station,departure\n1,A,2027-03-22 23:00\n1,B,2027-03-23 01:00\n"
        "1,A,2027-04-01 22:00\n1,B,2027-04-01 23:00\n",
        "trip,station,departure,valid_from,valid_to\n1,A,23:00,,2027-03-22\n1,B,01:00,,\n"
        "1,A,22:00,2027-04-01,2027-04-01\n1,B,23:00,,\n",
        "Train,1,1\nDate,22.03.2027,01.04.2027\nA,23:00,22:00\nB,01:00,23:00\n",
        "Train,1,1\nValid from,,1 April 2027\nValid to,22.03.2027,01.04.2027\nA,23:00,22:00\nB,01:00,23:00\n",
        "2027-03-22,\nTrain,1\nA,23:00\nB,01:00\n,\nThursday 1 April 2027,\nTrain,1\nA,22:00\nB,23:00\n",
    ],
)
def test_each_layout_has_dates(tmp_path, table):
    assert runs(dated(tmp_path, trips=table)) == [("1", 1380, 1500, (0,)), ("1", 1320, 1380, (10,))]


def test_a_sheet_for_each_date(tmp_path):
    rows = [HEADER.split(","), ["1", "A", "06:05", "B", "07:00"]]
    loaded = read_book(tmp_path, "xlsx", {"2027-03-22": rows, "03.04.2027": rows}, EASTER)
    assert [trip.days for trip in loaded.problem.trips] == [(0,), (12,)]


def test_dates_in_a_title_are_not_passed_over_in_silence(tmp_path):
    loaded = dated(tmp_path, trips="From 1 April 2027,,,,\n" + trips("km", "5"))
    assert mentions(loaded.warnings, "row 1", "are not read")


def test_a_repeating_plan_reads_and_records_nothing_of_dates(tmp_path):
    loaded = read(tmp_path, "period: week", trips=trips("valid_from", "soon"))
    assert mentions(loaded.warnings, '"valid_from" is not read', "period: dates")
    stored = json.dumps(loaded.provenance.settings)
    assert not any(
        key in stored for key in ("horizon", "holidays", "order", "diagrams", "end_stock", "dates")
    )
