"""Reading plan.json: all of it, or only what any planner's file has."""

import json
import math
import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from rotplan.model.collector import collector_paused
from rotplan.model.plan import Leg, Plan, Rotation, Uncovered
from rotplan.model.problem import DAY, DAY_NAMES, Problem, formation_key
from rotplan.report.planfile.codec import (
    FLAG,
    NUMBER,
    WHOLE,
    Codec,
    Field,
    Mismatch,
    by_name,
    listed,
    nullable,
    record,
    shown,
)
from rotplan.report.planfile.coherence import check_coherence, check_problem
from rotplan.report.planfile.days import Dates, Weekdays
from rotplan.report.planfile.format import DATED, REPEATING, plan_codec, rotation_codec, uncovered_codec
from rotplan.report.planfile.problem_format import FIRST_DATE

_WAY_OUT = "Give the plan.json that `rotplan run` wrote."


class PlanFileError(ValueError):
    """A file that cannot be read as a plan. The message names the file, the place and the way out."""


@dataclass(frozen=True)
class Outline:
    """A file's rotations, and what it claims about them. None is a claim that it does not make."""

    rotations: tuple[Rotation, ...]
    uncovered: tuple[Uncovered, ...] = ()
    cost: float | None = None
    fleet: dict[str, int] | None = None
    lower_bound: float | None = None
    relaxed: bool = False


_TOTAL = record(lambda total: total, Field("total", "total", nullable(NUMBER), None))
_HORIZON = record(lambda first: first, FIRST_DATE)
_FIRST_DATE = record(lambda first: first, Field("horizon", "first", _HORIZON))


def _outline_codec(days: Weekdays) -> Codec:
    return record(
        Outline,
        Field("rotations", "rotations", listed(rotation_codec(days))),
        Field("uncovered", "uncovered", listed(uncovered_codec(days)), ()),
        Field("cost", "cost", nullable(_TOTAL), None),
        Field("fleet", "fleet", nullable(by_name(WHOLE)), None),
        Field("lower_bound", "lower_bound", nullable(NUMBER), None),
        Field("relaxed", "relaxed", FLAG, False),
    )


@collector_paused()
def read_plan(path: str | os.PathLike[str]) -> Plan:
    """Read a plan that rotplan wrote, with its problem and all that the reports need.

    Raises
    ------
    PlanFileError
        If the file is missing, damaged, no plan, or of a newer format.
    """
    document = _document(Path(path))
    if "problem" not in document:
        raise PlanFileError(
            f'{path}: the plan has no "problem", so it does not hold its timetable. {_WAY_OUT}'
            " Any other plan can be tested with `rotplan check CONFIG --plan FILE`."
        )
    with _named(path):
        first = _first_date(document)
        plan = plan_codec(Dates(first) if first else Weekdays()).read(document)
        check_problem(plan.problem)
        plan = replace(plan, rotations=_completed(plan.rotations, plan.problem))
        check_coherence(plan)
    return replace(plan, rotations=tuple(_named_rightly(each, plan.problem) for each in plan.rotations))


def _named_rightly(rotation: Rotation, problem: Problem) -> Rotation:
    """A rotation whose ``units`` were edited no longer has a diagram's name for each day."""
    fits = problem.dated or len(rotation.diagrams) in (0, rotation.units * problem.days)
    return rotation if fits else replace(rotation, diagrams=())


@collector_paused()
def read_outline(path: str | os.PathLike[str], problem: Problem | None = None) -> Outline:
    """Read the rotations of a plan that was edited, made from other input, or made by another program.

    Nothing but the form of the values is checked. A leg's km and an empty train's formation may be left
    out; they are then taken from ``problem``. A dated plan's days and minutes are made to count from the
    first date of ``problem``, which it needs unless it holds its own.

    Raises
    ------
    PlanFileError
        If the file is missing, damaged, no plan, or of a newer format.
    """
    document = _document(Path(path))
    dated = document["format"] == DATED
    if problem and problem.dated != dated:
        kind, period = ("is for real dates", "dates") if dated else ("repeats", "day or week")
        raise PlanFileError(
            f"{path}: the plan {kind} (format {document['format']}), but the config has period: "
            f"{problem.period}. Give a config with period: {period}, or make a new plan from this one with "
            "`rotplan run CONFIG --stay-close-to FILE`."
        )
    with _named(path):
        horizon = problem.horizon if problem else None
        own = horizon.first if horizon and "problem" not in document else _first_date(document)
        first = horizon.first if horizon else own
        outline = _outline_codec(Dates(first) if first else Weekdays()).read(document)
    rotations = _moved(outline.rotations, (own - first).days * DAY if own and first else 0)
    return replace(outline, rotations=_completed(rotations, problem))


def _first_date(document: dict[str, Any]) -> date | None:
    if document["format"] != DATED:
        return None
    if "problem" not in document:
        raise Mismatch("is missing, so the plan's first date is not known", "problem")
    return _FIRST_DATE.read_at("problem", document["problem"])


def _moved(rotations: tuple[Rotation, ...], minutes: int) -> tuple[Rotation, ...]:
    def moved(leg: Leg) -> Leg:
        return replace(leg, start=leg.start + minutes, end=leg.end + minutes)

    return tuple(replace(r, legs=tuple(map(moved, r.legs))) for r in rotations) if minutes else rotations


@contextmanager
def _named(path: object) -> Iterator[None]:
    try:
        yield
    except Mismatch as mismatch:
        raise PlanFileError(f"{path}: {mismatch}. Correct it, or plan again with `rotplan run`.") from None


def _document(path: Path) -> dict[str, Any]:
    document = _parsed(path / "plan.json" if path.is_dir() else path)
    if not isinstance(document, dict) or "format" not in document:
        raise PlanFileError(f'{path}: this JSON file is no plan; it has no "format". {_WAY_OUT}')
    version = document["format"]
    if type(version) is int and version > DATED:
        raise PlanFileError(
            f"{path}: the plan has format {version}, and this rotplan reads formats 1 and 2. Upgrade rotplan."
        )
    if type(version) is bool or version not in (REPEATING, DATED):
        raise PlanFileError(f'{path}: "format" is {shown(version)}, but a plan has 1 or 2. {_WAY_OUT}')
    return document


def _parsed(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise PlanFileError(f"{path}: cannot be read ({error.strerror}). {_WAY_OUT}") from None
    except json.JSONDecodeError as error:
        raise PlanFileError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})."
            f" The file is cut short, damaged or no plan. {_WAY_OUT}"
        ) from None
    except (ValueError, RecursionError):
        raise PlanFileError(f"{path}: this is not the JSON text of a plan. {_WAY_OUT}") from None


def _train_name(leg: Leg, problem: Problem | None) -> str:
    if leg.day is None:
        return f"{leg.trip}"
    if problem:
        return f"{leg.trip}/{problem.day_name(leg.day)}"
    return f"{leg.trip}/{DAY_NAMES[leg.day] if leg.day in range(7) else leg.day}"


def _completed(rotations: tuple[Rotation, ...], problem: Problem | None) -> tuple[Rotation, ...]:
    """Fill in what a leg may leave out."""

    def whole(leg: Leg) -> bool:
        return bool(leg.train) and not math.isnan(leg.km) and (leg.kind != "empty" or bool(leg.formation))

    if all(whole(leg) for rotation in rotations for leg in rotation.legs):
        return rotations
    runs = {run.key: run for run in problem.runs} if problem else {}
    names = {formation.key: formation.name for formation in reversed(problem.formations)} if problem else {}
    aboard = defaultdict(list)
    for rotation in rotations:
        for leg in rotation.legs:
            if leg.kind == "empty" and leg.train:
                aboard[leg.train].append(rotation.unit_type)

    def complete(leg: Leg, unit_type: str, place: str) -> Leg:
        train, km, formation = place, 0.0, leg.formation
        if leg.kind == "trip":
            run = runs.get((leg.trip or "", leg.day))
            train, km = (run.train, run.trip.km) if run else (_train_name(leg, problem), 0)
        elif leg.kind == "empty":
            units = aboard.get(leg.train, [unit_type])
            minutes = leg.end - leg.start
            row = problem and problem.empty_run(leg.origin, leg.destination, minutes, units, leg.course)
            km = row.km if row else 0
            formation = formation or names.get(formation_key(units), "+".join(units))
        return replace(
            leg, train=leg.train or train, km=km if math.isnan(leg.km) else leg.km, formation=formation
        )

    return tuple(
        replace(
            rotation,
            legs=tuple(
                complete(leg, rotation.unit_type, f"leg {number}.{place}")
                for place, leg in enumerate(rotation.legs, 1)
            ),
        )
        for number, rotation in enumerate(rotations, 1)
    )
