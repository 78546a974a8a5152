import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from rotplan.circulation import arrange
from rotplan.circulation.arranging import choices
from rotplan.model.problem import EmptyRun
from rotplan.verify import account
from tests.cases import changed, problem_of, rotation_of, trip
from tests.network.test_order import (
    COUPLING,
    FLEET,
    LOOPED,
    LOOPS,
    PAIR,
    RECOUPLED,
    dividing,
    parked,
    shuttle,
)
from tests.verify.plans import broken, course, patterns, standing, work


def pair(problem):
    return [rotation_of(problem, unit, "1=MS", "2=MS") for unit in "MS"]


def positions(rotations):
    return [[leg.position for leg in each.legs] for each in rotations]


def test_a_pattern_further_on_decides_how_the_train_stands():
    problem = shuttle(back="M+S")
    assert positions(arrange(problem, pair(problem))) == [[2, 1], [1, 2]]
    assert arrange(replace(problem, order=False), pair(problem)) == tuple(pair(problem))


def test_what_is_stated_stays_even_if_it_is_wrong():
    problem = shuttle(back="M+S")
    m, s = pair(problem)
    plan = arrange(problem, [standing(m, "1 -"), s])
    assert (positions(plan), broken(problem, plan)) == ([[1, 2], [2, 1]], ["order"])


@pytest.mark.parametrize(
    ("fields", "cost", "faults"),
    [
        ({}, PAIR, ["order"]),
        ({"stations": COUPLING}, PAIR + 2 * RECOUPLED, []),
        ({"stations": COUPLING, "empty_runs": LOOPS}, PAIR + 2 * LOOPED, []),
        ({"empty_runs": tuple(replace(each, minutes=21) for each in LOOPS)}, PAIR, ["order"]),
    ],
)
def test_the_cheapest_way_to_meet_the_patterns_is_taken(fields, cost, faults):
    problem = shuttle("M+*", "M+*", **fields)
    plan = arrange(problem, pair(problem))
    assert (account(problem, plan).cost, broken(problem, plan)) == (cost, faults)


def test_one_unit_of_a_train_goes_round_the_loop():
    problem = shuttle("M:1+S:1", "S:2+M:1", stations=COUPLING, empty_runs=LOOPS)
    plan = arrange(problem, pair(problem))
    assert (broken(problem, plan), [len(each.legs) for each in plan]) == ([], [4, 2])


def test_an_empty_run_takes_the_course_that_turns_the_unit():
    rows = EmptyRun("B", "A", 50, 80, course=course("ab")), EmptyRun("B", "A", 50, 90)
    problem = problem_of(trip("1 A 06:00 B 07:00", order=patterns("M:2")), empty_runs=rows, **FLEET)
    (plan,) = arrange(problem, [rotation_of(problem, "M", "1", "E1 B A 08:00")])
    assert [(leg.leading_end, leg.course, leg.km) for leg in plan.legs] == [
        (2, None, 100),
        (1, course("aa"), 90),
    ]


@pytest.mark.parametrize("size", [2, 3, 8])
def test_like_units_that_come_back_mirrored_change_places(size):
    name = "M" * size
    problem = problem_of(
        "1 A 06:00 B 07:00", "2 B 08:00 C 09:00", "3 C 10:00 A 11:00", formations=(name,), order=True
    )
    plan = arrange(problem, [rotation_of(problem, "M", *(f"{each}={name}" for each in "123"))] * size)
    assert (broken(problem, plan), sum(each.units for each in plan)) == ([], size)


@pytest.mark.parametrize(("side", "position"), [("a", 2), ("b", 1)])
def test_the_portion_that_leaves_first_has_a_free_way(side, position):
    problem = dividing(side, "")
    plan = arrange(problem, [work(problem, "M", "1=MS", "2"), work(problem, "S", "1=MS", "3")])
    assert (broken(problem, plan), plan[0].legs[0].position) == ([], position)


def test_vehicles_leave_as_they_stand():
    problem = changed("trips", "1", parked(2, 2), order=patterns("*+M:1 *+M:2 M+*"))
    plan = arrange(problem, [work(problem, name, "1=MS") for name in "ms"])
    assert (broken(problem, plan), plan[0].legs[0].position, plan[0].legs[0].leading_end) == ([], 2, 2)


@pytest.mark.parametrize("most_entries", [4, choices.MOST_ENTRIES])
@pytest.mark.parametrize("seed", range(5))
def test_choices_are_the_cheapest_unless_a_table_is_too_large(seed, most_entries, monkeypatch):
    monkeypatch.setattr(choices, "MOST_ENTRIES", most_entries)
    rng, made = random.Random(seed), choices.Choices()
    sizes = [rng.randint(1, 3) for _ in range(6)]
    scopes = [rng.choices([*range(6)], k=rng.randint(1, 3)) for _ in range(9)]
    tables = [np.random.default_rng(seed).random([sizes[each] for each in scope]) for scope in scopes]
    for size in sizes:
        made.new(size)
    for scope, table in zip(scopes, tables, strict=True):
        made.add(scope, table)

    def cost(values):
        return sum(
            table[tuple(values[each] for each in scope)] for scope, table in zip(scopes, tables, strict=True)
        )

    costs, found = [cost(each) for each in product(*map(range, sizes))], cost(made.cheapest())
    assert found < np.mean(costs) if most_entries == 4 else found == pytest.approx(min(costs))
