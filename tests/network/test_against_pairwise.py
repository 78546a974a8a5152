"""All rules together: the model, traced and checked, against a MIP written from the rules alone."""

from dataclasses import replace

import pytest

from rotplan.circulation import time_empty_runs, trace
from rotplan.network import build
from rotplan.network.rules import sidings
from rotplan.verify import account, check
from tests.network.pairwise import Pairwise
from tests.network.samples import detailed_sample, sample, solve
from tests.seeds import seeds

SLACK = 1e-3


@pytest.mark.parametrize(
    ("draw", "seed"),
    [*((sample, seed) for seed in seeds(90)), *((detailed_sample, seed) for seed in seeds(45))],
)
def test_the_best_flow_is_the_best_plan(draw, seed):
    problem = draw(seed)
    network = build(problem)
    bound, _ = solve(network.model, integral=False)
    value, flow = solve(network.model)
    rotations = time_empty_runs(problem, trace(network, flow))
    cost, violations = account(problem, rotations).cost, check(problem, rotations)
    optimum = Pairwise(problem).optimum()

    assert {each.rule for each in violations} <= {"through", "required"}
    assert bound - SLACK <= cost <= value + SLACK
    broken = [each for each in violations if "is not covered" not in each.message]
    if any(row.rule == "forbidden" for row in problem.connections) and any(
        station.yard and station.coupling for station in problem.stations
    ):
        assert broken or cost >= optimum - SLACK
    elif broken:
        assert Pairwise(problem, insist=True).optimum() is None
        assert value <= optimum + SLACK
    else:
        assert cost == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(30, 50))
def test_a_thinly_sampled_window_keeps_the_bound_and_the_rule(seed, monkeypatch):
    monkeypatch.setattr(sidings, "STEPS", (360,))
    problem = detailed_sample(seed)
    stations = [
        replace(each, stabling_m=(0, 100, 160, 200)[(seed + at) % 4])
        for at, each in enumerate(problem.stations)
    ]
    problem = replace(problem, stations=tuple(stations), connections=())
    network = build(problem)
    rotations = time_empty_runs(problem, trace(network, solve(network.model)[1]))
    optimum = Pairwise(problem).optimum()

    assert not check(problem, rotations)
    assert (
        solve(network.model, integral=False)[0] - SLACK <= optimum <= account(problem, rotations).cost + SLACK
    )
