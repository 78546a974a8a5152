"""A plan, the steps that have led to it, and the test that each further one must pass."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rotplan.circulation import arrange, mend_visits
from rotplan.model.plan import Rotation
from rotplan.model.problem import Problem
from rotplan.ownplan.improvement.duties import Duties, is_change, put_together, take_apart
from rotplan.ownplan.improvement.moves import IN, OUT, Move
from rotplan.ownplan.improvement.standing import Judge, Mended, Standing
from rotplan.planning import Job, Rotations

LEAST_SAVING = 0.005


class Taken(NamedTuple):
    """A step: its move, the plan's standing before and after, and what it mends.

    ``changes`` is how many more runs differ from the planner's own plan after it.
    """

    move: Move
    changes: int
    before: Standing
    after: Standing
    mended: list[Mended]

    @property
    def saving(self) -> float:
        return self.before.cost - self.after.cost

    @property
    def amends(self) -> bool:
        """Whether it only changes runs again, and so is told as a part of the step before it."""
        return self.changes <= 0 < self.move.changes

    @property
    def rank(self) -> tuple[bool, bool, float]:
        return not self.mended, not self.amends, -per_change(self.saving, self.changes)

    def pays(self, price: float = 0) -> bool:
        """Whether it mends a rule, or saves this price for each change and what it loses in regularity."""
        lost = max(self.after.irregular - self.before.irregular, 0)
        return bool(self.mended) or self.saving - lost >= least_saving(price, self.move)


def least_saving(price: float, move: Move) -> float:
    return max(price * max(move.changes, 1), LEAST_SAVING)


def per_change(saving: float, changes: int) -> float:
    return saving / max(changes, 0.5)


class Trial(NamedTuple):
    """A step that could be taken unless it ``breaks`` rules, and the plan after it."""

    step: Taken
    duties: Duties
    breaks: set[str]


@dataclass(eq=False)
class Walk:
    """From the ``origin`` to the present ``duties``.

    ``room`` is how many more changes are allowed. ``marked`` is the plan after ``mark`` steps, among which
    those that only amend do not count.
    """

    job: Job
    judge: Judge
    origin: Duties
    duties: Duties
    standing: Standing
    room: float = math.inf
    mark: int | None = None
    steps: list[Taken] = field(default_factory=list)
    marked: Duties | None = None

    @classmethod
    def begin(cls, job: Job, rotations: Rotations, room: int | None, mark: int | None) -> "Walk":
        judge, duties = Judge(job.problem), take_apart(job.problem, rotations)
        standing = judge.in_full(rotations)
        return cls(job, judge, duties, duties, standing, math.inf if room is None else room, mark)

    @property
    def problem(self) -> Problem:
        return self.job.problem

    @property
    def running_cost(self) -> float:
        """Without the penalties for uncovered runs."""
        trips = (self.judge.runs[key].trip for key in self.standing.uncovered)
        return max(self.standing.cost - math.fsum(map(self.problem.uncovered_cost, trips)), 1.0)

    def fork(self) -> "Walk":
        return replace(self, steps=list(self.steps))

    def changes(self, move: Move) -> int:
        first = ((key, self.origin.get(key, ())) for key in move.changed)
        return sum(
            is_change(key, own, move.new[key]) - is_change(key, own, move.old[key]) for key, own in first
        )

    def saving(self, move: Move) -> float:
        """Before any visits, and any change in the order of units, that the move calls for."""
        return self.judge.saving(self.standing, move)

    def attempt(self, move: Move) -> Trial:
        judge, before = self.judge, self.standing
        duties, after = dict(self.duties), judge.after(before, move)
        move.make(duties)
        if move.exact or (not judge.breaks(before, after) and self._needs_full_check(move)):
            made = put_together(self.problem, duties)
            rotations, after = self._completed(made, after.cost)
            if rotations is not made:
                duties = take_apart(self.problem, rotations)
        step = Taken(move, self.changes(move), before, after, judge.mends(before, after))
        return Trial(step, duties, judge.breaks(before, after))

    def take(self, trial: Trial, price: float = 0) -> bool:
        """Take the step if it is allowed and pays."""
        step = trial.step
        if trial.breaks or step.changes > self.room or not step.pays(price):
            return False
        self.duties, self.standing, self.room = trial.duties, step.after, self.room - step.changes
        self.steps.append(step)
        if self.mark and sum(not each.amends for each in self.steps) == self.mark:
            self.marked = self.duties
        return True

    def breaks_limits(self, move: Move) -> bool:
        """Those of the fleet and the sidings, or the cover of runs. This is quick."""
        return bool(self.judge.breaks(self.standing, self.judge.after(self.standing, move)))

    def may_mend(self, move: Move) -> bool:
        judge, standing = self.judge, self.standing
        return self._is_at_fault(move) or bool(judge.mends(standing, judge.after(standing, move)))

    def _completed(self, made: Rotations, hoped: float) -> tuple[Rotations, Standing]:
        """With the visits that are missing. Units stand as they did, unless another order does better."""

        def demerit(plan: tuple[Rotations, Standing]) -> tuple[bool, int, float]:
            return bool(self.judge.breaks(self.standing, plan[1])), self.judge.faults(plan[1]), plan[1].cost

        as_they_stood = self._with_visits(made)
        breaks, _, cost = demerit(as_they_stood)
        disordered = any(each.rule == "order" for each in as_they_stood[1].violations)
        if not self.problem.order or not (breaks or disordered or cost > hoped + LEAST_SAVING):
            return as_they_stood
        arranged = arrange(self.problem, [_without_order(each) for each in made])
        return min(as_they_stood, self._with_visits(arranged), key=demerit)

    def _with_visits(self, rotations: Rotations) -> tuple[Rotations, Standing]:
        if self._has_visits:
            rotations = mend_visits(
                self.problem, rotations, seed=self.job.options.seed, budget=self.job.budget
            )
        return rotations, self.judge.in_full(rotations)

    def _is_at_fault(self, move: Move) -> bool:
        return any(
            not violation.runs
            or any((run, side) in move.sides for run in violation.runs for side in (IN, OUT))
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
            or any((lock.run, side) in move.sides for lock in problem.locks for side in (IN, OUT))
            or self._is_at_fault(move)
        )


def _without_order(rotation: Rotation) -> Rotation:
    return replace(
        rotation, legs=tuple(replace(leg, position=None, leading_end=None) for leg in rotation.legs)
    )
