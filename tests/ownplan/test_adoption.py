"""Diagrams to rotations: what is inferred, and what stands as typed."""

from dataclasses import replace

import pytest

from rotplan.model.dated import Booking, EndStock, Vehicle
from rotplan.model.diagrams import Diagram, Diagrams, Entry, Visit, locks_of
from rotplan.model.plan import units_by_type
from rotplan.model.problem import DAY, EmptyRun, Station, Workshop
from rotplan.ownplan.adoption import rotations_of, with_rows
from rotplan.roster import diagrams_in
from rotplan.verify import account, check
from tests.cases import M, S, both_ways, problem_of, trip
from tests.verify.plans import broken, course, dated_problem, patterns

OUT_AND_BACK = "1 A 06:00 B 07:00", "2 B 08:00 A 09:00"


def typed(problem, *rows):
    """For example "x: 1 2 > y". A row of its own for each trip, and with dates the first one."""
    runs, diagrams, number = {run.trip.id: run for run in reversed(problem.runs)}, [], 1
    for row in rows:
        name, work = row.split(":")
        trips, _, following = work.partition(">")
        entries = tuple(
            Entry(runs[each], source=f"d.csv, row {(number := number + 1)}") for each in trips.split()
        )
        unit = name[0] if name[0] in problem.unit_type else "M"
        diagrams.append(Diagram(name, problem.runs[0].day, unit, entries, following.strip() or None))
    return Diagrams(tuple(diagrams))


def first_changed(diagrams, **fields):
    return Diagrams((replace(diagrams.diagrams[0], **fields), *diagrams.diagrams[1:]))


def empty_runs(rotations):
    legs = {leg.train: leg for rotation in rotations for leg in rotation.legs if leg.kind == "empty"}
    return sorted((leg.origin, leg.destination, leg.formation) for leg in legs.values())


def test_the_cheapest_empty_run_that_is_in_time_is_taken():
    rows = EmptyRun("B", "C", 20, 40), EmptyRun("B", "C", 50, 30), EmptyRun("B", "C", 51, 10)
    problem = problem_of("1 A 06:00 B 07:00", "2 C 08:00 A 09:00", empty_runs=rows)
    rotations = rotations_of(problem, typed(problem, "x: 1 2 > x"))
    assert not broken(problem, rotations)
    assert account(problem, rotations).cost == 1000 + 200 * 2 + 30 * (2 + 3)


def test_a_unit_without_a_siding_stays_in_the_yard():
    stations = Station("A", stabling_m=100), Station("Y", yard=True)
    problem = problem_of(
        *OUT_AND_BACK,
        "3 A 10:00 A 11:00",
        "4 A 08:30 A 10:30",
        stations=stations,
        empty_runs=both_ways("A", "Y", 10, 5),
        stabling_times=(120,),
    )
    rotations = rotations_of(problem, typed(problem, "x: 1 2 3 > x", "y: 4 > y"))
    assert not broken(problem, rotations)
    assert empty_runs(rotations) == [("A", "Y", "M"), ("Y", "A", "M")]


def test_a_short_turn_stands_and_is_reported_with_its_rows_and_minutes():
    problem = problem_of("1 A 06:00 B 07:00", "2 C 07:25 A 09:00", empty_runs=both_ways("B", "C", 20, 10))
    diagrams = typed(problem, "x: 1 2 > x")
    rotations = rotations_of(problem, diagrams)
    (fault,) = with_rows(check(problem, rotations), diagrams)
    assert units_by_type(rotations) == {"M": 1}
    assert fault.message.startswith("d.csv, row 2 and row 3 (diagram x): ")
    assert fault.message.endswith("The turn lacks 5 minutes.")


@pytest.mark.parametrize("second", ["2 C 08:00 A 09:00", "2 B 06:30 A 09:00"], ids=["no way", "overlap"])
def test_an_impossible_turn_adds_no_unit(second):
    problem = problem_of("1 A 06:00 B 07:00", second)
    diagrams = typed(problem, "x: 1 2 > x")
    rotations = rotations_of(problem, diagrams)
    (fault,) = with_rows(check(problem, rotations), diagrams)
    assert units_by_type(rotations) == {"M": 1}
    assert fault.message.startswith("d.csv, row 2 and row 3 (diagram x): ")


def test_a_run_in_two_diagrams_is_coupled_and_one_in_none_uncovered():
    stations = Station("A", coupling=True), Station("B", coupling=True)
    problem = problem_of(
        *OUT_AND_BACK, "3 B 10:00 A 11:00", "4 A 12:00 A 13:00", stations=stations, formations=("M", "MM")
    )
    rotations = rotations_of(problem, typed(problem, "x: 1 2 > x", "y: 1 3 > y"))
    accounts = account(problem, rotations)
    assert not broken(problem, rotations)
    assert [run.trip for run in accounts.uncovered] == ["4"]
    assert accounts.cost == 2 * 1000 + 400 * 2 + 40 + 30 + 50_000


@pytest.mark.parametrize(("rows", "units"), [(("x: 1 2", "y: 3"), 1), (("x: 1 2 > y", "y: 3"), 2)])
def test_blank_next_lets_a_unit_work_two_diagrams_in_a_day(rows, units):
    problem = problem_of(*OUT_AND_BACK, "3 A 16:00 A 17:00")
    rotations = rotations_of(problem, typed(problem, *rows))
    assert not broken(problem, rotations)
    assert units_by_type(rotations) == {"M": units}
    assert {leg.trip: leg.diagram for each in rotations for leg in each.legs} == {
        "1": "x",
        "2": "x",
        "3": "y",
    }
    assert rotations_of(problem, diagrams_in(problem, rotations)) == rotations


def test_blank_next_is_joined_without_needless_empty_runs():
    problem = problem_of("1 A 06:00 B 07:00", "2 B 06:00 A 07:00", empty_runs=both_ways("A", "B", 60, 100))
    rotations = rotations_of(problem, typed(problem, "x: 1", "y: 2"))
    assert [sorted(rotation.diagrams) for rotation in rotations] == [["x", "y"]]
    assert not empty_runs(rotations)


def test_ends_that_nothing_joins_are_reported():
    problem = problem_of("1 A 06:00 B 07:00")
    assert broken(problem, rotations_of(problem, typed(problem, "x: 1"))) == ["cycle"]


def maintained():
    return problem_of(
        *OUT_AND_BACK,
        unit_types=(replace(M, max_km=500),),
        empty_runs=both_ways("A", "W", 10, 5),
        workshops=(Workshop("W", 120),),
    )


@pytest.mark.parametrize("visits", [(), (Visit("W", 1200, 1320),)], ids=["inferred", "typed"])
def test_a_visit_gets_its_empty_runs(visits):
    problem = maintained()
    rotations = rotations_of(problem, first_changed(typed(problem, "x: 1 2 > x"), visits=visits))
    assert not broken(problem, rotations)
    assert empty_runs(rotations) == [("A", "W", "M"), ("W", "A", "M")]
    assert not visits or diagrams_in(problem, rotations).diagrams[0].visits == visits


def test_a_typed_visit_that_does_not_fit_is_reported_and_not_moved():
    problem, visits = maintained(), (Visit("W", 430, 550),)
    rotations = rotations_of(problem, first_changed(typed(problem, "x: 1 2 > x"), visits=visits))
    assert "cycle" in broken(problem, rotations)
    assert diagrams_in(problem, rotations).diagrams[0].visits == visits


@pytest.mark.parametrize(("max_km", "moved"), [(500, "S"), (205, "M")])
def test_the_unit_that_goes_to_the_yard_has_the_km_for_it(max_km, moved):
    problem = problem_of(
        *OUT_AND_BACK,
        "3 A 10:00 A 11:00",
        unit_types=(M, replace(S, max_km=max_km)),
        formations=("M", "S"),
        stations=(Station("A", stabling_m=100), Station("Y", yard=True)),
        empty_runs=both_ways("A", "Y", 10, 5),
        workshops=(Workshop("B", 30),),
        stabling_times=(120,),
    )
    diagrams = first_changed(typed(problem, "S1: 1 2 > S1", "M1: 3 > M1"), visits=(Visit("B", 430, 460),))
    rotations = rotations_of(problem, diagrams)
    assert not broken(problem, rotations)
    assert empty_runs(rotations) == [("A", "Y", moved), ("Y", "A", moved)]


def test_a_vehicle_is_fetched_meets_its_booking_and_ends_in_the_stock():
    problem = dated_problem(
        *OUT_AND_BACK,
        empty_runs=(*both_ways("A", "W", 10, 5), EmptyRun("C", "A", 10, 5), EmptyRun("W", "B", 10, 5)),
        vehicles=(Vehicle("V1", "M", "A"), Vehicle("V2", "M", "C")),
        bookings=(Booking("V2", "W", DAY, DAY + 60),),
        end_stock=(EndStock("B", 1),),
    )
    (rotation,) = rotations = rotations_of(problem, typed(problem, "V2: 1 2 > V2"))
    assert not broken(problem, rotations)
    assert rotation.vehicle == "V2"
    assert [leg.destination for leg in rotation.legs] == ["A", "B", "A", "W", "B"]


@pytest.mark.parametrize(("booked", "working"), [("V1", "V2"), ("V2", "V1")])
def test_a_diagram_goes_to_a_vehicle_that_is_not_booked(booked, working):
    problem = dated_problem(
        *OUT_AND_BACK,
        vehicles=(Vehicle("V1", "M", "A"), Vehicle("V2", "M", "A")),
        bookings=(Booking(booked, "A", 400, 500),),
    )
    rotations = rotations_of(problem, typed(problem, "x: 1 2"))
    assert not broken(problem, rotations)
    assert [(each.vehicle, each.legs[0].diagram) for each in rotations] == [(working, "x")]


@pytest.mark.parametrize(("stated", "km"), [(1, 10), (2, 30)])
def test_stated_leading_ends_choose_the_empty_run(stated, km):
    rows = EmptyRun("B", "C", 20, 10, course=course("aa")), EmptyRun("B", "C", 30, 30, course=course("ab"))
    loop = EmptyRun("A", "A", 10, 1)
    problem = problem_of(
        trip("1 A 06:00 B 07:00", order=patterns("M:1")),
        "2 C 08:00 A 09:00",
        empty_runs=(*rows, loop),
        order=True,
    )
    diagrams = typed(problem, "x: 1 2 > x")
    entries = zip(diagrams.diagrams[0].entries, (1, stated), strict=True)
    diagrams = first_changed(diagrams, entries=tuple(replace(e, leading_end=end) for e, end in entries))
    (rotation,) = rotations = rotations_of(problem, diagrams)
    assert not broken(problem, rotations)
    assert [leg.leading_end for leg in rotation.legs if leg.trip] == [1, stated]
    assert rotation.legs[1].km == km


def test_a_locked_turn_does_not_leap_over_a_trip_of_the_next_day():
    problem = problem_of("1 A 06:00 A 07:00", "2 A 07:15 A 07:45", "3 A 32:00 A 33:00")
    diagrams = typed(problem, "x: 1 2 3 > x")
    locked = tuple(replace(entry, locked=True) for entry in diagrams.diagrams[0].entries)
    diagrams = first_changed(diagrams, entries=locked)
    problem = replace(problem, locks=locks_of(diagrams))
    assert [lock.into for lock in problem.locks] == [("2", None), None, None]
    assert not broken(problem, rotations_of(problem, diagrams))
