from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import Connection, Station, Workshop
from rotplan.verify import account, check, check_claims
from tests.cases import (
    COSTS,
    M,
    S,
    both_ways,
    changed,
    connected,
    minute,
    problem_of,
    rotation_of,
    trip,
)

BASE = problem_of(
    "1 A 06:00 B 07:00",
    "2 B 07:20 A 08:20",
    "3 B 09:00 A 10:00",
    stations=[Station(name, 10, True, 5) for name in "ABY"],
    unit_types=(M, S),
    formations=("M", "S", "MM", "MS"),
    empty_runs=(*both_ways("A", "B", 50, 80), *both_ways("A", "Y", 20, 10), *both_ways("B", "Y", 20, 10)),
    stabling_times=(minute("03:00"),),
)


def plan(*rotations, problem=BASE):
    return [rotation_of(problem, "M", *steps) for steps in rotations]


SHUTTLE = plan(["1", "2"])
DIVIDED = plan(["1=MM", "2"], ["1=MM", "3"])
BY_YARD = plan(["1", "2", "E1 A Y 08:30", "E2 Y A 05:00"])
VISITING = plan(["1", "2", "visit A 22:00 360"])
NIGHT_SHIFT = Workshop("A", 360, opens=minute("20:00"), closes=minute("29:00"), tracks=1)


def broken(problem, rotations):
    return {violation.rule for violation in check(problem, rotations)}


def edited(rotations, place, **fields):
    legs = list(rotations[0].legs)
    legs[place] = replace(legs[place], **fields)
    return [replace(rotations[0], legs=tuple(legs)), *rotations[1:]]


def with_shop(problem=BASE, **fields):
    return replace(problem, workshops=(replace(NIGHT_SHIFT, **fields),))


@pytest.mark.parametrize(
    ("rule", "table", "name", "field", "enough", "too_little", "rotations"),
    [
        ("turn", "stations", "B", "turn_minutes", 20, 21, SHUTTLE),
        ("turn", "trips", "1", "turn_minutes", 20, 21, SHUTTLE),
        ("turn", "stations", "B", "coupling_minutes", 10, 11, DIVIDED),
        ("turn", "stations", "A", "coupling_minutes", 1190, 1191, DIVIDED),
        ("turn", "stations", "B", "turn_minutes", 15, 16, plan(["1", "E1 B A 07:15"])),
        ("coupling", "stations", "A", "coupling", True, False, DIVIDED),
        ("coupling", "stations", "B", "coupling", True, False, DIVIDED),
        ("seats", "trips", "1", "seats", 400, 401, DIVIDED),
        ("seats", "trips", "1", "seats_first", 0, 1, SHUTTLE),
        ("formation", "trips", "1", "formations", ("M", "S"), ("S", "MM"), SHUTTLE),
        ("length", "trips", "1", "max_length_m", 200, 199, DIVIDED),
        ("length", "stations", "B", "max_length_m", 200, 199, DIVIDED),
        ("length", "stations", "Y", "max_length_m", 100, 99, BY_YARD),
        ("available", "unit_types", "M", "available", 2, 1, DIVIDED),
        ("stabling", "stations", "A", "stabling_m", 200, 199, DIVIDED),
        ("stabling", "stations", "A", "stabling_m", 300, 299, [replace(SHUTTLE[0], units=3)]),
        ("stabling", "stations", "Y", "stabling_m", 100, 99, BY_YARD),
        ("yard", "stations", "Y", "yard", True, False, BY_YARD),
        ("max_km", "unit_types", "M", "max_km", 200, 199, VISITING),
        ("max_km", "unit_types", "M", "max_km", None, 1e9, SHUTTLE),
        ("max_days", "unit_types", "M", "max_days", 0.75, 0.74, VISITING),
        ("max_days", "unit_types", "M", "max_days", None, 1e9, SHUTTLE),
    ],
)
def test_each_limit_is_kept_at_its_value_and_broken_past_it(
    rule, table, name, field, enough, too_little, rotations
):
    problem = with_shop(changed("stations", "Y", BASE, yard=True))
    assert broken(changed(table, name, problem, **{field: enough}), rotations) == set()
    assert broken(changed(table, name, problem, **{field: too_little}), rotations) == {rule}


PAIR = plan(["1=MM", "E1 B A 08:00"], ["1=MM", "E1 B A 08:00"])
YARD = changed("stations", "Y", BASE, yard=True)
SPLIT_IN_YARD = plan(["1=MM", "E1 B Y 07:10", "E2 Y A 07:35"], ["1=MM", "E1 B Y 07:10", "E3 Y B 08:00", "3"])
TWO_VISITS = plan(["1=MM", "2", "visit A 20:00 240"], ["1=MM", "3", "visit A 23:59 240"])
CASES = {
    "unknown type": (BASE, [replace(SHUTTLE[0], unit_type="X")], {"unit_type", "formation"}),
    "unknown station": (BASE, edited(SHUTTLE, 0, origin="X"), {"station", "timetable", "cycle"}),
    "unknown trip": (BASE, edited(SHUTTLE, 0, trip="9"), {"timetable"}),
    "a day in a daily plan": (BASE, edited(SHUTTLE, 0, day=0), {"timetable"}),
    "wrong departure": (BASE, edited(SHUTTLE, 0, start=359), {"timetable"}),
    "wrong arrival": (BASE, edited(SHUTTLE, 0, end=419), {"timetable"}),
    "unknown formation": (BASE, edited(SHUTTLE, 0, formation="X"), {"formation"}),
    "a unit missing from its formation": (BASE, DIVIDED[:1], {"formation"}),
    "a run worked twice": (BASE, SHUTTLE * 2, {"formation"}),
    "no formation named": (BASE, edited(SHUTTLE, 0, formation=None), set()),
    "two trains for one run": (BASE, edited(DIVIDED, 0, train="other"), {"train"}),
    "open chain": (BASE, plan(["1"]), {"cycle"}),
    "falling times": (BASE, [Rotation("M", 1, SHUTTLE[0].legs[::-1])], {"cycle"}),
    "no legs": (BASE, [Rotation("M", 1, ())], {"cycle"}),
    "too few units": (
        BASE,
        [replace(plan(["2", "E1 A B 08:30", "3", "E2 A B 07:00"])[0], units=1)],
        {"units"},
    ),
    "an empty train of two": (BASE, PAIR, set()),
    "an empty train whose units disagree": (BASE, edited(PAIR, 1, start=490, end=540), {"train"}),
    "an empty run too fast": (BASE, edited(plan(["1", "E1 B A 08:00"]), 1, end=500), {"empty_run"}),
    "an unlisted empty run": (replace(BASE, empty_runs=()), PAIR, {"empty_run"}),
    "an empty train joined outside a yard": (
        BASE,
        plan(["1", "E1 B A 12:00"], ["3", "E2 A B 10:30", "E1 B A 12:00", "E3 A B 13:00"]),
        {"coupling", "yard"},
    ),
    "split in a yard": (YARD, SPLIT_IN_YARD, set()),
    "split in a yard too fast": (changed("stations", "Y", YARD, coupling_minutes=6), SPLIT_IN_YARD, {"turn"}),
    "split in a yard without coupling": (
        changed("stations", "Y", YARD, coupling=False),
        SPLIT_IN_YARD,
        {"coupling"},
    ),
    "an empty train split for a trip from the yard": (
        changed("stations", "A", BASE, yard=True),
        plan(["1=MM", "E1 B A 07:10", "E2 A B 08:05", "3"], ["1=MM", "E1 B A 07:10"]),
        {"coupling"},
    ),
    "required but joined in a yard": (
        connected(YARD, "2 1 required"),
        plan(["1=MM", "2", "E1 A Y 11:00", "E3 Y A 13:00"], ["1=MM", "3", "E2 A Y 11:00", "E3 Y A 13:00"]),
        {"required"},
    ),
    "three empty runs": (YARD, plan(["1", "E1 B Y 08:00", "E2 Y B 09:00", "E3 B A 10:00"]), {"yard"}),
    "priced seats": (
        replace(changed("trips", "1", BASE, seats=999), costs=replace(COSTS, seat_shortage_km=0)),
        SHUTTLE,
        set(),
    ),
    "zero sidings and units of no length": (
        changed("unit_types", "M", changed("stations", "A", BASE, stabling_m=0), length_m=0),
        SHUTTLE,
        {"stabling"},
    ),
    "leaving at the stabling time": (
        changed("stations", "B", BASE, stabling_m=0),
        plan(["1", "E1 B A 03:00"]),
        set(),
    ),
    "arriving at it": (
        changed("stations", "A", BASE, stabling_m=0),
        plan(["1", "E1 B A 02:10"]),
        {"stabling"},
    ),
    "in the workshop at it": (with_shop(changed("stations", "A", BASE, stabling_m=0)), VISITING, set()),
    "through without a turn": (
        connected(changed("stations", "B", BASE, turn_minutes=30), "1 2 through"),
        SHUTTLE,
        set(),
    ),
    "through and divided": (connected(BASE, "1 2 through", "1 3 through"), DIVIDED, set()),
    "through still takes time to split": (
        connected(changed("stations", "B", BASE, coupling_minutes=21), "1 2 through"),
        DIVIDED,
        {"turn"},
    ),
    "through to another trip": (
        connected(BASE, "1 3 through"),
        SHUTTLE + plan(["3", "E1 A B 11:00"]),
        {"through"},
    ),
    "through to an uncovered run": (connected(BASE, "1 3 through"), SHUTTLE, {"through"}),
    "through a day late": (connected(BASE, "2 1 through"), [replace(SHUTTLE[0], units=2)], {"through"}),
    "through by way of a yard": (connected(YARD, "2 1 through"), BY_YARD, {"through"}),
    "required and joined": (connected(BASE, "2 1 required"), DIVIDED, set()),
    "required by an empty run": (connected(BASE, "1 1 required"), PAIR, set()),
    "required but split": (connected(BASE, "1 2 required"), DIVIDED, {"required"}),
    "required but sent apart": (connected(BASE, "1 1 required"), edited(PAIR, 1, train="E2"), {"required"}),
    "forbidden": (connected(BASE, "1 3 forbidden"), DIVIDED, {"forbidden"}),
    "forbidden by way of a yard": (connected(YARD, "2 1 forbidden"), BY_YARD, {"forbidden"}),
    "forbidden and avoided": (connected(BASE, "1 3 forbidden"), SHUTTLE, set()),
    "no workshop": (BASE, VISITING, {"workshop"}),
    "another type's workshop": (with_shop(unit_types=("S",)), VISITING, {"workshop"}),
    "a short visit": (with_shop(minutes=361), VISITING, {"workshop"}),
    "before it opens": (with_shop(opens=minute("22:01")), VISITING, {"workshop"}),
    "after it closes": (with_shop(closes=minute("27:59")), VISITING, {"workshop"}),
    "open round the clock": (with_shop(opens=0, closes=minute("24:00")), VISITING, set()),
    "a visit during the turn": (with_shop(opens=0), plan(["1", "2", "visit A 08:29 360"]), {"workshop"}),
    "a workshop entered like a yard": (
        with_shop(station="Y"),
        plan(["1", "2", "E1 A Y 08:30", "visit Y 20:00 360", "E2 Y A 05:00"]),
        set(),
    ),
    "a workshop passed without a visit": (with_shop(station="Y"), BY_YARD, {"yard"}),
    "one track": (with_shop(minutes=240), TWO_VISITS, {"tracks"}),
    "two tracks": (with_shop(minutes=240, tracks=2), TWO_VISITS, set()),
    "two workshops": (replace(BASE, workshops=with_shop(minutes=240).workshops * 2), TWO_VISITS, set()),
    "one after the other": (with_shop(minutes=239), edited(TWO_VISITS, 2, end=minute("23:59")), set()),
    "a visit that overlaps tomorrow's": (
        with_shop(opens=0, closes=minute("24:00")),
        plan(["1", "2", "visit A 09:00 1500"]),
        {"tracks"},
    ),
    "a long rotation": (
        replace(BASE, max_rotation_days=1),
        [replace(SHUTTLE[0], units=2)],
        {"max_rotation_days"},
    ),
}


@pytest.mark.parametrize(("problem", "rotations", "rules"), CASES.values(), ids=CASES)
def test_a_plan_breaks_just_these_rules(problem, rotations, rules):
    assert broken(problem, rotations) == rules


def test_weekdays_of_connections_and_workshops():
    week = problem_of(trip("1 A 06:00 A 07:00", days=(0, 1, 6)), period="week")
    rotations = plan(["1/Mon", "1/Tue", "1/Sun", "visit A 168:00 240"], problem=week)
    week = with_shop(week, minutes=240, days=(6,))
    assert broken(week, rotations) == set()
    assert broken(with_shop(week, minutes=240, days=(0,)), rotations) == {"workshop"}
    assert broken(replace(week, connections=(Connection("1", "1", "forbidden", (2,)),)), rotations) == set()
    [found] = check(replace(week, connections=(Connection("1", "1", "forbidden", (6,)),)), rotations)
    assert "trip 1 on Sun to trip 1 on Mon" in found.message


def test_distances_come_from_the_problem():
    problem = with_shop(changed("unit_types", "M", BASE, max_km=150))
    assert broken(problem, edited(VISITING, 0, km=0)) == {"max_km"}


def test_a_message_names_the_place_and_the_values():
    [found] = check(changed("stations", "B", BASE, coupling_minutes=15), DIVIDED)
    assert found.message == (
        "At B, trip 2 leaves 20 minutes after trip 1 arrives at 07:00, "
        "but its units need 25 (10 to turn + 15 to split). The turn lacks 5 minutes."
    )


@pytest.mark.parametrize(
    ("claim", "rule"),
    [
        ({"cost": 51_399}, "claimed_cost"),
        ({"cost": float("nan")}, "claimed_cost"),
        ({"fleet": {"M": 2}}, "claimed_fleet"),
        ({"fleet": {}}, "claimed_fleet"),
        ({"uncovered": []}, "claimed_uncovered"),
        ({"uncovered": [("3", None), ("1", None)]}, "claimed_uncovered"),
    ],
)
def test_claimed_figures(claim, rule):
    true = {"cost": 1000 + 400 + 50_000, "fleet": {"M": 1, "S": 0}, "uncovered": [("3", None)]}
    assert check_claims(BASE, SHUTTLE, **true) == ()
    assert [found.rule for found in check_claims(BASE, SHUTTLE, **true | claim)] == [rule]


TIMES = st.sampled_from([-5, 0, 360, 420, 440, 500, 10**15])
PLACES = st.sampled_from("ABYX")
LEGS = st.builds(
    Leg,
    st.sampled_from(["trip", "empty", "maintenance"]),
    st.sampled_from("12E"),
    PLACES,
    PLACES,
    TIMES,
    TIMES,
    formation=st.sampled_from([None, "M", "MM", "X"]),
    trip=st.sampled_from([None, "1", "2", "X"]),
    day=st.sampled_from([None, None, 0, 9]),
)
ROTATIONS = st.builds(
    Rotation,
    st.sampled_from("MSX"),
    st.sampled_from([-1, 0, 1, 10**12]),
    st.lists(LEGS, max_size=4).map(tuple),
)


@settings(max_examples=150)
@given(st.lists(ROTATIONS, max_size=3))
def test_nonsense_is_reported_and_never_crashes(rotations):
    problem = with_shop(connected(BASE, "1 2 through", "2 1 required"), opens=0, closes=minute("24:00"))
    problem = changed(
        "stations", "A", changed("unit_types", "M", problem, max_km=9, max_days=1), stabling_m=0
    )
    assert check(problem, rotations)
    assert account(problem, rotations).uncovered
