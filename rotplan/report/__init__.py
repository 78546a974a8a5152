"""Plan -> files. Reads a Plan and decides nothing."""

from rotplan.report.frames import to_frames
from rotplan.report.marked import CopyError, write_marked_copy
from rotplan.report.mps import write_mps
from rotplan.report.planfile import Outline, PlanFileError, read_outline, write_plan
from rotplan.report.rechecking import read_plan
from rotplan.report.saving import Folder, Written
from rotplan.report.tables.table import DAY_COLUMN, Column, Table, table
from rotplan.report.text import amount, clock, day_cell, day_name, per_period, percent_at_most, printable
from rotplan.report.views.roster import diagrams_of
from rotplan.report.workbook.book import ACCENT, Book, Sheet, open_book
from rotplan.report.workbook.graphs import GRID, TEXT, TYPE_COLOURS
from rotplan.report.workbook.lists import HEADER_ROW, add_list
from rotplan.report.writer import PLAN_FILE, REPORTS, write_reports

__all__ = [
    "ACCENT",
    "Book",
    "Column",
    "CopyError",
    "DAY_COLUMN",
    "Folder",
    "GRID",
    "HEADER_ROW",
    "Outline",
    "PLAN_FILE",
    "PlanFileError",
    "REPORTS",
    "Sheet",
    "TEXT",
    "TYPE_COLOURS",
    "Table",
    "Written",
    "add_list",
    "amount",
    "clock",
    "day_cell",
    "day_name",
    "diagrams_of",
    "open_book",
    "per_period",
    "percent_at_most",
    "printable",
    "read_outline",
    "read_plan",
    "table",
    "to_frames",
    "write_marked_copy",
    "write_mps",
    "write_plan",
    "write_reports",
]
