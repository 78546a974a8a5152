import pytest

import rotplan
from benchmarks.generate import generate
from tests.shuttle import ROOT


def reference(folder, name, **solver):
    return rotplan.load(folder / "instances" / name / "config.yaml", {"solver": solver})


@pytest.mark.parametrize(
    ("name", "optimum", "most", "fleet"),
    [
        ("schrijver-one-type", 88, 88, 22),
        ("schrijver-two-types", 80, 80, 17),
        ("caltrain-week", 566_420.4, 566_420.4 * 1.001, None),
        ("caltrain-week-limited", 662_485.5, 662_485.5 * 1.001, None),
        ("caltrain-dates", 748_928.4, 748_928.4, 21),
        ("db-week-single", 23_943_903.8, 23_943_903.8, None),
    ],
)
def test_reference_instances(reference_data, name, optimum, most, fleet):
    plan = rotplan.solve(reference(reference_data, name))

    assert (plan.lp.solver, plan.lp.objective) == ("hyperflow", pytest.approx(optimum, rel=1e-7))
    assert plan.complete
    assert optimum * (1 - 1e-9) <= plan.cost <= most * (1 + 1e-9)
    assert fleet in (None, sum(plan.fleet.values()))


@pytest.mark.parametrize(
    ("name", "optimum", "gap"),
    [
        ("db-day", 3_366_555.1083, 1.5),
        ("db-day-ordered", 3_571_542.0483, 0.5),
    ],
)
def test_large_reference_instances(reference_data, name, optimum, gap, monkeypatch):
    # Pricing the order would plan db-day once more.
    monkeypatch.setattr("rotplan.planning.afresh._order_cost", lambda *_: None)
    plan = rotplan.solve(reference(reference_data, name, gap=gap))

    assert plan.lp.objective == pytest.approx(optimum, rel=1e-7)
    assert plan.complete
    assert optimum * (1 - 1e-9) <= plan.lower_bound <= plan.cost <= plan.lower_bound * (1 + gap / 100)


@pytest.mark.parametrize(
    ("name", "optimum"), [("db-week-double", 28_699_408.8056), ("db-dates", 40_726_888.1167)]
)
def test_the_lps_of_the_largest_reference_instances(reference_data, name, optimum):
    plan = rotplan.solve(reference(reference_data, name), relax_only=True)
    assert plan.lp.objective == pytest.approx(optimum, rel=1e-7)


@pytest.mark.slow
def test_a_horizon_whose_lp_is_only_estimated_has_a_near_bound_and_a_plan(tmp_path, monkeypatch):
    inputs = rotplan.load(generate(tmp_path, fleet="freight", runs=120), {"solver": {"gap": 3}})
    optimum = rotplan.solve(inputs, relax_only=True).lp.objective
    monkeypatch.setattr("rotplan.planning.relaxation.MOST_VERTICES", 0)
    plan = rotplan.solve(inputs)

    assert (plan.lp.status, plan.violations) == ("estimated", ())
    assert 0.98 * optimum < plan.lower_bound <= optimum * (1 + 1e-9) <= plan.cost * (1 + 2e-9)


def test_schrijvers_example_costs_80_and_always_gives_the_same_plan(tmp_path):
    config = ROOT / "config" / "schrijver.yaml"
    plan = rotplan.run(config, tmp_path).plan

    assert (plan.cost, plan.complete) == (pytest.approx(80), True)
    assert rotplan.read_plan(tmp_path / "plan.json").rotations == plan.rotations
    assert rotplan.solve(rotplan.load(config)).rotations == plan.rotations


@pytest.mark.parametrize("seed", range(1, 6))
def test_schrijvers_optimum_is_found_from_any_seed(seed):
    inputs = rotplan.load(ROOT / "config" / "schrijver.yaml", {"solver": {"seed": seed}})
    assert rotplan.solve(inputs).cost == pytest.approx(80)


@pytest.mark.slow
def test_the_regional_example_keeps_every_kind_of_rule(tmp_path):
    config = rotplan.write_example(tmp_path)
    plan = rotplan.run(config, tmp_path / "out").plan
    problem, legs = plan.problem, [leg for rotation in plan.rotations for leg in rotation.legs]

    assert plan.complete
    assert plan.gap < 0.03
    assert rotplan.check_plan(rotplan.load(config), tmp_path / "out" / "plan.json").complete
    assert {connection.rule for connection in problem.connections} == {"through", "required", "forbidden"}
    assert {leg.kind for leg in legs} == {"trip", "empty", "maintenance"}
    assert any(problem.station[leg.destination].yard for leg in legs)
    assert plan.couplings
    assert plan.shortages
    assert min(plan.regularity.formation, plan.regularity.next_trip) > 0.75


def test_with_no_time_there_is_still_a_valid_plan_and_a_true_bound():
    plan = rotplan.solve(rotplan.load(ROOT / "config" / "schrijver.yaml"), budget=rotplan.Budget.of(0))

    assert plan.lp.status == "time_limit"
    assert plan.lower_bound <= 80 <= plan.cost
    assert not plan.violations
    assert "Time ran out" in plan.warnings[0]
    assert {run.remedy for run in plan.uncovered} == {"More time may cover it."}


@pytest.mark.parametrize(("fleet", "period"), [("single", "week"), ("mixed", "day")])
def test_a_generated_instance_has_its_size_and_can_be_covered(tmp_path, fleet, period):
    first, again = (
        generate(tmp_path / name, runs=61, stations=7, fleet=fleet, period=period) for name in "ab"
    )
    inputs = rotplan.load(first)

    assert (len(inputs.problem.runs), len(inputs.problem.stations)) == (61, 7)
    assert rotplan.load(again).problem == inputs.problem
    assert rotplan.solve(inputs).complete


def test_a_generated_metro_may_price_only_its_fleet(tmp_path):
    plan = rotplan.solve(rotplan.load(generate(tmp_path, runs=50, fleet="metro", prices="fleet")))

    assert len(plan.problem.runs) == 50
    assert plan.complete
    assert {item.kind for item in plan.costs} == {"units"}


def test_the_lp_of_a_generated_main_line_covers_every_run_within_the_fleet(tmp_path):
    plan = rotplan.solve(rotplan.load(generate(tmp_path, runs=50, fleet="long")), relax_only=True)

    assert (len(plan.problem.unit_types), len(plan.problem.formations)) == (7, 26)
    assert plan.limit_values
    assert [sum(run.formations.values()) for run in plan.run_values] == pytest.approx([1] * 50)


@pytest.mark.slow
def test_long_trains_and_a_tight_fleet_get_a_complete_plan(tmp_path):
    """The generator's fleet is what one plain plan needs, so a complete plan exists."""
    plan = rotplan.solve(rotplan.load(generate(tmp_path, runs=150, fleet="long"), {"solver": {"gap": 5}}))

    assert plan.complete
    assert plan.lp.objective <= plan.lower_bound <= plan.cost <= 1.05 * plan.lower_bound


def test_the_bound_rises_above_the_lp_to_a_proof(reference_data):
    plan = rotplan.solve(reference(reference_data, "amtrak-day", gap=0))

    assert plan.lp.objective == pytest.approx(1_492_235.3365, rel=1e-9)
    assert (plan.lower_bound, plan.cost) == pytest.approx((1_497_486.2, 1_497_486.2), rel=1e-9)


def test_a_default_run_proves_the_best_order(reference_data):
    plan = rotplan.solve(reference(reference_data, "amtrak-day-ordered"))

    assert plan.complete
    assert plan.lp.objective == pytest.approx(1_556_746.1167, rel=1e-9)
    assert (plan.lower_bound, plan.cost) == pytest.approx((1_563_056.2, 1_563_056.2), rel=1e-9)
    assert plan.order_cost == pytest.approx(1_563_056.2 - 1_497_486.2)


def test_a_very_large_lp_is_only_estimated_unless_it_is_all_that_is_asked(tmp_path, monkeypatch):
    monkeypatch.setattr("rotplan.planning.relaxation.MOST_VERTICES", 0)
    inputs = rotplan.load(generate(tmp_path, runs=120, period="day"), {"solver": {"gap": 10}})
    plan, relaxed = rotplan.solve(inputs), rotplan.solve(inputs, relax_only=True)

    assert (plan.lp.status, plan.lp.objective, plan.complete) == ("estimated", None, True)
    assert 0.95 * relaxed.lp.objective < plan.lower_bound <= relaxed.lp.objective * (1 + 1e-9)
