"""Finding the blocks of a timetable book: each has a row of train numbers and the stations under it."""

import re
from dataclasses import dataclass, field

from rotplan.ingest.layouts.book.cells import Holds, holds
from rotplan.ingest.schema import FORMS, STOPS
from rotplan.ingest.sheets.grid import Row
from rotplan.ingest.tables.header import ColumnMap
from rotplan.ingest.tables.matching import header_key, meanings, words_of
from rotplan.ingest.values.cells import Cell, as_text

_COLUMNS_SEARCHED = 1000
_PLATFORM = re.compile(r"plat(?:form)?s?|pl|pfm|track|gl(?:eis)?|bahnsteig|voie|quai|spoor|perron")
_NO_TRAIN = re.compile(rf"{_PLATFORM.pattern}|miles?|m ch|min(?:utes)?|notes?|remarks?|bemerkung(?:en)?|code")
_NO_STATIONS = ("date", "turn_minutes", *(column.name for column in FORMS[STOPS] if column.needs))

_TIME_LIKE = re.compile(r"\W*|\d\d?\D{1,2}\d\d\D?")


@dataclass
class Block:
    """``trains`` are the columns that have a train's number in ``heading``.

    ``calls`` are the rows with times, and ``others`` the rest: above, between and below them.
    """

    heading: Row
    trains: list[int]
    calls: list[Row] = field(default_factory=list)
    others: list[Row] = field(default_factory=list)


def cell_at(cells: list[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""


def label_of(cells: list[Cell], trains: list[int]) -> str:
    """The text beside a row's train columns. The headers of the km and the stations may stand there too."""
    taken = set(trains)
    beside = [as_text(c) for place, c in enumerate(cells) if place not in taken and holds(c) is Holds.TEXT]
    return min(
        beside, key=lambda text: {"station": 1, "km": 2}.get(meaning_of(text, {}) or "", 0), default=""
    )


def meaning_of(label: Cell, mapped: ColumnMap) -> str | None:
    """The column that a label stands for."""
    if holds(label) is not Holds.TEXT:
        return None
    for column, header in mapped.items():
        if header and header_key(header) == header_key(label):
            return column
    return next((column for _, column in sorted(meanings(STOPS, label)) if column not in mapped), None)


def is_platform(label: str) -> bool:
    return bool(_PLATFORM.fullmatch(words_of(label)))


def is_title(cells: list[Cell]) -> bool:
    """One text alone, or merged across the row."""
    filled = set(cells) - {""}
    return len(filled) == 1 and holds(filled.pop()) is Holds.TEXT


def find_blocks(rows: list[Row], mapped: ColumnMap) -> list[Block]:
    clocks = [any(holds(cell) is Holds.CLOCK for cell in cells) for _, cells in rows]
    bare = sum(clocks) < 2
    blocks: list[Block] = []
    waiting: list[Row] = []
    for index, row in enumerate(rows):
        block = blocks[-1] if blocks else None
        apart = index > 0 and (rows[index - 1][0] + 1 < row[0] or is_title(rows[index - 1][1]))
        trains = [] if clocks[index] else _train_columns(row[1], block, mapped, apart, bare)
        if trains and (not block or block.calls):
            blocks.append(Block(row, trains, others=_claimed(waiting, block)))
            waiting = []
        elif block and trains and _worth(row, trains, mapped) > _worth(block.heading, block.trains, mapped):
            waiting.append(block.heading)
            block.heading, block.trains = row, trains
        elif block and not trains and _is_call(row[1], block, mapped, clocks[index], bare):
            block.calls.append(row)
            block.others += waiting
            waiting = []
        else:
            waiting.append(row)
    if blocks:
        blocks[-1].others += waiting
    return blocks


def _train_columns(
    cells: list[Cell], last: Block | None, mapped: ColumnMap, apart: bool, bare: bool
) -> list[int]:
    """The columns with a train's number, if this is a row of them."""
    meant = [meaning_of(cell, mapped) for cell in cells]
    trains = [
        place
        for place, cell in enumerate(cells)
        if not meant[place]
        and holds(cell) in (Holds.NUMBER, Holds.TEXT)
        and not (isinstance(cell, str) and _NO_TRAIN.fullmatch(cell.lower()))
    ]
    if "trip" in meant:
        return trains
    numbered = [place for place in trains if re.search("[0-9]", as_text(cells[place]))]
    label = label_of(cells, numbered)
    if "station" in meant:
        return trains if trains == numbered else []
    if set(meant) - {None, "km"} or is_platform(label) or any(holds(cell) is Holds.MARK for cell in cells):
        return []
    if trains == numbered:  # no label
        return trains if trains and trains[0] > 0 and (apart or not last or not last.calls) else []
    # A label in another language: it is the first, or the same as over the last block.
    if (
        bare
        or trains[1:] != numbered
        or (last and last.calls and label != label_of(last.heading[1], last.trains))
    ):
        return []
    return numbered


def _worth(row: Row, trains: list[int], mapped: ColumnMap) -> tuple[bool, bool, int]:
    """Of "Train: RE, RE" and "No.: 11, 13", the second has the numbers."""
    ids = {as_text(row[1][place]) for place in trains}
    labelled = any(meaning_of(cell, mapped) == "trip" for cell in row[1])
    return any(re.search("[0-9]", each) for each in ids) and not is_title(row[1]), labelled, len(ids)


def _claimed(waiting: list[Row], before: Block | None) -> list[Row]:
    """Of the rows between two blocks, give the last one those that close it, and return the rest."""
    if before is None:
        return waiting
    above = {label_of(cells, before.trains) for number, cells in before.others if number < before.heading[0]}
    last = before.calls[-1][0]
    for index, (number, cells) in enumerate(waiting):
        if number > last + 1 or is_title(cells) or label_of(cells, before.trains) in above:
            return waiting[index:]
        before.others.append((number, cells))
        last = number
    return []


def _is_call(cells: list[Cell], block: Block, mapped: ColumnMap, clock: bool, bare: bool) -> bool:
    found = {holds(cell_at(cells, place)) for place in block.trains}
    label = label_of(cells, block.trains)
    if is_platform(label) or (meaning_of(label, mapped) in _NO_STATIONS):
        return False
    marked = any(holds(cell) is Holds.MARK for cell in cells) and Holds.MARK not in found
    if clock or marked:
        return True
    if Holds.NUMBER not in found:
        # A station that every train passes, or one whose only time is mistyped.
        typed = (as_text(cell_at(cells, place)) for place in block.trains)
        return bool(label and block.calls) and not is_title(cells) and all(map(_TIME_LIKE.fullmatch, typed))
    return bare and bool(label or block.calls) and meaning_of(label, mapped) in (None, "departure", "arrival")


def name_columns(block: Block) -> list[int]:
    """The columns that have a name in many of the rows with times."""
    width = max(len(cells) for _, cells in block.calls)
    found = []
    for place in range(width):
        kinds = [holds(cell_at(cells, place)) for _, cells in block.calls]
        if Holds.CLOCK not in kinds and kinds.count(Holds.TEXT) >= max(2, len(kinds) / 4):
            found.append(place)
    return found


def is_book(rows: list[Row], mapped: ColumnMap) -> bool:
    rows = [(number, cells[:_COLUMNS_SEARCHED]) for number, cells in rows]
    block = next((block for block in find_blocks(rows, mapped) if len(block.calls) > 1), None)
    if block is None or not (names := name_columns(block)):
        return False
    ids = [as_text(block.heading[1][place]) for place in block.trains if place not in names]
    if 2 * sum(bool(re.search("[0-9]", each)) for each in ids) > len(ids):
        return True
    # Words over the times may as well be the headers of a table in another language.
    return bool(ids) and len(names) == 1 and meaning_of(cell_at(block.heading[1], names[0]), mapped) == "trip"
