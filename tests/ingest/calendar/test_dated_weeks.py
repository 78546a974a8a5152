import datetime as dt

import pytest

from rotplan.ingest.values.dates import parse_date
from tests.ingest.inputs import HEADER, faults, mentions, read, read_book, shown

WEEK = "period: week"


def table(extra, *rows):
    """Each row is a departure, an arrival and the extra cells."""
    lines = (f"{n},A,{row.replace(',', ',A,', 1)}" for n, row in enumerate(rows, 1))
    return "\n".join([f"{HEADER},{extra}".rstrip(","), *lines])


def times(folder, text, config=""):
    return [line[4:].replace(" A ", "-") for line in shown(read(folder, config, trips=text))]


@pytest.mark.parametrize(
    "cell",
    ["2027-03-15", "2027/3/15", "20270315", "15.03.2027", "15.3.27", "15/03/2027", "3/15/2027", "15-03-2027"]
    + ["15 Mar 2027", "15-Mar-27", "March 15, 2027", "15. März 2027", "Mon 15th March 2027", "15MAR27"]
    + ["2027-03-15 00:00:00", "Mo, 15.03.2027", 46461.0, 20270315.0, dt.date(2027, 3, 15)],
)
def test_dates(cell):
    assert set(parse_date(cell).readings) - {None} == {dt.date(2027, 3, 15)}


@pytest.mark.parametrize(
    ("extra", "first", "second"),
    [
        ("departure day,arrival day", "06:00,12:00,1,2", "18:00,05:00,1,3"),
        ("dep day,arr day", "06:00,12:00,0,1", "18:00,05:00,0,2"),
        ("arrival day", "06:00,12:00,+1", "18:00,05:00,+2"),
        ("arrival_day_offset", "06:00,12:00,1", "18:00,05:00,2"),
        ("+days", "06:00,12:00,1", "18:00,05:00,2"),
        ("Ankunftstag", "06:00,12:00,Folgetag", "18:00,05:00,Tag 3"),
        ("arrival day", "06:00,36:00,+1", "18:00,29:00,+2"),
        ("date,arrival date", "06:00,12:00,2027-03-01,2027-03-02", "18:00,05:00,2027-03-01,2027-03-03"),
        ("departure date,arrival date", "06:00,12:00,3/4/27,4/4/27", "18:00,05:00,3/4/27,5/4/27"),
        ("", "06:00,12:00 +1", "18:00,05:00 (+2)"),
        ("", "06:00,12:00 next day", "18:00,05:00⁺²"),
        ("", "06:00,+1 12:00", "18:00,05:00 J+2"),
        ("", "Day 1 06:00,Day 2 12:00", "18:00 (day 1),05:00 (day 3)"),
        ("", "2027-03-01 06:00,2027-03-02 12:00", "1 Mar 2027 6:00 PM,03.03.2027 05:00"),
    ],
)
def test_trips_of_more_than_a_day(tmp_path, extra, first, second):
    assert times(tmp_path, table(extra, first, second)) == ["06:00-36:00", "18:00-53:00"]


@pytest.mark.parametrize(
    ("extra", "rows", "expected"),
    [
        ("arrival day", ["06:00,07:00,0", "06:00,08:00,1"], ["06:00-07:00", "06:00-32:00"]),
        ("arrival day", ["06:00,07:00,", "06:00,08:00,1"], ["06:00-07:00", "06:00-32:00"]),
        ("next day", ["06:00,07:00,no", "06:00,08:00,x"], ["06:00-07:00", "06:00-32:00"]),
        ("arrival day", ["23:00,01:00,1", "06:00,08:00,1"], ["23:00-25:00", "06:00-32:00"]),
        ("arrival day", ["06:00,07:00,1"] * 2 + ["23:00,01:00,2"], ["06:00-07:00"] * 2 + ["23:00-25:00"]),
        ("days,departure day", ["00:30,01:30,Mon,+1"], ["24:30-25:30 Mon"]),
        ("departure day,arrival day", ["18:00,05:00,Sun,Tue"], ["18:00-53:00 Sun"]),
        ("days,arrival day", ["06:00,12:00,Mon-Fri,Tue-Sat"], ["06:00-36:00 Mon-Fri"]),
        ("", ["Fri 18:00,Sun 05:00", "06:00 Mon,07:00"], ["18:00-53:00 Fri", "06:00-07:00 Mon"]),
    ],
)
def test_other_ways_to_name_the_day(tmp_path, extra, rows, expected):
    assert times(tmp_path, table(extra, *rows)) == expected


@pytest.mark.parametrize("config", ["", WEEK])
@pytest.mark.parametrize(
    ("extra", "first", "second"),
    [
        ("date", "06:00,07:00,2027-03-01", "08:00,09:00,2027-03-06"),
        ("Datum", "06:00,07:00,01.03.2027", "08:00,09:00,27.02.2027"),
        ("Day", "06:00,07:00,2027-03-01", "08:00,09:00,2027-03-06"),
        ("service date", "06:00,07:00,01/03/2027", "08:00,09:00,06/03/2027"),
        ("date", "06:00,07:00,03/01/2027", "08:00,09:00,03/06/2027"),
        ("date,weekday", "06:00,07:00,2027-03-01,Mon", "08:00,09:00,2027-03-06,Sat"),
        ("", "2027-03-01T06:00+01:00,2027-03-01T07:00+01:00", "2027-03-06T08:00+01:00,09:00"),
    ],
)
def test_dates_within_a_week_give_the_days(tmp_path, config, extra, first, second):
    assert times(tmp_path, table(extra, first, second), config) == ["06:00-07:00 Mon", "08:00-09:00 Sat"]


def test_date_cells_and_a_number_on_several_dates(tmp_path):
    rows = [["1", "A", "06:00", "A", "07:00", (serial, "dd.mm.yyyy")] for serial in (46447, 46448)]
    loaded = read_book(tmp_path, "xlsx", {"trips": [[*HEADER.split(","), "Date"], *rows]})
    assert shown(loaded) == ["1 A 06:00 A 07:00 Mon", "1 A 06:00 A 07:00 Tue"]


@pytest.mark.parametrize("zone", ["+01:00", "-0500", "Z", ".000+01", " UTC", ""])
def test_timestamps_of_one_day(tmp_path, zone):
    stamps = [("01T06:05", "01T07:00"), ("01T23:30", "02T00:25"), ("02T00:40", "02T01:00")]
    text = table("", *(",".join(f"2027-03-{stamp}:00{zone}" for stamp in pair) for pair in stamps))
    assert times(tmp_path, text, "period: day") == ["06:05-07:00", "23:30-24:25", "24:40-25:00"]


def test_a_change_of_offset_keeps_the_true_duration(tmp_path):
    loaded = read(tmp_path, trips=table("", "2027-03-01T23:00+00:00,2027-03-02T00:45+01:00"))
    assert shown(loaded) == ["1 A 23:00 A 23:45"] and mentions(loaded.warnings, "different UTC offsets")


def test_one_date_is_a_day_unless_a_week_is_planned(tmp_path):
    text = table("date", "06:00,07:00,2027-03-06")
    assert (times(tmp_path, text), times(tmp_path, text, WEEK)) == (["06:00-07:00"], ["06:00-07:00 Sat"])


@pytest.mark.parametrize("dates", [("2020-01-01", "2026-05-05"), ("spring", "?"), ("2027-03-01",) * 2])
def test_days_are_used_beside_dates_that_mean_something_else(tmp_path, dates):
    loaded = read(
        tmp_path, trips=table("days,date", f"06:00,07:00,Mon-Fri,{dates[0]}", f"08:00,09:00,Sat,{dates[1]}")
    )
    assert shown(loaded) == ["1 A 06:00 A 07:00 Mon-Fri", "2 A 08:00 A 09:00 Sat"]
    assert mentions(loaded.warnings, "date")


@pytest.mark.parametrize(
    ("config", "extra", "rows", "words"),
    [
        (WEEK, "date", ["6:00,7:00,03/04/2027"], ["3 April 2027 or 4 March 2027"]),
        (WEEK, "date", ["6:00,7:00,13/03/2027", "8:00,9:00,03/14/2027"], ["row 3", "month first"]),
        (WEEK, "date", ["6:00,7:00,2027-03-01", "8:00,9:00,2027-03-08"], ["row 3", "more than the week"]),
        ("period: day", "date", ["6:00,7:00,2027-03-01", "8:00,9:00,2027-03-02"], ["period to week"]),
        ("period: day", "", ["2027-03-01 6:00,7:00", "2027-03-02 8:00,9:00"], ["period to week"]),
        ("", "date", ["6:00,7:00,30.02.2027"], ["not a date"]),
        ("", "date,days", ["6:00,7:00,2027-03-01,Mon", "8:00,9:00,2027-03-02,Wed"], ["row 3", "is a Tue"]),
        ("", "arrival day", ["6:00,12:00,1", "18:00,5:00,2"], ["ambiguous", "0 or 1 days"]),
        ("", "departure day,arrival day", ["6:00,7:00,5,5"], ["ambiguous", "weekday"]),
        ("", "departure day,arrival day", ["23:00,1:00,1,1"], ['column "arrival day"', "not after"]),
        ("", "", ["2027-03-02 06:00,2027-03-01 07:00"], ["before the trip's own day"]),
        ("", "", ["06:00,2027-03-01 07:00"], ["the departure has none"]),
        ("", "", ["06:00 SO,07:00"], ["not a time"]),
        ("", "arrival day", ["6:00,7:00,soon"], ["names no day"]),
    ],
)
def test_unclear_dates_are_refused(tmp_path, config, extra, rows, words):
    assert mentions(faults(read, tmp_path, config, trips=table(extra, *rows)), *words)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Only in summer", "x"), ("valid_from", "1"), ("not_on", "1"), ("Gültig bis", "?"), ("Cancelled", "y")]
    + [
        ("SchoolDays", "1"),
        ("Start date", "2027-03-01"),
        ("service_id", "a"),
        ("X", "01.03.2027"),
        ("X", "SX"),
    ]
    + [
        ("Remark", "Saturdays only"),
        ("Bemerkung", "nicht 24.12."),
        ("X", "Mo-Fr"),
        ("X", "1111100"),
        ("", "Sat"),
    ]
    + [("Note", "until 5 Sep"), ("X", "12345"), ("Sat", "x"), ("Mo-Fr", "x"), ("SX", "x")],
)
def test_an_unread_column_that_may_restrict_is_a_warning(tmp_path, header, cell):
    loaded = read(
        tmp_path, trips=table(f"{header},", f"06:00,07:00,{cell}").replace("arrival\n", "arrival,\n")
    )
    assert mentions(loaded.warnings, header, "is not read", cell)


def test_other_unread_columns_are_only_named(tmp_path):
    text = table("Driver,Platform,Class,Empty,Via", "06:00,07:00,Kim,1,F,,Box", "08:00,09:00,Sam,2,S,,Marl")
    loaded = read(tmp_path, trips=text)
    assert (loaded.warnings, loaded.unread) == ((), {"trips": ('"Driver"', '"Platform"', '"Class"', '"Via"')})


def test_the_config_leaves_a_date_unread(tmp_path):
    text = table("date", "6:00,7:00,2027-03-01", "8:00,9:00,2028-03-08")
    loaded = read(tmp_path, "columns: {trips: {date: null}}", trips=text)
    assert (loaded.problem.period, loaded.warnings) == ("day", ())
