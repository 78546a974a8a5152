"""What is to be written in each row of a planner's table, once it has its share of the plan."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from rotplan.model.diagrams import Layout
from rotplan.model.problem import Problem
from rotplan.report.marked.refusal import INSTEAD, CopyError
from rotplan.report.marked.sharing import Day, Item, Row


@dataclass(frozen=True)
class Edit:
    """``values`` are by column, in the manner of ``Layout.rows``, and None is blank.

    A "copy" of the row or a "new" one goes under it.
    """

    row: int
    kind: Literal["change", "clear", "copy", "new"]
    values: dict[str, Any]


@dataclass(eq=False)
class _Part:
    """A row on those of its days on which it is to say the same."""

    row: Row
    days: list[Day]
    values: dict[str, Any] = field(default_factory=dict)

    @property
    def items(self) -> list[Item]:
        return [item for day in self.days for item in self.row.items[day]]

    def split(self, key: Callable[[Day], Hashable]) -> list["_Part"]:
        groups = defaultdict(list)
        for day in self.days:
            groups[key(day)].append(day)
        return [_Part(self.row, days, dict(self.values)) for days in groups.values()]


def edits_for(problem: Problem, rows: list[Row], layout: Layout) -> list[Edit]:
    parts = [part for row in rows for part in _parts(row, layout)]
    parts = _with_sequels(parts, add=layout.form != "trips")
    if len(problem.unit_types) > 1 and layout.form != "trips":
        _add_types(parts)
    of_row = defaultdict(list)
    for part in parts:
        of_row[part.row].append(part)
    return [edit for row in rows for edit in _edits(problem, row, of_row[row], layout)]


def _parts(row: Row, layout: Layout) -> list[_Part]:
    """In a timetable a day without units keeps its row, since the trip runs all the same."""
    days = [day for day in {**row.typed, **row.items} if row.items[day] or layout.form == "trips"]
    values = {day: _values(row, day, layout) for day in days}
    parts = _Part(row, sorted(days, key=lambda day: day or 0)).split(lambda day: tuple(values[day].items()))
    for part in parts:
        part.values = values[part.days[0]]
    return parts


def _values(row: Row, day: Day, layout: Layout) -> dict[str, Any]:
    items, said = row.items[day], row.said
    entries = sorted((item.entry for item in items if item.entry), key=lambda entry: entry.run.trip.departure)
    trips = dict.fromkeys(entry.run.trip.id for entry in entries)
    as_typed = layout.form == "trips" or (day in row.typed and trips.keys() == set(row.typed[day]))
    values: dict[str, Any] = {
        "diagram": tuple(dict.fromkeys(item.diagram.name for item in items)),
        "trip": said.get("trip", tuple(trips)) if as_typed else tuple(trips),
    }
    if "unit_type" in said:
        values["unit_type"] = _agreed({item.diagram.unit_type for item in items})
    if said.get("locked") and row.new and not any(entry.locked for entry in entries):
        values["locked"] = None
    for column in ("position", "leading_end"):
        if column in said:
            values[column] = _agreed({getattr(entry, column) for entry in entries})
    vehicle = _agreed({item.diagram.vehicle for item in items})
    if "vehicle" in said or (layout.form != "trips" and vehicle not in (None, *values["diagram"])):
        values["vehicle"] = vehicle
    visit = next((item.visit for item in items if item.visit), None)
    if visit or "workshop" in said:
        values["workshop"] = visit and visit.station
        values |= {"workshop_from": visit and visit.start, "workshop_until": visit and visit.end}
    return values


def _agreed(values: set[Any]) -> Any:
    return next(iter(values)) if len(values) == 1 else None


def _with_sequels(parts: list[_Part], *, add: bool) -> list[_Part]:
    """A row that names the next diagram goes on doing so if it can. Else the diagram's last row does."""
    told, last = set(), {}
    for part in parts:
        items = part.items
        if "next" in part.row.said:
            sequel = _agreed({item.sequel for item in items}) or (None, None)
            part.values["next"], part.values["days_later"] = sequel
            told |= {(item.diagram.name, item.diagram.day) for item in items if sequel[0]}
        for item in items:
            if item.sequel[0] and item.entry in (item.diagram.entries[-1:] or (None,)):
                last[item.diagram.name, item.diagram.day] = part
    telling = {part for key, part in last.items() if add and key not in told}
    return [each for part in parts for each in (_telling(part) if part in telling else [part])]


def _telling(part: _Part) -> Iterator[_Part]:
    for each in part.split(lambda day: part.row.items[day][0].sequel):
        each.values["next"], each.values["days_later"] = each.items[0].sequel
        yield each


def _add_types(parts: list[_Part]) -> None:
    """One row of a name is enough, unless the name has another type on another day."""
    types, told = defaultdict(set), set()
    for part in parts:
        for item in part.items:
            types[item.diagram.name].add(item.diagram.unit_type)
            if part.values.get("unit_type") or item.diagram.vehicle == item.diagram.name:
                told.add(item.diagram.name)
    for part in parts:
        name, own = part.values["diagram"][0], _agreed({item.diagram.unit_type for item in part.items})
        if own and (name not in told or len(types[name]) > 1):
            part.values["unit_type"] = own
            told.add(name)


def _edits(problem: Problem, row: Row, parts: list[_Part], layout: Layout) -> Iterator[Edit]:
    """The part that is most like the row stays in it."""
    if not parts and row.typed:
        yield Edit(row.number, "clear", {})
    wanted = []
    for part in sorted(parts, key=lambda part: (len(_differing(row, part.values)), -len(part.days))):
        days = tuple(part.days)
        same = days == tuple(row.typed) and part.values["trip"] == row.said.get("trip")
        if same or problem.period == "day" or days == row.said.get("days"):
            wanted.append(part.values)
        elif layout.form == "trips" and (problem.dated or "days" not in layout.columns):
            raise CopyError(
                f"{layout.path.name} gets no marked copy: trip {part.values['trip'][0]} would need a row for"
                f" each day on which it has other diagrams. {INSTEAD}"
            )
        elif problem.dated:
            wanted += [part.values | {"days": (day,)} for day in days]
        else:
            wanted.append(part.values | {"days": days})
    for place, values in enumerate(wanted):
        stays = not place and not row.new
        yield Edit(row.number, "change" if stays else "copy" if row.said else "new", _differing(row, values))


def _differing(row: Row, values: dict[str, Any]) -> dict[str, Any]:
    """A visit's times are not among what a row is known to say."""
    return {
        column: value
        for column, value in values.items()
        if value != row.said.get(column) or (column.startswith("workshop_") and "workshop" in row.said)
    }
