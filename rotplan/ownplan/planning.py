"""The stages for a plan that is given: its bound, and its improvement."""

from dataclasses import replace

from rotplan.circulation import name_diagrams
from rotplan.files import AnyPath
from rotplan.ingest import Input, InputError, options_of
from rotplan.model.budget import Budget
from rotplan.model.plan import Plan
from rotplan.model.progress import SILENT, Progress
from rotplan.model.wording import run_name
from rotplan.ownplan.adoption import with_rows
from rotplan.ownplan.improvement import in_steps
from rotplan.ownplan.reading import OwnPlan, read_own_plan
from rotplan.planning import Job, Rounded

BOUND_SHARE = 0.25


def assess(
    inputs: Input,
    plan: OwnPlan | Plan | AnyPath,
    *,
    budget: Budget | None = None,
    progress: Progress = SILENT,
) -> Plan:
    """The plan as it is, checked, with the lower bound of the input and all that the reports need.

    Raises
    ------
    InputError
        If the plan has runs, stations or unit types that the input has not.
    """
    own = _own(inputs, plan)
    job = _begin(inputs, own, budget, progress)
    checked = job.checked(job.with_problem(inputs.problem).relax(share=1), Rounded(own.plan.rotations))
    uncovered = own.plan.uncovered if own.diagrams else checked.uncovered
    return replace(checked, violations=own.plan.violations, uncovered=uncovered)


def improve(
    inputs: Input,
    plan: OwnPlan | Plan | AnyPath,
    *,
    max_changes: int | None = None,
    steps: int | None = None,
    budget: Budget | None = None,
    progress: Progress = SILENT,
) -> Plan:
    """A better plan, with the ``steps`` that lead to it. The plan after each breaks no further rule.

    Parameters
    ----------
    plan
        A plan, or a file that ``read_own_plan`` reads.
    max_changes
        The most runs whose formation or next runs may change.
    steps
        Return the plan after so many steps.

    Raises
    ------
    InputError
        If the plan has runs, stations or unit types that the input has not.
    """
    for name, count in (("max_changes", max_changes), ("steps", steps)):
        if count is not None and not (count >= 0 and count % 1 == 0):
            raise InputError(f"{name} is {count}. Give a whole number, 0 or more.")
    own = _own(inputs, plan)
    job = _begin(inputs, own, budget, progress)
    relaxed = unlocked = job.relax(share=BOUND_SHARE)
    if job.problem.locks != inputs.problem.locks:
        unlocked = job.with_problem(inputs.problem).relax(share=BOUND_SHARE)
    most, first = (None if count is None else int(count) for count in (max_changes, steps))
    rounded, before, taken = in_steps(job, relaxed, own.plan.rotations, most, first)
    rotations = name_diagrams(job.problem, rounded.rotations, own.diagrams or own.plan)
    better = job.checked(unlocked, replace(rounded, rotations=rotations))
    if own.diagrams:
        better = replace(better, violations=tuple(with_rows(better.violations, own.diagrams)))
    return replace(better, steps=taken, before_steps=before)


def _begin(inputs: Input, own: OwnPlan, budget: Budget | None, progress: Progress) -> Job:
    options = replace(options_of(inputs), warnings=own.plan.warnings, provenance=own.plan.provenance)
    return Job.begin(own.plan.problem, options, budget, progress)


def _own(inputs: Input, plan: OwnPlan | Plan | AnyPath) -> OwnPlan:
    if isinstance(plan, Plan):
        plan = OwnPlan.of(inputs, plan)
    own = plan if isinstance(plan, OwnPlan) else read_own_plan(inputs, plan)
    if fault := _foreign(own.plan):
        raise InputError(
            f"{own.source}: {fault}. Correct that or, if the plan was made for another timetable,"
            " plan again with `rotplan run --stay-close-to`."
        )
    return own


def _foreign(plan: Plan) -> str | None:
    """What no report could show, and no step could name."""
    problem = plan.problem
    runs = {run.key for run in problem.runs}
    for number, rotation in enumerate(plan.rotations, 1):
        if rotation.unit_type not in problem.unit_type:
            return f'rotation {number} has the unknown unit type "{rotation.unit_type}"'
        if rotation.vehicle is not None and rotation.vehicle not in problem.vehicle:
            return f'rotation {number} has the unknown vehicle "{rotation.vehicle}"'
        if rotation.units < 1 or not any(leg.kind == "trip" or problem.dated for leg in rotation.legs):
            return f"rotation {number} has no unit or no trip"
        for leg in rotation.legs:
            if leg.kind == "trip" and (leg.trip, leg.day) not in runs:
                return f"{run_name(leg.trip, leg.day, problem)} is no run of the timetable"
            if unknown := [name for name in (leg.origin, leg.destination) if name not in problem.station]:
                return f'rotation {number} uses "{unknown[0]}", which is no station of the input'
            if not 0 <= leg.end - leg.start <= rotation.units * problem.minutes:
                return f"in rotation {number}, train {leg.train} has impossible times"
    return None
