"""From the cells of a table to Diagrams."""

from dataclasses import replace
from pathlib import Path

from rotplan.ingest.diagrams.drafts import drafts_of
from rotplan.ingest.diagrams.following import link
from rotplan.ingest.diagrams.forms import TypedTable, lines_of_timetable
from rotplan.ingest.diagrams.legs import Legs, legs_in
from rotplan.ingest.diagrams.lines import DailyFaults, Draft, Line, Setting
from rotplan.ingest.diagrams.unit_types import settle_types
from rotplan.ingest.faults import InputError, quote
from rotplan.ingest.schema import VALIDITY
from rotplan.ingest.sheets.grid import Grid
from rotplan.ingest.tables.table import Table
from rotplan.model.diagrams import Diagram, Diagrams, Entry


def diagrams_in_table(grid: Grid, path: Path | None, setting: Setting) -> Diagrams:
    if not grid.rows:
        return Diagrams(())
    if grid.origin.file.lower().endswith(".json"):
        raise InputError(
            f"{grid.origin}: a table is expected here. Name the plan.xlsx or legs.csv beside it."
        )
    if rows := legs_in(grid):
        legs = Legs(rows, setting)
        return _diagrams(legs.lines, legs.table, setting)
    typed = TypedTable(grid, setting.config.column_map("diagrams"), setting)
    return replace(_diagrams(typed.lines, typed.table, setting), layout=typed.layout(path, {}))


def diagrams_in_trips(trips: Table, grids: list[Grid], path: Path | None, setting: Setting) -> Diagrams:
    """From the timetable's column diagram. A plain list of trips may have the table's other columns too."""
    if trips.locate or len(grids) > 1:
        return _diagrams(lines_of_timetable(trips, setting), trips, setting)
    mapped = setting.config.column_map("diagrams") | dict.fromkeys(("days", "date", *VALIDITY))
    mapped |= {"trip": trips.headers["trip"], "diagram": setting.config.column_map("trips").get("diagram")}
    if not mapped["diagram"]:
        del mapped["diagram"]
    days = trips.column("days") if setting.problem.period != "day" else [None] * len(trips.rows)
    typed = TypedTable(grids[0], mapped, setting, dict(zip(trips.rows, days, strict=True)))
    read = set(map(quote, typed.table.headers.values()))
    trips.unused = [header for header in trips.unused if header not in read]
    when = {column: header for column, header in trips.headers.items() if column in ("days", "date")}
    return replace(_diagrams(typed.lines, typed.table, setting), layout=typed.layout(path, when))


def _diagrams(lines: list[Line], table: Table, setting: Setting) -> Diagrams:
    faults, daily = setting.faults, DailyFaults(setting)
    drafts = drafts_of(lines, table, setting, daily)
    link(drafts, lines, table, setting, daily)
    settle_types(drafts, lines, table, setting, daily)
    daily.tell()
    faults.raise_errors()
    return Diagrams(
        tuple(_diagram(draft, table, setting) for draft in drafts.values() if draft.unit_type),
        faults.warnings,
    )


def _diagram(draft: Draft, table: Table, setting: Setting) -> Diagram:
    entries = (
        Entry(
            run,
            line.locked,
            line.position,
            line.leading_end,
            source=table.at(line.row, None if line.column == "trip" else line.column),
            row=line.row,
        )
        for run, line in sorted(draft.runs.values(), key=lambda each: (each[0].trip.departure, each[0].key))
    )
    visits = sorted(
        {line.visit for line in draft.lines if line.visit}, key=lambda v: (v.start, v.end, v.station)
    )
    return Diagram(
        draft.name,
        draft.day,
        draft.unit_type or "",
        tuple(entries),
        draft.next,
        draft.days_later,
        visits=tuple(visits),
        vehicle=draft.vehicle if draft.vehicle in setting.problem.vehicle else None,
        source=table.at((draft.leading or draft.lines[0]).row),
    )
