"""Whole flows, against brute force on small hypergraphs and against HiGHS and published optima on larger."""

import itertools
import math

import numpy as np
import pytest
from scipy import optimize

from benchmarks.instances.mdvsp import read_mdvsp
from rotplan import hyperflow
from rotplan.hyperflow import Hypergraph, StoppingRule
from rotplan.hyperflow.integer import search
from rotplan.hyperflow.integer.parity import separate
from rotplan.hyperflow.integer.presolve import presolve_all
from rotplan.hyperflow.integer.problem import Problem
from rotplan.hyperflow.integer.relaxation import Relaxation
from rotplan.hyperflow.program import Program
from tests.seeds import seeds


def small(seed):
    """A program of up to 8 hyperarcs, and all its whole flows. Most have some."""
    random = np.random.default_rng(seed)
    rows, columns = random.integers(2, 5), random.integers(4, 9)
    entries = [0, 0, 1, 1] if seed % 3 == 0 else [0, 0, 0, 1, 1, -1, -1, 2, -2, 3]
    graph = Hypergraph.from_incidence(random.choice(entries, (rows, columns)))
    lower = random.choice([0.0, 0, 0, 0, 1, -1], columns) * (seed % 2)
    upper = lower + random.choice([1, 1, 2, 3], columns)
    demand = graph.incidence @ random.integers(lower, upper + 1)
    if seed % 6 == 0:
        demand = np.ones(rows)
    elif seed % 7 == 0:
        demand[0] += 1
    cost = random.integers(-3, 10, columns) * random.choice([1, 0.1, math.pi])
    ranges = [np.arange(low, high + 1) for low, high in zip(lower, upper, strict=True)]
    flows = np.stack(np.meshgrid(*ranges), axis=-1).reshape(-1, columns)
    flows = flows[(flows @ graph.incidence.toarray().T == demand).all(axis=1)]
    return graph, Program(graph.incidence, demand, cost, lower, upper), flows


def solved(graph, program, **options):
    return hyperflow.solve(graph, program.demand, program.cost, program.upper, lower=program.lower, **options)


def partitioning(seed, rows=24, columns=420):
    """Each vertex is served once, mostly by hyperarcs of three, and the LP is far from whole."""
    random = np.random.default_rng(seed)
    matrix = np.hstack([np.zeros((rows, columns)), np.eye(rows)])
    for column in range(columns):
        matrix[random.choice(rows, random.integers(2, 5), replace=False), column] = 1
    cost = np.append(matrix[:, :columns].sum(axis=0) * 20 + random.integers(0, 30, columns), [200] * rows)
    return Hypergraph.from_incidence(matrix), np.ones(rows), cost


def by_highs(graph, demand, cost, lower=0, upper=np.inf, integral=1):
    constraint = optimize.LinearConstraint(graph.incidence, demand, demand)
    options = {"mip_rel_gap": 0, "presolve": False}
    bounds = optimize.Bounds(lower, upper)
    result = optimize.milp(cost, constraints=constraint, bounds=bounds, integrality=integral, options=options)
    return math.inf if result.status == 2 else result.fun


def test_no_cut_removes_a_whole_flow():
    cuts = 0
    for seed in seeds(2500):
        graph, program, flows = small(seed)
        problem = Problem.of(program, np.ones(program.columns, bool))
        relaxed = solved(graph, program)
        if relaxed.status != "optimal":
            continue
        reduced = program.reduced_cost(relaxed.potential)
        rows, demand = separate(problem, (program.lower, program.upper), relaxed.flow, reduced, 100)
        surplus = flows @ rows.toarray().T - demand
        assert ((surplus >= 0) & (surplus % 2 == 0)).all(), f"seed {seed}"
        assert (rows @ relaxed.flow < demand).all(), f"seed {seed}"
        cuts += len(demand)
    assert cuts > len(seeds(2500)) / 5


def test_the_optimum_is_that_of_brute_force_and_no_bound_passes_it():
    infeasible = 0
    for seed in seeds(2000):
        graph, program, flows = small(seed)
        best = (flows @ program.cost).min(initial=math.inf)
        result = solved(graph, program, integral=True, gap=0.3 if seed % 4 == 1 else None)
        assert result.bound <= best + 1e-9, f"seed {seed}"
        if not len(flows):
            assert (result.status, result.objective) == ("infeasible", math.inf), f"seed {seed}"
            infeasible += 1
            continue
        assert (flows == result.flow).all(axis=1).any(), f"seed {seed}"
        assert result.objective == pytest.approx(result.flow @ program.cost)
        if result.status == "within_gap":
            assert seed % 4 == 1
            assert 0 < result.objective - result.bound <= 0.3 * abs(result.bound), f"seed {seed}"
        else:
            assert result.status == "optimal", f"seed {seed}"
            assert result.objective == result.bound == pytest.approx(best), f"seed {seed}"
    assert infeasible > len(seeds(2000)) / 20


def test_any_estimate_gives_a_true_bound():
    for seed in range(300):
        (graph, program, _), random = small(seed), np.random.default_rng(seed)
        capacity = np.where(random.random(program.columns) < 0.5, np.inf, program.upper)
        data = graph, program.demand, program.cost, capacity
        guess = hyperflow.Estimate(random.random(program.columns), random.normal(0, 5, program.rows))
        bound = hyperflow.lower_bound(*data, guess, lower=program.lower)
        assert bound <= hyperflow.solve(*data, lower=program.lower).objective + 1e-9, f"seed {seed}"


def test_presolve_keeps_a_best_flow_and_adds_none():
    shrunk = 0
    for seed in range(600):
        _, program, flows = small(seed)
        problem = Problem.of(program, np.ones(program.columns, bool))
        part = presolve_all(problem, np.arange(program.columns), program.lower)
        if part is None:
            assert not len(flows), f"seed {seed}"
            continue
        left = part.problem.program
        ranges = map(np.arange, left.lower, np.minimum(left.upper, program.upper[part.columns]) + 1)
        found = (
            [flow for flow in map(np.array, itertools.product(*ranges)) if part.problem.admits(flow)]
            if left.columns < 6
            else None
        )
        if found is not None:
            assert all((flows == part.spread(flow)).all(axis=1).any() for flow in found), f"seed {seed}"
            least = min((flow @ left.cost + part.offset for flow in found), default=math.inf)
            assert least == pytest.approx((flows @ program.cost).min(initial=math.inf)), f"seed {seed}"
            shrunk += left.columns < program.columns
    assert shrunk > 100


def test_a_mask_leaves_the_other_flows_free():
    cheaper = 0
    for seed in seeds(300):
        graph, program, flows = small(seed)
        mask = np.random.default_rng(seed).random(program.columns) < 0.6
        result = solved(graph, program, integral=mask)
        best = by_highs(graph, program.demand, program.cost, program.lower, program.upper, mask)
        assert result.objective == pytest.approx(best, abs=1e-4), f"seed {seed}"
        if result.status == "optimal":
            assert (result.flow[mask] % 1 == 0).all()
            assert graph.incidence @ result.flow == pytest.approx(program.demand, abs=1e-8)
            cheaper += best < (flows @ program.cost).min(initial=math.inf) - 1e-3
    assert cheaper > len(seeds(300)) / 15


@pytest.mark.parametrize("seed", range(4))
def test_both_lanes_prove_the_optimum_and_give_the_same_flow_again(seed):
    graph, demand, cost = partitioning(seed)
    assert graph.hyperarc_count > search._TINY
    result, again = (hyperflow.solve(graph, demand, cost, integral=True, seed=seed) for _ in range(2))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(by_highs(graph, demand, cost))
    assert np.array_equal(result.flow, again.flow)


def test_the_status_says_why_the_search_ended():
    graph, demand, cost = partitioning(0, 90, 900)
    relaxed = hyperflow.solve(graph, demand, cost)

    def ended(**options):
        return hyperflow.solve(graph, demand, cost, start=relaxed, integral=True, **options)

    first = ended(stop=StoppingRule(patience=0))
    assert first.status == "stalled"
    assert relaxed.objective <= first.bound < first.objective
    near = ended(gap=1, incumbent=first.flow)
    assert (near.status, near.objective) == ("within_gap", first.objective)
    assert ended(stop=StoppingRule(gap=1e-3, offset=1e9)).status == "within_gap"
    picky = ended(
        stop=StoppingRule(gap=1, accept=lambda flow: flow @ cost < first.objective), incumbent=first.flow
    )
    assert picky.objective < first.objective
    late = ended(time_limit=0)
    assert late.status == "time_limit"
    assert math.isnan(late.objective)
    stopped = ended(callback=lambda note: "bound" in note)
    assert stopped.status == "interrupted"
    assert np.array_equal(graph.incidence @ stopped.flow, demand)


def test_a_search_from_an_estimate_has_a_flow_and_a_weaker_bound():
    graph, demand, cost = partitioning(1)
    guess, rule = hyperflow.estimate(graph, demand, cost), StoppingRule(patience=0, exact_relaxation=False)
    result = hyperflow.solve(graph, demand, cost, start=guess, integral=True, stop=rule)
    relaxed = hyperflow.solve(graph, demand, cost).objective
    assert result.status == "stalled"
    assert 0.8 * relaxed < hyperflow.lower_bound(graph, demand, cost, None, guess) <= relaxed + 1e-9
    assert 0.8 * relaxed < result.bound <= math.ceil(relaxed)
    assert np.array_equal(graph.incidence @ result.flow, demand)


def test_an_error_in_the_callback_ends_the_lanes():
    def fail(note):
        if "bound" in note:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hyperflow.solve(*partitioning(0, 90, 900), integral=True, callback=fail)


@pytest.mark.parametrize(("demand", "status"), [(2, "unbounded"), (1, "infeasible")])
def test_an_unbounded_lp_may_have_no_whole_flow(demand, status):
    graph = Hypergraph.from_incidence([[2, -2]])
    assert hyperflow.solve(graph, [demand], [-1, 0], integral=True).status == status


@pytest.mark.parametrize("never", [1e9, 1e12])
def test_large_numbers_do_not_hide_a_unit_of_cost(never):
    for seed in range(0, 240, 3):
        graph, program, flows = small(seed)
        cost = np.append(never, program.cost[1:])
        if len(flows := flows[flows[:, 0] == program.lower[0]]) and not program.lower[0]:
            result = hyperflow.solve(
                graph, program.demand, cost, program.upper, lower=program.lower, integral=True
            )
            assert result.status == "optimal", f"seed {seed}"
            assert result.objective == pytest.approx((flows @ cost).min()), f"seed {seed}"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"integral": [True]}, "one number for each hyperarc"),
        ({"integral": [0, 2]}, "true or false"),
        ({"gap": -1}, "0 or more"),
        ({"gap": 0.1, "stop": StoppingRule()}, "both"),
        ({"integral": True, "incumbent": [0.5, 0.5]}, "incumbent must"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        hyperflow.solve(Hypergraph.from_incidence([[1, 1]]), [1], [1, 2], **options)


@pytest.mark.parametrize(("name", "optimum"), [("n100m3s1", 385_934), ("n150m4s0", 427_425)])
def test_published_optima_are_proved(reference_data, name, optimum):
    result = hyperflow.solve(*read_mdvsp(reference_data / "mdvsp" / f"{name}.inp.gz"), integral=True)
    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)


@pytest.mark.parametrize("seed", range(3))
def test_a_probe_tells_what_a_branch_costs_and_leaves_the_optimum(seed):
    graph, demand, cost = partitioning(seed)
    lower, upper = np.zeros(len(cost)), np.ones(len(cost))
    problem = Problem.of(Program(graph.incidence, demand, cost, lower, upper), upper > 0)
    lp = Relaxation.estimated(problem, lower, 0 * demand, lambda _: False)
    assert lp.solve()
    optimum, column = lp.objective, problem.open(lp.flow)[0]
    only = np.arange(len(cost)) == column
    branches = [(lower, upper - only), (lower + only, upper)]
    rises = [
        hyperflow.solve(graph, demand, cost, high, lower=low).objective - optimum for low, high in branches
    ]

    probe = lp.prober()
    assert [*probe(column), *probe(column)] == pytest.approx(2 * rises, abs=0.01)
    assert max(rises) > 0.05
    assert lp.solve()
    assert lp.proof()[0] == pytest.approx(optimum)
