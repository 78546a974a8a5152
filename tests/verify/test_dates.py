from dataclasses import replace

import pytest

from rotplan.model.dated import Booking, EndStock, Vehicle
from rotplan.model.plan import MissingStock, Regularity
from rotplan.model.problem import DAY, Connection, Station, Workshop
from rotplan.verify import account, check, contradictions, explain, run_connections
from tests.cases import COSTS, M, S, both_ways, changed, connected, minute, trip
from tests.verify.plans import broken, dated_problem, work

OPEN = dated_problem(
    "1 A 06:00 B 07:00",
    "2 B 07:20 A 08:20",
    trip("3 B 09:00 A 10:00", days=(0, 2)),
    stations=[Station(name, 10, True, 5) for name in "ABY"],
    unit_types=(M, S),
    formations=("M", "S", "MM", "MS"),
    empty_runs=(*both_ways("A", "B", 50, 80), *both_ways("A", "Y", 20, 10), *both_ways("B", "Y", 20, 10)),
    stabling_times=tuple(day * DAY + 180 for day in range(3)),
    workshops=(Workshop("A", 60, days=(0, 1)),),
)
M1, M2 = Vehicle("m1", "M", "A"), Vehicle("m2", "M", "A")
FLEET = replace(OPEN, vehicles=(M1, M2))
COUPLED = replace(OPEN, vehicles=(replace(M1, coupled_to="m1"), replace(M2, coupled_to="m1")))


def costs(problem, rotations):
    totals = {}
    for item in account(problem, rotations).costs:
        totals[item.kind] = totals.get(item.kind, 0) + item.amount
    totals.pop("uncovered", None)
    return totals


def only(problem=FLEET, **fields):
    return replace(problem, vehicles=(replace(M1, **fields),))


def booked(station, start, end, problem=FLEET):
    return replace(problem, bookings=(Booking("m1", station, minute(start), minute(end)),))


def interval(problem, **fields):
    return changed("unit_types", "M", problem, **fields)


def test_a_unit_is_paid_for_the_horizon_and_need_not_come_back():
    rotations = [work(OPEN, "M", "1")]
    assert broken(OPEN, rotations) == []
    assert costs(OPEN, rotations) == {"units": 3000, "service_km": 200}


def test_units_that_begin_or_end_together_are_not_coupled_for_it():
    together = [work(OPEN, "M", "1=MM"), work(OPEN, "S", "2=MS"), work(OPEN, "M", "1=MM")]
    assert account(OPEN, together[::2]).couplings == ()
    one_goes_on = [work(OPEN, "M", "1=MM", "2=MS"), *together[:2]]
    assert [(each.kind, each.parts) for each in account(OPEN, one_goes_on).couplings] == [
        ("split", ("M", "M")),
        ("join", ("M", "S")),
    ]
    assert broken(OPEN, one_goes_on) == []
    assert broken(changed("stations", "B", OPEN, coupling_minutes=6), one_goes_on) == ["turn"]
    assert broken(changed("stations", "B", OPEN, coupling=False), one_goes_on) == ["coupling"] * 2


def test_vehicles_that_stand_coupled_part_by_a_split_and_others_meet_by_a_join():
    pair = [work(FLEET, name, "1=MM") for name in ("m1", "m2")]
    assert costs(COUPLED, pair) == {"units": 6000, "service_km": 400}
    assert costs(FLEET, pair) == {"units": 6000, "service_km": 400, "coupling": 40}
    one = [work(FLEET, "m2", "1")]
    assert costs(COUPLED, one) == {"units": 3000, "service_km": 200, "uncoupling": 30}
    [split] = account(COUPLED, one).couplings
    assert (split.station, split.time, split.train, split.formation) == ("A", 0, "m1", "MM")


LATE_PAIR = replace(COUPLED, vehicles=tuple(replace(each, ready=356) for each in COUPLED.vehicles))
NO_ROOM = changed("stations", "A", OPEN, stabling_m=0)
YARD = changed("stations", "Y", FLEET, yard=True)
CASES = {
    "as listed": (FLEET, ["m1 | 1 | 2"], []),
    "no vehicle": (FLEET, ["M | 1"], ["vehicles"]),
    "used twice": (FLEET, ["m1 | 1", "m1 | 3"], ["vehicles"]),
    "elsewhere": (FLEET, ["m1 | 2"], ["vehicles"]),
    "by an empty run": (FLEET, ["m1 | E A B 06:30 | 2"], []),
    "only an empty run": (FLEET, ["m1 | E A B 06:30"], []),
    "an empty run first, without vehicles": (OPEN, ["M | E A B 06:30 | 2"], ["cycle"]),
    "a visit first, without vehicles": (OPEN, ["M | visit A 01:00 60 | E A B 06:30 | 2"], ["cycle"]),
    "ready to the minute": (only(ready=360), ["m1 | 1"], []),
    "not ready": (only(ready=361), ["m1 | 1"], ["vehicles"]),
    "not available": (interval(FLEET, available=0), ["m1 | 1"], ["available"]),
    "no time to split": (LATE_PAIR, ["m1 | 1"], ["turn"]),
    "no place to split": (changed("stations", "A", COUPLED, coupling=False), ["m1 | 1"], ["coupling"]),
    "two empty runs first": (FLEET, ["m1 | E A Y 01:00 | F Y B 02:00 | 2"], ["yard"]),
    "two empty runs last": (FLEET, ["m1 | 1 | E B Y 08:00 | F Y A 09:00"], ["yard"]),
    "by a yard": (YARD, ["m1 | E A Y 01:00 | F Y B 02:00 | 2"], []),
    "no sidings before or after": (NO_ROOM, ["M | 1 | 2"], []),
    "sidings in between": (NO_ROOM, ["M | 1 | 2 | E A B 30:00 | 3/2027-03-24"], ["stabling"]),
    "an idle vehicle's sidings": (only(NO_ROOM), [], ["stabling"] * 3),
    "sidings from ready to the end": (only(NO_ROOM, ready=181), ["m1 | 1 | 2"], ["stabling"] * 2),
    "booked between trips": (booked("B", "07:00", "07:20"), ["m1 | 1 | 2"], []),
    "booked a minute longer": (booked("B", "07:00", "07:21"), ["m1 | 1 | 2"], ["bookings"]),
    "booked a minute sooner": (booked("B", "06:59", "07:20"), ["m1 | 1 | 2"], ["bookings"]),
    "booked and idle": (booked("A", "06:00", "60:00"), ["m2 | 1"], []),
    "booked elsewhere and idle": (booked("B", "30:00", "31:00"), ["m2 | 1"], ["bookings"]),
    "booked and visiting": (booked("A", "09:00", "12:00"), ["m1 | 1 | 2 | visit A 08:30 60"], []),
    "to a booking and back": (booked("Y", "08:00", "08:10"), ["m1 | 1 | E B Y 07:10 | F Y B 08:30 | 3"], []),
    "coupled to a booked one": (
        booked("Y", "08:00", "08:10", COUPLED),
        [f"{name} | 1=MM | E B Y 07:10 | F Y B 08:30 | 3=MM" for name in ("m1", "m2")],
        [],
    ),
    "by the station of another's booking": (
        booked("Y", "08:00", "08:10"),
        ["m1 | G A Y 01:00", "m2 | 1 | E B Y 07:10 | F Y B 08:30 | 3"],
        ["yard"],
    ),
    "a required connection is made": (connected(OPEN, "1 2 required"), ["M | 1 | 2"], []),
    "its unit ends instead": (connected(OPEN, "1 2 required"), ["M | 1", "M | 2"], ["required"]),
    "a through train ends instead": (connected(OPEN, "1 2 through"), ["M | 1", "M | 2"], ["through"]),
    "km counted on": (interval(only(km_since_visit=100), max_km=300), ["m1 | 1 | 2"], []),
    "km passed": (interval(only(km_since_visit=101), max_km=300), ["m1 | 1 | 2"], ["max_km"]),
    "days to the end": (interval(only(), max_days=3), ["m1 | 1"], []),
    "days of a unit's own work": (interval(OPEN, max_days=140 / DAY), ["M | 1 | 2"], []),
    "a minute more of it": (interval(OPEN, max_days=139 / DAY), ["M | 1 | 2"], ["max_days"]),
    "days passed": (interval(only(days_since_visit=0.1), max_days=3), ["m1 | 1"], ["max_days"]),
    "days saved": (interval(only(days_since_visit=2), max_days=3), ["m1 | 1 | 2 | visit A 24:00 60"], []),
    "overdue, to the workshop": (
        interval(only(km_since_visit=999), max_km=300),
        ["m1 | visit A 01:00 60 | 1"],
        [],
    ),
    "overdue, to work": (
        interval(only(km_since_visit=999), max_km=300),
        ["m1 | 1 | 2 | visit A 09:00 60"],
        ["max_km"],
    ),
    "a closed date": (FLEET, ["m1 | visit A 48:00 60"], ["workshop"]),
    "a last visit during the turn": (FLEET, ["m1 | 1 | 2 | visit A 08:29 60"], ["workshop"]),
    "no cap on rotations": (replace(OPEN, max_rotation_days=1), ["M | 1"], []),
}


@pytest.mark.parametrize(("problem", "plan", "rules"), CASES.values(), ids=CASES)
def test_a_plan_breaks_just_these_rules(problem, plan, rules):
    assert broken(problem, [work(problem, *line.split(" | ")) for line in plan]) == rules


def test_a_rotation_is_one_unit_of_a_known_vehicle_and_its_type():
    rotation = work(FLEET, "m1", "1")
    assert broken(FLEET, [replace(rotation, units=2)]) == ["units"]
    assert broken(FLEET, [replace(rotation, vehicle="x")]) == ["vehicles"]
    assert broken(only(unit_type="S"), [rotation]) == ["vehicles"]


def test_no_connection_leads_from_the_last_date_to_the_first():
    rows = Connection("3", "1", "required", (0, 1, 2)), Connection("3", "3", "forbidden", (0, 1, 2))
    problem = replace(OPEN, connections=rows)
    assert [(link.before.key, link.after.key) for link in run_connections(problem)] == [(("3", 0), ("3", 2))]
    [found] = check(problem, [work(problem, "M", "3", "E A B 11:00", "3/2027-03-24")])
    assert "from trip 3 on 2027-03-22 to trip 3 on 2027-03-24" in found.message


def test_regularity_counts_a_holiday_like_any_date_and_no_turn_after_the_last():
    rows = (trip(row, days=(0, 1, 2)) for row in ("1 A 06:00 B 07:00", "2 B 07:20 A 08:20"))
    problem = replace(OPEN, trips=tuple(rows), horizon=replace(OPEN.horizon, holidays=(1,)))
    days = [[f"{name}/{problem.day_name(day)}" for name in "12"] for day in range(3)]
    plan = [work(problem, "M", *days[0], *days[2]), work(problem, "S", *days[1])]
    assert account(problem, plan).regularity == Regularity(formation=4 / 6, next_trip=1)


def test_each_row_of_the_end_stock_counts_by_itself():
    problem = replace(FLEET, end_stock=(EndStock("A", 2), EndStock("B", 1, "M"), EndStock("B", 1, "S")))
    rotations = [work(problem, "m1", "1")]
    assert account(problem, rotations).missing_stock == (
        MissingStock("A", None, 1),
        MissingStock("B", "S", 1),
    )
    assert costs(problem, rotations)["end_stock"] == 2 * COSTS.uncovered_trip
    assert broken(problem, rotations) == ["end_stock"] * 2
    priced = replace(problem, costs=replace(COSTS, end_stock_missing=7))
    assert (costs(priced, rotations)["end_stock"], broken(priced, rotations)) == (14, [])


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (booked("Y", "00:20", "01:00"), None),
        (booked("Y", "00:19", "01:00"), "cannot be there before 2027-03-22 00:20"),
        (booked("B", "07:00", "07:10", replace(FLEET, empty_runs=())), None),
        (booked("Y", "50:00", "51:00", replace(FLEET, empty_runs=())), "no trips or empty runs for type M"),
        (replace(FLEET, end_stock=(EndStock("A", 2), EndStock("B", 1))), "3 units, but the fleet has 2"),
        (only(ready=361), "trip 1 on 2027-03-22 can be at A in time"),
        (interval(replace(OPEN, workshops=()), max_days=2), None),
        (interval(replace(FLEET, workshops=()), max_days=3), None),
        (interval(replace(FLEET, workshops=()), max_days=2), "no workshop can take it"),
        (NO_ROOM, None),
        (only(NO_ROOM), None),
        (replace(only(), empty_runs=(), trips=OPEN.trips[:1]), None),
        (
            replace(only(NO_ROOM), empty_runs=(), workshops=(), trips=OPEN.trips[:1]),
            "vehicles (m1) cannot leave A",
        ),
        (replace(only(NO_ROOM, ready=181), empty_runs=(), workshops=(), trips=OPEN.trips[:1]), None),
    ],
)
def test_contradictions(problem, words):
    found = contradictions(problem)
    assert [words in each for each in found] == ([True] if words else []), found


@pytest.mark.parametrize(
    ("problem", "plan", "words"),
    [
        (replace(OPEN, costs=replace(COSTS, uncovered_trip=1000)), [], "its own costs 1,900"),
        (interval(replace(OPEN, formations=OPEN.formations[:1]), available=0), [], "raise available"),
        (only(ready=400), [], "can leave A before 2027-03-22 06:40"),
        (only(), ["m1 | E A B 05:30"], "1 with other work"),
        (booked("A", "06:00", "06:10", only()), [], "1 booked at that time"),
        (replace(only(), end_stock=(EndStock("A", 1),)), [], "1 needed for the end stock at A"),
        (changed("trips", "1", only(), formations=("MM",)), [], "vehicles table lacks"),
    ],
)
def test_why_a_run_is_uncovered(problem, plan, words):
    rotations = [work(problem, *line.split(" | ")) for line in plan]
    first = explain(problem, rotations, account(problem, rotations).uncovered)[0]
    assert words in f"{first.reason} {first.remedy.lower()}", first
