"""A plan, the steps that have led to it, and the test that each further one must pass."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rotplan.circulation import mend_visits
from rotplan.model.plan import Rotation
from rotplan.model.problem import Problem
from rotplan.ownplan.improvement.duties import Duties, put_together, take_apart
from rotplan.ownplan.improvement.moves import Move
from rotplan.ownplan.improvement.standing import Judge, Mended, Standing
from rotplan.planning import Job, Rotations

INTERVALS = {"max_km", "max_days"}
LEAST_SAVING = 0.005


class Taken(NamedTuple):
    """A step: its move, the plan's standing before and after, and what it mends."""

    move: Move
    before: Standing
    after: Standing
    mended: list[Mended]

    @property
    def saving(self) -> float:
        return self.before.cost - self.after.cost

    @property
    def rank(self) -> tuple[bool, float]:
        return not self.mended, -per_change(self.saving, self.move)

    def pays(self, price: float = 0) -> bool:
        """Whether it mends a rule, or saves this price for each change and what it loses in regularity."""
        lost = max(self.after.irregular - self.before.irregular, 0)
        return bool(self.mended) or self.saving - lost >= max(price * self.move.changes, LEAST_SAVING)


def per_change(saving: float, move: Move) -> float:
    return saving / (move.changes or 0.5)


class Trial(NamedTuple):
    """A step that could be taken unless it ``breaks`` rules, and the plan after it."""

    step: Taken
    duties: Duties
    breaks: set[str]


@dataclass
class Walk:
    """``room`` is how many more changes are allowed. ``marked`` is the plan after ``mark`` steps."""

    job: Job
    judge: Judge
    duties: Duties
    standing: Standing
    room: float = math.inf
    mark: int | None = None
    steps: list[Taken] = field(default_factory=list)
    marked: Duties | None = None

    @classmethod
    def begin(cls, job: Job, rotations: Rotations, room: int | None, mark: int | None) -> "Walk":
        judge, duties = Judge(job.problem), take_apart(job.problem, rotations)
        return cls(job, judge, duties, judge.in_full(rotations), math.inf if room is None else room, mark)

    @property
    def problem(self) -> Problem:
        return self.job.problem

    def fork(self) -> "Walk":
        return replace(self, steps=list(self.steps))

    def rotations(self) -> tuple[Rotation, ...]:
        return put_together(self.problem, self.duties)

    def attempt(self, move: Move) -> Trial:
        judge, problem, before = self.judge, self.problem, self.standing
        duties, after = dict(self.duties), judge.after(before, move)
        move.make(duties)
        certain = judge.breaks(before, after) - ({"stabling"} if self._has_visits else set())
        if move.exact or (not certain and self._needs_full_check(move)):
            rotations = made = put_together(problem, duties)
            if self._has_visits:
                rotations = mend_visits(
                    problem, rotations, seed=self.job.options.seed, budget=self.job.budget
                )
            after = judge.in_full(rotations)
            if rotations is not made:
                duties = take_apart(problem, rotations)
        step = Taken(move, before, after, judge.mends(before, after))
        return Trial(step, duties, judge.breaks(before, after))

    def take(self, trial: Trial, price: float = 0) -> bool:
        """Take the step if it is allowed and pays."""
        step = trial.step
        if trial.breaks or step.move.changes > self.room or not step.pays(price):
            return False
        self.duties, self.standing, self.room = trial.duties, step.after, self.room - step.move.changes
        self.steps.append(step)
        if len(self.steps) == self.mark:
            self.marked = self.duties
        return True

    def may_mend(self, move: Move) -> bool:
        judge, standing = self.judge, self.standing
        return self._is_at_fault(move) or bool(judge.mends(standing, judge.after(standing, move)))

    def _is_at_fault(self, move: Move) -> bool:
        return any(
            not violation.runs
            or any((run, side) in move.sides for run in violation.runs for side in ("in", "out"))
            for violation in self.standing.violations
        )

    @property
    def _has_visits(self) -> bool:
        return any(unit.has_interval for unit in self.problem.unit_types)

    def _needs_full_check(self, move: Move) -> bool:
        """Whether a rule that follows units beyond one turn could be touched, or a broken one."""
        problem = self.problem
        return bool(
            self._has_visits
            or problem.order
            or problem.max_rotation_days
            or problem.vehicles
            or problem.end_stock
            or (problem.period == "week" and problem.costs.irregularity)
            or any((lock.run, side) in move.sides for lock in problem.locks for side in ("in", "out"))
            or self._is_at_fault(move)
        )
