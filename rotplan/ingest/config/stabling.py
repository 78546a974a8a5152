"""The times and windows of the key stabling_times."""

import re

from rotplan.ingest.faults import quote
from rotplan.ingest.values.cells import plain
from rotplan.ingest.values.days import parse_days
from rotplan.ingest.values.times import TimeStyle, nearest_minute, parse_time
from rotplan.model.problem import DAY, EVERY_DAY

# What stands between the two times of a window. A dash between two days has no digit after it.
_UNTIL = re.compile(
    r"\s*(?:[-\u2010-\u2015\u2212]|\.\.|\s(?:to|until|bis|tot)\s)\s*(?=\d+[:.h]\d\d|\d{4}|\d+ ?[ap]m)"
)


def time_list(text: str) -> tuple[str, ...]:
    parts = [part.strip() for part in _UNTIL.sub("-", text).replace(";", ",").split(",")]
    if all(":" in word for part in parts for word in part.split()):
        return tuple(word for part in parts for word in part.split())
    return tuple(parts) if all(":" in part for part in parts) else (text,)


def stabling_time(text: str) -> tuple[tuple[int, ...], int, int]:
    """Read "03:00" or "Sat Sun 23:00-05:00": the days, the first minute, and the minutes until the last."""
    start, *ends = _UNTIL.split(plain(text))
    days, first = _days_and_time(start, text)
    minutes = 0
    if ends:
        more_days, last = _days_and_time(ends[0], text)
        minutes = last - first if last > first else (last - first) % DAY
        if more_days or len(ends) > 1 or not minutes:
            raise ValueError(
                f"{quote(text)} is not a window. Write it like 01:00-05:00, or 00:00-24:00 for the whole day."
            )
    return parse_days(days) if days else EVERY_DAY, first, minutes


def _days_and_time(words: str, entry: str) -> tuple[str, int]:
    days, _, time = words.rpartition(" ")
    if time in ("am", "pm", "uhr"):
        days, _, hour = days.rpartition(" ")
        time = f"{hour} {time}"
    if not time or (time.isdigit() and len(time) < 4) or ":" in days or "-" in time:
        raise ValueError(
            f"{quote(entry)} is not a time or a window. Write it like 03:00, 01:00-05:00 or Sat 23:00-05:00."
        )
    return days, nearest_minute(parse_time(time, TimeStyle()).seconds)
