"""The model with dates: tiny cases worked out by hand, and random ones against a plain MIP and the check."""

from dataclasses import replace

import pytest

from rotplan.circulation import time_empty_runs, trace
from rotplan.model.dated import Booking, EndStock, Vehicle
from rotplan.model.problem import DAY, Station
from rotplan.network import build
from rotplan.planning.identities import SingledOut
from rotplan.verify import account, check
from tests.cases import COSTS, both_ways, changed, minute
from tests.network.dated import DatedPairwise, plain_sample, with_dates
from tests.network.samples import depot_problem, solve
from tests.verify.plans import dated_problem

# A unit costs 3 days x 1,000, a trip 100 km x 2, and an empty run 80 km x (2 + 3).
UNIT, TRIP, EMPTY, UNCOVERED = 3000, 200, 400, COSTS.uncovered_trip
OPEN = dated_problem(
    "1 A 06:00 B 07:00",
    "2 B 09:00 A 10:00",
    stations=[Station(name, 10, True, 5) for name in "AB"],
    formations=("M", "MM"),
    empty_runs=both_ways("A", "B", 50, 80),
)
AT_A, AT_B = Vehicle("a", "M", "A"), Vehicle("b", "M", "B")
PAIR = replace(AT_A, coupled_to="a"), Vehicle("b", "M", "A", coupled_to="a")
DOUBLE = changed("trips", "2", changed("trips", "1", OPEN, formations=("MM",)), formations=("MM",))


def having(*vehicles, problem=OPEN, **fields):
    return replace(problem, vehicles=vehicles, **fields)


def booking(station, start, end):
    return (Booking("a", station, minute(start), minute(end)),)


def best(problem):
    """The model's optimum and its rotations, with each booked vehicle told from all others."""
    singled = SingledOut(problem, {each.vehicle for each in problem.bookings})
    network = build(singled.problem)
    value, flow = solve(network.model)
    return value, time_empty_runs(problem, singled.restored(trace(network, flow)))


CASES = {
    "units begin anywhere": (OPEN, UNIT + 2 * TRIP),
    "and coupled for nothing": (DOUBLE, 2 * UNIT + 4 * TRIP),
    "an idle vehicle is free": (having(AT_A, AT_B), UNIT + 2 * TRIP),
    "a vehicle is fetched": (having(AT_B), UNIT + EMPTY + 2 * TRIP),
    "ready just in time": (having(replace(AT_B, ready=310)), UNIT + EMPTY + 2 * TRIP),
    "ready a minute late": (having(replace(AT_B, ready=311)), UNIT + TRIP + UNCOVERED),
    "a pair is split": (having(*PAIR), UNIT + 2 * TRIP + COSTS.uncoupling),
    "a pair works as it stands": (having(*PAIR, problem=DOUBLE), 2 * UNIT + 4 * TRIP),
    "two are joined": (having(AT_A, AT_B, problem=DOUBLE), 2 * UNIT + 4 * TRIP + EMPTY + COSTS.coupling),
    "none is available": (having(AT_A, problem=changed("unit_types", "M", OPEN, available=0)), 2 * UNCOVERED),
    "stock by a last empty run": (having(AT_A, end_stock=(EndStock("B", 1),)), UNIT + 2 * TRIP + EMPTY),
    "stock of an idle vehicle": (having(AT_A, AT_B, end_stock=(EndStock("B", 1),)), UNIT + 2 * TRIP),
    "stock that is cheaper to miss": (
        having(AT_A, end_stock=(EndStock("B", 2),), costs=replace(COSTS, end_stock_missing=399)),
        UNIT + 2 * TRIP + 2 * 399,
    ),
    "stock without vehicles": (having(end_stock=(EndStock("A", 1), EndStock("B", 1))), 2 * UNIT + 2 * TRIP),
    "booked in its turn": (having(AT_A, bookings=booking("B", "07:00", "09:00")), UNIT + 2 * TRIP),
    "booked a minute longer": (
        having(AT_A, bookings=booking("B", "07:00", "09:01")),
        UNIT + TRIP + UNCOVERED,
    ),
    "booked, so another is fetched": (
        having(AT_A, AT_B, bookings=booking("A", "05:00", "12:00")),
        UNIT + EMPTY + 2 * TRIP,
    ),
    "booked where another stands": (
        having(AT_A, AT_B, bookings=booking("B", "30:00", "31:00")),
        UNIT + 2 * TRIP + EMPTY,
    ),
    "a last run clears the sidings": (
        having(AT_A, problem=changed("stations", "A", OPEN, stabling_m=0), stabling_times=(DAY + 180,)),
        UNIT + 2 * TRIP + EMPTY,
    ),
}


@pytest.mark.parametrize(("problem", "optimum"), CASES.values(), ids=CASES)
def test_the_optimum_is_that_worked_out_by_hand(problem, optimum):
    value, rotations = best(problem)
    assert check(problem, rotations) == ()
    assert (value, account(problem, rotations).cost) == pytest.approx((optimum, optimum))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_the_best_flow_is_the_optimum_of_a_plain_mip(seed):
    problem = plain_sample(seed)
    (value, rotations), optimum = best(problem), DatedPairwise(problem).optimum()
    broken = {each.rule for each in check(problem, rotations)}
    if optimum is None:
        assert broken == {"bookings"}
    else:
        assert broken == set()
        assert (value, account(problem, rotations).cost) == pytest.approx((optimum, optimum))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_check_agrees_on_yards_sidings_and_connections(seed):
    problem = replace(with_dates(depot_problem(seed), seed, vehicles=seed % 3 > 0), bookings=())
    homes = {each.station for each in problem.vehicles}
    stations = (replace(each, stabling_m=None) if each.name in homes else each for each in problem.stations)
    problem = replace(problem, stations=tuple(stations))
    value, rotations = best(problem)
    cost, broken = account(problem, rotations).cost, {each.rule for each in check(problem, rotations)}
    assert broken <= {"through", "required"}
    assert cost <= value + 1e-3 if broken else cost == pytest.approx(value)
