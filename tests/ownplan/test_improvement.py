import pytest

from tests.ownplan.typed_plans import every_prefix_holds, problem_and_plan

CASES = [("day", 1)]


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "seed", "max_changes"), CASES)
def test_every_prefix_of_the_steps_keeps_the_rules_and_its_figures(kind, seed, max_changes):
    problem, rotations = problem_and_plan(kind, seed)
    assert every_prefix_holds(problem, rotations, max_changes)[1]
