"""The model with locks: tiny cases worked out by hand, and locks drawn from plans that keep them."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from rotplan.circulation import trace
from rotplan.model.problem import Lock, Station
from rotplan.network import build
from rotplan.verify import account, check, contradictions
from tests.cases import COSTS, M, S, both_ways, changed, connected, problem_of
from tests.network.dated import with_dates
from tests.network.samples import best_plan, sample, solve
from tests.verify.test_own_plans import locked

# An S costs 600 a day and 100 a trip, and an M 1,000 and 200. Unlocked, one S works all four trips.
SHUTTLE = problem_of(
    "1 A 06:00 B 07:00",
    "2 B 08:00 A 09:00",
    "3 A 10:00 B 11:00",
    "4 B 12:00 A 13:00",
    stations=[Station(name, 10, True, 5) for name in "AB"],
    unit_types=(M, S),
    formations=("M", "S", "MS"),
    empty_runs=both_ways("A", "B", 40, 150),
)
CASES = {
    "none": ([], 600 + 4 * 100),
    "as it is anyway": (["S 1 2 3"], 600 + 4 * 100),
    "a dearer type works all": (["M 1"], 1000 + 4 * 200),
    "each type goes there and back": (["M 1", "S 3"], 1600 + 2 * 200 + 2 * 100),
    "two units on one run": (["M 1", "S 1"], 1600 + 2 * 200 + 4 * 100 + COSTS.coupling + COSTS.uncoupling),
    "a long turn takes a second unit": (["S 1 4"], 2 * 600 + 4 * 100),
    # Two empty runs of 150 km x (1 + 3) let a second unit work 2 and 4.
    "a turn by an empty run": (["S 1 3"], 2 * 600 + 4 * 100 + 2 * 600),
}


@pytest.mark.parametrize(("rows", "optimum"), CASES.values(), ids=CASES)
def test_the_optimum_is_that_worked_out_by_hand(rows, optimum):
    _, accounts, broken = best_plan(locked(*rows, problem=SHUTTLE))
    assert (accounts.cost, broken) == (pytest.approx(optimum), [])


@pytest.mark.parametrize(
    "problem", [connected(SHUTTLE, "1 2 forbidden"), changed("trips", "2", SHUTTLE, departure=419)]
)
def test_a_lock_that_cannot_be_kept_is_reported_and_the_rest_is_planned(problem):
    problem = locked("S 1 2", "M 3", problem=problem)
    rotations, accounts, broken = best_plan(problem)
    assert (broken, accounts.uncovered) == (["locks"], ())
    assert "row 2" in check(problem, rotations)[0].message


def locks_kept_by(problem, rotations, rng):
    for rotation in rotations:
        legs = [leg for leg in rotation.legs if leg.kind == "trip"]
        chosen = [rng.random() < 0.6 for _ in legs]
        for at, (leg, following) in enumerate(pairwise([*legs, None])):
            if chosen[at]:
                turns = following and chosen[at + 1] and following.start - leg.start < problem.minutes
                yield Lock(
                    (leg.trip, leg.day),
                    rotation.unit_type,
                    (following.trip, following.day) if turns else None,
                )


def locked_sample(seed):
    """A problem with locks from a plan that is the best at other prices, and that plan."""
    rng, problem = random.Random(f"locks {seed}"), sample(seed)
    problem = replace(problem, connections=tuple(c for c in problem.connections if c.rule == "forbidden"))
    if seed % 3 == 0:
        problem = replace(with_dates(problem, seed), bookings=())
    network = build(problem)
    prices = network.model.cost + [rng.choice((0, 0, 100, 1000)) for _ in network.model.cost]
    rotations = trace(network, solve(network.model, cost=prices)[1])
    return replace(problem, locks=tuple(locks_kept_by(problem, rotations, rng))), rotations


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(15))
def test_locks_that_some_plan_keeps_are_kept(seed):
    problem, known = locked_sample(seed)
    assert check(problem, known) == ()
    assert [each for each in contradictions(problem) if "lock" in each] == []
    _, accounts, broken = best_plan(problem)
    assert broken == []
    assert accounts.cost <= account(problem, known).cost + 1e-3
