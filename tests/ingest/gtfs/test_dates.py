import datetime as dt

import pytest

from rotplan import InputError, load, solve
from rotplan.ingest.gtfs import import_gtfs
from tests.ingest.gtfs.feeds import CALENDAR, MONDAY, TRIPS, imported

EXCEPTIONS = "service_id,date,exception_type\n"


def between(first, days):
    return {"week": None, "dates": (first, first + dt.timedelta(days - 1))}


@pytest.mark.parametrize("excel", [False, True])
def test_real_dates_follow_the_calendar_and_its_exceptions(tmp_path, excel):
    calendar = f"{CALENDAR}wk,1,1,1,1,1,0,0,20250101,20250612\n"
    dates = f"{EXCEPTIONS}wk,20250609,2\nwk,20250607,1\nextra,20250615,1\n"
    trips = f"{TRIPS}t1,r,wk\nt2,r,extra\n"
    options = between(dt.date(2025, 6, 4), 12) | {"excel": excel}
    result, problem = imported(tmp_path, None, options, calendar=calendar, calendar_dates=dates, trips=trips)

    assert [run.train for run in problem.runs] == [
        *(f"t1/2025-06-{day:02}" for day in (4, 5, 6, 7, 10, 11, 12)),
        "t2/2025-06-15",
    ]
    assert (result.runs, problem.days, problem.horizon.timezone) == (8, 12, "Europe/Berlin")
    assert result.warnings == load(result.config).warnings == ()


def test_a_link_over_midnight_does_not_wrap_round(tmp_path):
    calls = {"t1": "A 23:30 B 23:55", "t2": "B 00:05 C 00:30"}
    link = "from_trip_id,to_trip_id,transfer_type\nt1,t2,4\n"
    _, problem = imported(tmp_path, calls, between(MONDAY, 3), transfers=link)

    assert [(each.rule, each.days) for each in problem.connections] == [("through", (0, 1))]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (between(MONDAY, 0), "is before --from"),
        (between(MONDAY, 5000), "over the limit"),
        (between(MONDAY, 3) | {"week": MONDAY}, "one of the two"),
        (between(dt.date(2026, 6, 1), 3), "The feed runs from 2025-01-01 to 2025-12-31"),
    ],
)
def test_dates_that_cannot_be_taken_are_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, None, options)
    assert not (tmp_path / "out").exists()


def test_dates_past_the_end_of_the_feed_are_warned_of(tmp_path):
    result, _ = imported(tmp_path, None, between(dt.date(2025, 12, 30), 5))

    assert "which is not all of the dates from 2025-12-30 to 2026-01-03" in result.warnings[0]


def test_the_plan_warns_of_a_turn_that_the_clocks_make_too_short(tmp_path):
    calls = {"t1": "A 25:20 C 25:50", "t2": "C 03:00 A 03:30"}
    files = {"calendar": None, "calendar_dates": f"{EXCEPTIONS}sat,20250329,1\nsun,20250330,1\n"}
    trips = f"{TRIPS}t1,r,sat\nt2,r,sun\n"
    result, problem = imported(tmp_path, calls, between(dt.date(2025, 3, 29), 2), trips=trips, **files)

    assert "the clocks go forward in the night to 2025-03-30" in result.warnings[0]
    assert [run.start for run in problem.runs] in ([1520, 1620], [1620, 1520])
    assert not any("clocks" in warning for warning in solve(load(result.config)).warnings)
    stations = tmp_path / "out" / "stations.csv"
    stations.write_text(stations.read_text().replace("C,5", "C,15"))
    assert any("lacks 5 minutes" in warning for warning in solve(load(result.config)).warnings)


def test_caltrain_has_the_runs_of_the_reference_but_for_its_own_holiday(reference_data, tmp_path):
    """The reference leaves out the special timetable of the day after Thanksgiving, day 6."""
    feed, dates = reference_data / "feeds" / "caltrain.zip", (dt.date(2023, 11, 18), dt.date(2023, 11, 27))
    configs = (
        import_gtfs(feed, tmp_path, dates=dates).config,
        reference_data / "instances/caltrain-dates/config.yaml",
    )
    ours, reference = (
        {(run.day, run.trip.origin, run.start, run.end) for run in load(config).problem.runs}
        for config in configs
    )

    assert {run[0] for run in ours ^ reference} == {6}
    assert sum(run[0] == 6 for run in ours) == 40
