"""Sharing a plan's work out among the rows that a planner typed, so that as few as possible change."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rotplan.model.diagrams import Diagram, Entry, Layout, Visit
from rotplan.model.problem import Problem
from rotplan.report.views.sequels import Sequel, sequels

Day = int | None


@dataclass(eq=False)
class Item:
    """A diagram's trip or visit, or with neither its idle day."""

    diagram: Diagram
    sequel: Sequel
    entry: Entry | None = None
    visit: Visit | None = None
    taken: bool = False

    @property
    def what(self) -> tuple[str | None, str | None]:
        return self.entry.run.trip.id if self.entry else None, self.visit.station if self.visit else None


@dataclass(eq=False)
class Row:
    """``said`` is what the row ``number`` says, and ``typed`` its trips on each day on which it applies.

    A ``new`` row goes under that one.
    """

    number: int
    said: Mapping[str, Any]
    typed: dict[Day, list[str]]
    new: bool = False
    items: defaultdict[Day, list[Item]] = field(default_factory=lambda: defaultdict(list))

    def take(self, item: Item) -> None:
        item.taken = True
        self.items[item.diagram.day].append(item)

    def places(self) -> Iterator[tuple[Day, tuple[str | None, str | None]]]:
        """Each day with each trip or workshop that the row names."""
        workshop = self.said.get("workshop")
        for day, trips in self.typed.items():
            yield from ((day, (trip, None)) for trip in trips)
            if workshop or not trips:
                yield day, (None, workshop)


def shared_out(
    problem: Problem, diagrams: Sequence[Diagram], layout: Layout, unworked: Mapping[int, str]
) -> list[Row]:
    """Where a row is a trip it stays that trip's, as the cells beside it describe that. Else it stays its
    diagram's. ``unworked`` has the trips of a timetable's rows that name no diagram.
    """
    rows = list(_typed_rows(problem, layout, unworked))
    items = list(_items(problem, _without_idle_days(problem, diagrams, rows), layout))
    named = _by(items, lambda item: (item.diagram.name, item.diagram.day, item.what))
    for row in rows:
        for day, what in row.places():
            for name in row.said["diagram"]:
                if free := named.get((name, day, what)):
                    row.take(free.pop(0))
    if layout.form in ("rows", "trips"):
        _keep_with_trips(rows, items, several=layout.form == "trips")
    else:
        _keep_with_diagrams(rows, items)
    return rows + _new_rows(rows, items, layout)


def _by(items: Sequence[Item], key: Callable[[Item], Hashable]) -> dict[Hashable, list[Item]]:
    found = defaultdict(list)
    for item in items:
        if not item.taken:
            found[key(item)].append(item)
    return found


def _typed_rows(problem: Problem, layout: Layout, unworked: Mapping[int, str]) -> Iterator[Row]:
    runs, every_day = {run.key for run in problem.runs}, range(problem.days)
    table: dict[int, Mapping[str, Any]] = {**layout.rows}
    worked = {
        (trip, day) for said in table.values() for trip in said["trip"] for day in said.get("days", every_day)
    }
    for number, trip in unworked.items():
        table[number] = {"diagram": (), "trip": (trip,)}
        if problem.period != "day":
            table[number] |= {"days": tuple(day for day in every_day if (trip, day) not in worked)}  # type: ignore[operator]
    for number, said in sorted(table.items()):
        days = (None,) if problem.period == "day" else said.get("days", every_day)
        typed = {day: [trip for trip in said["trip"] if (trip, day) in runs] for day in days}
        yield Row(number, said, {day: trips for day, trips in typed.items() if trips or not said["trip"]})


def _without_idle_days(problem: Problem, diagrams: Sequence[Diagram], rows: list[Row]) -> list[Diagram]:
    """Leave out the idle days for which the planner has no row. The diagram before then leads past them."""
    typed = {(name, day) for row in rows for name in row.said["diagram"] for day in row.typed}
    idle = {
        (each.name, each.day): each
        for each in diagrams
        if not (each.entries or each.visits or (each.name, each.day) in typed or each.day is None)
    }
    kept = []
    for diagram in diagrams:
        if (diagram.name, diagram.day) not in idle:
            while skipped := idle.get((diagram.next or "", diagram.next_day(problem) or 0)):
                days = diagram.days_later + skipped.days_later
                diagram = replace(diagram, next=skipped.next, days_later=days)
            kept.append(diagram)
    names = {diagram.name for diagram in kept}
    # With dates, the last name may have had only idle days.
    return [
        each if each.next in names else replace(each, next=each.name, days_later=problem.days)
        for each in kept
    ]


def _items(problem: Problem, diagrams: Sequence[Diagram], layout: Layout) -> Iterator[Item]:
    following = sequels(problem, diagrams)
    for diagram in diagrams:
        sequel = following[diagram.name, diagram.day]
        yield from (Item(diagram, sequel, entry) for entry in diagram.entries)
        if layout.form != "trips":
            yield from (Item(diagram, sequel, visit=visit) for visit in diagram.visits)
            if not diagram.entries and not diagram.visits:
                yield Item(diagram, sequel)


def _keep_with_trips(rows: list[Row], items: list[Item], *, several: bool) -> None:
    free = _by(items, lambda item: (item.diagram.day, item.what))
    for row in rows:
        for day, what in row.places():
            if not row.items[day] and any(what) and (left := free.get((day, what))):
                row.take(left.pop(0))
    for row in rows if several else ():
        for place in row.places():
            for item in free.pop(place, ()):
                row.take(item)


def _keep_with_diagrams(rows: list[Row], items: list[Item]) -> None:
    """A locked row takes no other trip, which it would lock."""
    free = _by(items, lambda item: (item.diagram.name, item.diagram.day, item.visit is None))
    for row in rows:
        for day in () if row.said.get("locked") or "workshop" in row.said else row.typed:
            for item in free.pop((row.said["diagram"][0], day, True), ()):
                row.take(item)


def _new_rows(rows: list[Row], items: list[Item], layout: Layout) -> list[Row]:
    """One more unit on a trip gets a copy of that trip's row. Other work goes to the end of its diagram."""
    by_trip = layout.form in ("rows", "trips")
    of_trip = {trip: row for row in rows for trip in row.said["trip"] if by_trip}
    of_name = {name: row.number for row in rows for name in row.said["diagram"]}
    end = rows[-1].number if rows else layout.header_row
    added = []
    for own in _by(items, lambda item: (item.diagram.name, item.visit, by_trip and item.what)).values():
        model = of_trip.get(own[0].what[0] or "")
        number = model.number if model else of_name.get(own[0].diagram.name, end)
        added.append(Row(number, model.said if model else {}, {}, new=True))
        for item in own:
            added[-1].take(item)
    return added
