"""Diagrams' names: alike through the week, and kept from an earlier plan."""

from dataclasses import replace
from datetime import date

from rotplan.circulation import name_diagrams
from rotplan.model.dated import Horizon, Vehicle
from rotplan.model.diagrams import Diagrams
from rotplan.model.plan import LpSummary, Plan
from rotplan.model.problem import DAY_NAMES
from rotplan.report.views.roster import Roster
from rotplan.roster import diagrams_in
from tests.cases import problem_of, rotation_of, trip
from tests.verify.plans import work

TRIPS = (
    "1 A 06:00 A 08:00",
    "2 A 06:30 A 08:30",
    "3 A 10:00 A 11:00",
    "4 A 10:30 A 11:00",
    "5 A 06:40 A 07:00",
)
DAILY, WEEKLY = problem_of(*TRIPS), problem_of(*TRIPS[:2], period="week")


def plan_of(problem, rotations):
    return Plan(problem, LpSummary("optimal", 0, "", 0, 0), 0, tuple(rotations))


def daily(*days):
    return [rotation_of(DAILY, "M", *day.split()) for day in days]


def names(rotations):
    found = {}
    for leg in (leg for rotation in rotations for leg in rotation.legs):
        found.setdefault(leg.trip, set()).add(leg.diagram)
    return {key: ", ".join(sorted(own)) for key, own in found.items()}


def renamed(rotations, *new):
    old = diagrams_in(DAILY, rotations).diagrams
    return Diagrams(tuple(replace(each, name=name, next=name) for each, name in zip(old, new, strict=True)))


def taking_turns():
    """Two units swap their work every day."""
    return [rotation_of(WEEKLY, "M", *(f"{1 + day % 2}/{DAY_NAMES[day % 7]}" for day in range(14)))]


def test_the_same_work_has_one_name_all_week():
    (rotation,) = name_diagrams(WEEKLY, taking_turns())
    assert names([rotation]) == {"1": "M 1", "2": "M 2"}
    assert rotation.diagrams == ("M 1", "M 2") * 7


def test_a_changed_diagram_takes_the_name_of_the_likest_and_a_new_one_counts_on():
    earlier = renamed(daily("1 3", "2 4"), "U-07", "U-03")
    found = name_diagrams(DAILY, daily("5", "2 3", "1 4"), earlier)
    assert names(found) == {"1": "U-07", "4": "U-07", "2": "U-03", "3": "U-03", "5": "U-08"}


def test_unchanged_work_keeps_its_name_before_any_other_claim():
    earlier = renamed(daily("3", "2"), "x", "y")
    assert [each.diagrams for each in name_diagrams(DAILY, daily("1 3", "3"), earlier)] == [
        ("y",),
        ("x",),
    ]


def test_a_plan_that_stores_no_names_hands_on_the_numbers_that_it_showed():
    old = plan_of(DAILY, daily("5", "2 4", "1 3"))
    shown = {leg.trip: day.name for day in Roster(old).by_type["M"] for leg in day.legs}
    new = daily("1 3", "5", "2 4")
    assert names(name_diagrams(DAILY, new, old)) == shown != names(name_diagrams(DAILY, new))


def test_reports_show_stored_names_and_their_numbers():
    rotations = daily("1 3", "2 4")
    for new, shown in ((("110", "9"), [("9", 9), ("110", 110)]), (("b1", "a1"), [("a1", 1), ("b1", 2)])):
        plan = plan_of(DAILY, name_diagrams(DAILY, rotations, renamed(rotations, *new)))
        assert [(day.name, day.number) for day in Roster(plan).by_type["M"]] == shown


def dated_pair():
    problem = problem_of(
        *(trip(row, days=(0, 1)) for row in TRIPS[:2]),
        period="dates",
        horizon=Horizon(date(2027, 3, 24), 2),
        vehicles=(Vehicle("V1", "M", "A"), Vehicle("V2", "M", "A")),
    )
    return problem, [
        work(problem, "V1", "2/2027-03-24", "1/2027-03-25"),
        work(problem, "V2", "1/2027-03-24", "2/2027-03-25"),
    ]


def test_a_week_rolled_onto_dates_keeps_its_names_and_each_unit_its_vehicle():
    problem, rotations = dated_pair()
    found = name_diagrams(problem, rotations, plan_of(WEEKLY, taking_turns()))
    assert names(found) == {"1": "M 1", "2": "M 2"}
    assert [each.vehicle for each in diagrams_in(problem, found).diagrams] == ["V1", "V1", "V2", "V2"]


def test_a_vehicle_keeps_its_own_name_whatever_it_works():
    problem, (one, other) = dated_pair()
    swapped = replace(one, vehicle="V2"), replace(other, vehicle="V1")
    found = name_diagrams(problem, swapped, plan_of(problem, (one, other)))
    assert [each.diagrams for each in found] == [("V2", "V2"), ("V1", "V1")]
