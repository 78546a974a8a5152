"""A plan as a planner keeps it: what each unit works on each day, and which diagram follows."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from rotplan.model.problem import DAY, Lock, Problem, Run


@dataclass(frozen=True, slots=True)
class Visit:
    """A workshop visit. Its times count from the midnight that begins its diagram's day."""

    station: str
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Entry:
    """A run in a diagram.

    ``source`` names the place where it was typed, as a message does, and ``row`` is that row's number.
    """

    run: Run
    locked: bool = False
    position: int | None = None
    leading_end: int | None = None
    source: str = field(default="", compare=False)
    row: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Diagram:
    """One unit's work on one day: runs of that day in order of departure, or none if it stands idle.

    ``day`` is None when the period is a day. The unit goes on to the diagram named ``next``, which is
    ``days_later``: 0 on the same day, and above 1 if that diagram has no work in between. No ``next`` leaves
    that open. With dates, a ``next`` that has no such day ends the unit's work, and a ``vehicle`` says which
    unit it is, as a vehicle's name for a ``name`` does.
    """

    name: str
    day: int | None
    unit_type: str
    entries: tuple[Entry, ...] = ()
    next: str | None = None
    days_later: int = 1
    source: str = field(default="", compare=False)
    visits: tuple[Visit, ...] = ()
    vehicle: str | None = None

    def next_day(self, problem: Problem) -> int | None:
        """The ``day`` of the next diagram."""
        if self.day is None:
            return None
        return self.day + self.days_later if problem.dated else (self.day + self.days_later) % problem.days


@dataclass(frozen=True)
class Layout:
    """Where a table of diagrams stands in a sheet. Rows count from 1 and columns from 0.

    A row is a trip of a diagram ("rows"), a diagram with its trips in ``trip_columns`` ("across") or all in
    one cell ("cell"), or a trip with all its diagrams ("trips"). ``rows`` has what each row says, by column.

    In ``ditto_columns`` a blank cell means the one above it. A ``rotation_column`` names the rotation of
    which a diagram is a day. With ``two_part_names`` that is the first part of a name like 12/3.
    """

    path: Path
    sheet: str
    form: Literal["rows", "across", "cell", "trips"]
    header_row: int
    columns: dict[str, int]
    trip_columns: tuple[int, ...]
    rows: dict[int, dict[str, object]]
    ditto_columns: tuple[str, ...] = ()
    rotation_column: int | None = None
    two_part_names: bool = False


@dataclass(frozen=True)
class Diagrams:
    """No two share name and day, and no two lead to the same one. A workbook's table has a ``layout``."""

    diagrams: tuple[Diagram, ...]
    warnings: tuple[str, ...] = ()
    layout: Layout | None = None


def locks_of(diagrams: Diagrams) -> tuple[Lock, ...]:
    """A lock for each locked entry, which keeps its turn if the diagram's next entry is locked too.

    There is no such turn where the unit works a trip of the day before or after in between.
    """
    others = _departures_of_neighbours(diagrams.diagrams)
    locks = []
    for diagram in diagrams.diagrams:
        for entry, after in zip(diagram.entries, (*diagram.entries[1:], None), strict=False):
            if entry.locked:
                into = None
                if after and after.locked:
                    between = range(entry.run.trip.departure + 1, after.run.trip.departure)
                    if not any(time in between for time in others[diagram.name, diagram.day]):
                        into = after.run.key
                locks.append(Lock(entry.run.key, diagram.unit_type, into, entry.source))
    return tuple(locks)


def _departures_of_neighbours(diagrams: tuple[Diagram, ...]) -> dict[tuple[str, int | None], list[int]]:
    """By name and day: those of the diagrams before and after it, from its own midnight."""
    by_name = {(diagram.name, diagram.day): diagram for diagram in diagrams}
    found: dict[tuple[str, int | None], list[int]] = defaultdict(list)
    for diagram in diagrams:
        day = None if diagram.day is None else diagram.day + diagram.days_later
        dated = any(entry.run.date for entry in diagram.entries[:1])
        after = by_name.get((diagram.next or "", day if dated or day is None else day % 7))
        if after:
            later = diagram.days_later * DAY
            found[diagram.name, diagram.day] += (each.run.trip.departure + later for each in after.entries)
            found[after.name, after.day] += (each.run.trip.departure - later for each in diagram.entries)
    return found
