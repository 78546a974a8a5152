"""A Problem as the rows of its tables."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from rotplan.ingest.calendar import calendar_cells, moment_text
from rotplan.ingest.schema import DATED_TABLES, TABLES, Column
from rotplan.ingest.values.days import days_text
from rotplan.model.problem import Problem

_FIELDS = {"trip": "id", "from": "origin", "to": "destination"}
_NAMED = {"unit_types": "unit_type", "formations": "formation", "stations": "station", "vehicles": "vehicle"}

# A table's kind, which is a key of TABLES, and its rows, by the name of its file or sheet. A row is a mapping
# from columns to values or, for a plan that repeats and has no order, an item of the model.
Contents = Mapping[str, tuple[str, Sequence[Any]]]
Value = str | float | None


def contents(problem: Problem) -> dict[str, tuple[str, Sequence[Any]]]:
    tables = (t for t in TABLES if t != "diagrams" and (problem.dated or t not in DATED_TABLES))
    return {
        table: (table, [_row(problem, table, item) for item in getattr(problem, table)]) for table in tables
    }


def _plain_row(table: str, item: Any) -> dict[str, Any]:
    fields = _FIELDS | {_NAMED.get(table, ""): "name"}
    names = (column.name for column in TABLES[table] if not column.needs)
    return {name: getattr(item, field) for name in names if hasattr(item, field := fields.get(name, name))}


def _row(problem: Problem, table: str, item: Any) -> dict[str, Any]:
    row = _plain_row(table, item)
    if problem.order:
        row |= asdict(item.course) if hasattr(item, "course") else {}
        row |= {c.name: getattr(item, c.name) for c in TABLES[table] if c.needs and hasattr(item, c.name)}
        if "order" in row:
            row["order"] = ["+".join(map(str, pattern)) for pattern in item.order]
    if horizon := problem.horizon:
        if "days" in row:
            row |= calendar_cells(horizon, item.days)
            if table == "workshops":  # or the night before the horizon would count too
                row["valid_from"] = row["valid_from"] or str(horizon.first)
        elif table == "vehicles":
            row["ready"] = moment_text(horizon, item.ready) if item.ready else None
            row["coupled_to"] = None if item.coupled_to == item.name else item.coupled_to
        elif table == "bookings":
            row |= {"from": moment_text(horizon, item.start), "until": moment_text(horizon, item.end)}
    return row


def cells_of(table: str, items: Sequence[Any]) -> dict[Column, list[Value]]:
    """The values of each column. One that needs a feature is left out unless a row has it."""
    rows = [item if isinstance(item, Mapping) else _plain_row(table, item) for item in items]
    present = {name for row in rows for name in row}
    usual = (c for c in TABLES[table] if c.name in present or not (c.needs or (table, c.name) == _DIAGRAM))
    return {column: [_value(column, row.get(column.name)) for row in rows] for column in usual}


_DIAGRAM = "trips", "diagram"


def _value(column: Column, value: Any) -> Value:
    if value is None or isinstance(value, str):
        return value
    if column.kind == "days":
        return days_text(value) or "0000000"
    if column.kind == "flag":
        return "yes" if value else "no"
    if column.kind == "names":
        return ("+" if column.name == "units" else ", ").join(value)
    return value if isinstance(value, int | float) else str(value)
