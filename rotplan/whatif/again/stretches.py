"""Planning from a moment: first a short stretch of time after the changes, and longer ones if that fails."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rotplan.circulation import meet_bookings
from rotplan.model.problem import DAY, Problem
from rotplan.planning import Job, Rotations, Rounded
from rotplan.verify import check
from rotplan.whatif.again.changes import Changes
from rotplan.whatif.again.earlier import Earlier
from rotplan.whatif.again.past import Unit, units_of
from rotplan.whatif.again.remainder import Remainder

FIRST_STRETCH, GROWTH = DAY, 3
# A run that is lost so long before a stretch ends is not lost to what follows it.
REACH = 16 * 60
# A stretch with no more runs than this is searched as closely as any small problem.
FEW_RUNS = 300
# An absence with more runs is planned in steps of a day or of so many runs. Each step looks a little further.
MOST_RUNS, RUNS_A_STEP, LOOK_AHEAD = 4000, 800, 12 * 60
PLANNED_LATER = "max_km", "max_days"


def from_now(job: Job, earlier: Earlier, units: Sequence[Unit], changes: Changes, gap: float) -> Rounded:
    """Rotations that keep what the ``units`` have done."""
    search = _Search(job, earlier, units, changes, gap)
    if changes.absences and not job.is_patient and len(search.starts()) > MOST_RUNS:
        rounded = search.stepwise()
        if rounded and _keep_rules(job.problem, rounded.rotations):
            return rounded
    return search.at_once()


@dataclass(frozen=True)
class _Search:
    job: Job
    earlier: Earlier
    units: Sequence[Unit]
    changes: Changes
    gap: float

    def starts(self) -> list[int]:
        """Those of the first stretch's runs, rising."""
        problem, until = self.job.problem, next(self._ends())
        return sorted(run.start for run in problem.runs if problem.now <= run.start < until)

    def at_once(self) -> Rounded:
        problem = self.job.problem
        for until in self._ends():
            rotations, rounded = self._stretch(until)
            if rotations is None:
                continue
            if until >= problem.minutes or self._fits(rotations, until):
                return Rounded(rotations, rounded.ended)
            # A vehicle that is booked after the stretch may have been given another's later work.
            met = meet_bookings(problem, rotations, budget=self.job.budget)
            if met != rotations and self._fits(met, until):
                return Rounded(met, rounded.ended)
        raise AssertionError("the last stretch has no tails")

    def stepwise(self) -> Rounded | None:
        """Settle one step after the other, and the last at once. None if a tail is left with no unit."""
        search, problem = self, self.job.problem
        while len(starts := search.starts()) > RUNS_A_STEP:
            settled = max(search.job.problem.now + DAY, starts[RUNS_A_STEP])
            if (until := settled + LOOK_AHEAD) > starts[-1]:
                break
            absent = [each.vehicle for each in self.changes.absences if each.start < until < each.end + DAY]
            rotations, _ = search._stretch(until, [problem.vehicle[name].unit_type for name in absent])
            if rotations is None:
                return None
            later = replace(problem, now=settled)
            search = replace(self, job=self.job.with_problem(later), units=units_of(later, rotations))
        return search.at_once()

    def _ends(self) -> Iterator[int]:
        problem, length = self.job.problem, FIRST_STRETCH
        while (until := max(problem.now, self.changes.last) + length) < problem.days * DAY:
            yield until
            length *= GROWTH
        yield problem.minutes

    def _stretch(self, until: int, stand_ins: Sequence[str] = ()) -> tuple[Rotations | None, Rounded]:
        strict: set[str] = set()
        while True:
            rest, rounded = Remainder(self.job.problem, self.units, until, strict, stand_ins), Rounded(())
            if rest.problem.trips:
                job = self.job.with_problem(rest.problem)
                relaxed = job.relax(rest.wishes(self.earlier, job.options))
                rounded = job.round(relaxed, self.gap if len(rest.problem.runs) > FEW_RUNS else None)
            if (stations := rest.too_early(rounded.rotations)) <= strict:
                return rest.joined(rounded.rotations), rounded
            strict |= stations

    def _fits(self, rotations: Rotations, until: int) -> bool:
        """Whether nothing is wrong that a longer stretch might put right."""
        problem = self.job.problem
        worked = {(leg.trip, leg.day) for rotation in rotations for leg in rotation.legs}
        late = (run.key for run in problem.runs if run.start >= until - REACH)
        lost = any(run in self.earlier.choices and run not in worked for run in late)
        return not lost and _keep_rules(problem, rotations)


def _keep_rules(problem: Problem, rotations: Rotations) -> bool:
    """But for those that were broken before the moment."""
    past = {run.key for run in problem.runs if run.start < problem.now}
    faults = (each for each in check(problem, rotations) if each.rule not in PLANNED_LATER)
    return all(each.runs and past.issuperset(each.runs) and each.rule != "bookings" for each in faults)
