"""Limits on the fleet, sidings and rotations that the timetable cannot keep."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rotplan.model.problem import Run
from rotplan.planning.options import Options
from rotplan.planning.wording import clock, counted, number


def fleet(options: Options) -> Iterator[str]:
    """Count the units under way at once: of each limited type, and of all types together."""
    problem = options.problem
    limited = {unit.name: unit.available for unit in problem.unit_types if unit.available is not None}
    groups = [[name] for name in limited] + [list(limited)] * (len(limited) > 1)
    choices = {trip: options.formations(trip) for trip in problem.trips} if groups else {}
    for names in groups:
        counts = {f.name: sum(unit in names for unit in f.units) for f in problem.formations}
        running = np.zeros(problem.minutes, np.int64)
        for run in problem.runs:
            units = min((counts[formation.name] for formation in choices[run.trip]), default=0)
            laps, end = divmod(run.end, problem.minutes)
            running[0] += units * laps
            running[run.start] += units
            running[end] -= units
        running = running.cumsum()
        if running.max() > (available := sum(limited[name] for name in names)):
            yield (
                f"at {clock(problem, int(running.argmax()))} the runs under way need "
                f"{counted(int(running.max()), 'unit')} of type {' or '.join(names)}, "
                f"but available is {available}. "
                "Raise it, or some runs stay uncovered."
            )


def sidings(options: Options) -> Iterator[str]:
    problem = options.problem
    workshops = {workshop.station for workshop in problem.workshops}
    limited = {
        s.name: s.stabling_m for s in problem.stations if s.stabling_m is not None and s.name not in workshops
    }
    departures = defaultdict(list)
    for run in problem.runs if limited else ():
        departures[run.trip.origin].append(run.start)
    through = {row.from_trip for row in problem.connections if row.rule == "through"}
    for run in problem.runs if problem.stabling_times else ():
        station = run.trip.destination
        if station not in limited or not (fitting := options.formations(run.trip)):
            continue
        room, length = limited[station], min(options.total(formation, "length_m") for formation in fitting)
        if room == 0 or length > room + 1e-6:
            wait = min((time - run.end) % problem.minutes for time in problem.stabling_times)
            if wait < _least_stay(options, run, departures[station], run.trip.id in through):
                yield (
                    f"the units of trip {run.trip.id} cannot leave {station} before "
                    f"{clock(problem, run.end + wait)[-5:]}, "
                    f"and its stabling_m of {number(room)} is too short for them. Raise it, "
                    "or give them a way out."
                )


def _least_stay(options: Options, run: Run, departures: list[int], through: bool) -> float:
    turn = 0 if through else options.turn_minutes(run.trip)
    if options.empty_runs[run.trip.destination]:
        return turn
    return turn + min(
        ((start - run.end - turn) % options.problem.minutes for start in departures), default=np.inf
    )


def rotation_length(options: Options) -> Iterator[str]:
    problem = options.problem
    if problem.max_rotation_days is not None and problem.max_rotation_days < problem.days:
        yield (
            f"a rotation takes at least one {problem.period}, but max_rotation_days is "
            f"{problem.max_rotation_days}. Raise it to {problem.days} or more."
        )
