"""The whole job: files -> Problem -> Plan -> files."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from threading import Event
from typing import Any

from rotplan import planning
from rotplan.circulation import name_diagrams
from rotplan.files import AnyPath, default_folder
from rotplan.ingest import Input, InputError, load, options_of, require_file, require_folder
from rotplan.model.budget import Budget
from rotplan.model.plan import Plan, Uncovered, Violation
from rotplan.model.progress import SILENT, Progress
from rotplan.network import build
from rotplan.ownplan import OwnPlan, assess, improve, is_plan_json, read_own_plan, with_marked_copy
from rotplan.report import Written, read_plan, write_mps, write_reports
from rotplan.whatif import replan

# Put aside from a time limit, up to this share of it.
WRITING_SECONDS_A_RUN, MOST_FOR_WRITING = 3.5e-4, 0.3


@dataclass(frozen=True)
class Outcome:
    """A plan, and the files that it was written to."""

    plan: Plan
    written: Written


@dataclass(frozen=True)
class Verdict:
    """What the check finds in a plan's file. ``cost`` and ``fleet`` are worked out from its legs."""

    violations: tuple[Violation, ...]
    uncovered: tuple[Uncovered, ...]
    cost: float
    fleet: dict[str, int] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, plan: Plan) -> "Verdict":
        return cls(plan.violations, plan.uncovered, plan.cost, plan.fleet)

    @property
    def complete(self) -> bool:
        return not self.violations and not self.uncovered


def run(
    config: AnyPath,
    out: AnyPath | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    relax_only: bool = False,
    stay_close_to: Plan | AnyPath | None = None,
    from_moment: str | datetime | None = None,
    progress: Progress = SILENT,
    interrupted: Event | None = None,
    started: float | None = None,
) -> Outcome:
    """Read a config and its tables, plan, and write the reports.

    Parameters
    ----------
    out
        The folder to write to. By default the config's ``output.directory``, or one under ``reports/``.
    overrides
        Settings that replace the config's, such as ``{"solver": {"time_limit": 60}}``.
    stay_close_to
        An earlier plan, or a file that ``read_own_plan`` reads, from which to differ little.
    from_moment
        With dates, the moment before which every leg of that plan stays, such as ``"2027-03-24 14:30"``.
    interrupted
        Set it, from any thread, to end the search and write the best plan so far.
    started
        The ``time.monotonic()`` from which the time limit counts. By default, the call.

    Raises
    ------
    InputError
        If the input is wrong or the folder unusable. Nothing is solved or written then.
    """
    if relax_only and stay_close_to is not None:
        raise InputError(
            "The LP alone makes no plan that could stay close to another. Ask for one of the two."
        )
    if from_moment is not None and stay_close_to is None:
        raise InputError("Planning again from a moment needs the plan so far. Name it with --stay-close-to.")
    inputs, folder, budget = _begin(config, out, overrides, progress, interrupted, started)
    if stay_close_to is None:
        plan = solve(inputs, relax_only=relax_only, budget=budget, progress=progress)
    else:
        inputs, earlier = _earlier(inputs, stay_close_to, progress)
        plan = replan(inputs, earlier, from_moment=from_moment, budget=budget, progress=progress)
    return _write(plan, folder, progress)


def _earlier(inputs: Input, plan: Plan | AnyPath, progress: Progress) -> tuple[Input, Plan]:
    """A plan.json brings its own timetable. A table is read under this one, and adds its locks to it."""
    if isinstance(plan, Plan):
        return inputs, plan
    if is_plan_json(plan):
        return inputs, read_plan(plan)
    typed = read_own(inputs, plan, progress).plan
    return replace(inputs, problem=typed.problem, warnings=typed.warnings, provenance=typed.provenance), typed


def run_check(
    config: AnyPath,
    plan: AnyPath,
    out: AnyPath,
    *,
    progress: Progress = SILENT,
    interrupted: Event | None = None,
) -> Outcome:
    """Write the reports of a plan as it is, with the lower bound."""
    inputs, folder, budget = _begin(config, out, None, progress, interrupted, None)
    own = read_own(inputs, plan, progress)
    return _write(assess(inputs, own, budget=budget, progress=progress), folder, progress)


def run_improve(
    config: AnyPath,
    plan: AnyPath,
    out: AnyPath | None = None,
    *,
    max_changes: int | None = None,
    steps: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    progress: Progress = SILENT,
    interrupted: Event | None = None,
    started: float | None = None,
) -> Outcome:
    """Improve a plan and write the reports, with a marked copy if it came from the planner's workbook.

    The default folder is not that of a run, whose plan may be the very one to improve.
    """
    inputs, folder, budget = _begin(config, out, overrides, progress, interrupted, started, improved=True)
    own = read_own(inputs, plan, progress)
    better = improve(inputs, own, max_changes=max_changes, steps=steps, budget=budget, progress=progress)
    outcome = _write(better, folder, progress)
    return replace(outcome, written=with_marked_copy(outcome.written, better, own.diagrams, inputs.files))


def _begin(
    config: AnyPath,
    out: AnyPath | None,
    overrides: Mapping[str, Any] | None,
    progress: Progress,
    interrupted: Event | None,
    started: float | None,
    improved: bool = False,
) -> tuple[Input, Path, Budget]:
    """The input, a folder that can be written to, and the time that is left for planning."""
    started = time.monotonic() if started is None else started
    inputs = read(config, overrides, progress)
    folder = _folder(Path(config), inputs, improved) if out is None else Path(out)
    require_folder(folder)
    budget = Budget.of(inputs.config.solver.time_limit)
    writing = min(WRITING_SECONDS_A_RUN * len(inputs.problem.runs), MOST_FOR_WRITING * budget.remaining())
    deadline = budget.deadline - (time.monotonic() - started) - writing
    return inputs, folder, Budget(deadline, interrupted or Event())


def _write(plan: Plan, folder: Path, progress: Progress) -> Outcome:
    progress.stage("Writing the reports")
    return Outcome(plan, write_reports(plan, folder))


def read_own(inputs: Input, path: AnyPath, progress: Progress) -> OwnPlan:
    progress.stage("Reading the plan")
    own = read_own_plan(inputs, path)
    for warning in own.plan.warnings:
        if warning not in inputs.warnings:
            progress.note(f"Warning: {warning}")
    return own


def read(config: AnyPath, overrides: Mapping[str, Any] | None, progress: Progress) -> Input:
    progress.stage("Reading the input")
    inputs = load(Path(config), dict(overrides or {}))
    progress.loaded(inputs)
    return inputs


def solve(
    inputs: Input, *, relax_only: bool = False, budget: Budget | None = None, progress: Progress = SILENT
) -> Plan:
    """Plan the rotations, and check them against the rules. Nothing is written.

    Parameters
    ----------
    relax_only
        Stop after the LP. The plan then has a bound and run values, but no rotations.
    budget
        When to stop and return the best plan so far. By default, after the config's time limit.
    """
    problem, options = inputs.problem, options_of(inputs)
    plan = planning.solve(problem, options, relax_only=relax_only, budget=budget, progress=progress)
    if inputs.diagrams is None:
        return plan
    return replace(plan, rotations=name_diagrams(problem, plan.rotations, inputs.diagrams))


def check_plan(inputs: Input, path: AnyPath) -> Verdict:
    """Check a plan against the rules of this input. The file may be any that ``read_own_plan`` reads."""
    return Verdict.of(read_own_plan(inputs, path).plan)


def export_mps(inputs: Input, path: AnyPath) -> Written:
    """Write the LP in MPS form, for any other solver."""
    target = Path(path)
    require_file(target, inputs.files)
    return write_mps(build(inputs.problem).model, target)


def _folder(config: Path, inputs: Input, improved: bool) -> Path:
    directory = inputs.config.output.directory
    folder = config.parent / Path(directory).expanduser() if directory else default_folder(config)
    return folder / "improved" if improved else folder
