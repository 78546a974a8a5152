import datetime as dt
from dataclasses import replace

import pytest

from rotplan.model.dated import Horizon
from rotplan.verify import check, clock_warnings
from tests.cases import both_ways, connected, problem_of, rotation_of, trip

SPRING, AUTUMN = dt.date(2027, 3, 27), dt.date(2027, 10, 30)


def night(first, second, *between, saturday=SPRING, zone="Europe/Berlin", rules=()):
    """Trips like "0 A 23:00 B 25:30", with their day in front. Each turn takes 10 minutes."""
    trips = [trip(f"{n} {text[2:]}", days=(int(text[0]),)) for n, text in enumerate((first, second), 1)]
    horizon = Horizon(saturday, 2, timezone=zone)
    problem = problem_of(*trips, period="dates", horizon=horizon, empty_runs=both_ways("B", "C", 20, 10))
    problem = connected(problem, *rules)
    problem = replace(problem, connections=tuple(replace(c, days=(0,)) for c in problem.connections))
    rotations = [rotation_of(problem, "M", problem.runs[0].train, *between, problem.runs[1].train, units=1)]
    return problem, rotations


def lacks(*trips, **options):
    return [int(text.split("lacks ")[1].split()[0]) for text in clock_warnings(*night(*trips, **options))]


def test_the_warning_names_the_change_the_turn_and_the_way_out():
    problem, rotations = night("0 A 23:00 B 26:20", "1 B 03:10 A 04:00")

    assert check(problem, rotations) == ()
    assert clock_warnings(problem, rotations * 2) == (
        "The clocks go forward by 60 minutes at 2027-03-28 02:00, so the turn at B from trip 1 on 2027-03-27 "
        "into trip 2 on 2027-03-28 lacks 20 minutes. Retime one of them for that date, or forbid the turn in "
        "connections.",
    )


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("0 A 23:00 B 25:55", "1 B 03:04 A 04:00", [1]),
        ("0 A 23:00 B 25:55", "1 B 03:05 A 04:00", []),
        ("1 A 01:00 B 01:55", "1 B 03:00 A 04:00", [5]),
        ("0 A 22:00 B 31:00", "1 B 07:30 A 09:00", [40]),  # a night train arrives an hour late
        ("0 A 23:00 B 25:55", "1 B 02:30 A 04:00", [35]),  # it leaves in the hour that is skipped
        ("0 A 23:00 B 25:55", "0 B 27:00 A 28:00", [5]),
        ("0 A 27:10 B 28:00", "1 B 04:30 A 05:00", [40]),  # in GTFS, the first is still in the old time
        ("0 A 23:00 B 23:50", "1 B 00:20 A 01:00", []),
        ("1 A 03:00 B 04:00", "1 B 04:10 A 05:00", []),
        ("0 A 23:00 B 26:55", "1 B 03:00 A 04:00", []),  # the rule check names this one
    ],
)
def test_only_turns_across_the_change_lose_its_minutes(first, second, expected):
    assert lacks(first, second) == expected


def test_empty_runs_visits_and_through_trains_count():
    assert lacks("0 A 23:00 B 25:50", "1 C 03:10 A 04:00", "E1 B C 26:00") == [10]
    assert lacks("0 A 22:00 B 23:00", "1 B 04:00 A 05:00", "visit B 23:10 240") == [10]
    assert lacks("0 A 23:00 B 26:02", "1 B 03:00 C 04:00", rules=["1 2 through"]) == [2]


def test_the_zone_says_when_and_by_how_much():
    turn = "0 A 23:00 B 26:35", "1 B 03:00 A 04:00"

    assert lacks(*turn, saturday=dt.date(2027, 10, 2), zone="Australia/Lord_Howe") == [15]
    assert lacks(*turn, saturday=dt.date(2027, 9, 4), zone="America/Santiago") == [45]
    assert lacks(*turn, saturday=AUTUMN) == lacks(*turn, zone="Asia/Tokyo") == lacks(*turn, zone=None) == []
