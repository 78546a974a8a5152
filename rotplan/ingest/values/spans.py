"""Lists of dates and of ranges of dates: "26.-29.03.2027, 1 May 2027"."""

import datetime as dt
import re
from typing import NamedTuple

from rotplan.ingest.faults import quote
from rotplan.ingest.values.cells import Cell, as_text, plain, unaccented
from rotplan.ingest.values.dates import Dated, read_date

_LONGEST_DATE = 40
_UNTIL = r"-{1,2}|\.{2,3}|\b(?:to|until|till|through|thru|bis(?: zum)?|au|t/m|tot(?: en met)?)\b"
_RANGE_MARK = re.compile(rf" ?(?:{_UNTIL}|(?<=\d{{4}}-\d\d-\d\d)/) ?$")
_LIST_MARK = re.compile(r"(?:[ ,;|&+\[\]']| / |\b(?:and|und|et|en|from|vom|von|du|van|on|am|le|op)\b)*$")
# A date begins after a space or a mark, but not in the middle of one like 26.03.2027 or 26/03/2027.
_START = re.compile(r"(?<!\w)(?<!\d[./])\w|(?<=\d{4}-\d\d-\d\d/)\d")
# In "26 March, 28 and 29 March 2027" the 28 is a day.
_NO_YEAR = re.compile(r"\d{1,7}|.*[,;] ?\d\d?")


class Span(NamedTuple):
    """Both dates are included."""

    first: Dated
    last: Dated


def parse_spans(cell: Cell) -> tuple[Span, ...] | None:
    """Read from the right, as a date may leave its month and year to the one after it."""
    if date := read_date(cell):
        return (Span(date, date),)
    text, spans = unaccented(plain(cell)), list[Span]()
    if text in ("-", "none"):
        return None
    while text := _without(_LIST_MARK, text):
        text, last = _last_date(text, spans[-1].first if spans else None, cell)
        first = last
        if (before := _without(_RANGE_MARK, text)) != text:
            text, first = _last_date(before, last, cell)
        spans.append(Span(first, last))
    return tuple(reversed(spans))


def _without(ending: re.Pattern[str], text: str) -> str:
    found = ending.search(text, max(len(text) - _LONGEST_DATE, 0))
    return text[: found.start()] if found else text


def _last_date(text: str, following: Dated | None, cell: Cell) -> tuple[str, Dated]:
    starts = [match.start() for match in _START.finditer(text, max(len(text) - _LONGEST_DATE, 0))]
    for start in starts:
        if not _NO_YEAR.fullmatch(text, start) and (date := read_date(text[start:])):
            return text[:start], date
    for start in starts if following and not re.search(r"\d{4}-\d\d-\d\d$", following.text) else ():
        if following and (date := _completed(text[start:], following)):
            return text[:start], date
    word = re.split("[,;] ?", text)[-1] or as_text(cell)
    raise ValueError(
        f"{quote(word)} is not a date with a year, or a range of dates. Write them like 2027-03-26, "
        "2027-03-29..2027-04-02."
    )


def _completed(text: str, following: Dated) -> Dated | None:
    """A date without its year, or a day alone."""
    readings: list[dt.date | None] = []
    for order, after in enumerate(following.readings):
        dates: list[Dated | None] = []
        if after and (day := re.fullmatch(r"(\d\d?)(?:st|nd|rd|th|er|\.)?", text)):
            dates = [read_date(f"{day[1]}.{after.month}.{after.year}")]
        elif after:
            mark = "/" if "/" in text else " " if re.search("[a-z]", text) else "."
            dates = [read_date(f"{text.rstrip('.')}{mark}{year}") for year in (after.year, after.year - 1)]
        found = [date for each in dates if each and (date := each.readings[order])]
        # Over the new year, December is that of the year before.
        if after and len(found) == 2 and (found[0] - after).days > 183:
            del found[0]
        readings.append(found[0] if found else None)
    return Dated((readings[0], readings[1]), text) if any(readings) else None
