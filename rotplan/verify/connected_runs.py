"""The runs that the connections table speaks of."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from rotplan.model.problem import Problem, Run

_START = attrgetter("start")


@dataclass(frozen=True, slots=True)
class RunConnection:
    """A rule about ``before`` and the run ``after`` that leaves ``wait`` minutes after it arrives."""

    rule: str
    before: Run
    after: Run
    wait: int


def run_connections(problem: Problem) -> list[RunConnection]:
    """Apply each row of the table to each run of its from_trip. A repeated row counts once."""
    runs = runs_by_trip(problem) if problem.connections else {}
    found = {}
    for row in problem.connections:
        days, later = {None, *row.days}, sorted(runs.get(row.to_trip, ()), key=_START)
        for before in runs.get(row.from_trip, ()):
            if before.day in days and (after := _first_of_sorted(problem, before, later)):
                wait = (after.start - before.end) % problem.minutes
                found[row.rule, before.key, after.key] = RunConnection(row.rule, before, after, wait)
    return list(found.values())


def runs_by_trip(problem: Problem) -> dict[str, list[Run]]:
    runs = defaultdict(list)
    for run in problem.runs:
        runs[run.trip.id].append(run)
    return dict(runs)


def first_after(problem: Problem, before: Run, runs: Sequence[Run]) -> Run | None:
    """The first of these runs to leave once ``before`` has arrived. Only with dates may there be none."""
    return _first_of_sorted(problem, before, sorted(runs, key=_START))


def _first_of_sorted(problem: Problem, before: Run, runs: Sequence[Run]) -> Run | None:
    index = bisect_left(runs, before.end % problem.minutes, key=_START)
    if index < len(runs):
        return runs[index]
    return runs[0] if runs and not problem.dated else None
