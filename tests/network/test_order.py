"""The model with the order of units: cases worked out by hand, and random ones against brute force."""

from dataclasses import replace

import pytest

from rotplan.circulation import arrange, trace
from rotplan.model.dated import Vehicle
from rotplan.model.options import Options
from rotplan.model.preferences import Preferences
from rotplan.model.problem import EmptyRun, Lock, Station
from rotplan.network import Detail, NearMiss, build, carry_over, near_misses
from rotplan.network.lineups import expansion
from rotplan.planning import solve as plan_of
from rotplan.planning import stages
from rotplan.verify import account, check
from tests.cases import COSTS, M, S, changed, connected, problem_of, trip
from tests.network.ordered import OrderedPairwise, best_ordered, dated_sample, ordered_sample, unstated
from tests.network.samples import solve
from tests.network.test_carry_over import assert_optimal, solved
from tests.verify.plans import course, dated_problem, patterns

FLEET = {"unit_types": (M, S), "formations": ("M", "S", "MS"), "order": True}
COUPLING = [Station(name, 10, True, 5) for name in "ABCD"]
LOOPS = tuple(EmptyRun(name, name, 5, 2, course=course("aa")) for name in "AB")
# An M and an S for a day and on two trips; a split and a join; both round a loop of 2 km.
PAIR, RECOUPLED, LOOPED, UNCOVERED = 1600 + 2 * 300, 70, 2 * (3 + 3), COSTS.uncovered_trip


def shuttle(out="", back="", way="aa", formation="MS", **fields):
    return problem_of(
        trip("1 A 06:00 B 07:00", order=patterns(out), course=course(way), formations=(formation,)),
        trip("2 B 07:30 A 08:30", order=patterns(back), course=course(way), formations=(formation,)),
        **FLEET | fields,
    )


def dividing(first_leaves_by, order, shunt_side=None):
    """Trip 1 comes in by side a. Its M goes on first, and its S later or not at all."""
    rows = (
        trip("1 A 06:00 B 07:00", days=(0,), formations=("MS",), order=patterns(order)),
        trip("2 B 07:10 C 08:00", days=(0,), formations=("M",), course=course(first_leaves_by + "a")),
        trip("3 B 07:20 D 08:00", days=(0,), formations=("S",), course=course(first_leaves_by + "a")),
    )
    problem = changed(
        "stations", "B", dated_problem(*rows, stations=COUPLING, **FLEET), shunt_side=shunt_side
    )
    return connected(problem, "1 2 through", *["1 3 through"] * (not shunt_side))


def parked(position, leading_end=None):
    """The M stands coupled to an S, and trip 1 leaves by side a with its end 1 in front."""
    vehicles = (
        Vehicle("m", "M", "A", coupled_to="m", position=position, leading_end=leading_end),
        Vehicle("s", "S", "A", coupled_to="m"),
    )
    row = trip("1 A 06:00 B 07:00", days=(0,), order=patterns("M:1+S"))
    return dated_problem(row, stations=COUPLING, vehicles=vehicles, **FLEET)


CASES = {
    "a terminus puts the rear in front": (shuttle("M+S", "S+M"), PAIR),
    "so the front cannot stay": (shuttle("M+S", "M+S"), 2 * UNCOVERED),
    "but it does on a ring": (shuttle("M+S", "M+S", "ab"), PAIR),
    "and with a reversal": (shuttle("M+S", "M+S", "aa1"), PAIR),
    "units change places": (shuttle("M+*", "M+*", stations=COUPLING), PAIR + 2 * RECOUPLED),
    "a loop is cheaper": (shuttle("M+*", "M+*", stations=COUPLING, empty_runs=LOOPS), PAIR + 2 * LOOPED),
    "coupling turns no unit": (shuttle("M:1+*", "M:1+*", stations=COUPLING), 2 * UNCOVERED),
    "a single unit is turned": (
        shuttle("M:1", "M:1", formation="M", empty_runs=LOOPS),
        1400 + 2 * 2 * (2 + 3),
    ),
    "the front portion runs on first": (dividing("b", "M+S"), 4800 + 600 + 30),
    "the rear portion backs out first": (dividing("a", "S+M"), 4800 + 600 + 30),
    "a unit is detached on the shunting side": (dividing("b", "M+S", "a"), 4800 + 600 + 30),
    "vehicles stand as suits": (parked(None), 4800 + 300),
    "or as stated": (parked(2, 1), 4800 + 300 + RECOUPLED),
    "and may face the wrong way": (parked(1, 2), UNCOVERED),
}


@pytest.mark.parametrize(("problem", "optimum"), CASES.values(), ids=CASES)
def test_the_optimum_is_that_worked_out_by_hand(problem, optimum):
    value, rotations = best_ordered(problem)
    assert check(problem, rotations) == ()
    assert (value, account(problem, rotations).cost) == pytest.approx((optimum, optimum))
    assert solve(build(problem).model, integral=False)[0] == pytest.approx(optimum)


@pytest.mark.parametrize("problem", [dividing("b", "S+M"), dividing("a", "M+S"), dividing("b", "M+S", "b")])
def test_a_blocked_portion_costs_a_run(problem):
    assert account(problem, best_ordered(problem)[1]).uncovered


def faults(problem, rotations):
    return [each for each in check(problem, rotations) if "is not covered" not in each.message]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4, 11))
def test_the_best_flow_is_the_best_plan(seed):
    problem = ordered_sample(seed)
    (value, rotations), optimum = best_ordered(problem), OrderedPairwise(problem).optimum()

    assert solve(build(problem).model, integral=False)[0] <= optimum + 1e-3 or faults(problem, rotations)
    if broken := faults(problem, rotations):
        assert {each.rule for each in broken} <= {"through", "required"}
        assert OrderedPairwise(problem, insist=True).optimum() is None
    else:
        assert (value, account(problem, rotations).cost) == pytest.approx((optimum, optimum))
        inferred = arrange(problem, unstated(rotations))
        assert (faults(problem, inferred), account(problem, inferred).cost) == ([], pytest.approx(optimum))


def test_a_plan_that_joins_in_a_yard_beside_a_forbidden_connection_counts_for_the_bound():
    problem = ordered_sample(97)
    model = build(problem).model

    assert solve(replace(model, bound_only=model.bound_only & False))[0] == pytest.approx(25_000)
    assert OrderedPairwise(problem).optimum() == pytest.approx(25_000)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_check_agrees_with_dates(seed):
    problem = dated_sample(seed)
    value, rotations = best_ordered(problem)
    broken = {each.rule for each in check(problem, rotations)}
    assert broken <= {"through", "required", "bookings"}
    assert broken or account(problem, rotations).cost == pytest.approx(value)


def test_an_order_that_no_rule_sees_adds_no_hyperarc():
    problem = shuttle(stations=COUPLING)
    sizes = [build(each).model.graph.incidence.shape for each in (problem, replace(problem, order=False))]
    assert sizes[0] == sizes[1] < build(problem, None, Detail(every_lineup=True)).model.graph.incidence.shape


def test_a_train_that_would_come_back_the_other_way_round_is_planned_again():
    ring = problem_of(trip("1 A 06:00 A 07:00", formations=("MS",)), stations=COUPLING, **FLEET)
    plan = plan_of(ring, Options())
    assert plan.complete
    assert (plan.cost, plan.lower_bound, plan.order_cost) == pytest.approx((1970, 1970, RECOUPLED))


def test_tracing_rearranges_a_train_that_cannot_stand_as_its_flow_needs():
    ring = problem_of(trip("1 A 06:00 A 07:00", formations=("MS",)), stations=COUPLING, **FLEET)
    network = build(ring)
    value, flow = solve(network.model)
    rotations = trace(network, flow)
    assert (check(ring, rotations), account(ring, rotations).cost) == ((), pytest.approx(value + RECOUPLED))


@pytest.mark.parametrize(("loops", "optimum"), [(LOOPS, PAIR + 2 * LOOPED), ((), PAIR + 2 * RECOUPLED)])
def test_locked_and_wished_turns_may_change_the_order(loops, optimum):
    problem = shuttle("M+*", "M+*", stations=COUPLING, empty_runs=loops)
    locks = (
        Lock((row, None), unit, into) for unit in "MS" for row, into in (("1", ("2", None)), ("2", None))
    )
    wishes = Preferences(turns={(0, 1): ("M", "S"), (1, 0): ("M", "S")}, turn_price=900)
    for each, preferences in ((replace(problem, locks=tuple(locks)), None), (problem, wishes)):
        value, rotations = best_ordered(each, preferences)
        assert (value, check(each, rotations)) == (pytest.approx(optimum), ())


def test_potentials_carry_over_and_tell_of_a_loop_that_just_misses():
    problem = shuttle("M+*", "M+*", empty_runs=tuple(replace(each, minutes=23) for each in LOOPS))
    network, flow, potential = solved(problem)
    later = tuple(replace(row, departure=row.departure + 3, arrival=row.arrival + 3) for row in problem.trips)
    moved = build(replace(problem, trips=later))

    assert_optimal(moved.model, *carry_over(network, flow, potential, moved))
    assert near_misses(network, potential, 5) == [NearMiss(0, 1, 3, pytest.approx(1600), True)]
    assert [each.formations for each in network.run_values(flow, potential)] == [{"MS": pytest.approx(1)}] * 2


def test_a_very_large_model_is_planned_on_a_shortlist_with_the_outlines_bound(monkeypatch):
    monkeypatch.setattr(expansion, "MANY_HYPERARCS", 0)
    monkeypatch.setattr(expansion, "MOST_GROWTH", 0)
    monkeypatch.setattr(stages, "SMALL_ORDERED_MODEL", 20)
    problem = shuttle("M+*", "M+*", stations=COUPLING, empty_runs=LOOPS)
    plan = plan_of(problem, Options())

    assert (plan.complete, plan.lp.status) == (True, "estimated")
    assert (plan.lower_bound, plan.cost) == pytest.approx((PAIR, PAIR + 2 * LOOPED))
    assert plan_of(problem, Options(), relax_only=True).lp.objective == pytest.approx(plan.cost)
