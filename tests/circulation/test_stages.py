"""Dates, bookings, locks and the order of units together with maintenance. The check judges each plan."""

from dataclasses import replace
from datetime import date

import pytest

from rotplan.circulation import maintain, meet_bookings
from rotplan.model.dated import Booking, Horizon, Vehicle
from rotplan.model.order import Course
from rotplan.model.problem import DAY, EmptyRun, Station, Workshop
from rotplan.verify import account, check
from tests.cases import M, S, both_ways, problem_of, trip
from tests.circulation.samples import on_dates, stages_keep_the_rules, the_past_stays, with_maintenance
from tests.network.ordered import patterns, with_order
from tests.network.samples import best_plan, depot_problem, random_problem

KEEPS = Course("a", "b")


def sample(seed, *, order, period="week"):
    problem = replace(depot_problem(seed) if seed % 2 else random_problem(seed), period=period)
    return with_maintenance(with_order(problem, seed) if order else problem, seed)


@pytest.mark.parametrize("seed", range(6))
def test_no_stage_breaks_the_order(seed):
    stages_keep_the_rules(sample(seed, order=True, period="day"), seed, locks=seed % 3 == 0)


@pytest.mark.parametrize(("seed", "order"), [(3, False), (14, False), (36, False), (18, True), (50, True)])
def test_no_stage_breaks_a_rule_of_dates_or_changes_the_past(seed, order):
    problem = on_dates(sample(seed, order=order), seed, days=3)
    the_past_stays(*stages_keep_the_rules(problem, seed, locks=seed == 3), seed)


def shuttle(days, **fields):
    dates = tuple(range(days))
    trips = trip("1 A 08:00 B 09:00", days=dates), trip("2 B 10:00 A 11:00", days=dates)
    return problem_of(*trips, period="dates", horizon=Horizon(date(2027, 3, 22), days), **fields)


def maintained(problem):
    rotations = maintain(problem, meet_bookings(problem, best_plan(problem)[0]), reserve=True)
    assert not check(problem, rotations)
    return rotations


def visits(rotations):
    return [leg for each in rotations for leg in each.legs if leg.kind == "maintenance"]


@pytest.mark.parametrize(("km", "count"), [(400, 0), (401, 1)])
def test_km_count_on_from_the_vehicles_own(km, count):
    problem = shuttle(
        3,
        unit_types=(replace(M, max_km=1000),),
        workshops=(Workshop("A", 120),),
        vehicles=(Vehicle("V", "M", "A", km_since_visit=km),),
    )
    assert len(visits(maintained(problem))) == count


@pytest.mark.parametrize(
    ("used", "km_away", "count"),
    [
        ({"days_since_visit": 10}, 5, 1),
        ({"km_since_visit": 4300}, 5, 1),
        ({"days_since_visit": 8, "km_since_visit": 3900}, 5, 0),
        ({"days_since_visit": 10}, 500, 0),
    ],
)
def test_a_vehicle_ends_with_a_reserve_where_that_is_cheap(used, km_away, count):
    # The three days add 600 km, so no interval asks for a visit. The reserve is 2 days and 400 km.
    problem = shuttle(
        3,
        unit_types=(replace(M, max_km=5000, max_days=14),),
        empty_runs=(EmptyRun("A", "W", 10, km_away), EmptyRun("W", "A", 10, km_away)),
        workshops=(Workshop("W", 120),),
        vehicles=(Vehicle("V", "M", "A", **used),),
    )
    assert len(visits(maintained(problem))) == count


@pytest.mark.parametrize(("max_days", "count"), [(2.2, 0), (2.1, 1)])
def test_without_vehicles_days_count_from_the_first_run_to_the_last(max_days, count):
    # From 08:00 on the first date until 11:00 on the third are 2.125 days.
    problem = shuttle(3, unit_types=(replace(M, max_days=max_days),), workshops=(Workshop("A", 120),))
    assert len(visits(maintained(problem))) == count


@pytest.mark.parametrize("booked", ["V", "W"])
def test_a_booking_goes_to_its_very_vehicle(booked):
    vehicles = Vehicle("V", "M", "A"), Vehicle("W", "M", "A")
    problem = shuttle(3, vehicles=vehicles, bookings=(Booking(booked, "A", DAY, 2 * DAY),))
    assert [each.vehicle != booked for each in maintained(problem)] == [True]


def turning_depot(*trips, loops=(), **fields):
    """The way to the workshop mirrors a train, and the way back does not. Trips keep it as it stands."""
    trips = [replace(each, course=KEEPS) for each in trips]
    empty_runs = EmptyRun("A", "W", 10, 5), EmptyRun("W", "A", 10, 5, course=KEEPS), *loops
    return problem_of(*trips, order=True, empty_runs=empty_runs, workshops=(Workshop("W", 240),), **fields)


def test_a_unit_that_the_workshop_turns_round_is_turned_back_on_a_loop():
    problem = turning_depot(
        trip("1 A 08:00 B 09:00", order=patterns("M:1")),
        trip("2 B 10:00 A 11:00"),
        loops=(EmptyRun("B", "B", 10, 2),),
        unit_types=(replace(M, max_days=2),),
    )
    assert account(problem, maintained(problem)).cost == 1000 + 200 * 2 + (5 + 5 + 2) * (2 + 3)


def test_a_train_that_the_workshop_turns_round_stands_so_until_it_is_split():
    problem = turning_depot(
        trip("1 A 08:00 B 09:00", formations=("MS",)),
        trip("2 B 10:00 B 11:00", formations=("M",)),
        trip("3 B 12:00 A 13:00", formations=("MS",), order=patterns("M+S")),
        stations=(Station("B", 10, coupling=True),),
        unit_types=(replace(M, max_days=2), S),
        formations=("M", "MS"),
    )
    without = best_plan(replace(problem, unit_types=(M, S), workshops=()))[1].cost
    assert account(problem, maintained(problem)).cost == without + 10 * (2 + 1 + 3)


def test_units_that_face_different_ways_are_not_swapped():
    problem = problem_of(
        trip("1 A 08:00 A 09:00", course=KEEPS, order=patterns("M:1")),
        trip("2 A 08:00 A 09:00", course=KEEPS, order=patterns("M:2")),
        order=True,
        unit_types=(replace(M, max_days=5),),
        empty_runs=both_ways("A", "W", 10, 5),
        workshops=(Workshop("W", 240),),
    )
    assert len(visits(maintained(problem))) == 2
