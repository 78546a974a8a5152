"""The times of one table, as minutes from the start of the day."""

import datetime as dt
from contextlib import suppress

from rotplan.ingest import limits
from rotplan.ingest.config import ReadingSection
from rotplan.ingest.faults import quote
from rotplan.ingest.values import times
from rotplan.ingest.values.cells import Cell, as_text

_MORNING = 5 * 3600


class Clock:
    """Reads the times of ``columns``, the first of which holds the departures.

    ``remark`` is a warning about how they are read as a whole.
    """

    def __init__(self, columns: list[list[Cell]], reading: ReadingSection) -> None:
        cells = [cell for column in columns for cell in column]
        self._style = times.TimeStyle(minutes=True) if reading.times == "minutes" else times.time_style(cells)
        self._moments: dict[Cell, times.Moment] = {}
        for cell in cells:
            with suppress(ValueError):
                self._moments[cell] = times.parse_time(cell, self._style)
        self._starts = [self._moments[cell] for cell in (columns or [[]])[0] if cell in self._moments]
        self._dates = {moment.date for moment in self._moments.values() if moment.date}
        self._zeros: dict[bool, dt.date | None] = {}
        self.remark = self._remark()

    def minutes(self, cell: Cell) -> tuple[int, bool]:
        """The time, and whether it had to be rounded."""
        moment = self._moments.get(cell) or times.parse_time(cell, self._style)
        seconds = moment.seconds
        if moment.date is not None:
            zero = self._zero(_is_real(moment.date))
            if zero is None or not 0 <= (moment.date - zero).days < limits.HOURS / 24:
                raise ValueError(
                    f"{quote(as_text(cell))} has a date, and the table's dates are not one day's. Write the "
                    "time alone, like 06:05, and the weekdays in the column days."
                )
            seconds += (moment.date - zero).days * times.DAY_SECONDS
        return times.nearest_minute(seconds), bool(seconds % 60)

    def _zero(self, real: bool) -> dt.date | None:
        """The date that the trips' day has."""
        if real not in self._zeros:
            self._zeros[real] = self._real_zero() if real else self._spreadsheet_zero()
        return self._zeros[real]

    def _real_zero(self) -> dt.date | None:
        dated = [(m.date, m.seconds) for m in self._starts if m.date and _is_real(m.date)]
        if not dated or not any(moment.seconds for moment in self._moments.values() if moment.date):
            return None
        first = min(date for date, _ in dated)
        night = first + dt.timedelta(days=1) if first < dt.date.max else first
        return (
            first if all(date == first or (date == night and at < _MORNING) for date, at in dated) else None
        )

    def _spreadsheet_zero(self) -> dt.date:
        if any(date.year == times.ZERO_1904.year for date in self._dates):
            return times.ZERO_1904
        if times.ZERO_1899 in self._dates:
            return times.ZERO_1899
        # Programs that parse a time without a date put it on 1 January 1900, and then every time has a date.
        dated = all(m.date and m.date > times.ZERO_1900 for m in self._moments.values())
        by_day = any(m.date == dt.date(1900, 1, 1) and m.seconds >= _MORNING for m in self._starts)
        return dt.date(1900, 1, 1) if dated and by_day else times.ZERO_1900

    def _remark(self) -> str | None:
        texts = [as_text(cell) for cell in self._moments]
        unpadded = [text for text in texts if text.isdigit() and len(text) == 3]
        if (
            self._style.compact
            and unpadded
            and not any(text.isdigit() and text[0] == "0" != text for text in texts)
        ):
            return (
                f"times like {unpadded[0]} are read as {unpadded[0][0]}:{unpadded[0][1:]}. If they are "
                "minutes after midnight, set reading.times to minutes in the config."
            )
        if any(_is_real(date) for date in self._dates) and (zero := self._zero(True)):
            return f"the times have dates. They count from the start of {zero}, and that date is not used."
        return None


def _is_real(date: dt.date) -> bool:
    return date.year > times.ZERO_1904.year
