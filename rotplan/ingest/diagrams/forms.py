"""The lines of a table of diagrams, and where they stand in it."""

from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

from rotplan.ingest.diagrams.cell_lists import diagrams_in, trips_in
from rotplan.ingest.diagrams.lines import Line, Setting
from rotplan.ingest.diagrams.shapes import JOINT, Shape, cell_at, fill_blocks, shape_of
from rotplan.ingest.faults import quote
from rotplan.ingest.sheets.grid import Grid, column_letters
from rotplan.ingest.tables.header import ColumnMap, find_header
from rotplan.ingest.tables.matching import meanings
from rotplan.ingest.tables.parsing import cut_columns, parse_columns
from rotplan.ingest.tables.table import Record, Table
from rotplan.ingest.tables.unread import warn_of_order_columns
from rotplan.ingest.values.cells import Broken, Cell, as_text
from rotplan.model.diagrams import Layout, Visit
from rotplan.model.problem import DAY

_VISIT = ("workshop", "workshop_from", "workshop_until")
_TOLD = ("unit_type", "next", "days_later", "locked", "position", "leading_end", "vehicle")


class TypedTable:
    """``days_by_row`` stands in for the table's own days where it is the timetable, which is read already."""

    def __init__(
        self,
        grid: Grid,
        mapped: ColumnMap,
        setting: Setting,
        days_by_row: Mapping[int, tuple[int, ...] | None] | None = None,
    ) -> None:
        self._setting, self._cells = setting, dict(grid.rows)
        header = find_header("diagrams", grid.rows, mapped)
        if header.missing("diagrams") == ["diagram"] and (places := header.places.get("vehicle")):
            mapped = {**mapped, "diagram": header.texts[places[0]], "vehicle": None}
        self._shape = shape = shape_of(grid, mapped, setting, timetable=days_by_row is not None)
        self.table, cells = cut_columns("diagrams", shape.grid, mapped, setting.faults)
        if not shape.trip_places:
            setting.faults.raise_errors()
        warn_of_order_columns([self.table], setting.config, setting.faults)
        if mapped.get("date") == "" and "date" not in setting.config.columns.get("diagrams", {}):
            self._refuse_dates()
        cells.pop("trip", None)
        self._ditto = fill_blocks(cells) if len(shape.trip_places) == 1 else ()
        if self._ditto:
            text = "each name stands once, so a row without one is taken for the diagram above it."
            setting.faults.doubt(self.table.origin, text)
        parse_columns(self.table, cells, grid.separator, setting.config.reading, setting.faults)
        setting.settle_days(self.table)
        if days_by_row is not None:
            self.table.values["days"] = [days_by_row.get(row, ()) for row in self.table.rows]
        self._columns = _name_trip_columns(self.table, shape)
        self._alone = set(self.table.column("diagram"))
        self._trips: dict[Cell, list[str]] = {}
        self._several = False
        self._blank: list[int] = []
        self.lines = [line for row, record in self.table.records() for line in self._lines(row, record)]
        for row in self._blank if not self._several else ():
            text = "the cell is blank. Name a trip, or write - for a diagram in which the unit stands idle."
            setting.faults.error(self.table.at(row, "trip"), text)

    def _refuse_dates(self) -> None:
        for header in self.table.unused:
            if any(column == "date" and rank < 2 for rank, column in meanings("diagrams", header)):
                text = (
                    f'the column {header} has dates, but the plan repeats. Write "period: dates" in the '
                    "config, or weekdays in a column days in its place."
                )
                self._setting.faults.stop(self.table.origin, text)

    def _lines(self, row: int, record: Record) -> Iterator[Line]:
        setting, table, shape = self._setting, self.table, self._shape
        trips, filled = self._trips_of(row)
        visit = self._visit(row, record)
        if "diagram" not in record or (row, "days") in table.faulty:
            return
        whole = len(self._columns) > 1 or len(trips) > 1
        if not (filled or whole or record.keys() & {"next", *_VISIT}):
            self._blank.append(row)
        told = {name: record[name] for name in _TOLD if name in record}
        if "unit_type" in told:
            told["unit_type"] = setting.unit_types.use(told["unit_type"], table, row, "unit_type")
        if "vehicle" in told:
            told["vehicle"] = setting.vehicles.use(told["vehicle"], table, row, "vehicle")
        if shape.two_part_names and "next" in told and told["next"] not in self._alone:
            told["next"] = record["diagram"].rpartition(JOINT)[0] + JOINT + told["next"]
        typed, days = record["diagram"], record.get("days")
        for name in diagrams_in(typed, self._alone) if shape.timetable else [typed]:
            for trip, column in trips:
                yield Line(
                    row,
                    name,
                    trip,
                    days,
                    column=column,
                    shared_days=whole or shape.timetable or bool(self._ditto),
                    **told,
                )
            if visit or not trips:
                yield Line(row, name, None, days, visit=visit, **told)

    def _trips_of(self, row: int) -> tuple[list[tuple[str, str]], bool]:
        """The row's known trips with their columns, and whether it has anything there."""
        setting, found, filled = self._setting, [], False
        for place, column in self._columns.items():
            if (cell := cell_at(self._cells[row], place)) == "":
                continue
            filled = True
            if isinstance(cell, Broken):
                setting.faults.error(self.table.at(row, column), cell.advice)
                continue
            if cell not in self._trips:
                self._trips[cell] = trips_in(as_text(cell), setting.trips)
                self._several |= len(self._trips[cell]) > 1
            trips = (setting.trips.use(name, self.table, row, column) for name in self._trips[cell])
            found += [(trip, column) for trip in trips if trip]
        return found, filled

    def _visit(self, row: int, record: Record) -> Visit | None:
        setting, table = self._setting, self.table
        if record.keys().isdisjoint(_VISIT) or any((row, name) in table.faulty for name in _VISIT):
            return None
        if blank := next((name for name in _VISIT if name not in record), None):
            text = f"a visit needs workshop, workshop_from and workshop_until. Fill in {blank}, or clear all."
            setting.faults.error(table.at(row, blank if blank in table.headers else None), text)
            return None
        station = setting.stations.use(record["workshop"], table, row, "workshop")
        start, end = record["workshop_from"], record["workshop_until"]
        if station is None:
            return None
        if start == end:
            text = f"the visit at {quote(station)} would take no time. Write when it ends."
            setting.faults.error(table.at(row, "workshop_until"), text)
        return Visit(station, start, end if end > start else start + (end - start) % DAY)

    def layout(self, path: Path | None, headers: Mapping[str, str]) -> Layout | None:
        """Only a workbook has one. ``headers`` are more columns."""
        shape, origin = self._shape, self.table.origin
        if path is None or origin.sheet is None:
            return None
        form: Literal["rows", "across", "cell", "trips"] = "cell" if self._several else "rows"
        if shape.timetable or len(shape.trip_places) > 1:
            form = "trips" if shape.timetable else "across"
        texts = shape.header.texts
        columns = {
            column: next(place for place in places if texts[place] == self.table.headers[column])
            for column, places in shape.header.places.items()
            if column in self.table.headers
        }
        columns |= {column: texts.index(text) for column, text in headers.items() if text in texts}
        number = shape.grid.rows[shape.header.index][0]
        names = self._ditto, shape.rotation_place, shape.two_part_names
        return Layout(path, origin.sheet, form, number, columns, shape.trip_places, self._said(), *names)

    def _said(self) -> dict[int, dict[str, object]]:
        rows: dict[int, dict[str, Any]] = {}
        for line in self.lines:
            said = rows.setdefault(line.row, {"diagram": (), "trip": ()})
            for key, name in (("diagram", line.diagram), ("trip", line.trip)):
                said[key] += (name,) * (name is not None and name not in said[key])
            values = {name: getattr(line, name) for name in ("days", *_TOLD)}
            values["workshop"] = line.visit and line.visit.station
            said.update(
                {key: value for key, value in values.items() if value is not None and value is not False}
            )
        return rows


def _name_trip_columns(table: Table, shape: Shape) -> dict[int, str]:
    """Give each column of trips a name by which the table finds its cells: its header, or else its letter."""
    if len(shape.trip_places) < 2:
        return dict.fromkeys(shape.trip_places, "trip")
    texts, counts = shape.header.texts, Counter(shape.header.texts)
    shown = {
        f"trip {place}": quote(text) if text and counts[text] == 1 else column_letters(place)
        for place in shape.trip_places
        for text in [texts[place] if place < len(texts) else ""]
    }

    def locate(row: int, column: str | None) -> str:
        if column in shown:
            return f"{table.origin.at(row)}, column {shown[column]}"
        return table.origin.at(row, column and table.headers.get(column, column))

    table.locate = locate
    return dict(zip(shape.trip_places, shown, strict=True))


def lines_of_timetable(table: Table, setting: Setting) -> list[Line]:
    """From the diagrams that a timetable of any layout names."""
    alone, daily = set(table.column("diagram")), setting.problem.period == "day"
    return [
        Line(row, name, record["trip"], None if daily else record.get("days"), shared_days=True)
        for row, record in table.records()
        if "diagram" in record and record["trip"] in setting.runs
        for name in diagrams_in(record["diagram"], alone)
    ]
