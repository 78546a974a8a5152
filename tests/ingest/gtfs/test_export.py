import datetime as dt
import zipfile
from dataclasses import replace

import pytest

from rotplan import InputError, load, solve
from rotplan.ingest import read_diagrams
from rotplan.ingest.gtfs import export_gtfs, import_gtfs
from rotplan.model.plan import LpSummary, Plan, Uncovered, units_by_type
from rotplan.ownplan.adoption import rotations_of
from rotplan.verify import check
from tests.cases import changed, connected, rotation_of
from tests.ingest.gtfs.exports import Archive
from tests.ingest.gtfs.feeds import CALENDAR, MONDAY, TRIPS, imported

TUESDAY, FRIDAY, SATURDAY = (MONDAY + dt.timedelta(day) for day in (1, 4, 5))
WORKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri"
# Two trains meet at C, where either may turn into either.
FOUR = {
    "t1": "A 06:00 B 06:10 C 06:25",
    "t2": "A 06:10 B 06:20 C 06:35",
    "t3": "C 07:00 B 07:15 A 07:25",
    "t4": "C 07:10 B 07:25 A 07:35",
}
STRAIGHT, CROSSED = ("t1 t3", "t2 t4"), ("t1 t4", "t2 t3")
TRANSFERS = "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type\n"
EXCEPTIONS = "service_id,date,exception_type\n"


def plan_of(problem, work, **fields):
    """``work`` has, for each day's name, the trips of each unit. A unit's name is its diagram."""
    rotations = []
    for unit, days in enumerate(zip(*work.values(), strict=True), 1):
        steps = [
            "/".join(filter(None, (trip, day)))
            for day, trips in zip(work, days, strict=True)
            for trip in trips.split()
        ]
        rotation = rotation_of(problem, "Unit", *steps)
        legs = tuple(replace(leg, diagram=f"D{unit}") for leg in rotation.legs)
        rotations.append(replace(rotation, legs=legs))
    return Plan(problem, LpSummary("optimal", 0, "hyperflow", 0, 0), 0, tuple(rotations), **fields)


def week(usual, **days):
    return dict.fromkeys(WORKDAYS, usual) | days


def exported(folder, plan):
    """The result and the copy, whose timetable must be the feed's on every date."""
    with zipfile.ZipFile(folder / "feed.zip", "w") as archive:
        for file in sorted((folder / "feed").iterdir()):
            archive.write(file, file.name)
    result = export_gtfs(plan, folder / "feed.zip", folder / "copy.zip")
    feed, copy = Archive(folder / "feed.zip"), Archive(result.path)
    assert copy.timetable() == feed.timetable()
    copy.changed = {name[:-4] for name, data in copy.files.items() if feed.files.get(name) != data}
    return result, copy


def test_days_that_are_alike_change_only_the_blocks_and_links(tmp_path):
    _, problem = imported(tmp_path, FOUR)
    result, copy = exported(tmp_path, plan_of(problem, week(CROSSED)))

    assert copy.changed == {"trips", "transfers"}
    assert copy.blocks(MONDAY) == copy.blocks(dt.date(2025, 12, 31)) == {"D1": "t1 t4", "D2": "t2 t3"}
    assert copy.files["transfers.txt"].decode() == f"{TRANSFERS}C,C,t1,t4,5\nC,C,t2,t3,5\n"
    assert (result.trips, result.split_trips, result.blocks, result.links) == (4, 0, 2, 2)
    assert (len(result.dates), result.notes, result.warnings) == (261, (), ())


@pytest.mark.parametrize("calendar", [True, False])
def test_a_service_is_split_where_its_days_differ(tmp_path, calendar):
    dates = [MONDAY + dt.timedelta(day) for day in (*range(5), *range(7, 12))]
    listed = EXCEPTIONS + "".join(f"wk,{date:%Y%m%d},1\n" for date in dates)
    files = {"calendar_dates": f"{EXCEPTIONS}wk,20251226,2\n"} if calendar else {"calendar": None}
    _, problem = imported(tmp_path, FOUR, **{"calendar_dates": listed} | files)
    _, copy = exported(tmp_path, plan_of(problem, week(STRAIGHT, Fri=CROSSED)))

    assert ("calendar.txt" in copy.files) == calendar
    for date in dates:
        turns = CROSSED if date.weekday() == 4 else STRAIGHT
        assert copy.blocks(date) == {"D1": turns[0], "D2": turns[1]}
        assert copy.links(date) == {f"{turn} 5" for turn in turns}
    trips = [row["trip_id"] for row in copy.rows("stop_times")]
    assert trips == [trip for trip in dict.fromkeys(trips) for _ in range(3)]


def test_a_day_plan_holds_on_each_date_that_has_its_trips(tmp_path):
    _, problem = imported(tmp_path, FOUR)
    result, copy = exported(tmp_path, plan_of(replace(problem, period="day"), {"": CROSSED}))

    assert copy.blocks(MONDAY) == copy.blocks(FRIDAY) == {"D1": "t1 t4", "D2": "t2 t3"}
    assert (len(result.dates), result.split_trips) == (261, 0)


def test_a_dated_plan_leaves_other_dates_to_the_feed(tmp_path):
    trips = TRIPS + "t1,r,wk,x\nt2,r,wk,y\nt3,r,wk,x\nt4,r,wk,y\n"
    options = {"week": None, "dates": (MONDAY, TUESDAY)}
    _, problem = imported(tmp_path, FOUR, options, trips=trips, transfers=f"{TRANSFERS}C,C,t1,t3,5\n")
    result, copy = exported(tmp_path, plan_of(problem, {str(MONDAY): STRAIGHT, str(TUESDAY): CROSSED}))

    assert result.dates == (MONDAY, TUESDAY)
    assert "does not hold on 259 dates" in result.notes[0]
    assert (copy.blocks(FRIDAY), copy.links(FRIDAY)) == ({"x": "t1 t3", "y": "t2 t4"}, {"t1 t3 5"})
    assert copy.links(MONDAY) == {"t1 t3 5", "t2 t4 5"}
    assert (copy.blocks(TUESDAY), copy.links(TUESDAY)) == (
        {"D1": "t1 t4", "D2": "t2 t3"},
        {"t1 t4 5", "t2 t3 5"},
    )


def test_a_holiday_takes_the_day_whose_trips_it_has(tmp_path):
    calls = FOUR | {"s1": "A 09:00 C 09:25", "s2": "C 10:00 A 10:25"}
    trips = TRIPS + "".join(f"{trip},r,{'sat' if trip[0] == 's' else 'wk'}\n" for trip in calls)
    holiday = f"{EXCEPTIONS}wk,20251003,2\nsat,20251003,1\n"
    _, problem = imported(tmp_path, calls, trips=trips, calendar_dates=holiday)
    result, copy = exported(tmp_path, plan_of(problem, week(STRAIGHT, Sat=("s1 s2", ""))))

    assert copy.blocks(dt.date(2025, 10, 3)) == copy.blocks(SATURDAY) == {"D1": "s1 s2"}
    assert result.split_trips == 0


def test_through_trains_are_in_seat_links_even_over_midnight(tmp_path):
    calls = {"t1": "A 23:30 B 23:55", "t2": "B 00:05 C 00:30", "t3": "C 07:00 A 07:25"}
    daily = f"{CALENDAR}wk,1,1,1,1,1,1,1,20250101,20251231\n"
    _, problem = imported(tmp_path, calls, calendar=daily)
    problem = connected(replace(problem, period="day"), "t1 t2 through")
    _, copy = exported(tmp_path, plan_of(problem, {"": ["t2 t3 t1"]}))

    assert copy.blocks(MONDAY) == {"D1": "t2 t3 t1"}
    assert copy.links(MONDAY, 1) == {"t1 t2 4", "t2 t3 5", "t3 t1 5"}


def test_coupled_units_share_a_block_and_part_by_links(tmp_path):
    calls = {
        "t1": "A 06:00 C 06:25",
        "t2": "C 07:00 A 07:25",
        "t3": "C 07:10 A 07:35",
        "t4": "A 08:00 C 08:25",
        "t5": "C 09:00 A 09:25",
    }
    _, problem = imported(tmp_path, calls)
    _, copy = exported(tmp_path, plan_of(problem, week(("t1 t2 t4 t5", "t1 t3 t4 t5"))))

    assert copy.blocks(MONDAY) == {"D1": "t1 t2 t4 t5", "D2": "t3"}
    assert copy.links(MONDAY) == {"t1 t2 5", "t1 t3 5", "t2 t4 5", "t3 t4 5", "t4 t5 5"}


def test_the_portions_of_a_train_get_one_service(tmp_path):
    calls = {name: FOUR[name] for name in ("t1", "t3", "t4")}
    calendar = f"{CALENDAR}wk,1,1,1,1,1,0,0,20250101,20251231\nalso,1,1,1,1,1,0,0,20250101,20251231\n"
    trips = f"{TRIPS}t1,r,wk\nt3,r,wk\nt4,r,also\n"
    _, problem = imported(tmp_path, calls, calendar=calendar, trips=trips)
    _, copy = exported(tmp_path, plan_of(problem, week(("t1 t3", "t1 t4"))))

    assert copy.links(MONDAY) == {"t1 t3 5", "t1 t4 5"}
    assert copy.trips["t3"]["service_id"] == copy.trips["t4"]["service_id"]


def test_an_in_seat_link_that_the_plan_breaks_is_taken_out_with_a_warning(tmp_path):
    _, problem = imported(tmp_path, FOUR, transfers=f"{TRANSFERS}C,C,t1,t3,4\nB,B,,,2\n")
    result, copy = exported(tmp_path, plan_of(replace(problem, connections=()), week(STRAIGHT, Fri=CROSSED)))

    assert copy.links(MONDAY) == {"t1 t3 4", "t2 t4 5"}
    assert copy.links(FRIDAY) == {"t1 t4 5", "t2 t3 5"}
    assert b"\nB,B,,,2\n" in copy.files["transfers.txt"]
    assert 'in-seat links from "t1" to "t3"' in result.warnings[0]


def test_every_file_that_names_a_split_trip_names_its_copy(tmp_path):
    files = {
        "transfers": f"{TRANSFERS}B,B,t1,t4,1\n",
        "attributions": "attribution_id,trip_id,organization_name\nx,t1,Rail Co\n",
        "translations": "table_name,field_name,language,translation,record_id\n"
        "trips,trip_headsign,fr,Nord,t1\nstops,stop_name,fr,Gare,t1\n",
        "notes": "note,trip_id\nbicycles,t1\n",
    }
    _, problem = imported(tmp_path, FOUR, **files)
    (tmp_path / "feed" / "licence.pdf").write_bytes(b"\xff\x00")
    _, copy = exported(tmp_path, plan_of(problem, week(STRAIGHT, Fri=CROSSED)))

    def cells(table, *columns):
        return {" ".join(row[column] for column in columns) for row in copy.rows(table)}

    assert cells("attributions", "attribution_id", "trip_id") == {"x t1", "x_2 t1_2"}
    assert cells("translations", "table_name", "record_id") == {"trips t1", "trips t1_2", "stops t1"}
    assert cells("notes", "trip_id") == {"t1", "t1_2"}
    assert {"t1 t4 1", "t1_2 t4_2 1"} < cells("transfers", "from_trip_id", "to_trip_id", "transfer_type")
    assert copy.files["licence.pdf"] == b"\xff\x00"


def test_rows_stay_as_they_were_typed(tmp_path):
    trips = '\ufefftrip_id, route_id,service_id,trip_headsign\r\n"t1",r,wk,"Köln, ""Hbf"""\r\nt2, r ,wk,\r\n'
    _, problem = imported(tmp_path, trips=trips)
    _, copy = exported(tmp_path, plan_of(problem, week(["t1 t2"])))

    assert copy.files["trips.txt"].decode() == (
        '\ufefftrip_id, route_id,service_id,trip_headsign,block_id\r\n"t1",r,wk,"Köln, ""Hbf""",D1\r\n'
        "t2, r ,wk,,D1\r\n"
    )


@pytest.mark.parametrize("service", ["wk", "sat"])
def test_a_name_is_not_taken_from_a_bus(tmp_path, service):
    routes = "route_id,route_short_name,route_type\nr,R1,2\nb,Bus,3\n"
    calls = FOUR | {"b1": "A 06:00 C 07:00"}
    trips = TRIPS + "".join(f"{trip},r,wk\n" for trip in FOUR) + f"b1,b,{service},D1\n"
    _, problem = imported(tmp_path, calls, routes=routes, trips=trips)
    _, copy = exported(tmp_path, plan_of(problem, week(STRAIGHT)))

    assert [trip["block_id"] for trip in copy.trips.values()] == ["D1_2", "D2", "D1_2", "D2", "D1"]


def test_a_trip_with_a_frequency_stays_as_it_is(tmp_path):
    frequencies = "trip_id,start_time,end_time,headway_secs\nt3,07:00:00,07:20:00,600\n"
    calls = {name: FOUR[name] for name in ("t1", "t2", "t3")}
    _, problem = imported(tmp_path, calls, frequencies=frequencies)
    result, copy = exported(tmp_path, plan_of(problem, week(("t1 t3_0700", "t2 t3_0710"))))

    assert (copy.blocks(MONDAY), copy.changed) == ({"D1": "t1", "D2": "t2", "": "t3"}, {"trips"})
    assert 'one block_id for all its departures: "t3"' in result.warnings[0]

    _, problem = imported(tmp_path, {"t3": FOUR["t3"]}, frequencies=frequencies)
    with pytest.raises(InputError, match="List them as trips"):
        exported(tmp_path, plan_of(problem, week(("t3_0700", "t3_0710"))))


def test_an_uncovered_run_has_no_block(tmp_path):
    _, problem = imported(tmp_path, FOUR, trips=TRIPS + "".join(f"{trip},r,wk,x{trip}\n" for trip in FOUR))
    missing = tuple(Uncovered(trip, day) for trip in ("t2", "t4") for day in range(5))
    result, copy = exported(tmp_path, plan_of(problem, week(["t1 t3"]), uncovered=missing))

    assert copy.blocks(MONDAY) == {"D1": "t1 t3", "": "t2 t4"}
    assert "10 runs uncovered" in result.warnings[0]


def test_renamed_trips_and_stations_are_found_but_not_retimed_ones(tmp_path):
    _, problem = imported(tmp_path)
    renamed = changed("trips", "t1", changed("trips", "t2", problem, origin="Central"), id="101")
    _, copy = exported(tmp_path, plan_of(renamed, week(["101 t2"])))
    assert copy.blocks(MONDAY) == {"D1": "t1 t2"}

    retimed = plan_of(changed("trips", "t2", problem, departure=421), week(["t1 t2"]))
    with pytest.raises(InputError, match='no trip "t2" from C at 07:01'):
        export_gtfs(retimed, tmp_path / "feed", tmp_path / "other.zip")
    assert not (tmp_path / "other.zip").exists()


@pytest.mark.parametrize(
    ("out", "message"),
    [("feed.zip", "input"), ("copy.txt", "ends in .zip"), ("out", "folder")],
)
def test_the_copy_is_a_zip_archive_of_its_own(tmp_path, out, message):
    _, problem = imported(tmp_path)
    plan = plan_of(problem, week(["t1 t2"]))
    result, _ = exported(tmp_path, plan)
    feed = (tmp_path / "feed.zip").read_bytes()

    with pytest.raises(InputError, match=message):
        export_gtfs(plan, tmp_path / "feed.zip", tmp_path / out)
    with pytest.raises(InputError, match="within the feed's folder"):
        export_gtfs(plan, tmp_path / "feed", tmp_path / "feed" / "copy.zip")
    assert (tmp_path / "feed.zip").read_bytes() == feed
    again = export_gtfs(plan, tmp_path / "feed.zip", tmp_path / "again.zip")
    assert again.path.read_bytes() == result.path.read_bytes()


def test_a_real_feed_comes_back_with_the_same_fleet(reference_data, tmp_path):
    path, dates = reference_data / "feeds" / "caltrain.zip", (dt.date(2023, 11, 18), dt.date(2023, 11, 27))
    plan = solve(load(import_gtfs(path, tmp_path / "first", dates=dates).config))
    copy = export_gtfs(plan, path, tmp_path / "copy.zip").path
    again = import_gtfs(copy, tmp_path / "second", dates=dates)
    inputs = load(again.config)
    blocks = rotations_of(inputs.problem, read_diagrams(again.diagrams, inputs))

    assert Archive(copy).timetable() == Archive(path).timetable()
    assert check(inputs.problem, blocks) == ()
    assert units_by_type(blocks) == solve(inputs).fleet == plan.fleet
