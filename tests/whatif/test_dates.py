"""Planning again on dates: from a moment, from a repeating plan, and on a later horizon."""

import random
from dataclasses import replace

import pytest

import rotplan
from rotplan.model.dated import Booking
from rotplan.model.wording import clock
from rotplan.verify import account, check
from rotplan.whatif.again import stretches
from rotplan.whatif.again.own_work import with_own_work
from rotplan.whatif.again.past import units_at
from rotplan.whatif.again.remainder import Remainder
from rotplan.whatif.choices import choices
from tests.circulation.samples import on_dates
from tests.network.ordered import best_ordered, ordered_sample
from tests.network.samples import sample
from tests.shuttle import plan_json, trips, write_input
from tests.shuttle import rotplan as command


def before(rotations, moment):
    """Each unit's legs that start earlier, whatever their diagrams are called."""
    return sorted(
        (rotation.vehicle or "", str(legs))
        for rotation in rotations
        if (legs := [replace(leg, diagram=None) for leg in rotation.legs if leg.start < moment])
    )


def dated_sample(seed):
    return on_dates(ordered_sample(seed) if seed % 4 == 3 else sample(seed), seed, days=3)


def the_rest_of_a_best_plan_is_best(seed):
    problem = dated_sample(seed)
    best = best_ordered(problem)[1]
    starts = [leg.start for rotation in best for leg in rotation.legs]
    if not starts or check(problem, best):
        return False
    rng = random.Random(seed)
    problem = replace(problem, now=max(rng.choice(starts) + rng.choice((-3, 0, 1, 40, 300)), 0))
    units = units_at(problem, rotplan.Plan(replace(problem, now=0), None, 0, best))
    # What a short stretch cannot see, bookings after it and coupling in yards, calls for a longer one.
    short = not problem.bookings and not any(each.yard for each in problem.stations)
    until = problem.now + rng.randrange(1, 1500) if short else problem.minutes
    rest = Remainder(problem, units, until)
    found = best_ordered(rest.problem)[1]
    if strict := rest.too_early(found):
        rest = Remainder(problem, units, until, strict)
        found = best_ordered(rest.problem)[1]
    whole = rest.joined(found)

    assert before(whole, problem.now) == before(best, problem.now)
    assert not check(problem, whole)
    assert strict or account(problem, whole).cost == pytest.approx(account(problem, best).cost)
    return True


@pytest.mark.slow
def test_what_is_left_of_a_best_plan_is_found_again():
    assert sum(map(the_rest_of_a_best_plan_is_best, range(16))) >= 4


HORIZON = "horizon: {from: 2027-03-22, to: 2027-03-24}\n"
VEHICLES = "vehicle,unit_type,station\n401,S,A\n402,S,A\n"


def dated(folder, horizon=HORIZON, **tables):
    return write_input(folder, period="dates", settings=horizon, **tables)


def work(folder):
    return {
        rotation["vehicle"]: [(leg["trip"] or "empty", leg["date"][-2:]) for leg in rotation["legs"]]
        for rotation in plan_json(folder)["rotations"]
    }


def again(tmp_path, moment, **tables):
    assert command("run", dated(tmp_path / "a", vehicles=VEHICLES), "--out", tmp_path / "old").exit_code == 0
    config = dated(tmp_path / "b", **({"vehicles": VEHICLES} | tables))
    old = tmp_path / "old" / "plan.json"
    return command("run", config, "--out", tmp_path / "new", "--stay-close-to", old, "--from", moment)


def after_a_failure(tmp_path, moment, booking):
    """The vehicle that works, and the run from that moment with it booked at "station,from" to the end."""
    first = next(iter(rotplan.solve(rotplan.load(dated(tmp_path, vehicles=VEHICLES))).rotations)).vehicle
    return first, again(
        tmp_path,
        moment,
        bookings=f"vehicle,station,from,until\n{first},{booking},2027-03-25 00:00\n",
        empty_runs="from,to,minutes,km\nA,B,40,50\n",
    )


def test_a_spare_takes_over_from_a_unit_that_fails(tmp_path):
    first, result = after_a_failure(tmp_path, "2027-03-23 06:30", "B,2027-03-23 07:00")
    spare = ({"401", "402"} - {first}).pop()

    assert result.exit_code == 0, result.output
    assert work(tmp_path / "new") == {
        first: [("1", "22"), ("2", "22"), ("1", "23")],
        spare: [("empty", "23"), ("2", "23"), ("1", "24"), ("2", "24")],
    }
    # Two units for three days at 100, and six runs and an empty one of 50 km.
    assert rotplan.read_plan(tmp_path / "new").cost == 950


def test_no_unit_sets_out_before_the_moment_to_save_a_run(tmp_path):
    _, result = after_a_failure(tmp_path, "2027-03-23 06:31", "B,2027-03-23 07:00")

    assert result.exit_code == 3
    assert [(run["trip"], run["date"]) for run in plan_json(tmp_path / "new")["uncovered"]] == [
        ("2", "2027-03-23")
    ]


@pytest.mark.parametrize(
    ("booking", "words", "later_work"),
    [
        # It is on its way to B until 07:00, and is held there from then on.
        ("B,2027-03-23 06:30", "After that it stands at B from 2027-03-23 07:00.", False),
        ("A,2027-03-23 06:45", "After that it stands at B from 2027-03-23 07:00.", True),
        ("A,2027-03-23 07:30", "it cannot be there before 2027-03-23 08:10.", True),
    ],
)
def test_a_booking_that_the_past_rules_out_is_named_before_the_search(tmp_path, booking, words, later_work):
    first, result = after_a_failure(tmp_path, "2027-03-23 06:30", booking)
    plan = rotplan.read_plan(tmp_path / "new")

    assert result.exit_code == 3
    assert [words in each for each in plan.warnings] == [True]
    assert result.output.index("Cannot work") < result.output.index("Checking the plan")
    assert "Following" not in result.output
    assert "every rule is kept" not in result.output
    assert [each.rule for each in plan.violations] == ["bookings"]
    assert (len(work(tmp_path / "new")[first]) > 3) == later_work


def test_a_long_absence_is_planned_step_by_step(tmp_path, monkeypatch):
    """Two units share two pairs of trips a day, which one can work alone."""
    monkeypatch.setattr(stretches, "MOST_RUNS", 0)
    monkeypatch.setattr(stretches, "RUNS_A_STEP", 2)
    moments, at_once = [], stretches._Search.at_once
    monkeypatch.setattr(
        stretches._Search, "at_once", lambda search: moments.append(search.job.problem.now) or at_once(search)
    )
    timetable = trips("1 A 06:00 B 07:00", "2 B 07:10 A 08:10", "3 A 16:00 B 17:00", "4 B 17:10 A 18:10")
    inputs = rotplan.load(dated(tmp_path, HORIZON.replace("24", "28"), vehicles=VEHICLES, trips=timetable))
    alone = rotplan.solve(inputs)
    legs = alone.rotations[0].legs
    shared = tuple(
        replace(alone.rotations[0], vehicle=name, diagrams=(), legs=tuple(e for e in legs if e.trip in own))
        for name, own in (("401", "12"), ("402", "34"))
    )
    failed = replace(inputs.problem, bookings=(Booking("402", "A", 1090, 6 * 1440),))
    plan = rotplan.replan(
        replace(inputs, problem=failed), replace(alone, rotations=shared), from_moment="2027-03-22 18:00"
    )

    assert plan.complete
    assert moments == [1080 + 5 * 1440]
    assert before(plan.rotations, 1080) == before(shared, 1080)
    # Both units for seven days at 100, and 28 runs of 50 km.
    assert plan.cost == 2800
    assert {each.vehicle for each in plan.rotations} == {"401", "402"}


@pytest.mark.parametrize(
    ("moment", "tables", "words"),
    [
        ("Wednesday", {}, 'as in "2027-03-22 14:30"'),
        ("2027-02-30 10:00", {}, 'as in "2027-03-22 14:30"'),
        ("2027-03-25 00:00", {}, "to 2027-03-24 23:59"),
        (
            "2027-03-23 12:00",
            {"trips": trips("1 A 06:00 B 07:00", "3 B 07:10 A 08:10")},
            "no trip 2 on 2027-03-22",
        ),
        ("2027-03-23 12:00", {"vehicles": "vehicle,unit_type,station\n9,S,A\n"}, "give it a booking"),
        ("2027-03-23 12:00", {"horizon": HORIZON.replace("22", "23")}, "begin on the same date"),
    ],
)
def test_a_past_that_cannot_be_kept_is_refused(tmp_path, moment, tables, words):
    result = again(tmp_path, moment, **tables)

    assert result.exit_code == 2
    assert words in " ".join(result.output.split())
    assert not (tmp_path / "new" / "plan.json").exists()


CROSSING = ("1 A 06:00 B 07:00", "2 A 06:30 B 07:30", "3 B 08:00 A 09:00", "4 B 08:05 A 09:05")


def turning(tmp_path, into, **more):
    """Either pairing costs the same, so a connection makes the earlier plan choose."""
    connections = f"from_trip,to_trip,rule\n1,{into},required\n"
    return rotplan.solve(
        rotplan.load(write_input(tmp_path / "a", trips=trips(*CROSSING), connections=connections, **more))
    )


def after_trip_1(plan):
    chosen = choices(plan.rotations, dated=True)
    return [next(iter(chosen["1", day].turns)) for day in range(plan.problem.days)]


@pytest.mark.parametrize("period", ["day", "week"])
@pytest.mark.parametrize("into", "34")
def test_a_repeating_plan_is_rolled_onto_dates(tmp_path, period, into):
    earlier = turning(tmp_path, into, period=period)
    horizon = "horizon: {from: 2027-03-27, to: 2027-03-30}\nholidays: [2027-03-29]\n"
    plan = rotplan.replan(rotplan.load(dated(tmp_path / "b", horizon, trips=trips(*CROSSING))), earlier)

    assert after_trip_1(plan) == [(into, day) for day in range(4)]
    assert (plan.cost, plan.complete) == (2 * 4 * 100 + 16 * 50, True)


@pytest.mark.parametrize("into", "34")
def test_runs_of_two_horizons_are_matched_by_date(tmp_path, into):
    earlier = turning(tmp_path, into, period="dates", settings=HORIZON)
    horizon = "horizon: {from: 2027-03-23, to: 2027-03-24}\n"
    plan = rotplan.replan(rotplan.load(dated(tmp_path / "b", horizon, trips=trips(*CROSSING))), earlier)

    assert after_trip_1(plan) == [(into, 0), (into, 1)]
    with pytest.raises(rotplan.InputError, match="3 dates and plan B for 2 dates"):
        rotplan.compare(earlier, plan)


def test_dated_plans_are_compared_by_date(tmp_path):
    a, b = (turning(tmp_path, into, period="dates", settings=HORIZON) for into in "34")
    change = rotplan.compare(a, b).changes[0]

    assert (change.run.train, change.successor) == ("1/2027-03-22", ("3/2027-03-22", "4/2027-03-22"))


def test_equal_vehicles_keep_their_own_work(tmp_path):
    inputs = rotplan.load(dated(tmp_path, trips=trips(*CROSSING), vehicles=VEHICLES))
    plan = rotplan.solve(inputs)
    first, second = plan.rotations
    exchanged = (
        replace(first, vehicle=second.vehicle, diagrams=()),
        replace(second, vehicle=first.vehicle, diagrams=()),
    )

    for wished in (plan.rotations, exchanged):
        found = with_own_work(inputs.problem, plan.rotations, replace(plan, rotations=wished))
        assert [(each.vehicle, each.legs) for each in found] == [(each.vehicle, each.legs) for each in wished]


def a_failure_keeps_the_past_and_the_rules(seed, inputs):
    inputs, rng = replace(inputs, problem=replace(dated_sample(seed), bookings=())), random.Random(seed)
    problem, earlier = inputs.problem, rotplan.solve(inputs)
    trains = [(each.vehicle, leg) for each in earlier.rotations for leg in each.legs if leg.kind == "trip"]
    if earlier.violations or not problem.vehicles or not trains:
        return False
    vehicle, leg = rng.choice(trains)
    booking = Booking(vehicle, leg.destination, leg.end, leg.end + rng.choice((200, 2000)))
    failed = replace(inputs, problem=replace(problem, bookings=(booking,)))
    plan = rotplan.replan(failed, earlier, from_moment=clock(problem, leg.start + 1))

    assert before(plan.rotations, leg.start + 1) == before(earlier.rotations, leg.start + 1)
    assert {each.rule for each in plan.violations} <= {"end_stock", "stabling", "through", "required"}
    assert plan.violations or plan.lower_bound <= plan.cost + 1e-6
    return True


@pytest.mark.slow
@pytest.mark.parametrize("stepwise", [False, True])
def test_failures_in_seeded_plans(tmp_path, monkeypatch, stepwise):
    if stepwise:
        monkeypatch.setattr(stretches, "MOST_RUNS", 0)
        monkeypatch.setattr(stretches, "RUNS_A_STEP", 1)
    inputs = rotplan.load(write_input(tmp_path))
    assert sum(a_failure_keeps_the_past_and_the_rules(seed, inputs) for seed in range(12)) >= 3
