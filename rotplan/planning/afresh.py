"""A plan made from nothing: all the stages, in their order."""

from dataclasses import replace

from rotplan.hyperflow import Status
from rotplan.model.budget import Budget
from rotplan.model.options import Options
from rotplan.model.plan import Plan
from rotplan.model.problem import Problem
from rotplan.model.progress import SILENT, Progress
from rotplan.planning.stages import SMALL_MODEL, USUAL_GAP, Job

# Of the time, where the rest goes to a plan without the order of units.
ORDERED_SHARE = 0.8


def solve(
    problem: Problem,
    options: Options,
    *,
    relax_only: bool = False,
    budget: Budget | None = None,
    progress: Progress = SILENT,
) -> Plan:
    """Take all stages, or with ``relax_only`` just the LP. ``budget`` replaces the options' time limit."""
    job = Job.begin(problem, options, budget, progress)
    if relax_only:
        return job.bounded(job.relax(share=1, exact=True))
    if not problem.order:
        return _planned(job)
    plan = _planned(replace(job, budget=job.budget.share(ORDERED_SHARE)))
    return plan if job.budget.spent() else replace(plan, order_cost=_order_cost(job, plan))


def _planned(job: Job) -> Plan:
    relaxed = job.relax()
    rounded = job.round(relaxed)
    plan = job.finish(relaxed, rounded)
    if rounded.ended in (Status.STALLED, Status.WITHIN_GAP) and not job.is_patient:
        job.progress.note(
            "A longer search may find a cheaper plan: give --time-limit SECONDS or --gap PERCENT."
        )
    return plan


def _order_cost(job: Job, plan: Plan) -> float | None:
    """What a plan costs above one without the order of units, which is searched for no more closely."""
    job.progress.stage("Planning without the order, to price it")
    free = Job(replace(job.problem, order=False), job.options, job.budget)
    relaxed = free.relax()
    small = len(relaxed.network.model.cost) <= SMALL_MODEL
    other = free.finish(relaxed, free.round(relaxed, plan.gap if small else max(plan.gap, USUAL_GAP)))
    return None if len(other.uncovered) > len(plan.uncovered) else max(plan.cost - other.cost, 0.0)
