"""Numbers of very different sizes in one problem, against exact arithmetic."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from rotplan.hyperflow import Hypergraph, solve
from tests.hyperflow.problems import KINDS
from tests.hyperflow.rational import solve_exactly
from tests.seeds import seeds

starts = pytest.mark.parametrize("start", ["warm", "cold"])


@dataclass
class Case:
    matrix: np.ndarray
    demand: np.ndarray
    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    def solve(self, start):
        graph = Hypergraph.from_incidence(self.matrix)
        return solve(graph, self.demand, self.cost, self.upper, start, 10, lower=self.lower)


def plain(random, size=8):
    case = KINDS[random.integers(len(KINDS))](random, size)
    matrix = case.graph.incidence.toarray()
    flow = random.integers(0, 4, len(case.cost)) * (random.random(len(case.cost)) < 0.5)
    demand = matrix @ flow
    demand[random.integers(len(demand))] += random.random() < 0.15
    upper = np.where(np.isinf(case.capacity), np.inf, flow + random.integers(0, 3, len(flow)))
    return Case(matrix, demand, case.cost, np.zeros(len(flow)), upper)


def some(random, values):
    return random.random(len(values)) < random.choice([0.1, 0.5, 0.95])


def sizes(random, count):
    """From 1e-6 to 1e12, as powers of two so that scaling by them is exact."""
    return 2.0 ** random.integers(-20, 41, count)


def no_limit(random, case):
    huge = random.choice([2**31 - 1, 1e12, 2.0**63, 1e18, 1e30])
    return replace(case, upper=np.where(np.isinf(case.upper) | some(random, case.upper), huge, case.upper))


def no_lower_limit(random, case):
    huge = random.choice([2**31, 1e12, 1e18, 1e30])
    return replace(case, lower=np.where(some(random, case.lower), -huge, case.lower))


def huge_lower_bounds(random, case):
    lift = some(random, case.lower) * random.choice([2**31, 1e12])
    return replace(
        case, demand=case.demand + case.matrix @ lift, lower=case.lower + lift, upper=case.upper + lift
    )


def never(random, case):
    huge = random.choice([1e9, 1e12, 1e18, 1e30])
    return replace(case, cost=case.cost * random.choice([1, 1e-6]) + huge * some(random, case.cost))


def mixed_costs(random, case):
    return replace(case, cost=case.cost * 10 ** random.uniform(-6, 12, len(case.cost)))


def mixed_capacities(random, case):
    return replace(case, upper=np.where(some(random, case.upper), sizes(random, len(case.upper)), case.upper))


def mixed_flows(random, case):
    flow = sizes(random, len(case.cost)) * some(random, case.cost)
    return replace(case, demand=case.matrix @ flow, upper=case.upper + flow)


def two_components(random, case):
    other = plain(random, 5)
    matrix = np.zeros(np.add(case.matrix.shape, other.matrix.shape))
    matrix[: len(case.demand), : len(case.cost)] = case.matrix
    matrix[len(case.demand) :, len(case.cost) :] = other.matrix
    small, large = 2.0**-20, 2.0**40
    cheap, dear = random.permutation([small, large])
    return Case(
        matrix,
        np.r_[case.demand * large, other.demand * small],
        np.r_[case.cost * cheap, other.cost * dear],
        np.r_[case.lower * large, other.lower * small],
        np.r_[case.upper * large, other.upper * small],
    )


def uneven_matrix(random, case):
    row, column = sizes(random, len(case.demand)), sizes(random, len(case.cost)) ** random.integers(2)
    matrix = row[:, None] * case.matrix * column
    return Case(matrix, case.demand * row, case.cost * column, case.lower / column, case.upper / column)


def single_precision(random, case):
    cost = mixed_costs(random, case).cost.astype(np.float32)
    return replace(case, cost=cost, upper=(case.upper * 1.1).astype(np.float32))


def mixed_entries(random, case):
    """No scaling of rows and columns makes this matrix even."""
    rare = random.random(case.matrix.shape) < 0.15
    matrix = case.matrix * 2.0 ** (rare * random.integers(-20, 21, rare.shape))
    return replace(
        case, matrix=matrix, demand=matrix @ np.minimum(random.integers(0, 3, len(case.cost)), case.upper)
    )


def all_at_once(random, case):
    for change in (mixed_flows, no_limit, no_lower_limit, never, uneven_matrix):
        case = change(random, case) if random.random() < 0.6 else case
    return case


CHANGES = [
    no_limit, no_lower_limit, huge_lower_bounds, never, mixed_costs, mixed_capacities, mixed_flows,
    two_components, uneven_matrix, single_precision, all_at_once, mixed_entries,
]  # fmt: skip


def is_right(case, result, status, objective):
    if result.status == "optimal":
        flow = result.flow
        size = np.abs(case.matrix) @ np.abs(flow) + np.abs(case.demand)
        if (np.abs(case.matrix @ flow - case.demand) > 1e-14 * size + 1e-9).any():
            return False
        if ((flow < case.lower) | (flow > case.upper)).any():
            return False
        if status == "infeasible":
            return is_feasible_within_rounding(case)
        return status == "optimal" and result.objective == pytest.approx(objective, rel=2e-9, abs=1e-15)
    return result.status == status or (
        result.status == "unbounded" and status == "infeasible" and is_feasible_within_rounding(case)
    )


def is_feasible_within_rounding(case):
    rounded = (case.demand != np.floor(case.demand)) | (np.abs(case.demand) > 2**53)
    slack = rounded * (1e-15 * np.abs(case.demand) + 1e-9 * np.minimum(np.abs(case.demand), 1))
    matrix = np.hstack([case.matrix, np.eye(len(slack))])
    bounds = np.r_[case.lower, -slack], np.r_[case.upper, slack]
    return solve_exactly(matrix, case.demand, np.zeros(matrix.shape[1]), *bounds)[0] == "optimal"


def outcomes(change, seed):
    """For each kind of start: "right", "wrong" or "inaccurate"."""
    random = np.random.default_rng([seed, CHANGES.index(change)])
    before = plain(random)
    case = change(random, before)
    answer = solve_exactly(case.matrix, case.demand, case.cost, case.lower, case.upper)
    earlier = before if before.matrix.shape == case.matrix.shape else replace(case, cost=case.cost[::-1])
    for start in ("warm", "cold", earlier.solve("cold")):
        result = case.solve(start)
        yield (
            "inaccurate"
            if result.status == "inaccurate"
            else "right"
            if is_right(case, result, *answer)
            else "wrong"
        )


@pytest.mark.parametrize("change", CHANGES, ids=lambda change: change.__name__)
def test_mixed_magnitudes_agree_with_exact_arithmetic(change):
    for seed in seeds(24):
        assert list(outcomes(change, seed)) == ["right"] * 3, f"seed {seed}"


@starts
@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64])
def test_demands_and_capacities_are_met_to_the_precision_of_their_type(start, kind):
    for seed in seeds(24):
        random = np.random.default_rng(seed)
        case = plain(random, 12)
        flow = np.round(random.random(len(case.cost)) * 3, 1)
        case = replace(case, demand=np.round(case.matrix @ flow, 2), upper=flow + (flow > 2))
        # In twentieths, all these numbers are whole.
        whole = np.round(20 * case.demand), case.cost, case.lower, np.round(20 * case.upper)
        objective = solve_exactly(case.matrix, *whole)[1] / 20
        result = replace(case, demand=case.demand.astype(kind), upper=case.upper.astype(kind)).solve(start)
        error = max(10 * float(np.finfo(kind).eps), 1e-9) * (np.abs(case.cost) @ case.upper)
        assert result.objective == pytest.approx(objective, abs=error), f"seed {seed}"


@starts
@pytest.mark.parametrize(
    ("demand", "status"),
    [
        ([-0.1, -0.2, 0.3], "optimal"),
        ([-1e12 - 0.1, -0.2, 1e12 + 0.3], "optimal"),
        ([-1, 0.1 + 0.2 - 0.3, 1], "optimal"),
        (np.float32([-0.1, -0.2, 0.3]), "optimal"),
        (np.float32([-0.1, -0.2, 0.30001]), "infeasible"),
        (np.float32([-1e7, -1, 1e7]), "infeasible"),
        ([-0.1, -0.2, 0.3 + 1e-8], "infeasible"),
        ([-1e15, -1, 1e15], "infeasible"),
        ([-1e12, -1e-6, 1e12], "infeasible"),
    ],
)
def test_only_rounding_excuses_an_imbalance(start, demand, status):
    graph = Hypergraph(3, [(0, 2), (1, 2)])
    result = solve(graph, demand, 1, start=start)
    assert result.status == status
    assert solve(graph, demand, 2, start=result).status == status


@starts
@pytest.mark.parametrize("huge", [2**31 - 1, 1e12, 1e18, 1e30, np.finfo(float).max])
def test_stand_ins_for_infinity_hide_nothing(start, huge):
    graph = Hypergraph(3, [(0, 1), (1, 0), (1, 2), (1, 2), (0, 2)])
    result = solve(
        graph,
        [-3, 0, 3],
        [0, 0, 1, 2, huge],
        [huge, huge, 1, huge, huge],
        start,
        lower=[-huge, -huge, 0, 0, 0],
    )
    assert (result.objective, result.flow[2:].tolist()) == (5, [1, 2, 0])
    assert result.flow[0] - result.flow[1] == 3
    assert solve(graph, [-3, 0, 3], [-1, 0, 1, 2, 0], [huge, huge, 1, 1, 0], start).status == "infeasible"


@starts
def test_a_huge_cost_that_is_paid_leaves_the_tiny_ones_their_say(start):
    result = solve(
        Hypergraph(3, [(0, 1), (1, 2), (1, 2), (1, 2)]), [-1, 0, 1], [1e18, 3e-6, 1e-6, 2e-6], start=start
    )
    assert result.flow.tolist() == [1, 0, 1, 0]


@starts
def test_a_cycle_is_unbounded_by_a_tiny_gain_but_not_by_rounding(start):
    cycle = Hypergraph(3, [(0, 1), (1, 2), (2, 0)])
    assert solve(cycle, 0, [1e12, -1e12, -1e-6], start=start).status == "unbounded"
    assert solve(cycle, 0, [1, 1, -2 - 2**-35], 2**40, start).objective == -32
    assert solve(cycle, 0, [1, 1, -2 - 2**-32], start=start).status == "unbounded"
    assert solve(cycle, 0, [-0.1, -0.2, 0.3], start=start).objective == 0
    assert solve(cycle, 0, np.float32([0.1, 0.2, -0.3]), start=start).objective == 0


@starts
@pytest.mark.parametrize("length", [10, 30, 60])
def test_a_long_chain_of_losses_is_never_answered_wrongly(start, length):
    # Each hyperarc passes on half of what it takes, so one unit at the end needs 2**length at the source.
    graph = Hypergraph.from_incidence(np.eye(length, length + 1) - 2 * np.eye(length, length + 1, 1))
    last, first = np.eye(length + 1)[[-1, 0]]
    for result, objective in (
        (solve(graph, 0, first, start=start, lower=last), 2.0**length),
        (solve(graph, 0, first - 2.0 ** (length + 1) * last, np.where(first, 1, np.inf), start), -1),
        (solve(graph, 0, -last, np.where(first, 2.0**length, np.inf), start), -1),
    ):
        assert result.objective == pytest.approx(objective) or (length > 10 and result.status == "inaccurate")


def test_a_needed_pivot_is_found_however_small():
    # Here the simplex first claims "infeasible", having passed over an entry below its least pivot.
    assert list(outcomes(mixed_entries, 28)) == ["right"] * 3
