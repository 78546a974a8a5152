"""A date with a time."""

import datetime as dt
from contextlib import suppress
from typing import NamedTuple

from rotplan.ingest.faults import quote
from rotplan.ingest.values.cells import Cell, as_text
from rotplan.ingest.values.dates import Dated, read_date
from rotplan.ingest.values.times import nearest_minute, parse_time


class Stamp(NamedTuple):
    """``minutes`` is None for a date alone. A spreadsheet's midnight looks the same, and is ``stored``."""

    date: Dated
    minutes: int | None
    stored: bool = False


def parse_stamp(cell: Cell) -> Stamp:
    with suppress(ValueError):
        moment = parse_time(cell)
        if isinstance(moment.day, Dated):
            timed = moment.seconds or not isinstance(cell, dt.date)
            return Stamp(moment.day, nearest_minute(moment.seconds) if timed else None, not timed)
    if date := read_date(cell):
        return Stamp(date, None, as_text(cell).isdigit() and len(as_text(cell)) == 5)
    raise ValueError(f"{quote(as_text(cell))} is not a date and time. Write it like 2027-03-24 14:30.")
