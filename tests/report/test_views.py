from collections import defaultdict
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rotplan.model.plan import CostItem, LpSummary
from rotplan.model.problem import DAY
from rotplan.report.text import amount
from rotplan.report.views.headline import verdict
from rotplan.report.views.overview import Overview
from rotplan.report.views.stations import station_codes
from rotplan.report.views.steps import Steps
from rotplan.roster.numbering import Work, number_days
from tests.report.plans import empty_plan, full_plan, plan_of


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 35)), max_size=6))
def test_steps_count_like_going_through_every_minute(spans):
    steps = Steps.of([(start, start + length) for start, length in spans], 12)
    minutes = [minute % 12 for start, length in spans for minute in range(start, start + length)]
    assert [steps.most_within(at, at + 1) for at in range(12)] == [minutes.count(at) for at in range(12)]


@given(
    st.integers(1, 5).flatmap(
        lambda units: st.lists(st.text("abc", max_size=2), min_size=7 * units, max_size=7 * units)
    )
)
def test_the_same_trips_have_the_same_number_all_week(trips):
    days = [Work(at % 7, tuple(own), at % 2, (at + 1) % len(trips)) for at, own in enumerate(trips)]
    numbers = number_days(days)
    assert len({(day.weekday, number) for day, number in zip(days, numbers, strict=True)}) == len(days)
    assert set(numbers) == set(range(1, max(numbers) + 1))
    by_work = defaultdict(lambda: defaultdict(set))
    for day, number in zip(days, numbers, strict=True):
        if day.trips:
            by_work[day.trips][day.weekday].add(number)
    for weekdays in by_work.values():
        if all(len(own) == 1 for own in weekdays.values()):
            assert len(set().union(*weekdays.values())) == 1


def test_money_in_words_is_rounded_like_a_cell():
    assert [amount(value) for value in (397090.5, 1000.49, 80, 0.125)] == ["397,091", "1,000", "80", "0.13"]


def test_numbers_follow_the_work_and_not_the_unit():
    # Two units swap between early and late work every day, so one rotation takes two weeks.
    chain = []
    for day in range(14):
        name, start = ("early", 360) if day % 2 else ("late", 900)
        chain += [
            (f"{name} {way}", day * DAY + start + at, day * DAY + start + at + 50)
            for way, at in (("out", 0), ("in", 60))
        ]
    days = Overview(plan_of("week", (2, chain))).roster.by_type["U"]
    assert {(day.legs[0].trip, day.number, day.successor.number) for day in days} == {
        ("late out", 1, 2),
        ("early out", 2, 1),
    }


def test_a_day_that_differs_a_little_keeps_its_number():
    week = [("a", "b")] * 6 + [("a",)] + [("c", "d")] * 6 + [("d",)]
    week[6], week[13] = week[13], week[6]
    numbers = number_days([Work(at % 7, trips, None, (at + 1) % 14) for at, trips in enumerate(week)])
    assert numbers == [1] * 6 + [2] + [2] * 6 + [1]


def test_a_long_leg_is_carried_over_days_and_counted_once():
    plan = plan_of("day", (4, [("far", 1200, 1200 + 2 * DAY), ("back", 3 * DAY + 600, 3 * DAY + 700)]))
    days = Overview(plan).roster.by_rotation[0]
    assert [day.number for day in days] == [1, 2, 3, 4]
    assert [day.carried and day.carried[1] for day in days] == [None, 1200 + DAY, 1200, None]
    assert [day.km for day in days] == [10, 0, 0, 10]
    assert days[-1].successor is days[0]


def test_work_after_midnight_belongs_to_the_day_before():
    sunday = Overview(full_plan()).roster.by_type["S"][-1]
    assert [leg.train for leg in sunday.legs][-2:] == ["104/Sun", "E13"]


@given(st.lists(st.text("aAb -ß", min_size=1, max_size=7), unique_by=str.casefold, max_size=40))
def test_each_station_has_a_short_code_of_its_own(names):
    codes = station_codes(names)
    assert len({code.casefold() for code in codes.values()}) == len(names)
    assert all(len(code) <= 4 for code in codes.values())


@pytest.mark.parametrize(
    ("bound", "status", "words"),
    [
        (1000, "optimal", "no plan can be cheaper"),
        (999.99, "optimal", "at most 0.01% dearer"),
        (800, "time_limit", "at most 25.00% dearer than the best possible. The LP was not solved"),
        (0, "time_limit", "No lower bound above zero"),
    ],
)
def test_the_verdict_claims_no_more_than_is_proved(bound, status, words):
    lp = LpSummary(status, None, "hyperflow", 0, 0)
    assert words in verdict(
        replace(empty_plan(), costs=(CostItem("units", "U", None, 1000),), lower_bound=bound, lp=lp)
    )
