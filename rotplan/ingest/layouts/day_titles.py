"""Days that a sheet's name or a heading gives to all the trips under it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rotplan.ingest.config import ReadingSection
from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.tables.columns import stated_language
from rotplan.ingest.tables.matching import language_of
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.dates import Dated, read_date
from rotplan.ingest.values.days import day_style, days_text, parse_days
from rotplan.ingest.values.titles import day_words

_DATE_LIKE = re.compile(
    r"\d{4}-\d\d-\d\d|\d\.\d\d?\.|\d/\d\d?/\d\d"
    r"|\d(?:\.|st|nd|rd|th)? "
    r"(?:jan|f[eé][bv]|m[aä]a?r|a[pv]r|ma[iy]|m?ei|ju|a[uo][gû]|sep|o[ck]t|nov|d[eé][cz])",
    re.IGNORECASE,
)


class Title(NamedTuple):
    text: str
    place: str


def names_days(title: str) -> bool:
    return bool(_date(title) or day_words(title))


def _date(title: str) -> Dated | None:
    return None if title.isdigit() and len(title) != 8 else read_date(title)


def warn_of_unread_dates(title: Title, faults: Faults) -> None:
    """Among other words, a date may be that of printing, or the first or last of many."""
    if _DATE_LIKE.search(title.text[:300]) and not _date(title.text):
        text = (
            f"the dates in {quote(title.text)} are not read. If they say when these trips run, put them into "
            "the columns date, or valid_from and valid_to."
        )
        faults.warn(title.place, text, "titles with dates")


def apply_titles(
    table: Table, titles: Sequence[Title | None], reading: ReadingSection, faults: Faults
) -> None:
    """Limit each row to the days of its title."""
    distinct = [title for title in dict.fromkeys(titles) if title]
    if not distinct:
        return
    dates = {title: date for title in distinct if (date := _date(title.text))}
    words = {title: day_words(title.text) for title in distinct if title not in dates}
    style = day_style(words.values(), language_of(table.headers.values()), stated_language(reading))
    meant: dict[Title | None, tuple[int, ...]] = {}
    for title, text in words.items():
        try:
            # Where Saturday has a title of its own, it is no Werktag.
            text = re.sub(r"(?i)werktag\w*", "Mo-Fr", text) if style.saturdays else text
            meant[title] = parse_days(text, style)
        except ValueError as error:
            faults.error(title.place, f"the title {quote(title.text)} gives the days, but {error}")
    said = {f"{quote(title.text)} is {days_text(days)}": None for title, days in meant.items() if title}
    table.layout += [*said, *(f"{quote(title.text)} is a date" for title in dates)]
    if dates:
        own = table.column("date")
        table.values["date"] = [
            date or (title and dates.get(title)) for date, title in zip(own, titles, strict=True)
        ]
    column, dated = table.column("days"), table.column("date")
    for index, (row, above, days) in enumerate(zip(table.rows, titles, column, strict=True)):
        if above is None or dated[index]:
            continue
        if above not in meant:
            table.faulty.add((row, "days"))
            continue
        column[index] = meant[above] if days is None else tuple(day for day in days if day in meant[above])
        if days and not column[index]:
            text = f"the trip runs on {days_text(days)}, but stands under {quote(above.text)}."
            faults.error(table.at(row, "days"), f"{text} Correct or move it.")
            column[index] = days
    if any(column):
        table.values["days"] = column
