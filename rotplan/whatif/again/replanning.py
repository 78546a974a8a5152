"""Planning again, close to an earlier plan."""

import math
from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime
from functools import partial

from rotplan.circulation import name_diagrams, time_empty_runs
from rotplan.hyperflow.cores import alongside
from rotplan.ingest import Input, InputError, options_of
from rotplan.model.budget import Budget
from rotplan.model.collector import collector_paused
from rotplan.model.plan import Plan
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.model.progress import SILENT, Progress
from rotplan.model.wording import clock, counted
from rotplan.planning import Finished, Job, Rotations, Rounded
from rotplan.verify import Traffic, account, check
from rotplan.whatif.again.changes import Changes, differing
from rotplan.whatif.again.closeness import close_rotations, departures
from rotplan.whatif.again.earlier import Earlier
from rotplan.whatif.again.late_bookings import within_reach
from rotplan.whatif.again.own_work import with_own_work
from rotplan.whatif.again.past import Unit, minute_of, units_at
from rotplan.whatif.again.stretches import from_now

BOUND_SHARE = 0.35
# The rounding of a narrowed model ends within this share of its LP.
NARROW_GAP = 0.004
# The LP's status in a plan that was typed, and so may be far from the best for its input.
NOT_SOLVED = "not_solved"


def replan(
    inputs: Input,
    previous: Plan,
    *,
    from_moment: str | datetime | None = None,
    budget: Budget | None = None,
    progress: Progress = SILENT,
) -> Plan:
    """Plan as ``solve`` does, but at a price for each formation and each turn that differs from ``previous``.

    The prices steer the search and are no part of the cost. The lower bound is that of the input alone.

    Parameters
    ----------
    previous
        A plan for the same period. With dates it may be for other dates, or a repeating plan.
    from_moment
        With dates, such as ``"2027-03-24 14:30"``: every leg that starts earlier stays as it is.

    Raises
    ------
    InputError
        If ``previous`` has no rotations, another period, or no run in common with the input, or if the
        input lacks what was done before ``from_moment``.
    """
    # Planning from a moment is mostly work on whole plans, whose objects all stay.
    with nullcontext() if from_moment is None else collector_paused():
        return _replan(inputs, previous, from_moment, budget, progress)


def _replan(
    inputs: Input,
    previous: Plan,
    from_moment: str | datetime | None,
    budget: Budget | None,
    progress: Progress,
) -> Plan:
    problem, units = inputs.problem, None
    earlier = _related(problem, previous)
    if from_moment is not None:
        problem = replace(problem, now=minute_of(from_moment, problem))
        units = units_at(problem, previous)
    job = Job.begin(problem, options_of(inputs), budget, progress)
    wishes = earlier.preferences(problem, job.options)
    plan = _stay_close(job, previous, earlier, wishes, units)
    formations, turns = departures(problem, wishes, plan.rotations)
    progress.note(
        f"Changed {formations:,} of the earlier plan's {counted(len(wishes.formations), 'formation')}"
        f" and {turns:,} of its {counted(len(wishes.turns), 'turn')}, among the runs that are still there."
    )
    past = {run.key for run in problem.runs if run.start < problem.now}
    too_late = f"It leaves before {clock(problem, problem.now)}, and the earlier plan does not cover it."
    return replace(
        plan,
        problem=inputs.problem,
        uncovered=tuple(
            replace(run, reason=too_late) if (run.trip, run.day) in past else run for run in plan.uncovered
        ),
    )


def _stay_close(
    job: Job, previous: Plan, earlier: Earlier, wishes: Preferences, units: list[Unit] | None
) -> Plan:
    """The ``unpriced`` LP, without the prices of change, alone bounds the real cost."""
    problem, typed = job.problem, previous.lp.status == NOT_SOLVED
    changed = differing(problem, previous.problem) - {"now"}
    if not typed and not changed and check(problem, previous.rotations) == previous.violations:
        plan = job.checked(
            job.relax(share=BOUND_SHARE), Rounded(name_diagrams(problem, previous.rotations, previous))
        )
        return replace(plan, maintenance_cost=previous.maintenance_cost)
    if units is None:
        unpriced = job.relax(share=BOUND_SHARE)
        prices = job.options.formation_change, job.options.turn_change
        follow_lp = typed or prices != (None, None) or bool(changed - {"trips"})
        rounded = close_rotations(job, unpriced, earlier, wishes, follow_lp=follow_lp, gap=NARROW_GAP)
        finished = _completed(job, problem, rounded, rounded.bound_for(unpriced), wishes, previous)
        unchanged = _still_valid(problem, previous)
    else:
        with alongside(partial(replace(job, progress=SILENT).relax, rough=True)) as bounding:
            possible, conflicts = within_reach(problem, units)
            job, local = job.warned_of(conflicts), not typed and changed <= {"trips", "bookings", "vehicles"}
            changes = Changes.since(previous, possible) if local else Changes(problem.minutes)
            rounded = from_now(job.with_problem(possible), earlier, units, changes, NARROW_GAP)
            finished = _completed(job, possible, rounded, -math.inf, wishes, previous)
            unchanged = _still_valid(problem, previous)
            unpriced = bounding.result()
    plan = job.proved(unpriced, finished)
    if unchanged is None or _pays(problem, plan, unchanged, wishes):
        return plan
    unchanged = name_diagrams(problem, time_empty_runs(problem, unchanged), previous)
    return job.checked(unpriced, Rounded(unchanged))


def _completed(
    job: Job, possible: Problem, rounded: Rounded, bound: float, wishes: Preferences, previous: Plan
) -> Finished:
    rotations = with_own_work(possible, rounded.rotations, previous)
    return job.complete(replace(rounded, rotations=rotations), bound, wishes, previous, possible)


def _still_valid(problem: Problem, previous: Plan) -> Rotations | None:
    """The earlier rotations, if they keep this problem's rules as they are."""
    firsts = {each.horizon.first if each.horizon else each.period for each in (problem, previous.problem)}
    if len(firsts) > 1:
        return None
    traffic = Traffic(problem, previous.rotations)
    if None in traffic.booked.values():
        return None
    rotations = with_current_km(traffic)
    return None if check(problem, rotations) else rotations


def _pays(problem: Problem, plan: Plan, unchanged: Rotations, wishes: Preferences) -> bool:
    """Whether the plan keeps the rules, and its changes save more than their price."""
    formations, turns = departures(problem, wishes, plan.rotations)
    priced = plan.cost + formations * wishes.formation_price + turns * wishes.turn_price
    return not plan.violations and priced < account(problem, unchanged).cost


def _related(problem: Problem, previous: Plan) -> Earlier:
    old = previous.problem
    if previous.relaxed:
        fault = "is from --relax-only and has no rotations"
    elif old.period != problem.period and not problem.dated:
        kind = "real dates" if old.dated else f"a {old.period}"
        fault = f"is for {kind}, and this input is for a {problem.period}"
    elif (earlier := Earlier.of(previous, problem)).trips.keys().isdisjoint(run.key for run in problem.runs):
        fault = f"has no trip id and {'date' if old.dated else 'day'} in common with this input"
    else:
        return earlier
    raise InputError(f"The plan to stay close to {fault}. Name another, or plan afresh.")


def with_current_km(traffic: Traffic) -> Rotations:
    """The same legs, with the distances of the traffic's problem."""
    return tuple(
        replace(
            rotation,
            legs=tuple(
                replace(leg, km=train.km) if train and leg.km != train.km else leg
                for leg, train in zip(rotation.legs, path, strict=True)
            ),
        )
        for rotation, path in zip(traffic.rotations, traffic.paths, strict=True)
    )
