"""Take a valid plan with dates and order, break one thing in every place, and see the check name it."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest

from rotplan.model.dated import Booking, EndStock, Vehicle
from rotplan.model.problem import Lock, Station
from rotplan.verify import check
from tests.cases import M, S, both_ways, changed, trip
from tests.network.samples import best_plan
from tests.verify.plans import course, dated_problem, patterns

DAYS = (0, 1, 2)
PROBLEM = dated_problem(
    trip("1 A 06:00 B 07:00", days=DAYS, seats=300, order=patterns("M:1+*"), course=course("ba")),
    trip("2 B 07:30 C 08:30", days=DAYS, seats=300, course=course("ba1")),
    trip("3 C 09:00 B 10:00", days=DAYS, seats=300, course=course("ab1")),
    trip("4 B 11:00 A 12:00", days=DAYS, seats=300, course=course("ab")),
    trip("5 A 14:00 A 15:00", days=(0, 2), formations=("S",)),
    stations=[Station("A", 10, True, 5)],
    unit_types=(M, S),
    formations=("M", "S", "MS"),
    empty_runs=both_ways("A", "Y", 20, 10),
    vehicles=(Vehicle("m", "M", "A"), Vehicle("s", "S", "Y")),
    order=True,
)


@cache
def valid():
    rotations, accounts, broken = best_plan(PROBLEM)
    assert (broken, accounts.uncovered) == ([], ())
    return rotations


def edited(*edits):
    """Each edit is a leg and what takes its place in one rotation, which may be None."""
    new = {id(old): leg for old, leg in edits}
    legs = ([new.get(id(leg), leg) for leg in rotation.legs] for rotation in valid())
    return [replace(r, legs=tuple(filter(None, each))) for r, each in zip(valid(), legs, strict=True)]


def trips(vehicle):
    return [leg for r in valid() if r.vehicle == vehicle for leg in r.legs if leg.kind == "trip"]


def coupled():
    return zip(trips("m"), (leg for leg in trips("s") if leg.formation == "MS"), strict=True)


def turned_round():
    for leg in trips("m"):
        yield PROBLEM, edited((leg, replace(leg, leading_end=3 - leg.leading_end))), leg


def places_swapped():
    for m, s in coupled():
        yield PROBLEM, edited((m, replace(m, position=s.position)), (s, replace(s, position=m.position))), m


def one_place_for_two():
    for m, s in coupled():
        yield PROBLEM, edited((m, replace(m, position=s.position))), m


def sides_changed():
    for leg in trips("m")[:3]:
        way = next(row.course for row in PROBLEM.trips if row.id == leg.trip)
        yield (
            changed("trips", leg.trip, PROBLEM, course=replace(way, reversals=way.reversals + 1)),
            valid(),
            leg,
        )


def a_minute_short():
    for leg, following in pairwise(trips("m")[:4]):
        yield changed("trips", leg.trip, PROBLEM, turn_minutes=following.start - leg.end + 1), valid(), leg


def booked_meanwhile():
    for leg in trips("s"):
        yield replace(PROBLEM, bookings=(Booking("s", leg.origin, leg.start, leg.start + 1),)), valid(), leg


def locked_to_another_turn():
    for leg, later in zip(trips("m"), trips("m")[2:], strict=False):
        run, into = (leg.trip, leg.day), (later.trip, later.day)
        yield replace(PROBLEM, locks=(Lock(run, "M", into), Lock(into, "M"))), valid(), leg


def another_vehicle():
    first = trips("m")[0]
    for fields in ({"station": "Y"}, {"ready": first.start + 1}, {"unit_type": "S"}):
        yield changed("vehicles", "m", PROBLEM, **fields), valid(), first


def a_km_too_far():
    problem = changed("unit_types", "M", PROBLEM, max_km=2000)
    yield changed("vehicles", "m", problem, km_since_visit=801), valid(), trips("m")[-1]


def no_room():
    for leg in trips("m")[:3]:
        problem = changed("stations", leg.destination, PROBLEM, stabling_m=149)
        yield replace(problem, stabling_times=(leg.end,)), valid(), leg


@pytest.mark.parametrize(
    ("mutations", "rule"),
    [
        (turned_round, "order"),
        (places_swapped, "order"),
        (one_place_for_two, "order"),
        (sides_changed, "order"),
        (a_minute_short, "turn"),
        (booked_meanwhile, "bookings"),
        (locked_to_another_turn, "locks"),
        (another_vehicle, "vehicles"),
        (a_km_too_far, "max_km"),
        (no_room, "stabling"),
    ],
)
def test_one_fault_breaks_one_rule_at_its_run(mutations, rule):
    cases = list(mutations())
    assert cases
    for problem, rotations, leg in cases:
        found = check(problem, rotations)
        assert {each.rule for each in found} == {rule}, leg
        assert any((leg.trip, leg.day) in each.runs for each in found), leg


def test_a_missing_leg_is_named_beside_its_place():
    for before, leg in pairwise(trips("m")[:-1]):
        [gap] = [each for each in check(PROBLEM, edited((leg, None))) if each.rule == "cycle"]
        assert gap.runs[0] == (before.trip, before.day)


def test_one_unit_more_in_the_end_stock_is_missed():
    assert check(replace(PROBLEM, end_stock=(EndStock("A", 2),)), valid()) == ()
    assert [each.rule for each in check(replace(PROBLEM, end_stock=(EndStock("A", 3),)), valid())] == [
        "end_stock"
    ]
