from collections import Counter
from dataclasses import replace
from functools import reduce
from operator import and_

import pytest

from rotplan.circulation import merge_rotations, regularise, trace
from rotplan.ingest import load
from rotplan.model.budget import Budget
from rotplan.model.options import Options
from rotplan.network import build
from rotplan.planning.flow_solver import FlowSolver
from rotplan.planning.relaxation import relax
from rotplan.planning.rounding import round_flow
from rotplan.roster import diagrams_in
from rotplan.verify import account, check
from tests.cases import COSTS, M, S, problem_of, trip
from tests.network.samples import best_plan, random_problem

HIGHS = FlowSolver(Options(method="highs"))


def weighted(problem, weight):
    return replace(problem, costs=replace(problem.costs, irregularity=weight))


def regular(problem, weight, **options):
    problem = weighted(problem, weight)
    rotations = regularise(problem, best_plan(problem)[0], HIGHS, **options)
    assert not check(problem, rotations)
    return account(problem, rotations)


def quiet_sunday():
    """On Sunday an S would do for trip 1, and one is idle then: it saves 100 km at 1 instead of 2."""
    trips = (
        trip("1 A 06:00 A 07:00", days=(0, 1, 2), seats=200),
        trip("1 A 06:00 A 07:00", days=(6,)),
        trip("2 A 06:00 A 07:00", days=(3,), formations=("S",)),
    )
    return problem_of(*trips, period="week", unit_types=(M, S), formations=("M", "S"))


@pytest.mark.parametrize(("weight", "extra", "share"), [(0, 0, 0.8), (20, 0, 0.8), (101, 100, 1)])
def test_a_regular_formation_is_bought_only_at_its_weight(weight, extra, share):
    accounts = regular(quiet_sunday(), weight)
    assert accounts.cost == 7 * 1600 + 3 * 200 + 2 * 100 + extra
    assert accounts.regularity.formation == share


def test_turns_that_cost_nothing_become_regular():
    # On Monday trip 2 arrives before trip 1, so first in first out swaps their next trips.
    trips = (
        "1 A 06:00 B 07:00",
        trip("2 A 06:00 B 07:10", days=(1, 2, 3, 4, 5, 6)),
        trip("2 A 06:00 B 06:50", days=(0,)),
        "3 B 08:00 A 09:00",
        "4 B 08:30 A 09:30",
    )
    problem = problem_of(*trips, period="week")
    before = best_plan(problem)[1]
    for after in regular(problem, 0), regular(problem, 1):
        assert before.regularity.next_trip < after.regularity.next_trip == 1
        assert after.cost == before.cost


def test_without_time_the_plan_stays():
    assert regular(quiet_sunday(), 101, budget=Budget.of(0)).regularity.formation == 0.8


@pytest.mark.parametrize("seed", range(6))
def test_no_weight_uncovers_a_run_or_breaks_a_rule(seed):
    problem = weighted(random_problem(seed, period="week"), 10 * COSTS.uncovered_trip)
    rotations, before, broken = best_plan(problem)
    found = regularise(problem, rotations, HIGHS)
    assert len(account(problem, found).uncovered) <= len(before.uncovered)
    assert len(check(problem, found)) <= len(broken)


def test_caltrain_becomes_regular_for_next_to_nothing(reference_data):
    problem = weighted(load(reference_data / "instances/caltrain-week/config.yaml").problem, 100)
    network = build(problem)
    relaxation = relax(network.model)
    rotations = regularise(
        problem, trace(network, round_flow(network.model, relaxation).flow), FlowSolver(Options())
    )
    accounts = account(problem, rotations)
    assert not check(problem, rotations)
    assert min(accounts.regularity.formation, accounts.regularity.next_trip) >= 0.9
    assert accounts.cost <= 1.01 * relaxation.bound


@pytest.mark.slow
def test_caltrains_weekdays_read_alike_at_no_cost(reference_data):
    problem = load(reference_data / "instances/caltrain-week/config.yaml").problem
    network = build(problem)
    before = trace(network, round_flow(network.model, relax(network.model)).flow)
    after = merge_rotations(problem, regularise(problem, before, HIGHS))
    assert not check(problem, after)
    assert account(problem, after).cost <= account(problem, before).cost + 1e-6
    days = [Counter() for _ in range(7)]
    for each in diagrams_in(problem, after).diagrams:
        days[each.day][each.unit_type, tuple(entry.run.trip.id for entry in each.entries)] += 1
    assert reduce(and_, days[:5]).total() >= 0.75 * days[0].total()
