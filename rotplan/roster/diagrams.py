"""Rotations as the diagrams that a planner would type for them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from rotplan.model.collector import collector_paused
from rotplan.model.diagrams import Diagram, Diagrams, Entry, Visit
from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import DAY, Problem
from rotplan.roster.days import trips_by_day
from rotplan.roster.names import with_names

# A visit that begins this early in the day stands in the diagram of the trip before it.
_NIGHT = 6 * 60


@dataclass
class _Piece:
    """A diagram, and its day within its rotation."""

    day: int
    name: str
    trips: list[Leg] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)


@collector_paused()
def diagrams_in(problem: Problem, rotations: Sequence[Rotation]) -> Diagrams:
    """Each rotation's diagrams in order, each with its ``next``. An idle day is one without entries."""
    rotations = with_names(problem, rotations)
    runs, locked = {run.key: run for run in problem.runs}, _locked(problem, rotations)
    sharers = Counter(name for rotation in rotations for name in set(rotation.diagrams))
    diagrams: list[Diagram] = []
    for index, (rotation, days) in enumerate(zip(rotations, trips_by_day(problem, rotations), strict=True)):
        pieces = list(_pieces(rotation, days))
        _add_visits(problem, rotation, pieces)
        if problem.dated and sharers[pieces[0].name] == 1 and len({each.name for each in pieces}) == 1:
            # A name that only this unit ever has leads over its idle days.
            pieces = [piece for piece in pieces if piece.trips or piece.visits]
        if not any(piece.trips or piece.visits for piece in pieces):
            continue
        end = (
            _Piece(pieces[-1].day + 1, pieces[-1].name)
            if problem.dated
            else _Piece(len(days), pieces[0].name)
        )
        for piece, following in pairwise([*pieces, end]):
            entries = (
                Entry(
                    runs[leg.trip or "", leg.day], (index, leg.start) in locked, leg.position, leg.leading_end
                )
                for leg in piece.trips
            )
            diagrams.append(
                Diagram(
                    piece.name,
                    None if problem.period == "day" else piece.day % problem.days,
                    rotation.unit_type,
                    tuple(entries),
                    following.name,
                    following.day - piece.day,
                    visits=tuple(piece.visits),
                    vehicle=rotation.vehicle,
                )
            )
    return Diagrams(tuple(diagrams))


def _pieces(rotation: Rotation, days: list[list[Leg]]) -> Iterator[_Piece]:
    for day, (name, legs) in enumerate(zip(rotation.diagrams, days, strict=True)):
        if not legs:
            yield _Piece(day, name)
        for own, trips in groupby(legs, key=lambda leg: leg.diagram):
            yield _Piece(day, own or name, list(trips))


def _add_visits(problem: Problem, rotation: Rotation, pieces: list[_Piece]) -> None:
    days, holder = len(rotation.diagrams), None
    of_trip = {leg.start: piece for piece in pieces for leg in piece.trips}
    for leg in rotation.legs:
        if leg.trip is not None:
            holder = of_trip[leg.start]
        elif leg.kind == "maintenance":
            for day in (max((leg.start - _NIGHT) // DAY, 0), leg.start // DAY):
                day = min(day, days - 1) if problem.dated else day
                if holder and holder.day == day % days:
                    piece = holder
                    break
            else:
                piece = next(each for each in pieces if each.day == day % days)
            piece.visits.append(Visit(leg.origin, leg.start - day * DAY, leg.end - day * DAY))


def _locked(problem: Problem, rotations: Sequence[Rotation]) -> set[tuple[int, int]]:
    """The rotation and the start of the trip that keeps each lock. Locked turns choose their unit first."""
    free = defaultdict(list)
    for index, rotation in enumerate(rotations if problem.locks else ()):
        trips = [leg for leg in rotation.legs if leg.trip is not None]
        for leg, after in zip(trips, [*trips[1:], *trips[:1]], strict=True):
            free[leg.trip, leg.day, rotation.unit_type].append((index, leg, after))
    locked: set[tuple[int, int]] = set()
    reached: set[tuple[int, int]] = set()
    departure = {run.key: run.trip.departure for run in problem.runs}
    for lock in sorted(problem.locks, key=lambda lock: (departure[lock.run], lock.into is None)):
        units = free[*lock.run, lock.unit_type]
        fitting = [unit for unit in units if lock.into in (None, (unit[2].trip, unit[2].day))] or units
        if fitting:
            index, leg, after = unit = max(fitting, key=lambda unit: (unit[0], unit[1].start) in reached)
            units.remove(unit)
            locked.add((index, leg.start))
            if lock.into:
                reached.add((index, after.start))
    return locked
