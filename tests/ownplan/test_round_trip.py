"""A plan written as diagrams and read back is the same plan."""

import pytest

from rotplan import load, solve
from rotplan.circulation import maintain, meet_bookings, name_diagrams, rerouted
from rotplan.model.budget import Budget
from rotplan.model.plan import units_by_type
from rotplan.ownplan.adoption import rotations_of
from rotplan.report import diagrams_of
from rotplan.roster import diagrams_in
from rotplan.verify import account, check
from tests.cases import both_ways, problem_of, rotation_of
from tests.circulation.samples import with_maintenance
from tests.network.dated import with_dates
from tests.network.ordered import with_order
from tests.network.samples import best_plan, detailed_sample, random_problem, sample

KINDS = {
    "day": sample,
    "details": detailed_sample,
    "week": lambda seed: random_problem(seed, period="week"),
    "dates": lambda seed: with_dates(sample(seed), seed),
    "maintenance": lambda seed: with_maintenance(sample(seed), seed),
    "order": lambda seed: with_order(sample(seed), seed),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_small_plans_come_back_with_their_cost_and_names(kind):
    tried = 0
    for seed in range(20, 34):
        problem = KINDS[kind](seed)
        rotations = best_plan(problem)[0]
        if problem.bookings:
            rotations = meet_bookings(problem, rotations)
        if problem.workshops:
            rotations = rerouted(problem, maintain(problem, rotations), 0, Budget())
        if not check(problem, rotations):
            tried += 1
            diagrams = diagrams_in(problem, name_diagrams(problem, rotations))
            back = rotations_of(problem, diagrams)
            assert not check(problem, back), seed
            assert account(problem, back).cost == pytest.approx(account(problem, rotations).cost), seed
            assert set(diagrams_in(problem, back).diagrams) == set(diagrams.diagrams), seed
    assert tried >= 3


@pytest.mark.parametrize("name", ["caltrain-week", "caltrain-dates", "amtrak-day"])
def test_reference_plans_come_back(reference_data, name):
    plan = solve(load(reference_data / "instances" / name / "config.yaml", {"solver": {"gap": 2}}))
    back = rotations_of(plan.problem, diagrams_of(plan))
    assert not check(plan.problem, back)
    assert account(plan.problem, back).cost == pytest.approx(plan.cost, rel=1e-12)
    assert units_by_type(back) == units_by_type(plan.rotations)


def test_units_that_run_empty_side_by_side_become_one_train():
    problem = problem_of("1 A 06:00 B 07:00", empty_runs=both_ways("A", "B", 60, 10), formations=("M", "MM"))
    apart = [rotation_of(problem, "M", "1=MM", f"{name} B A 08:00") for name in ("E1", "E2")]
    assert account(problem, rerouted(problem, apart, 0, Budget())).cost == 2 * (1000 + 110 * 2) + 10 * 3
