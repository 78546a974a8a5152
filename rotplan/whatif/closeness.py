"""Planning again, close to an earlier plan."""

from dataclasses import fields, replace

from rotplan.circulation import time_empty_runs
from rotplan.ingest import Input, InputError, options_of
from rotplan.model.budget import Budget
from rotplan.model.plan import Plan
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.model.progress import SILENT, Progress
from rotplan.model.wording import counted
from rotplan.planning import Job, Relaxed, Rotations, Rounded
from rotplan.verify import Traffic, account, check
from rotplan.whatif.choices import choices
from rotplan.whatif.narrowing import narrowed

# The default price of a change, as a share of what the earlier plan spends on an average run.
CHANGE_SHARE = 0.1
BOUND_SHARE = 0.35
# A model with more hyperarcs than this is narrowed, and its rounding ends within this share of its LP.
SMALL_MODEL = 5_000
NARROW_GAP = 0.004
# The LP's status in a plan that was typed, and so may be far from the best for its input.
NOT_SOLVED = "not_solved"


def replan(
    inputs: Input, previous: Plan, *, budget: Budget | None = None, progress: Progress = SILENT
) -> Plan:
    """Plan as ``solve`` does, but at a price for each formation and each turn that differs from ``previous``.

    The prices steer the search and are no part of the cost. The lower bound is that of the input alone.

    Raises
    ------
    InputError
        If ``previous`` has no rotations, another period, or no run in common with the input.
    """
    _require_related(inputs.problem, previous)
    job = Job.begin(inputs.problem, options_of(inputs), budget, progress)
    plan = _stay_close(job, job.relax(share=BOUND_SHARE), previous)
    wishes = preferences(job, previous)
    formations, turns = departures(inputs.problem, wishes, plan.rotations)
    progress.note(
        f"Changed {formations:,} of the earlier plan's {counted(len(wishes.formations), 'formation')}"
        f" and {turns:,} of its {counted(len(wishes.turns), 'turn')}, among the runs that are still there."
    )
    return plan


def _stay_close(job: Job, unpriced: Relaxed, previous: Plan) -> Plan:
    """``unpriced`` is the LP without the prices of change, which alone bounds the real cost."""
    problem, typed = job.problem, previous.lp.status == NOT_SOLVED
    if (
        not typed
        and not _differing(problem, previous.problem)
        and check(problem, previous.rotations) == previous.violations
    ):
        return replace(
            job.checked(unpriced, Rounded(previous.rotations)), maintenance_cost=previous.maintenance_cost
        )
    wishes = preferences(job, previous)
    prices = job.options
    own_prices = prices.formation_change is not None or prices.turn_change is not None
    follow_lp = typed or own_prices or bool(_differing(problem, previous.problem) - {"trips"})
    rounded = close_rotations(job, unpriced, previous, wishes, follow_lp=follow_lp, gap=NARROW_GAP)
    plan = job.finish(unpriced, rounded, wishes)
    earlier = with_current_km(problem, previous.rotations)
    if not check(problem, earlier):
        formations, turns = departures(problem, wishes, plan.rotations)
        priced = plan.cost + formations * wishes.formation_price + turns * wishes.turn_price
        if plan.violations or account(problem, earlier).cost <= priced:
            return job.checked(unpriced, Rounded(time_empty_runs(problem, earlier)))
    return plan


def close_rotations(
    job: Job, unpriced: Relaxed, previous: Plan, wishes: Preferences, *, follow_lp: bool, gap: float
) -> Rounded:
    """Round with the prices of change: in a narrowed problem, unless that is small or loses runs."""
    problem, model = job.problem, unpriced.network.model
    if model.graph.hyperarc_count <= SMALL_MODEL:
        return job.round(job.relax(wishes, start=unpriced))
    narrow = job.with_problem(narrowed(unpriced, previous, wishes, follow_lp=follow_lp))
    rounded = narrow.round(narrow.relax(wishes), gap)
    if len(choices(rounded.rotations)) > unpriced.covered - 0.5 or job.budget.spent():
        return rounded
    wider = job.round(job.relax(wishes, start=unpriced), gap)
    return min(rounded, wider, key=lambda each: account(problem, each.rotations).cost)


def preferences(job: Job, previous: Plan) -> Preferences:
    """The earlier plan's choices for the runs that are still there, and the prices of changing them."""
    problem, prices = job.problem, job.options
    index = {run.key: number for number, run in enumerate(problem.runs)}
    name = {formation.key: formation.name for formation in problem.formations}
    kept = {index[run]: choice for run, choice in choices(previous.rotations).items() if run in index}
    spent = sum(item.amount for item in previous.costs if item.kind != "uncovered")
    usual = CHANGE_SHARE * (spent / len(previous.problem.runs) or 1)
    return Preferences(
        formations={run: name[choice.units] for run, choice in kept.items() if choice.units in name},
        turns={
            (run, index[following]): units
            for run, choice in kept.items()
            for following, units in choice.turns.items()
            if following in index
        },
        formation_price=usual if prices.formation_change is None else prices.formation_change,
        turn_price=usual if prices.turn_change is None else prices.turn_change,
    )


def departures(problem: Problem, wishes: Preferences, rotations: Rotations) -> tuple[int, int]:
    """How many of the wished formations, and how many of the wished turns, these rotations do not keep."""
    chosen = choices(rotations)
    now = [chosen.get(run.key) for run in problem.runs]
    formations = sum(
        (choice := now[run]) is None or choice.units != problem.formation[name].key
        for run, name in wishes.formations.items()
    )
    turns = sum(
        (choice := now[run]) is None or choice.turns.get(problem.runs[following].key) != units
        for (run, following), units in wishes.turns.items()
    )
    return formations, turns


def _require_related(problem: Problem, previous: Plan) -> None:
    if previous.relaxed:
        fault = "is from --relax-only and has no rotations"
    elif previous.problem.period != problem.period:
        fault = f"is for a {previous.problem.period}, and this input is for a {problem.period}"
    elif {run.key for run in problem.runs}.isdisjoint(run.key for run in previous.problem.runs):
        fault = "has no trip id and day in common with this input"
    else:
        return
    raise InputError(f"The plan to stay close to {fault}. Name another, or plan afresh.")


def _differing(first: Problem, second: Problem) -> set[str]:
    """The tables and settings that differ in more than the order of their rows."""
    pairs = {
        field.name: (getattr(first, field.name), getattr(second, field.name)) for field in fields(Problem)
    }
    return {name for name, (a, b) in pairs.items() if (set(a) != set(b) if isinstance(a, tuple) else a != b)}


def with_current_km(problem: Problem, rotations: Rotations) -> Rotations:
    """The same legs, with the distances of this problem."""
    return tuple(
        replace(
            rotation,
            legs=tuple(
                replace(leg, km=train.km) if train and leg.km != train.km else leg
                for leg, train in zip(rotation.legs, path, strict=True)
            ),
        )
        for rotation, path in zip(rotations, Traffic(problem, rotations).paths, strict=True)
    )
