"""Finding the header row, and which of its columns is what."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

from rotplan.ingest.faults import Faults, Origin, closest, listing, quote
from rotplan.ingest.schema import FORMS, TABLES, table_of
from rotplan.ingest.sheets.grid import Row
from rotplan.ingest.tables.matching import header_key, meanings, words_of
from rotplan.ingest.values.cells import as_text
from rotplan.ingest.values.day_names import LANGUAGES, day_of

_ROWS_SEARCHED = 50
_COLUMNS_SEARCHED = 1000

# From a column to its header as the config names it, or to None where the config says that it is not
# to be read. A column that the config has not switched on has "".
ColumnMap = Mapping[str, str | None]


@dataclass
class Header:
    """``index`` is the header's place among the rows, and ``places`` has each column's candidates.

    ``weekdays`` are the places of seven columns, Monday to Sunday, that stand in for ``days``.
    """

    index: int
    texts: list[str]
    places: dict[str, list[int]] = field(default_factory=dict)
    weekdays: list[int] = field(default_factory=list)

    @property
    def used(self) -> set[int]:
        return {place for places in self.places.values() for place in places}.union(self.weekdays)

    @property
    def unused(self) -> list[str]:
        used = self.used
        return [text for place, text in enumerate(self.texts) if text and place not in used]

    def has_clear_name(self, table: str) -> bool:
        return any(rank < 2 for text in self.texts for rank, _ in meanings(table, text))

    def missing(self, table: str) -> list[str]:
        return [column.name for column in FORMS[table] if column.required and column.name not in self.places]


def of_form(form: str, mapped: ColumnMap) -> ColumnMap:
    return {column: header for column, header in mapped.items() if any(c.name == column for c in FORMS[form])}


def find_header(table: str, rows: list[Row], mapped: ColumnMap) -> Header:
    """Take the first row that names the most columns, or two rows where the names are spread over both."""
    mapped = of_form(table, mapped)
    texts = [[as_text(cell) for cell in cells[:_COLUMNS_SEARCHED]] for _, cells in rows[:_ROWS_SEARCHED]]
    best = Header(0, texts[0] if texts else [])
    for index, row in enumerate(texts):
        headers = [_match(table, index, row, mapped)]
        if index and best.missing(table) and rows[index][0] == rows[index - 1][0] + 1:
            headers.append(_match(table, index, _stacked(table, texts[index - 1], row), mapped))
        best = max(best, *headers, key=lambda header: (not header.missing(table), len(header.places)))
        if not best.missing(table) and len(best.places) > 1:
            break
    return best


def _stacked(table: str, upper: list[str], lower: list[str]) -> list[str]:
    pairs = zip_longest(upper, lower, fillvalue="")
    return [f"{a} {b}".strip() if meanings(table, f"{a} {b}") else b or a for a, b in pairs]


def _match(table: str, index: int, texts: list[str], mapped: ColumnMap) -> Header:
    header = Header(index, texts)
    free = {place for place, text in enumerate(texts) if text}
    for column, wanted in mapped.items():
        places = [place for place in sorted(free) if texts[place] == wanted] or [
            place for place in sorted(free) if wanted and header_key(texts[place]) == header_key(wanted) != ""
        ]
        if places:
            header.places[column] = places
            free.difference_update(places)
    options = {place: found for place in sorted(free) if (found := meanings(table, texts[place]))}
    # Times first: in "Départ, Arrivée, Origine, Destination" the vague names are the times.
    columns = sorted(FORMS[table], key=lambda column: column.kind != "time")
    for rank in sorted({rank for found in options.values() for rank, _ in found}):
        for column in (c.name for c in columns if c.name not in header.places and c.name not in mapped):
            if places := [place for place in options if place in free and (rank, column) in options[place]]:
                header.places[column] = places
                free.difference_update(places)
    if "days" not in header.places and "days" not in mapped and any(c.kind == "days" for c in columns):
        header.weekdays = _weekday_places(texts, free)
    return header


def _weekday_places(texts: list[str], free: set[int]) -> list[int]:
    for language in LANGUAGES if len(free) >= 7 else ():
        places = {day_of(texts[place], language): place for place in free}
        if all(day in places for day in range(7)):
            return [places[day] for day in range(7)]
    # Initials are days only side by side and in order.
    initials = "".join(
        text[0] if place in free and len(text) < 3 else " " for place, text in enumerate(texts)
    )
    if week := re.search("mtwtfss|mdmdfss|lmmjvsd|mdwdvzz", initials, re.IGNORECASE):
        return list(range(*week.span()))
    return []


def report_header(
    form: str, header: Header, mapped: ColumnMap, place: str, origin: Origin, faults: Faults
) -> None:
    """Report the columns that are missing, and warn of unused ones that look like slips."""
    table, unused = table_of(form), header.unused
    for column, wanted in of_form(form, mapped).items():
        if wanted and column not in header.places:
            match = closest(wanted, unused)
            advice = (
                f"Did you mean {quote(match)}?"
                if match
                else f"It has: {listing(filter(None, header.texts))}."
            )
            faults.error(
                place, f"there is no column {quote(wanted)}, which columns.{table}.{column} names. {advice}"
            )
    missing = [column for column in header.missing(form) if not mapped.get(column)]
    for column in missing:
        match = closest(column, unused)
        guess = f"Did you mean {quote(match)}? Rename it" if match else "Add it"
        others = f" Columns not used: {listing(map(quote, unused))}." if unused and not match else ""
        faults.error(
            place,
            f"the column {quote(column)} is missing. {guess}, or name its header under "
            f"columns.{table}.{column} in the config.{others}",
        )
    absent = [c.name for c in TABLES[table] if not c.required and c.name not in {*header.places, *mapped}]
    for text in unused:
        if match := closest(header_key(text), absent, cutoff=0.75) or _begins_like(table, text, absent):
            faults.warn(
                origin,
                f"the column {quote(text)} is not read. If it is {quote(match)}, rename it or name it under "
                f"columns.{table}.{match} in the config.",
            )
    if "days" in absent and not header.weekdays and any(_day_columns(unused, name) > 2 for name in LANGUAGES):
        faults.error(
            place, "some weekdays have a column, but not all seven. Add the others, or use a column days."
        )


def _begins_like(table: str, text: str, absent: list[str]) -> str | None:
    first_word = words_of(text).partition(" ")[0]
    return next(
        (column for rank, column in meanings(table, first_word) if rank < 2 and column in absent), None
    )


def _day_columns(texts: list[str], language: str) -> int:
    return len({day_of(text, language) for text in texts} - {None})
