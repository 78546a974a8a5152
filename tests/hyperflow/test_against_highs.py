from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from rotplan.hyperflow import Estimate, linear
from rotplan.hyperflow.simplex import phases
from tests.hyperflow.problems import KINDS
from tests.seeds import seeds

kinds = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)


def assert_agrees(case, result, seed):
    status, objective = case.reference()
    assert result.status == status, f"seed {seed}"
    if status == "optimal":
        assert result.objective == pytest.approx(objective, rel=1e-8, abs=1e-7), f"seed {seed}"
        assert case.graph.incidence @ result.flow == pytest.approx(case.demand, abs=1e-7)
        assert case.cost @ result.flow == pytest.approx(result.objective, abs=1e-7)


@kinds
@pytest.mark.parametrize("start", ["warm", "cold"])
def test_random_problems(kind, start):
    statuses = Counter()
    for seed in seeds(300):
        case = kind(np.random.default_rng([seed, start == "cold"]), 300 if seed % 30 == 0 else 24)
        result = case.solve(start=start)
        assert_agrees(case, result, seed)
        statuses[result.status] += 1
    assert statuses["optimal"] > len(seeds(300)) / 2
    assert kind.__name__ == "hyperassignment" or min(statuses["infeasible"], statuses["unbounded"]) > 0


@kinds
def test_solving_again_after_a_change(kind):
    for seed in range(1000, 1040):
        random = np.random.default_rng(seed)
        case = kind(random, 40)
        result = case.solve()
        for field in ("cost", "capacity", "demand"):
            values = getattr(case, field).copy()
            values[random.integers(0, len(values), 2)] = random.integers(0, 3, 2)
            case = replace(case, **{field: values})
            result = case.solve(start=result)
            assert_agrees(case, result, seed)


@kinds
def test_a_start_that_is_given_up_costs_no_accuracy(kind, monkeypatch):
    monkeypatch.setattr(linear, "_most_pivots", lambda rows: 0.1)
    for seed in range(5000, 5020):
        random = np.random.default_rng(seed)
        case = kind(random, 60)
        result = case.solve()
        assert_agrees(case, result, seed)
        case = replace(case, cost=random.permutation(case.cost))
        assert_agrees(case, case.solve(start=result), seed)


@kinds
def test_a_wild_estimate_costs_no_accuracy(kind):
    for seed in range(2000, 2030):
        random = np.random.default_rng(seed)
        case = kind(random, 30)
        wild = Estimate(random.normal(0, 1e3, len(case.cost)), random.normal(0, 1e6, len(case.demand)))
        assert_agrees(case, case.solve(start=wild), seed)


@kinds
@pytest.mark.parametrize(("flows", "costs"), [(1e-6, 1e9), (1e8, 1e-9), (1e6, 1e6)])
def test_units_of_measure_do_not_matter(kind, flows, costs):
    for seed in range(3000, 3015):
        case = kind(np.random.default_rng(seed), 30)
        status, objective = case.reference()
        scaled = replace(
            case, demand=case.demand * flows, capacity=case.capacity * flows, cost=case.cost * costs
        )
        result = scaled.solve()
        assert result.status == status, f"seed {seed}"
        if status == "optimal":
            assert result.objective / flows / costs == pytest.approx(objective, rel=1e-8, abs=1e-7)


@kinds
def test_the_least_index_rule_alone_reaches_the_optimum(kind, monkeypatch):
    monkeypatch.setattr(phases, "_PERTURBED_ROUNDS", 0)
    monkeypatch.setattr(phases, "_patience", lambda rows: 0)
    for seed in range(4000, 4060):
        case = kind(np.random.default_rng(seed), 24)
        assert_agrees(case, case.solve(start="cold"), seed)
