"""A date with a time."""

import datetime as dt
from contextlib import suppress
from typing import NamedTuple

from rotplan.ingest.faults import quote
from rotplan.ingest.values.cells import Cell, as_text
from rotplan.ingest.values.dates import Dated, read_date
from rotplan.ingest.values.times import nearest_minute, parse_time


class Stamp(NamedTuple):
    """``minutes`` is None for a date alone, and for a spreadsheet's midnight, which looks the same."""

    date: Dated
    minutes: int | None


def parse_stamp(cell: Cell) -> Stamp:
    with suppress(ValueError):
        moment = parse_time(cell)
        if isinstance(moment.day, Dated):
            timed = moment.seconds or not isinstance(cell, dt.date)
            return Stamp(moment.day, nearest_minute(moment.seconds) if timed else None)
    if date := read_date(cell):
        return Stamp(date, None)
    raise ValueError(f"{quote(as_text(cell))} is not a date and time. Write it like 2027-03-24 14:30.")
