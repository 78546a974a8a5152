"""How two plans differ."""

from dataclasses import dataclass
from typing import Literal

from rotplan.ingest import InputError
from rotplan.model.plan import Plan
from rotplan.model.problem import Problem, Run, RunKey
from rotplan.model.wording import counted
from rotplan.whatif.choices import Choice, choices
from rotplan.whatif.figures import figures, names

ChangeKind = Literal["formation", "successor", "formation and successor", "added", "removed"]


@dataclass(frozen=True)
class Difference:
    """One figure of both plans."""

    name: str
    a: float
    b: float


@dataclass(frozen=True)
class Change:
    """A run that the plans work differently, or that only one has. Each pair is for A and B, in words."""

    run: Run
    kind: ChangeKind
    formation: tuple[str, str]
    successor: tuple[str, str]


@dataclass(frozen=True)
class Comparison:
    """The figures of plans A and B, and the runs that changed, in order of departure."""

    figures: tuple[Difference, ...]
    changes: tuple[Change, ...]


def compare(a: Plan, b: Plan) -> Comparison:
    """Compare two plans. Runs are the same if they have the same trip id and day."""
    if a.relaxed or b.relaxed:
        which = "A" if a.relaxed else "B"
        raise InputError(f"Plan {which} is from --relax-only and has no rotations. Plan again without it.")
    if (a.problem.period, a.problem.days) != (b.problem.period, b.problem.days):
        periods = f"Plan A is for {_period(a.problem)} and plan B for {_period(b.problem)}"
        raise InputError(f"{periods}, so their figures do not compare. Plan both for the same period.")
    if a.problem.day_name(0) != b.problem.day_name(0):
        dates = f"Plan A begins on {a.problem.day_name(0)} and plan B on {b.problem.day_name(0)}"
        raise InputError(f"{dates}, so their runs do not compare. Plan both for the same dates.")
    first, second = figures(a), figures(b)
    differences = (
        Difference(name, first.get(name, 0), second.get(name, 0)) for name in names([first, second])
    )

    runs_a, runs_b = ({run.key: run for run in plan.problem.runs} for plan in (a, b))
    chosen_a, chosen_b = (choices(plan.rotations, dated=plan.problem.dated) for plan in (a, b))
    changes = []
    for key, run in (runs_a | runs_b).items():
        was, now = chosen_a.get(key), chosen_b.get(key)
        kind: ChangeKind | None = "added" if key not in runs_a else "removed" if key not in runs_b else None
        if kind := kind or _what_changed(was, now):
            formations = _formation(was, key in runs_a), _formation(now, key in runs_b)
            changes.append(
                Change(run, kind, formations, (_successors(a.problem, was), _successors(b.problem, now)))
            )
    return Comparison(tuple(differences), tuple(sorted(changes, key=lambda c: (c.run.start, c.run.trip.id))))


def _what_changed(was: Choice | None, now: Choice | None) -> ChangeKind | None:
    if was is None or now is None:
        return None if was is now else "formation and successor"
    if was.units == now.units:
        return None if was.turns == now.turns else "successor"
    return "formation" if was.turns.keys() == now.turns.keys() else "formation and successor"


def _formation(choice: Choice | None, in_timetable: bool) -> str:
    if choice:
        return choice.formation
    return "(uncovered)" if in_timetable else ""


def _successors(problem: Problem, choice: Choice | None) -> str:
    if choice is None:
        return ""
    trains = {_train(problem, run): units for run, units in choice.turns.items()}
    if list(trains.values()) == [choice.units]:
        return next(iter(trains))
    return ", ".join(sorted(f"{train} ({'+'.join(units)})" for train, units in trains.items()))


def _train(problem: Problem, run: RunKey) -> str:
    trip, day = run
    return trip if day is None else f"{trip}/{problem.day_name(day)}"


def _period(problem: Problem) -> str:
    return counted(problem.days, "date") if problem.dated else f"a {problem.period}"
