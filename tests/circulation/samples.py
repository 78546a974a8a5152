"""Seeded small problems for the stages after tracing, and those stages in their order."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date

from rotplan.circulation import maintain, meet_bookings, merge_rotations, regularise, time_empty_runs, trace
from rotplan.model.dated import Booking, EndStock, Horizon, Vehicle
from rotplan.model.options import Options
from rotplan.model.problem import DAY, Lock, Workshop
from rotplan.network import Detail, build
from rotplan.planning.flow_solver import FlowSolver
from rotplan.verify import Traffic, account, check
from tests.network.samples import solve

INTERVALS = {"max_km", "max_days"}
HIGHS = FlowSolver(Options(method="highs"))


def with_maintenance(problem, seed):
    rng = random.Random(seed)
    workshops = [
        Workshop(
            rng.choice(problem.stations).name,
            rng.choice((30, 120, 240, 1500)),
            rng.choice(((), (), ("M",), ("S",))),
            opens := rng.randrange(0, DAY, 60),
            opens + rng.choice((300, 600, DAY)),
            tuple(sorted(rng.sample(range(7), rng.randint(3, 7)))),
            rng.choice((None, 1, 1, 2)),
        )
        for _ in range(rng.randint(1, 3))
    ]
    unit_types = [
        replace(unit, max_km=rng.choice((None, 300, 600, 2000)), max_days=rng.choice((None, 2, 3.5, 14)))
        for unit in problem.unit_types
    ]
    costs = replace(problem.costs, irregularity=rng.choice((0, 20)))
    return replace(problem, workshops=tuple(workshops), unit_types=tuple(unit_types), costs=costs)


def on_dates(problem, seed, days=4):
    """The first days of a week, mostly with vehicles, and often with bookings and an end stock."""
    rng, stations = random.Random(f"dates {seed}"), list(problem.station)

    def within(rows):
        return tuple(replace(row, days=tuple(day for day in row.days if day < days) or (0,)) for row in rows)

    fleet = []
    for _ in range(rng.choice((0, 3, 5, 7))):
        units = rng.choice([each.units for each in problem.formations])
        first, place = f"V{len(fleet)}", (rng.choice(stations), rng.choice((0, 0, 600)))
        fleet += [
            Vehicle(
                f"V{len(fleet) + at}",
                unit,
                *place,
                first if len(units) > 1 else None,
                rng.choice((0, 200, 500)),
                rng.choice((0, 1, 3)),
            )
            for at, unit in enumerate(units)
        ]
    bookings = [
        Booking(vehicle.name, rng.choice(stations), start, start + rng.choice((60, 300, DAY)))
        for vehicle in rng.sample(fleet, min(len(fleet), rng.randint(0, 3)))
        for start in (rng.randrange(DAY // 2, DAY, 60), rng.randrange(2 * DAY, days * DAY, 60))
        if rng.random() < 0.7
    ]
    stock = {(rng.choice(stations), rng.choice((None, "M", "S"))) for _ in range(rng.randint(0, 2))}
    return replace(
        problem,
        period="dates",
        horizon=Horizon(date(2027, 3, 22), days),
        trips=within(problem.trips),
        connections=within(problem.connections),
        workshops=within(problem.workshops),
        stabling_times=tuple(day * DAY + time for day in range(days) for time in problem.stabling_times),
        vehicles=tuple(fleet),
        bookings=tuple(bookings),
        end_stock=tuple(EndStock(at, rng.randint(1, 2), kind) for at, kind in sorted(stock, key=str)),
    )


def with_locks(problem, rotations, seed):
    """Lock about half of the turns that these rotations make."""
    rng, traffic = random.Random(f"locks {seed}"), Traffic(problem, rotations)
    into = {}
    for turn in traffic.turns:
        if rng.random() < 0.5 and turn.wait < problem.minutes:
            into.setdefault((turn.before.run.key, turn.unit_type), []).append(turn.after.run.key)
    ends = Counter((after, unit) for (_, unit), own in into.items() for after in own)
    locks = [Lock(run, unit, after) for (run, unit), own in into.items() for after in own]
    locks += [Lock(*end) for end, count in ends.items() for _ in range(count - len(into.get(end, ())))]
    return replace(problem, locks=tuple(locks))


def other_faults(problem, rotations):
    return Counter(found.rule for found in check(problem, rotations) if found.rule not in INTERVALS)


def stages_keep_the_rules(problem, seed, *, locks=False):
    """No stage breaks a rule or loses a run or end stock, and only maintenance and a price add cost."""
    network = build(problem, None, Detail(every_lineup=True))
    rotations = trace(network, solve(network.model, gap=0.05)[1])
    if locks:
        problem = with_locks(problem, rotations, seed)
    stages = {
        "bookings": lambda plan: meet_bookings(problem, plan),
        "regularity": lambda plan: regularise(problem, plan, HIGHS),
        "maintenance": lambda plan: maintain(problem, plan, seed=seed),
        "wear": lambda plan: merge_rotations(problem, plan, seed=seed),
        "timing": lambda plan: time_empty_runs(problem, plan),
    }
    for name, stage in stages.items():
        found = stage(rotations)
        assert other_faults(problem, found) <= other_faults(problem, rotations), (name, check(problem, found))
        before, after = account(problem, rotations), account(problem, found)
        assert len(after.uncovered) <= len(before.uncovered), name
        assert (
            sum(each.units for each in after.missing_stock)
            <= sum(each.units for each in before.missing_stock)
            or name == "regularity"
        ), name
        if name != "maintenance" and not (name == "regularity" and problem.costs.irregularity):
            assert after.cost <= before.cost + 1e-6, name
        if name in ("wear", "timing"):
            assert check(problem, rotations) or not check(problem, found), name
        rotations = found
    return problem, rotations


def the_past_stays(problem, rotations, seed):
    """Halve the intervals at some moment, and plan on from there."""
    halved = [
        replace(unit, max_km=(unit.max_km or 600) / 2, max_days=(unit.max_days or 3) / 2)
        for unit in problem.unit_types
    ]
    now = random.Random(f"now {seed}").randrange(0, problem.days * DAY, 30)
    problem = replace(problem, unit_types=tuple(halved), now=now)

    def past(plan):
        begun = ((each.vehicle, tuple(leg for leg in each.legs if leg.start < now)) for each in plan)
        return Counter(each for each in begun if each[1])

    found = time_empty_runs(problem, maintain(problem, regularise(problem, rotations, HIGHS), seed=seed))
    assert past(found) == past(rotations)
    assert other_faults(problem, found) <= other_faults(problem, rotations), check(problem, found)
