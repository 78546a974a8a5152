"""Finding the small changes that save a whole unit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rotplan.ingest import Input, options_of
from rotplan.model.budget import Budget
from rotplan.model.plan import Plan
from rotplan.model.progress import SILENT, Progress
from rotplan.network import near_misses
from rotplan.planning import Job, Relaxed
from rotplan.whatif.again import Earlier, close_rotations
from rotplan.whatif.shifts import Shift, promises

BASE_SHARE = 0.4
# A change is followed up if the LP gains at least this share of what the cheapest unit costs.
LEAST_GAIN = 0.05
NO_GAP = 1e-9


@dataclass(frozen=True)
class Suggestion:
    """A change, what it saves in one period, and the plan of the changed problem that confirms it."""

    shift: Shift
    text: str
    units_saved: int
    saving: float
    plan: Plan


@dataclass(frozen=True)
class Advice:
    """The plan as things stand, and the suggestions, the greatest saving first.

    ``tried`` counts the changes whose LP was solved. ``unfinished`` says that time ran out first.
    """

    base: Plan
    suggestions: tuple[Suggestion, ...]
    tried: int
    unfinished: bool


def suggest(
    inputs: Input, *, max_shift: int = 5, budget: Budget | None = None, progress: Progress = SILENT
) -> Advice:
    """Find trips to move, and turn times to shorten, by at most ``max_shift`` minutes, that save a unit.

    Each suggestion stands alone: its plan keeps every rule, covers no fewer runs than the base plan, and
    has fewer units and a lower cost. ``budget`` is for the whole search, and by default has no limit.
    """
    if max_shift < 1:
        raise ValueError(f"max_shift is {max_shift}; it must be 1 minute or more")
    job = Job.begin(inputs.problem, options_of(inputs), budget or Budget(), progress)
    first = replace(job, budget=job.budget.share(BASE_SHARE))
    relaxed = first.relax()
    search = _Search(replace(job, progress=SILENT), relaxed, first.finish(relaxed, first.round(relaxed)))

    progress.stage("Trying small changes")
    candidates = search.candidates(max_shift)
    if candidates:
        search.settle()
    found: list[Suggestion] = []
    for number, shifts in enumerate(candidates, 1):
        if job.budget.spent():
            break
        found += search.follow_up(shifts)
        progress.detail(f"{number:,} of {len(candidates):,} trips and stations, {len(found):,} confirmed")
    found.sort(key=lambda each: (-each.units_saved, -round(each.saving, 2), each.shift.minutes, each.text))
    unfinished = job.budget.spent() or relaxed.relaxation.summary.status != "optimal"
    return Advice(search.base, tuple(found), search.tried, unfinished)


class _Search:
    def __init__(self, job: Job, relaxed: Relaxed, base: Plan) -> None:
        self.base, self.tried = base, 0
        self._job, self._relaxed, self._problem = job, relaxed, job.problem
        used = [unit.cost_per_day for unit in self._problem.unit_types if base.fleet[unit.name]]
        self._least_gain = max(LEAST_GAIN * min(used, default=0) * self._problem.days, 1e-6)

    def settle(self) -> None:
        """Let the base save the units that it can save with no change, lest a change get the credit."""
        while self.base.gap >= NO_GAP and (better := self._with_fewer_units(self._job, self._relaxed)):
            self.base = better

    def candidates(self, max_shift: int) -> list[list[Shift]]:
        """For each trip's direction and each station, the shifts worth trying, in rising minutes."""
        misses = near_misses(self._relaxed.network, self._relaxed.relaxation.potential, max_shift)
        promised = promises(self._problem, misses)
        series = defaultdict(list)
        for shift, promise in promised.items():
            if promise >= self._least_gain:
                series[shift.kind, shift.name].append(shift)
        return sorted(series.values(), key=lambda shifts: -promised[shifts[-1]])

    def follow_up(self, shifts: Sequence[Shift]) -> Iterator[Suggestion]:
        """Yield the smallest shift that saves a unit and, for a station, each larger one that saves more."""
        at_station = shifts[0].kind == "turn"
        # A shorter turn never does harm, so if the shortest gains nothing, neither do the others.
        if at_station and len(shifts) > 1 and not self._trial(shifts[-1]):
            return
        most_saved = 0
        for shift in shifts:
            trial = self._trial(shift)
            confirmed = trial and self._confirm(shift, *trial)
            if confirmed and confirmed.units_saved > most_saved:
                most_saved = confirmed.units_saved
                yield confirmed
                if not at_station:
                    return

    def _trial(self, shift: Shift) -> tuple[Job, Relaxed] | None:
        """Solve the changed problem's LP from the base's solution, and return it if it gains enough."""
        if self._job.budget.spent():
            return None
        job = self._job.with_problem(shift.applied(self._problem))
        relaxed = job.relax(start=self._relaxed)
        self.tried += 1
        optimum = relaxed.relaxation.summary.objective
        gains = optimum is not None and optimum <= self._relaxed.relaxation.bound - self._least_gain
        return (job, relaxed) if gains else None

    def _with_fewer_units(self, job: Job, relaxed: Relaxed) -> Plan | None:
        """Look for a valid plan that covers as many runs as the base, with fewer units at a lower cost."""
        base = self.base
        # Unless the base plan is optimal, a fresh one would differ more by chance than by a shift.
        if base.gap < NO_GAP:
            wishes, rounded = None, job.round(relaxed)
        else:
            earlier = Earlier.of(base, job.problem)
            wishes = earlier.preferences(job.problem, job.options)
            gap = self._least_gain / base.cost
            rounded = close_rotations(job, relaxed, earlier, wishes, follow_lp=False, gap=gap)
        if sum(rotation.units for rotation in rounded.rotations) >= _units(base):
            return None
        plan = job.finish(relaxed, rounded, wishes)
        sound = not plan.violations and len(plan.uncovered) <= len(base.uncovered)
        return plan if sound and _units(plan) < _units(base) and plan.cost < base.cost else None

    def _confirm(self, shift: Shift, job: Job, relaxed: Relaxed) -> Suggestion | None:
        plan = self._with_fewer_units(job, relaxed)
        if plan is None:
            return None
        text = shift.describe(self._problem)
        noted = replace(plan, warnings=(f"This plan is for a changed input. {text}.", *plan.warnings))
        return Suggestion(shift, text, _units(self.base) - _units(plan), self.base.cost - plan.cost, noted)


def _units(plan: Plan) -> int:
    return sum(plan.fleet.values())
