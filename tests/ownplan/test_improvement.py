import pytest

from rotplan.model.options import Options
from rotplan.planning import solve
from rotplan.verify import account, check
from tests.ownplan.typed_plans import every_prefix_holds, problem_and_plan

pytestmark = pytest.mark.slow
# Between them they have locks, bookings, sidings, a fleet limit, and steps that mend and that save.
CASES = [
    ("day", 38, 3),
    ("day", 39, 4),
    ("week", 30, None),
    ("week", 36, None),
    ("maintenance", 35, None),
    ("maintenance", 38, 3),
    ("dates", 31, None),
    ("dates", 32, None),
    ("dates", 37, None),
    ("order", 32, None),
    ("order", 38, 3),
    ("dates maintenance order", 38, 3),
]


@pytest.mark.parametrize(("kind", "seed", "max_changes"), CASES)
def test_every_prefix_of_the_steps_keeps_the_rules_and_its_figures(kind, seed, max_changes):
    problem, rotations = problem_and_plan(kind, seed)
    result, steps = every_prefix_holds(problem, rotations, max_changes)
    assert steps
    if max_changes is None and not (fresh := solve(problem, Options())).violations:
        assert not check(problem, result)
        assert account(problem, result).cost <= 1.002 * fresh.cost
