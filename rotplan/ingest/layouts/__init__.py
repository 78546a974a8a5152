"""A timetable as it is laid out, on one sheet or several, in; a table with a row for each trip out."""

from rotplan.ingest.layouts.dating import take_own_dates
from rotplan.ingest.layouts.reading import read_timetable
from rotplan.ingest.layouts.recognition import fitness
from rotplan.ingest.layouts.sheet_choice import EVERY_SHEET, timetable_sheets

__all__ = ["EVERY_SHEET", "fitness", "read_timetable", "take_own_dates", "timetable_sheets"]
