"""Names for a plan's diagrams, which keep to those of an earlier plan."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, count, pairwise

import numpy as np
from scipy.optimize import linear_sum_assignment

from rotplan.model.collector import collector_paused
from rotplan.model.diagrams import Diagram, Diagrams
from rotplan.model.plan import Leg, Plan, Rotation
from rotplan.model.problem import Problem
from rotplan.roster import diagrams_in, fresh_names, labelled, trips_by_day

Trips = tuple[str, ...]


@collector_paused()
def name_diagrams(
    problem: Problem, rotations: Sequence[Rotation], earlier: Diagrams | Plan | None = None
) -> tuple[Rotation, ...]:
    """Fill ``Rotation.diagrams`` and ``Leg.diagram``. No two diagrams of one day share a name.

    One whose work is as in ``earlier`` keeps its name, and a changed one takes that of the one it most
    resembles. A vehicle's name goes to no other unit.
    """
    by_day = _earlier_by_day(problem, earlier) if earlier else []
    if not any(by_day):
        return fresh_names(problem, rotations)
    naming = _Naming(problem, by_day)
    pieces = [naming.cut(*each) for each in zip(rotations, trips_by_day(problem, rotations), strict=True)]
    naming.name([piece for days in pieces for day in days for piece in day])
    return tuple(
        labelled(
            rotation,
            [day[0].name for day in days],
            {leg: piece.name for day in days for piece in day for leg in piece.legs},
        )
        for rotation, days in zip(rotations, pieces, strict=True)
    )


def _earlier_by_day(problem: Problem, earlier: Diagrams | Plan) -> list[list[Diagram]]:
    """The earlier diagrams that stand for each day of this problem."""
    old, diagrams = problem, earlier
    if isinstance(diagrams, Plan):
        named = [each for each in diagrams.rotations if not _is_named_by_vehicle(each)]
        old, diagrams = diagrams.problem, diagrams_in(diagrams.problem, named)
    by_day = defaultdict(list)
    for diagram in diagrams.diagrams:
        if diagram.name not in problem.vehicle and diagram.name not in old.vehicle:
            by_day[diagram.day or 0].append(diagram)
    return [by_day[_same_day(problem, day, old)] for day in range(problem.days)]


def _is_named_by_vehicle(rotation: Rotation) -> bool:
    names = {*rotation.diagrams, *(leg.diagram for leg in rotation.legs)} - {None}
    return names == {rotation.vehicle}


def _same_day(problem: Problem, day: int, old: Problem) -> int:
    if problem.horizon and old.horizon:
        return day + (problem.horizon.first - old.horizon.first).days
    weekday = problem.horizon.runs_as(day) if problem.horizon else day
    if old.horizon:
        return next((each for each in range(old.days) if old.horizon.runs_as(each) == weekday), -1)
    return weekday % old.days


@dataclass(slots=True, eq=False)
class _Piece:
    """A diagram to be named. ``label`` is the name that its rotation came with."""

    rotation: Rotation
    day: int
    legs: list[Leg]
    label: str | None
    name: str = ""
    before: "_Piece | None" = field(default=None, repr=False)
    after: "_Piece | None" = field(default=None, repr=False)

    @property
    def trips(self) -> Trips:
        return tuple(leg.trip or "" for leg in self.legs)


def _trips(diagram: Diagram) -> Trips:
    return tuple(entry.run.trip.id for entry in diagram.entries)


class _Naming:
    def __init__(self, problem: Problem, earlier: list[list[Diagram]]) -> None:
        self._problem = problem
        self._earlier = [{diagram.name: diagram for diagram in day} for day in earlier]
        work = [[(diagram, _trips(diagram)) for diagram in day if diagram.entries] for day in earlier]
        self._firsts = [{trips[0] for _, trips in day} for day in work]
        self._lasts = [{t[-1] for each, t in day if each.next is None or not each.days_later} for day in work]
        self._turns = [{turn for _, trips in day for turn in pairwise(trips)} for day in work]
        self._taken: list[set[str]] = [set() for _ in earlier]
        self._of_type: dict[str, dict[str, None]] = defaultdict(dict)
        for diagram in chain(*earlier):
            self._of_type[diagram.unit_type][diagram.name] = None
        self._known = {name.casefold() for name in chain(problem.vehicle, *self._earlier)}

    def cut(self, rotation: Rotation, days: list[list[Leg]]) -> list[list[_Piece]]:
        """A unit's day is one diagram, unless it strings together some whose ends were left open."""
        found = []
        for at, legs in enumerate(days):
            day, groups = at % self._problem.days, [legs[:1]]
            for leg, after in pairwise(legs):
                if self._parted(day, leg, after):
                    groups.append([])
                groups[-1].append(after)
            idle = rotation.diagrams[at] if at < len(rotation.diagrams) else None
            found.append([_Piece(rotation, day, own, own[0].diagram if own else idle) for own in groups])
        pieces = list(chain(*found))
        for piece, following in pairwise(pieces if self._problem.dated else pieces + pieces[:1]):
            piece.after, following.before = following, piece
        return found

    def _parted(self, day: int, leg: Leg, after: Leg) -> bool:
        if leg.trip not in self._lasts[day] or after.trip not in self._firsts[day]:
            return False
        if leg.diagram and after.diagram:
            return leg.diagram != after.diagram
        return (leg.trip, after.trip) not in self._turns[day]

    def name(self, pieces: list[_Piece]) -> None:
        working, by_work = defaultdict(list), defaultdict(list)
        for piece in (piece for piece in pieces if piece.legs):
            working[piece.day, piece.rotation.unit_type].append(piece)
            by_work[piece.rotation.unit_type, piece.trips].append(piece)
        for (day, unit_type), own in sorted(working.items()):
            self._match(
                own, [d for d in self._earlier[day].values() if d.unit_type == unit_type and d.entries]
            )
        idle = [piece for piece in pieces if not piece.legs]
        for piece in idle:
            if self._was_idle(piece, piece.label):
                self._give([piece], piece.label)
        for piece in idle:
            before = piece.before and self._earlier[piece.before.day].get(piece.before.name)
            if before and not piece.name and self._was_idle(piece, before.next):
                self._give([piece], before.next)
        for alike in sorted(by_work.values(), key=len, reverse=True):
            self._name_alike(alike)
        self._name_idle([piece for piece in idle if not piece.name])

    def _name_idle(self, idle: list[_Piece]) -> None:
        """Such a day is named after the work that it leads to, or else after that before it."""
        for piece in reversed(idle):
            self._give([piece], piece.rotation.vehicle, piece.after.name if piece.after else None)
        for otherwise in (False, True):
            for piece in (piece for piece in idle if not piece.name):
                self._give([piece], piece.before.name if piece.before else None, otherwise=otherwise)

    def _match(self, pieces: list[_Piece], old: list[Diagram]) -> None:
        """Unchanged work comes first, then most minutes in common, then the same name or the same turn."""
        columns, work = defaultdict(list), [_trips(diagram) for diagram in old]
        for column, trips in enumerate(work):
            for trip in trips:
                columns[trip].append(column)
        worth = np.zeros((len(pieces), len(old)))
        for row, piece in enumerate(pieces):
            for leg in piece.legs:
                for column in columns[leg.trip or ""]:
                    worth[row, column] += leg.end - leg.start
            for column in np.flatnonzero(worth[row]).tolist():
                worth[row, column] += 1e7 * (work[column] == piece.trips) + self._hint(piece, old[column])
        for row, column in zip(*linear_sum_assignment(worth, maximize=True), strict=True):
            if worth[row, column]:
                self._give([pieces[row]], old[column].name)

    def _hint(self, piece: _Piece, diagram: Diagram) -> float:
        """Tells apart coupled units with the same work."""
        before = piece.before and self._earlier[piece.before.day].get(piece.before.name)
        after = piece.after and self._earlier[piece.after.day].get(diagram.next or "")
        same_before = bool(before and before.next == diagram.name)
        same_after = bool(after and piece.after and _trips(after) == piece.after.trips)
        return 0.4 * (piece.label == diagram.name) + 0.1 * (same_before + same_after)

    def _was_idle(self, piece: _Piece, name: str | None) -> bool:
        old = self._earlier[piece.day].get(name or "")
        return old is not None and not old.entries and old.unit_type == piece.rotation.unit_type

    def _name_alike(self, alike: list[_Piece]) -> None:
        """New work has one name on all its days: one that it has already, if that is free."""
        names = dict.fromkeys(piece.name for piece in alike if piece.name)
        for piece in alike:
            if not piece.name:
                self._give([piece], piece.rotation.vehicle, *names)
        while rest := {piece.day: piece for piece in reversed(alike) if not piece.name}:
            first = rest[min(rest)]
            same_unit = first.before.name if first.before and self._problem.dated else None
            self._give(list(rest.values()), same_unit, otherwise=True)

    def _give(self, pieces: list[_Piece], *wishes: str | None, otherwise: bool = False) -> None:
        """Give the first wish that is free on all their days, or ``otherwise`` a spare name or a new one."""
        unit_type = pieces[0].rotation.unit_type
        spare = chain(self._of_type[unit_type], self._new(unit_type)) if otherwise else ()
        own = pieces[0].rotation.vehicle if len(pieces) == 1 else None
        for name in chain(wishes, spare):
            lent = name in self._problem.vehicle and name != own
            if name and not lent and all(name not in self._taken[piece.day] for piece in pieces):
                for piece in pieces:
                    piece.name = name
                    self._taken[piece.day].add(name)
                return

    def _new(self, unit_type: str) -> Iterator[str]:
        """Count on from the type's highest name."""
        own = self._of_type[unit_type]
        numbered = [found for name in own if (found := re.fullmatch(r"(.*?)(\d{1,9})", name))]
        highest = max(numbered, key=lambda found: int(found[2]), default=None)
        stem, digits = highest.groups() if highest else (f"{unit_type} ", "0")
        for name in (f"{stem}{number:0{len(digits)}}" for number in count(int(digits) + 1)):
            if name.casefold() not in self._known:
                self._known.add(name.casefold())
                own[name] = None
                yield name
