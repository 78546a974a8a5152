"""Planning from a moment: first a short stretch of time after the changes, and longer ones if that fails."""

from collections.abc import Iterator, Sequence

from rotplan.circulation import meet_bookings
from rotplan.model.problem import DAY, Problem
from rotplan.planning import Job, Rotations, Rounded
from rotplan.verify import check
from rotplan.whatif.again.earlier import Earlier
from rotplan.whatif.again.past import Unit
from rotplan.whatif.again.remainder import Remainder

FIRST_STRETCH, GROWTH = DAY, 3
# A run that is lost so long before a stretch ends is not lost to what follows it.
REACH = 16 * 60
# A stretch with no more runs than this is searched as closely as any small problem.
FEW_RUNS = 300
PLANNED_LATER = "max_km", "max_days"


def from_now(job: Job, earlier: Earlier, units: Sequence[Unit], last_change: int, gap: float) -> Rounded:
    """Rotations that keep what the ``units`` have done. After ``last_change`` the input is as it was."""
    problem = job.problem
    for until in _ends(problem, last_change):
        rotations, rounded = _stretch(job, earlier, units, until, gap)
        if rotations is None:
            continue
        if until >= problem.minutes or _fits(problem, earlier, rotations, until):
            return Rounded(rotations, rounded.ended)
        # A vehicle that is booked after the stretch may have been given another's later work.
        met = meet_bookings(problem, rotations, budget=job.budget)
        if met != rotations and _fits(problem, earlier, met, until):
            return Rounded(met, rounded.ended)
    raise AssertionError("the last stretch has no tails")


def _ends(problem: Problem, last_change: int) -> Iterator[int]:
    length = FIRST_STRETCH
    while (until := max(problem.now, last_change) + length) < problem.days * DAY:
        yield until
        length *= GROWTH
    yield problem.minutes


def _stretch(
    job: Job, earlier: Earlier, units: Sequence[Unit], until: int, gap: float
) -> tuple[Rotations | None, Rounded]:
    strict: set[str] = set()
    while True:
        rest, rounded = Remainder(job.problem, units, until, strict), Rounded(())
        if rest.problem.trips:
            own = job.with_problem(rest.problem)
            relaxed = own.relax(rest.wishes(earlier, job.options))
            rounded = own.round(relaxed, gap if len(rest.problem.runs) > FEW_RUNS else None)
        if (stations := rest.too_early(rounded.rotations)) <= strict:
            return rest.joined(rounded.rotations), rounded
        strict |= stations


def _fits(problem: Problem, earlier: Earlier, rotations: Rotations, until: int) -> bool:
    """Whether nothing is wrong that a longer stretch might put right."""
    worked = {(leg.trip, leg.day) for rotation in rotations for leg in rotation.legs}
    late = (run.key for run in problem.runs if run.start >= until - REACH)
    if any(run in earlier.choices and run not in worked for run in late):
        return False
    past = {run.key for run in problem.runs if run.start < problem.now}
    faults = (each for each in check(problem, rotations) if each.rule not in PLANNED_LATER)
    return all(each.runs and past.issuperset(each.runs) and each.rule != "bookings" for each in faults)
