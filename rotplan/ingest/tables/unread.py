"""The columns that are not read. Whatever may restrict when a row applies is warned of."""

import datetime as dt
import re
from collections.abc import Collection, Iterable
from itertools import islice

from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults, Origin, listing, quote
from rotplan.ingest.schema import TABLES, VALIDITY
from rotplan.ingest.sheets.grid import Row, column_letters
from rotplan.ingest.tables.header import ColumnMap, Header
from rotplan.ingest.tables.matching import meanings, words_of
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.cells import Cell, as_text, plain, unaccented
from rotplan.ingest.values.dates import read_date
from rotplan.ingest.values.days import could_be_days
from rotplan.ingest.values.titles import CLEAR_DAYS

_RESTRICTING = (
    r"only|except\w*|not (?:on|in|during|before|after)|does not run|until|season\w*|summer|winter|holidays?"
    r"|school\w*|term time|cancel\w*|suspended|withdrawn|(?:as|if|when) required|on (?:request|demand)|nur"
    r"|nicht|ausser|verkehrt|\w*saison\w*|sommer\w*|\w*ferien\w*|feiertag\w*|schul\w*|\w*ausfall\w*|entfallt"
    r"|bei bedarf|sauf|seulement|uniquement|ete|hiver|vacances|feries?|scolaires?|supprime\w*|circule|alleen"
    r"|niet|behalve|zomer\w*|\w*vakantie\w*|feestdag\w*|\w*seizoen\w*"
)
_IN_HEADER = re.compile(
    rf"\b(?:{_RESTRICTING}|dates?|days?|weekdays?|weeks?|weekly|months?|period\w*|calend[ae]r\w*|valid\w*"
    r"|effective|expir\w*|restrict\w*|condition\w*|exclu\w*|not|also on|runs|operates|operating|active"
    r"|enabled|frequency|service id|overnight|\w*datum|\w*tage?|\w*wochen?|gultig\w*|\w*zeitraum"
    r"|\w*kalender\w*|\w*schrankung\w*|ausnahme\w*|bitfeld|jours?|jusqu\w*|regime|\w*dag(?:en)?|geldig\w*)\b"
)
_IN_CELL = re.compile(
    rf"\b(?:{_RESTRICTING}|\d{{4}}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d\d(?:\d\d)?|\d\d?\.(?:\d\d?|[ivx]+)\.(?!\d)"
    r"|\d\d?\.?[- ](?:jan|feb|mar|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]*|[01]{7,})(?!\w)"
)
_BRITISH_CODE = re.compile(r"(?:[MWF]|Th?|Su?)+[OX]")
_SAMPLE = 200


def unread_columns(
    form: str, origin: Origin, header: Header, rows: list[Row], mapped: ColumnMap, faults: Faults
) -> list[str]:
    """The names of the filled columns that are not read."""
    used, found = header.used, []
    unread: dict[int, dict[Cell, None]] = {}
    spare = [place for place in range(len(header.texts)) if place not in used]
    for _, cells in rows:
        for place in (
            spare if len(cells) <= len(header.texts) else (*spare, *range(len(header.texts), len(cells)))
        ):
            if cells[place] != "":
                unread.setdefault(place, {})[cells[place]] = None
    for place, distinct in sorted(unread.items()):
        text = header.texts[place] if place < len(header.texts) else ""
        found.append(quote(text) if text else f"{column_letters(place)} (no header)")
        # The config may say that a column is to stay unread.
        if not any(mapped.get(column, "") is None for _, column in meanings(form, text)):
            dated = any(column in VALIDITY and mapped.get(column) == "" for _, column in meanings(form, text))
            more = ' It is read with "period: dates".' * dated
            warn_of_restriction(origin, f"column {found[-1]}", text, distinct, faults, more)
    return found


def warn_of_order_columns(tables: Iterable[Table], config: Config, faults: Faults) -> None:
    """With "order: no", sides are spare and not named as unread. What a trip asks for is still warned of."""
    refused = "order" in config.model_fields_set
    found: list[tuple[Table, list[str]]] = []
    for table in tables:
        name = table.name
        ordered = {column.name for column in TABLES[name] if column.needs == "order"}
        ordered -= {column for column, header in config.columns.get(name, {}).items() if not header}
        mapped = {quote(h) for column, h in config.columns.get(name, {}).items() if column in ordered}
        if headers := [
            text
            for text in table.unused
            if text in mapped or any(rank < 2 and column in ordered for rank, column in meanings(name, text))
        ]:
            found.append((table, headers))
    meant = {
        column for table, headers in found for text in headers for _, column in meanings(table.name, text)
    }
    for table, headers in found:
        if refused and "order" not in meant:
            table.unused = [text for text in table.unused if text not in headers]
            continue
        subject = f"columns {listing(headers)} are" if len(headers) > 1 else f"column {headers[0]} is"
        text = f'the {subject} not read. To plan the order of units, write "order: yes" in the config.'
        faults.warn(table.origin, text)


def warn_of_restriction(
    origin: Origin, name: str, header: str, cells: Collection[Cell], faults: Faults, more: str = ""
) -> None:
    words = words_of(re.sub("(?<=[a-z])(?=[A-Z])", " ", header[:200]))
    example = restricting_cell(cells)
    days = CLEAR_DAYS.search(words) or (not re.search("[0-9]", header) and could_be_days([header]))
    if example is not None or days or _IN_HEADER.search(words):
        shown = quote(as_text(next(iter(cells)) if example is None else example))
        faults.warn(
            origin,
            f"the {name} is not read, but it may say when something runs or applies (it has {shown}). The "
            "plan takes no account of it. If it matters, put it into days, or delete what does not apply."
            + more,
            "unread columns that may be restrictions",
        )


def restricting_cell(cells: Collection[Cell]) -> Cell | None:
    """A cell that looks like a date, days or a restriction."""
    for cell in cells:
        if isinstance(cell, dt.date) and read_date(cell):
            return cell
        if isinstance(cell, str) and not (cell.isdigit() and len(cell) < 7):
            text = unaccented(plain(cell[:500]))
            if _IN_CELL.search(text) or CLEAR_DAYS.search(text) or _BRITISH_CODE.fullmatch(cell):
                return cell
    sample = list(islice(cells, _SAMPLE))
    if all(len(as_text(cell)) > 5 and read_date(cell) for cell in sample):
        return sample[0]
    # Platforms 1 to 7 and the classes F and S could be days too.
    telling = (cell for cell in sample if re.search(r"[A-Za-z]\S|[1-7]{4}|1-[567]", as_text(cell)))
    return next(telling, None) if could_be_days(sample) else None
