"""The plan as the table ``diagrams``, which a planner can edit and hand back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from rotplan.model.diagrams import Diagram
from rotplan.model.problem import Problem, RunKey
from rotplan.report.tables.table import Column, Table, table
from rotplan.report.text import day_cell, day_ranges, in_natural_order
from rotplan.report.views.alike import mostly_alike
from rotplan.report.views.overview import Overview
from rotplan.report.views.roster import diagrams_of
from rotplan.report.views.sequels import sequels

FIRST_ROW = 2


class _Line(NamedTuple):
    """A row but for its days. ``start`` orders the rows of a diagram."""

    start: int
    trip: str | None
    next: str | None = None
    days_later: int | None = None
    locked: str | None = None
    position: int | None = None
    leading_end: int | None = None
    workshop: str | None = None
    workshop_from: int | None = None
    workshop_until: int | None = None
    journey: tuple[Any, ...] = (None,) * 4


def diagrams(view: Overview) -> tuple[Table, dict[RunKey, list[int]]]:
    """The table, and the rows of its sheet in which each run stands."""
    problem = view.problem
    columns = (
        Column("diagram"),
        Column("trip"),
        Column("unit_type"),
        Column("date", "date") if problem.dated else Column("days"),
        Column("next"),
        Column("locked"),
        Column("vehicle", optional=True),
        *(Column(title, "id", optional=True) for title in ("days_later", "position", "leading_end")),
        Column("from"),
        Column("departure", "clock"),
        Column("to"),
        Column("arrival", "clock"),
        Column("workshop", optional=True),
        *(Column(title, "clock", optional=True) for title in ("workshop_from", "workshop_until")),
    )
    rows: list[tuple[Any, ...]] = []
    places = defaultdict(list)
    for line, alike in _lines(problem, diagrams_of(view.plan).diagrams):
        first = alike[0]
        for diagram in alike if line.trip else ():
            places[line.trip or "", diagram.day].append(FIRST_ROW + len(rows))
        days = tuple(each.day for each in alike if each.day is not None)
        when = day_cell(problem, first.day) if problem.dated else day_ranges(days)
        rows.append(
            (first.name, line.trip, first.unit_type, when, line.next, line.locked)
            + (None if first.vehicle == first.name else first.vehicle,)
            + (line.days_later, line.position, line.leading_end, *line.journey)
            + (line.workshop, line.workshop_from, line.workshop_until)
        )
    return table("Diagrams", "", columns, rows), places


def _lines(problem: Problem, diagrams: Sequence[Diagram]) -> Iterator[tuple[_Line, list[Diagram]]]:
    """Each diagram's lines in order of time, with the days on which they hold."""
    following, types = sequels(problem, diagrams), list(problem.unit_type)
    named = defaultdict(list)
    for diagram in diagrams:
        named[diagram.unit_type, diagram.name].append(diagram)
    for key in sorted(named, key=lambda key: (types.index(key[0]), in_natural_order(key[1]))):
        days = sorted(named[key], key=lambda diagram: diagram.day or 0)
        blocks = [[each] for each in days] if problem.dated else mostly_alike(days, _trips)
        for block in blocks:
            lines = defaultdict(list)
            for diagram in block:
                for line in _of_day(diagram, *following[diagram.name, diagram.day]):
                    lines[line].append(diagram)
            yield from sorted(lines.items(), key=lambda item: item[0].start)


def _trips(diagram: Diagram) -> set[str]:
    return {entry.run.trip.id for entry in diagram.entries}


def _of_day(diagram: Diagram, following: str | None, days_later: int | None) -> Iterator[_Line]:
    """The last trip says what follows, so that days which differ only in that share their other rows."""
    for entry in diagram.entries:
        trip = entry.run.trip
        yield _Line(
            trip.departure,
            trip.id,
            *((following, days_later) if entry is diagram.entries[-1] else (None, None)),
            "yes" if entry.locked else None,
            entry.position,
            entry.leading_end,
            journey=(trip.origin, trip.departure, trip.destination, trip.arrival),
        )
    line = _Line(0, None) if diagram.entries else _Line(0, None, following, days_later)
    for visit in diagram.visits:
        yield line._replace(
            start=visit.start, workshop=visit.station, workshop_from=visit.start, workshop_until=visit.end
        )
    if not diagram.entries and not diagram.visits:
        yield line
