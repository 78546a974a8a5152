"""Locks, and the faults of typed plans."""

import re
from dataclasses import replace

import pytest

from rotplan.model.plan import Rotation
from rotplan.model.problem import Lock
from rotplan.verify import account, check, contradictions, explain
from tests.cases import changed, connected, trip
from tests.verify.test_check import BASE, CASES, DIVIDED, SHUTTLE, plan


def locked(*rows, problem=BASE):
    """For example "M 1 2 3", a unit's locked trips in a row."""
    locks = []
    for number, (unit, *trips) in enumerate(map(str.split, rows), 2):
        intos = [*((name, None) for name in trips[1:]), None]
        locks += (
            Lock((a, None), unit, b, f"own.csv, row {number}") for a, b in zip(trips, intos, strict=True)
        )
    return replace(problem, locks=tuple(locks))


@pytest.mark.parametrize(
    ("rows", "rotations", "words"),
    [
        (["M 1 2", "M 1 3"], DIVIDED, None),
        (["S 1"], SHUTTLE, "locked to 1 unit of type S, but it runs as M. The lock is in own.csv, row 2."),
        (["M 1", "M 1"], SHUTTLE, "2 units of type M"),
        (["M 1 3"], SHUTTLE, "it is not covered"),
        (["M 2 3"], DIVIDED, "units go on to trip 1"),
        (["M 2 1"], [replace(SHUTTLE[0], units=2)], "trip 1 a period later"),
    ],
)
def test_a_lock_that_is_not_kept_is_one_violation(rows, rotations, words):
    found = check(locked(*rows), rotations)
    assert [(each.rule, words in each.message) for each in found] == ([("locks", True)] if words else [])


NO_COUPLING = changed("stations", "B", BASE, coupling=False)
OVERLAP = replace(BASE, trips=(*BASE.trips, trip("4 B 06:50 A 07:50")))


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (locked("M 1 2", "M 1 3"), None),
        (
            locked("S 1", "S 1"),
            "locks in own.csv, row 2; own.csv, row 3 cannot be kept: trip 1 is locked to S+S",
        ),
        (locked("M 1 2", problem=changed("stations", "B", BASE, turn_minutes=27)), "lacks 7 minutes"),
        (
            locked(
                "M 1 2", problem=connected(changed("stations", "B", BASE, turn_minutes=27), "1 2 through")
            ),
            None,
        ),
        (locked("M 2 3"), "has 40 minutes but needs 60"),
        (locked("M 2 3", problem=replace(BASE, empty_runs=())), "no empty run for type M leads from A to B"),
        (locked("M 1 4", problem=OVERLAP), "10 minutes before the first arrives"),
        (locked("M 1 2", "M 1 3", problem=NO_COUPLING), "no coupling at B"),
        (
            locked("M 1 2", "M 1 3", problem=changed("stations", "B", BASE, coupling_minutes=11)),
            "lacks 1 minute",
        ),
        (locked("M 1 2", problem=connected(BASE, "1 2 forbidden")), "rules out that very turn"),
        (locked("M 1 2", problem=connected(BASE, "1 3 required")), "takes the whole formation"),
        (locked("M 1 2", problem=connected(BASE, "1 3 through")), None),
        (locked("M 1 2", "S 1 2", problem=connected(BASE, "1 3 through")), "no unit left for the through"),
        (
            locked("M 1 3", "M 2", problem=changed("unit_types", "M", BASE, available=1)),
            "at 07:20 they hold 2",
        ),
    ],
)
def test_locks_that_cannot_be_kept_are_named_before_solving(problem, words):
    found = contradictions(problem)
    assert {words in each for each in found} == ({True} if words else set()), found


def test_locks_are_named_as_the_reason_for_an_uncovered_run():
    for problem, words in ((locked("S 1", "S 1"), "It is locked to S+S"), (locked("M 1 2"), "A locked turn")):
        assert words in explain(problem, [], account(problem, []).uncovered)[0].reason


def typed(problem, *trains, units=2):
    """Coupled units that work these trains at their times of the first day, whether they can or not."""
    legs = tuple(replace(plan([train], problem=problem)[0].legs[0], formation="MM") for train in trains)
    return [Rotation("M", 1, legs)] * units


@pytest.mark.parametrize(
    ("trains", "rule", "words", "trips"),
    [
        (["1", "4"], "turn", "leaves 10 minutes before trip 1 arrives at 07:00.* lacks 20 minutes", "14"),
        (["1", "2", "E A B 08:30", "3"], "turn", r"\(10 to turn \+ 50 to run empty\). .* lacks 20 m", "23"),
        (["1", "2", "E A B 08:10", "3"], "turn", "lacks 20 minutes", "23"),
        (["1", "2", "3"], "cycle", "Trip 2 ends at A, but .* trip 3, starts at B", "23"),
    ],
)
def test_a_typed_fault_is_one_violation_with_its_runs(trains, rule, words, trips):
    [found] = check(OVERLAP, typed(OVERLAP, *trains))
    assert re.search(words, found.message)
    assert (found.rule, found.runs) == (rule, tuple((name, None) for name in trips))


def test_every_violation_in_a_plan_with_runs_names_some():
    found = [each for name, case in CASES.items() if name != "no legs" for each in check(*case[:2])]
    found += check(changed("unit_types", "M", BASE, available=1, max_km=1), DIVIDED)
    assert len({each.rule for each in found}) >= 19
    assert [each for each in found if not each.runs] == []
