"""The rows of a timetable book that hold no times: days, lines, titles and footnotes."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.layouts.book.blocks import Block, cell_at, is_platform, is_title, label_of, meaning_of
from rotplan.ingest.layouts.book.cells import Holds, holds
from rotplan.ingest.layouts.day_titles import Title, names_days, warn_of_unread_dates
from rotplan.ingest.sheets.grid import Row
from rotplan.ingest.tables.header import ColumnMap
from rotplan.ingest.tables.matching import words_of
from rotplan.ingest.tables.table import Table
from rotplan.ingest.tables.unread import restricting_cell, warn_of_restriction
from rotplan.ingest.values.cells import Cell, as_text, plain
from rotplan.ingest.values.dates import read_date
from rotplan.ingest.values.days import could_be_days
from rotplan.ingest.values.titles import day_words

_NOT_OF_A_TRAIN = (None, "trip", "station", "departure", "arrival", "sequence")
_NOTES = re.compile(r"notes?|footnotes?|remarks?|\w*merkung\w*|hinweis\w*|fussnoten?|renvois?|opmerking\w*")
_FOOTNOTE = re.compile(r"^(?:\W|\w{1,2} ?[:=)-]? |notes?\b)|=|\b(?:runs?|verkehrt|circule|rijdt)\b")


@dataclass
class Notes:
    """``rows`` say more of each train, by column name. ``paired`` are "arr" columns beside a "dep"."""

    rows: dict[str, Row] = field(default_factory=dict)
    title: Title | None = None
    paired: set[int] = field(default_factory=set)


def read_notes(block: Block, stops: Table, mapped: ColumnMap, dated: bool, faults: Faults) -> Notes:
    """Read a block's other rows, and enter the labels that were read, or not, in ``stops``."""
    notes, unread = Notes(), []
    labels = (cell for cell in block.heading[1] if meaning_of(cell, mapped) == "trip")
    stops.headers.setdefault("trip", as_text(next(labels, "trip")))
    for number, cells in sorted(block.others, key=lambda row: row[0]):
        label, own = label_of(cells, block.trains), [cell_at(cells, place) for place in block.trains]
        kinds, name = set(map(holds, own)) - {Holds.NOTHING}, meaning_of(label, mapped)
        if is_title(cells) and (label or all(own)) and not name:
            _read_title(block, (number, cells), notes, stops, dated, faults)
        elif kinds == {Holds.MARK} and name not in ("from_side", "to_side"):
            notes.paired = {p for p in block.trains if re.match(r"a(?!b)", plain(cell_at(cells, p)))}
        elif name in notes.rows and kinds:
            text = f"this row and row {notes.rows[str(name)][0]} could each be {quote(name)}. Make them one."
            faults.error(stops.origin.at(number), text)
        elif name not in _NOT_OF_A_TRAIN and any(cell != "" for cell in own):
            notes.rows[str(name)], stops.headers[str(name)] = (number, cells), label
        elif kinds or (_NOTES.fullmatch(words_of(label)) and any(own)):
            unread.append(((number, cells), label, dict.fromkeys(cell for cell in own if cell != "")))
    for row, label, filled in unread:
        if "days" not in notes.rows and "days" not in mapped and _are_days(label, list(filled)):
            row = row if label else _spread(row, block, stops, faults)
            notes.rows["days"], stops.headers["days"] = row, label or f"row {row[0]}"
        else:
            _note_unread(block, row[0], label, filled, stops, faults)
    return notes


def _read_title(block: Block, row: Row, notes: Notes, stops: Table, dated: bool, faults: Faults) -> None:
    text, place = next(as_text(cell) for cell in row[1] if cell != ""), stops.origin.at(row[0])
    heading = day_words(text) and not _is_footnote(text)
    if dated:
        warn_of_unread_dates(Title(text, place), faults)
        heading = heading or (read_date(text) is not None and names_days(text))
    if heading and row[0] < block.calls[-1][0]:
        if row[0] > block.calls[0][0]:
            faults.error(
                place, f"{quote(text)} stands among the stations. Put a row of train numbers under it."
            )
        notes.title = Title(text, place)
    elif restricting_cell([text]) is not None and (row[0] > block.calls[0][0] or _is_footnote(text)):
        warn_of_restriction(stops.origin, f"row {row[0]}", "", [text], faults)


def _is_footnote(text: str) -> bool:
    return (
        bool(_FOOTNOTE.search(plain(text)))
        and not re.match(r"(?i)up\b|\w+ to ", text)
        and day_words(text) != text
    )


def _are_days(label: str, cells: list[Cell]) -> bool:
    """Days may stand without a label, or as notes. But one letter may be a footnote's, and S7 a line."""
    if label and not _NOTES.fullmatch(words_of(label)):
        return False
    texts = list(map(as_text, cells))
    worded = any(re.search("[A-Za-z].", text) for text in texts)
    return worded and not any(re.search("[A-Za-z] ?[0-9]", text) for text in texts) and could_be_days(cells)


def _spread(row: Row, block: Block, stops: Table, faults: Faults) -> Row:
    """Over the train numbers, days that were merged across columns stand only in the first of them."""
    cells = [cell_at(row[1], place) for place in range(block.trains[-1] + 1)]
    blanks = [place for place in block.trains if cells[place] == ""]
    if row[0] > block.heading[0] or not blanks or block.trains[0] in blanks:
        return row
    for before, place in pairwise(block.trains):
        cells[place] = cells[place] or cells[before]
    text = "a train with no days over it is given those to its left. Fill them in if that is wrong."
    faults.warn(stops.origin.at(row[0]), text, "rows of days with blanks")
    return row[0], cells


def _note_unread(
    block: Block, number: int, label: str, cells: dict[Cell, None], stops: Table, faults: Faults
) -> None:
    stops.unused.append(quote(label) if label else f"row {number}")
    name = f"row {number}" + (f", {quote(label)}," if label else "")
    among_calls = block.calls[0][0] - 1 <= number <= block.calls[-1][0] + 1
    if _NOTES.fullmatch(words_of(label)):
        warn_of_restriction(stops.origin, name, "restriction", cells, faults)
    elif words_of(label) in ("from", "to", "von", "nach", "origin", "destination"):
        text = f"the {name} is not read: each trip runs from its first time on this sheet to its last."
        faults.warn(stops.origin, text, "unread rows")
    elif (
        among_calls
        and not is_platform(label)
        and all(holds(c) is Holds.NUMBER and len(as_text(c)) > 2 for c in cells)
    ):
        text = f"the {name} is not read. If it is a station, write its times like 06:05."
        faults.warn(stops.origin, text, "unread rows")
    else:
        warn_of_restriction(stops.origin, name, label, cells, faults)
