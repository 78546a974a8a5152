"""A plan from any file in which a planner may have it, under the rules of one input."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from rotplan.files import AnyPath
from rotplan.ingest import Input, InputError, read_diagrams
from rotplan.model.diagrams import Diagrams, locks_of
from rotplan.model.plan import LpSummary, Plan, Provenance, Rotation, Uncovered
from rotplan.model.problem import Lock, Problem
from rotplan.ownplan.adoption import rotations_of, with_rows
from rotplan.report import PLAN_FILE, read_outline
from rotplan.verify import Traffic, audit, check_claims
from rotplan.whatif import NOT_SOLVED, with_current_km

IN_NO_DIAGRAM = "It stands in no diagram."


@dataclass(frozen=True)
class OwnPlan:
    """A plan as a file gives it, costed and checked. Nothing has been solved, so it has no lower bound.

    Its problem has the file's locks. ``diagrams`` are those typed, unless the file is a plan.json.
    """

    plan: Plan
    source: str = "The plan"
    diagrams: Diagrams | None = None

    @classmethod
    def of(cls, inputs: Input, plan: Plan) -> "OwnPlan":
        """The rotations of a plan that may have been made for another input."""
        if plan.relaxed:
            raise InputError("The plan is from --relax-only and has no rotations. Plan again without it.")
        return cls(_checked(inputs, inputs.problem, plan.rotations))


def read_own_plan(inputs: Input, path: AnyPath) -> OwnPlan:
    """Read a table of diagrams (``FILE`` or ``FILE#SHEET``), a plan.json, a legs.csv or a plan.xlsx.

    Raises
    ------
    InputError, PlanFileError
        If the file cannot be read as a plan. One that breaks rules can be.
    """
    inputs = replace(inputs, provenance=_with_plan(inputs.provenance, path))
    return _from_json(inputs, path) if is_plan_json(path) else _from_table(inputs, path)


def is_plan_json(path: AnyPath) -> bool:
    """By its name, or by its first character. A folder stands for the plan.json in it."""
    file = Path(path)
    try:
        if file.suffix.lower() == ".json" or file.is_dir():
            return True
        with file.open("rb") as stream:
            return stream.read(256).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    except (OSError, ValueError):
        return not file.suffix and "#" not in str(file)


def _with_plan(provenance: Provenance, path: AnyPath) -> Provenance:
    """The file is an input like any table, so no report replaces it."""
    name = os.path.realpath(Path(path, PLAN_FILE) if Path(path).is_dir() else path)
    with suppress(ValueError):  # On Windows it may lie on another drive.
        name = os.path.relpath(name, Path(provenance.config).parent.resolve())
    return replace(provenance, inputs={**provenance.inputs, "plan": Path(name).as_posix()})


def _from_json(inputs: Input, path: AnyPath) -> OwnPlan:
    problem = inputs.problem
    outline = read_outline(path, problem)
    if outline.relaxed:
        raise InputError(
            f"{path}: this file is from --relax-only and has no rotations. Plan again without it."
        )
    listed = [(run.trip, run.day) for run in outline.uncovered]
    false_claims = check_claims(
        problem, outline.rotations, cost=outline.cost, fleet=outline.fleet, uncovered=listed
    )
    plan = _checked(inputs, problem, outline.rotations)
    return OwnPlan(replace(plan, violations=(*plan.violations, *false_claims)), str(path))


def _from_table(inputs: Input, path: AnyPath) -> OwnPlan:
    diagrams = read_diagrams(str(path), inputs)
    problem = replace(inputs.problem, locks=_with_locks(inputs.problem.locks, locks_of(diagrams)))
    plan = _checked(inputs, problem, rotations_of(problem, diagrams))
    plan = replace(
        plan,
        violations=tuple(with_rows(plan.violations, diagrams)),
        uncovered=tuple(Uncovered(run.trip, run.day, IN_NO_DIAGRAM) for run in plan.uncovered),
        warnings=tuple(dict.fromkeys((*plan.warnings, *diagrams.warnings))),
    )
    return OwnPlan(plan, str(path), diagrams)


def _with_locks(given: tuple[Lock, ...], own: tuple[Lock, ...]) -> tuple[Lock, ...]:
    """Two locks on a run are two units, so where both tables lock a type on a run, the plan's alone count."""
    locked = {(lock.run, lock.unit_type) for lock in own}
    return (*(lock for lock in given if (lock.run, lock.unit_type) not in locked), *own)


def _checked(inputs: Input, problem: Problem, rotations: tuple[Rotation, ...]) -> Plan:
    accounts, violations = audit(problem, rotations)
    plan = Plan(
        problem=problem,
        lp=LpSummary(NOT_SOLVED, None, "", 0, 0),
        lower_bound=0,
        rotations=with_current_km(Traffic(problem, rotations)),
        violations=violations,
        warnings=inputs.warnings,
        provenance=inputs.provenance,
    )
    return accounts.entered_in(plan)
