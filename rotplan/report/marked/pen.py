"""Writing edits into a planner's sheet, and marking each cell that changes."""

import re
from collections import Counter
from collections.abc import Iterator
from copy import copy
from datetime import date, time, timedelta
from itertools import pairwise
from typing import Any, cast

from openpyxl.cell import MergedCell
from openpyxl.comments import Comment
from openpyxl.formula.translate import Translator
from openpyxl.styles import PatternFill

from rotplan.model.diagrams import Layout
from rotplan.model.problem import Problem
from rotplan.report.marked.edits import Edit
from rotplan.report.marked.habits import day_names_like, separator_like
from rotplan.report.marked.original import Original
from rotplan.report.marked.refusal import INSTEAD, CopyError
from rotplan.report.marked.room import add_rows
from rotplan.report.marked.staleness import stale
from rotplan.report.text import FORMULA_STARTS, clock, day_ranges, printable

CHANGED, ADDED, CLEARED = (PatternFill("solid", fgColor=rgb) for rgb in ("FFFFE066", "FFC6EFCE", "FFFFC7CE"))
DITTO, BLACK = "FF808080", "FF000000"
CALENDAR = ("days", "valid_from", "valid_to", "not_on", "also_on")


class Pen:
    """Columns count from 1 here, as in openpyxl."""

    def __init__(self, original: Original, layout: Layout, problem: Problem) -> None:
        self.results, self.layout, self.problem = original.results, layout, problem
        if layout.sheet not in original.book:
            raise CopyError(f"{original.name} gets no marked copy, as it has been changed since. {INSTEAD}")
        self.sheet = original.book[layout.sheet]
        self.columns = {name: place + 1 for name, place in layout.columns.items()}
        self.trip_columns = [place + 1 for place in layout.trip_columns] or [self.columns["trip"]]
        self.rotation_column = 0 if layout.rotation_column is None else layout.rotation_column + 1
        filled = (cell.column for cell in self.sheet[layout.header_row] if cell.value is not None)
        self.width = max(*filled, *self.columns.values(), *self.trip_columns)
        self.day_names = day_names_like(self._column("days"))
        self.separators = {
            "trip": separator_like(self._column("trip"), ", "),
            "diagram": separator_like(self._column("diagram"), " + "),
        }
        self.numeric = any(isinstance(value, int) for name in self.separators for value in self._column(name))

        self.changed: set[int] = set()
        self.name_cells: dict[str, tuple[Any, Any]] = {}

    def unworked_trips(self) -> dict[int, str]:
        """The trips in a timetable's rows that name no diagram."""
        if self.layout.form != "trips":
            return {}
        trips = {trip.id for trip in self.problem.trips}
        rows = range(self.layout.header_row + 1, self.sheet.max_row + 1)
        found = {
            row: _text(self._shown(row, self.columns["trip"])) for row in rows if row not in self.layout.rows
        }
        return {row: trip for row, trip in found.items() if trip in trips}

    def write(self, edits: list[Edit]) -> None:
        if not (edits := [edit for edit in edits if edit.values or edit.kind != "change"]):
            return
        self._spell_out_dittos()
        for edit in edits:
            cells = dict(self._cells(edit))
            self._unmerge(edit.row, cells if edit.kind == "change" else None)
        added = [edit for edit in edits if edit.kind in ("copy", "new")]
        moved, below = add_rows(self.sheet, Counter(edit.row for edit in added)), Counter[int]()
        for edit in added:
            below[edit.row] += 1
            row = moved(edit.row) + below[edit.row]
            self._copy_row(moved(edit.row), row, with_values=edit.kind == "copy")
            for column, value in self._cells(edit):
                self._put(self.sheet.cell(row, column), value)
            for column in range(1, self.width + 1):
                self.sheet.cell(row, column).fill = ADDED
        for edit in edits:
            if edit.kind in ("change", "clear"):
                for column, value in self._cells(edit):
                    self._mark(self.sheet.cell(moved(edit.row), column), value)
        self._forget_stale_results(grown=bool(added))

    def _forget_stale_results(self, *, grown: bool) -> None:
        """Those in the columns that rotplan reads stay, since the edits have reckoned with them."""
        title, read = self.sheet.title.casefold(), {*self.columns.values(), *self.trip_columns}
        others = [
            cell
            for cell in self.results
            if cell.parent is not self.sheet or (cell.column not in read and self.layout.form != "trips")
        ]
        for cell in stale(others, {(title, column) for column in self.changed}, title if grown else None):
            del self.results[cell]

    def _spell_out_dittos(self) -> None:
        """In grey, and unmarked: once a block's rows go to several diagrams, each must say which."""
        for above, row in pairwise(sorted(self.layout.rows)):
            if self._shown(row, self.columns["diagram"]) is None:
                places = [self.columns[name] for name in self.layout.ditto_columns]
                for column in places + [self.rotation_column] * bool(places and self.rotation_column):
                    cell, model = self.sheet.cell(row, column), self.sheet.cell(above, column)
                    if cell.value is None and not isinstance(cell, MergedCell):
                        self._put(cell, self._shown(above, column))
                        _ink(cell, DITTO)
                        cell.number_format = model.number_format

    def _name_cells(self, name: str) -> tuple[Any, Any]:
        """A diagram's rotation and day, where each has a column. A new one is a rotation by itself."""
        if not self.name_cells:
            for row, said in reversed(self.layout.rows.items()):
                cells = self._shown(row, self.rotation_column), self._shown(row, self.columns["diagram"])
                if None not in cells:
                    self.name_cells |= dict.fromkeys(cast(tuple[str, ...], said["diagram"]), cells)
        rotation, _, day = name.rpartition("/")
        parts = (rotation, day) if rotation else (name, 1)
        return self.name_cells.get(name, parts if self.layout.two_part_names else (name, name))

    def _shown(self, row: int, column: int) -> Any:
        cell = self.sheet.cell(row, column)
        return self.results.get(cell, cell.value)

    def _column(self, name: str) -> list[Any]:
        return [self._shown(row, self.columns[name]) for row in self.layout.rows if name in self.columns]

    def _cells(self, edit: Edit) -> Iterator[tuple[int, Any]]:
        if edit.kind == "clear":
            yield from ((column, None) for column in range(1, self.width + 1))
        for name, value in edit.values.items():
            if name == "trip":
                yield from self._trip_cells(value)
            elif name == "diagram" and self.rotation_column and value:
                yield from zip(
                    (self.rotation_column, self.columns[name]), self._name_cells(value[0]), strict=True
                )
            elif name == "days" and self.problem.horizon:
                yield self._place("date"), self.problem.horizon.date(value[0])
                yield from ((self.columns[other], None) for other in CALENDAR if other in self.columns)
            elif value is not None or name in self.columns:
                yield self._place(name), self._written(name, value)

    def _trip_cells(self, trips: tuple[str, ...]) -> Iterator[tuple[int, Any]]:
        """The last column takes all that are left."""
        last = len(self.trip_columns) - 1
        texts = [*trips[:last], self.separators["trip"].join(trips[last:]), *[""] * last]
        return zip(self.trip_columns, (text or None for text in texts), strict=False)

    def _written(self, name: str, value: Any) -> Any:
        if value is None:
            return None
        if name == "diagram":
            return self.separators[name].join(value) or None
        if name == "next" and self.layout.two_part_names:
            return "/".join(map(_text, self._name_cells(value)))
        if name == "days":
            return day_ranges(value, self.day_names)
        return clock(value) if name.startswith("workshop_") else value

    def _place(self, name: str) -> int:
        """A column that the table lacks is added where the sheet has nothing."""
        if name not in self.columns:
            used = (cell.column for cell in self.sheet._cells.values() if cell.value is not None)
            self.columns[name] = self.width = max(self.width, *used) + 1
            for row in (self.layout.header_row, *self.layout.rows):
                self.sheet.cell(row, self.width)._style = copy(
                    self.sheet.cell(row, self.columns["diagram"])._style
                )
            self._mark(header := self.sheet.cell(self.layout.header_row, self.width), name)
            _ink(header, BLACK)
            self.sheet.column_dimensions[header.column_letter].width = len(name) + 6
        return self.columns[name]

    def _unmerge(self, row: int, columns: dict[int, Any] | None) -> None:
        """Give each of the merged cells that are to change, or to be copied, a value of its own."""
        for area in [area for area in self.sheet.merged_cells.ranges if area.min_row <= row <= area.max_row]:
            if columns is None or any(area.min_col <= column <= area.max_col for column in columns):
                first, value = area.start_cell, self._shown(area.min_row, area.min_col)
                self.sheet.unmerge_cells(area.coord)
                for place in list(area.cells)[1:]:
                    self.sheet.cell(*place)._style = copy(first._style)
                    self._put(self.sheet.cell(*place), value)

    def _copy_row(self, source: int, target: int, *, with_values: bool) -> None:
        self.sheet.row_dimensions[target].height = self.sheet.row_dimensions[source].height
        for column in range(1, self.width + 1):
            old, new = self.sheet.cell(source, column), self.sheet.cell(target, column)
            new._style = copy(old._style)
            if with_values and old.data_type == "f" and isinstance(old.value, str):
                new.value = Translator(old.value, old.coordinate).translate_formula(new.coordinate)
                self.results[new] = self.results.get(old)
            elif with_values:
                new.value = self.results.get(old, old.value)
                new.data_type = "s" if isinstance(new.value, str) else new.data_type

    def _put(self, cell: Any, value: Any) -> None:
        """A name stays text, but for a plain number in a table that has its names as numbers."""
        if isinstance(value, str) and self.numeric and re.fullmatch(r"[1-9][0-9]{0,13}", value):
            value = int(value)
        if isinstance(value, int) and not isinstance(value, bool) and cell.number_format != "@":
            cell.number_format = "General"
        cell.value = printable(value) if isinstance(value, str) else value
        if isinstance(value, str):
            cell.data_type, cell.quotePrefix = "s", value.startswith(FORMULA_STARTS)
        self.results.pop(cell, None)
        self.changed.add(cell.column)

    def _mark(self, cell: Any, value: Any) -> None:
        old = _text(self._shown(cell.row, cell.column))
        if old == _text(value):
            return
        if old:
            was = f"Was: {cell.value if cell.data_type == 'f' else old}"
            cell.comment = Comment(f"{cell.comment.text}\n{was}" if cell.comment else was, "rotplan")
        self._put(cell, value)
        cell.fill = CLEARED if value is None else CHANGED if old else ADDED


def _ink(cell: Any, colour: str) -> None:
    font = copy(cell.font)
    font.color = colour
    cell.font = font


def _text(value: Any) -> str:
    if isinstance(value, time):
        return value.isoformat("minutes")
    if isinstance(value, timedelta):
        return clock(round(value.total_seconds() / 60))
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).strip()
