from dataclasses import replace

import pytest

from rotplan.model.dated import Vehicle
from rotplan.model.problem import EmptyRun, Station
from rotplan.verify import account, check, contradictions, explain
from rotplan.verify.possibilities import fits
from tests.cases import M, S, changed, connected, problem_of, rotation_of, trip
from tests.verify.plans import broken, course, dated_problem, patterns, standing, work

FLEET = {"unit_types": (M, S), "formations": ("M", "S", "MM", "MS", "MMS"), "order": True}
COUPLING = [Station(name, 10, True, 5) for name in "ABCD"]
LOOP = EmptyRun("B", "B", 5, 1, course=course("aa1"))


def shuttle(out="", back="", way="aa", **fields):
    return problem_of(
        trip("1 A 06:00 B 07:00", order=patterns(out), course=course(way)),
        trip("2 B 07:30 A 08:30", order=patterns(back)),
        **FLEET | fields,
    )


def pair(problem, m, s):
    return [standing(rotation_of(problem, unit, "1=MS", "2=MS"), at) for unit, at in (("M", m), ("S", s))]


@pytest.mark.parametrize(
    ("pattern", "train", "fitting"),
    [
        ("M+S", "M+S", True),
        ("M+S", "S+M", False),
        ("M", "M+S", False),
        ("M+*", "M", True),
        ("M:1+*", "M:2+M:1", False),
        ("*+M:2", "M:2+S+M:2", True),
        ("*+S+*+S", "M+S+S+M+S", True),
        ("S+*+S", "S", False),
    ],
)
def test_patterns(pattern, train, fitting):
    units = [(place.unit_type, place.leading_end) for place in patterns(train)[0]]
    assert fits(patterns(pattern)[0], units) == fitting


def test_a_train_leaves_a_terminus_with_its_rear_in_front():
    problem = shuttle("M+S", "S+M")
    assert broken(problem, pair(problem, "1 2", "2 1")) == []
    assert broken(problem, pair(problem, "2 1", "1 2")) == ["order"] * 2
    assert broken(replace(problem, order=False), pair(problem, "2 2", "2 2")) == []


@pytest.mark.parametrize(("way", "same_front"), [("aa", False), ("ab", True), ("ab1", False), ("aa1", True)])
def test_sides_and_reversals_decide_the_row(way, same_front):
    problem = dated_problem(*(replace(row, days=(0,)) for row in shuttle(way=way).trips), **FLEET)
    for places, kept in ((("1 1", "2 2"), same_front), (("1 2", "2 1"), not same_front)):
        plan = [
            standing(work(problem, unit, "1=MS", "2=MS"), at) for unit, at in zip("MS", places, strict=True)
        ]
        assert broken(problem, plan) == ([] if kept else ["order"])


def test_units_change_places_only_by_a_split_and_a_join():
    problem = shuttle(stations=COUPLING)
    plan = pair(problem, "1 1", "2 2")
    assert broken(problem, plan) == []
    assert account(problem, plan).cost - account(problem, pair(problem, "1 2", "2 1")).cost == 2 * (40 + 30)
    assert broken(changed("stations", "B", problem, coupling_minutes=11), plan) == ["order"]
    assert broken(changed("stations", "B", problem, coupling=False), plan) == ["order"]


def test_a_part_is_made_of_neighbours():
    rows = "1 A 06:00 B 07:00", "2 B 07:30 A 08:30"
    problem = dated_problem(*rows, stations=COUPLING, **FLEET)

    def cuts(first, second, third):
        plan = [
            standing(work(problem, "M", "1=MMS", "2=MM"), f"{first} 2"),
            standing(work(problem, "M", "1=MMS", "2=MM"), f"{second} 1"),
            standing(work(problem, "S", "1=MMS"), f"{third}"),
        ]
        assert broken(problem, plan) == []
        return [(each.kind, each.parts, each.end, each.side) for each in account(problem, plan).couplings]

    assert cuts(1, 2, 3) == [("split", ("MM", "S"), "rear", "a")]
    assert cuts(2, 3, 1) == [("split", ("S", "MM"), "front", "b")]
    assert [each[:2] for each in cuts(1, 3, 2)] == [("split", ("M", "S", "M")), ("join", ("M", "M"))]


@pytest.mark.parametrize(
    ("m", "s", "words"), [("1 2", "1 1", "positions 1, 1"), ("- -", "- -", "its position")]
)
def test_unclear_positions_are_one_fault(m, s, words):
    [found] = check(shuttle(), pair(shuttle(), m, s))
    assert (found.rule, words in found.message, found.runs[0]) == ("order", True, ("1", None))


def test_a_unit_turns_round_only_on_a_loop():
    problem = shuttle("M:1", empty_runs=(LOOP,))
    plain = rotation_of(problem, "M", "1", "2")
    assert broken(problem, [standing(plain, "1:1 1:2")]) == []
    assert broken(problem, [standing(plain, "1:1 1:1")]) == ["order"] * 2
    assert broken(problem, [standing(plain, "1:1 1")]) == ["order"]
    twice = rotation_of(problem, "M", "1", "E B B 07:10", "F B B 07:20", "2")
    yard = changed("stations", "B", problem, yard=True)
    assert broken(yard, [standing(twice, "1:1 - - 1:2")]) == []
    mirroring = replace(problem, empty_runs=(replace(LOOP, course=course("aa")), EmptyRun("A", "A", 5)))
    looped = rotation_of(mirroring, "M", "1", "E B B 07:10", "2", "F A A 09:00")
    assert broken(mirroring, [standing(looped, "1:1 1:2 1:1 1:2")]) == []
    assert broken(mirroring, [standing(looped, "1:1 - 1:2 -")]) == ["order"] * 2


def test_an_empty_leg_makes_a_row_with_its_course():
    problem = shuttle(empty_runs=(LOOP, replace(LOOP, km=9, course=course("ab"))))
    rotation = standing(rotation_of(problem, "M", "1", "E B B 07:10", "2"), "1 1 1")

    def by(way):
        first, loop, last = rotation.legs
        return [replace(rotation, legs=(first, replace(loop, course=course(way)), last))]

    assert account(problem, by("ab")).cost - account(problem, by("aa1")).cost == 8 * (2 + 3)
    assert (broken(problem, by("ab")), broken(problem, by("bb"))) == ([], ["empty_run"])


def line(*rows, links, shunt_side=None):
    trips = (trip(row[:-3], days=(0,), course=course(row[-2:])) for row in rows)
    problem = connected(dated_problem(*trips, stations=COUPLING, **FLEET), *(f"{x} through" for x in links))
    return changed("stations", "B", problem, shunt_side=shunt_side)


def units(problem, *rows):
    """For example "M 1=MS 2 / 1 1"."""
    return [standing(work(problem, *row.split(" / ")[0].split()), row.split(" / ")[1]) for row in rows]


@pytest.mark.parametrize(
    ("side", "front", "rear"), [(None, [], []), ("a", ["order"], []), ("b", [], ["order"])]
)
def test_a_through_train_is_shunted_on_its_stations_side(side, front, rear):
    problem = line("1 A 06:00 B 07:00 ba", "2 B 07:30 C 08:30 ba", links=["1 2"], shunt_side=side)
    assert broken(problem, units(problem, "M 1=MS 2 / 2 1", "S 1=MS / 1")) == front
    assert broken(problem, units(problem, "M 1=MS 2 / 1 1", "S 1=MS / 2")) == rear
    assert broken(problem, units(problem, "M 1 2=MS / 1 2", "S 2=MS / 1")) == front
    assert broken(problem, units(problem, "M 1=MS 2=MS / 1 2", "S 1=MS 2=MS / 2 1")) == ["order"]


@pytest.mark.parametrize(
    ("second", "third", "m_in_front", "m_behind"),
    [
        ("07:30 C 08:30 ba", "07:40 D 08:30 ba", [], ["order"]),
        ("07:30 C 08:30 aa", "07:40 D 08:30 ba", ["order"], []),
        ("07:30 C 08:30 ba", "07:30 D 08:30 ba", [], []),
        ("07:30 C 08:30 ba", "07:30 D 08:30 aa", [], ["order"]),
    ],
)
def test_no_portion_leaves_through_another(second, third, m_in_front, m_behind):
    problem = line(
        "1 A 06:00 B 07:00 ba", f"2 B {second}", f"3 B {third}", links=["1 2", "1 3"], shunt_side="a"
    )
    assert broken(problem, units(problem, "M 1=MS 2 / 1 1", "S 1=MS 3 / 2 1")) == m_in_front
    assert broken(problem, units(problem, "M 1=MS 2 / 2 1", "S 1=MS 3 / 1 1")) == m_behind


@pytest.mark.parametrize(("way", "m_in_front", "m_behind"), [("ba", [], ["order"]), ("bb", ["order"], [])])
def test_a_portion_stands_on_the_side_from_which_it_came(way, m_in_front, m_behind):
    rows = "1 A 06:00 B 07:00 ba", f"2 C 06:00 B 07:10 {way}", "3 B 07:30 D 08:30 ba"
    problem = line(*rows, links=["1 3", "2 3"])
    assert broken(problem, units(problem, "M 1 3=MS / 1 1", "S 2 3=MS / 1 2")) == m_in_front
    assert broken(problem, units(problem, "M 1 3=MS / 1 2", "S 2 3=MS / 1 1")) == m_behind


def test_nothing_is_detached_between_two_portions():
    rows = "1 A 06:00 B 07:00 ba", "2 B 07:30 C 08:30 ba", "3 B 07:40 D 08:30 ba"
    problem = line(*rows, links=["1 2", "1 3"])
    assert broken(problem, units(problem, "M 1=MMS 2 / 1 1", "M 1=MMS 3 / 2 1", "S 1=MMS / 3")) == []
    assert broken(problem, units(problem, "M 1=MMS 2 / 1 1", "M 1=MMS 3 / 3 1", "S 1=MMS / 2")) == ["order"]


@pytest.mark.parametrize(
    ("given", "rules"),
    [
        ({}, []),
        ({"position": 1, "leading_end": 1}, []),
        ({"position": 2}, ["order"]),
        ({"leading_end": 2}, ["order"]),
    ],
)
def test_vehicles_stand_as_given_or_else_as_suits(given, rules):
    vehicles = Vehicle("s", "S", "A", coupled_to="s"), Vehicle("m", "M", "A", coupled_to="s", **given)
    row = trip("1 A 06:00 B 07:00", days=(0,), order=patterns("M:1+S"))
    problem = dated_problem(row, vehicles=vehicles, **FLEET)
    assert broken(problem, units(problem, "m 1=MS / 1:1", "s 1=MS / 2")) == rules


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (shuttle("M:1", "M:2"), None),
        (shuttle("S+S"), "order S+S of trip 1 fits no formation"),
        (changed("trips", "1", shuttle("M+S"), formations=("M",)), "Correct the order, or allow MS"),
        (shuttle("M:1", "M:1"), "No way of turning meets the order M:1"),
        (shuttle("M:1", "M:1", empty_runs=(EmptyRun("A", "A", 5), EmptyRun("B", "B", 5))), None),
        (shuttle("M:1", "M:1", stations=COUPLING), "Add a loop"),
        (shuttle("M+S", "M+S"), "allow coupling"),
        (shuttle("M+S", "M+S", stations=COUPLING), None),
        (connected(shuttle("M+S", "M+S", stations=COUPLING), "1 2 required"), "cannot leave B as M+S"),
        (replace(shuttle("S+S", "M:1"), order=False), None),
    ],
)
def test_contradictions(problem, words):
    found = contradictions(problem)
    assert {words in each for each in found} == ({True} if words else set()), found


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (shuttle("S+S"), "fits none of the formations"),
        (shuttle("M:1", "M:1"), "No way of turning"),
        (shuttle("M:1", "M:2"), "asks for the order M:1"),
    ],
)
def test_why_a_run_is_uncovered(problem, words):
    first = explain(problem, [], account(problem, []).uncovered)[0]
    assert words in first.reason and "is enough" not in first.remedy
