"""A timetable with stations down and trains across, unfolded to a row for each stop."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby

from rotplan.ingest import limits
from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults, Origin, quote
from rotplan.ingest.layouts.book.blocks import Block, cell_at, find_blocks, meaning_of, name_columns
from rotplan.ingest.layouts.book.cells import Holds, holds, station_name, time_in
from rotplan.ingest.layouts.book.notes import Notes, read_notes
from rotplan.ingest.layouts.calls import trips_of_calls, turn_upward_trains
from rotplan.ingest.layouts.day_titles import Title
from rotplan.ingest.schema import STOPS
from rotplan.ingest.sheets.grid import Grid, column_letters
from rotplan.ingest.tables.header import ColumnMap
from rotplan.ingest.tables.parsing import Cells, parse_columns
from rotplan.ingest.tables.table import Table
from rotplan.ingest.tables.unread import warn_of_restriction
from rotplan.ingest.values.cells import Cell, as_text, plain

_REPEATING = re.compile(
    r"\b(?:every|hourly|then|same minutes|alle|\w*takt|\w*ndlich|weiter|toutes|puis|elk)\b"
)


@dataclass
class _Side:
    """The station and the km of each row with times, and the columns that have them."""

    station_column: int
    stations: list[Cell]
    km_column: int | None


@dataclass
class _Train:
    """``rows`` has the row of each of the train's own cells, and ``calls`` its places among all calls."""

    column: int
    side: _Side
    rows: dict[str, int]
    title: Title | None
    calls: list[int] = field(default_factory=list)


def read_book(
    grid: Grid, mapped: ColumnMap, config: Config, faults: Faults
) -> tuple[Table, list[Title | None]]:
    """The trips, and the heading with days that each stands under."""
    if len(grid.rows) * max(len(cells) for _, cells in grid.rows) > limits.CELLS:
        text = f"it reaches past the limit of {limits.CELLS:,} cells. Delete those far from the table."
        faults.stop(grid.origin, text)
    book = _Unfolding(grid.origin, mapped, faults)
    title = None
    for block in find_blocks(grid.rows, mapped):
        if block.calls and (sides := book.sides(block)):
            notes = read_notes(block, book.stops, mapped, config.dated, faults)
            title = notes.title or title
            book.add(block, sides, notes, title)
        else:
            text = "there are no stations with times under these trains. Add them, or delete the row."
            faults.error(grid.origin.at(block.heading[0]), text)
    stops, count = book.stops, len(book.places)
    stops.rows, stops.unused = list(range(count)), list(dict.fromkeys(stops.unused))
    cells: Cells = {
        name: [column.get(call, "") for call in stops.rows] for name, column in book.cells.items()
    }
    parse_columns(stops, cells, grid.separator, config.reading, faults)
    calls = [train.calls for train in book.trains]
    turn_upward_trains(stops, calls, faults)
    trips = trips_of_calls(stops, calls, faults, posts="km" in stops.values and not book.has_lengths)
    return trips, [train.title for train in book.trains]


class _Unfolding:
    def __init__(self, origin: Origin, mapped: ColumnMap, faults: Faults) -> None:
        self.origin, self.mapped, self.faults = origin, mapped, faults
        self.stops = Table(STOPS, origin, locate=self._locate)
        self.cells: dict[str, dict[int, Cell]] = defaultdict(dict)
        self.places: list[tuple[_Train, int, int]] = []
        self.trains: list[_Train] = []
        self.has_lengths = False

    def _locate(self, call: int, name: str | None) -> str:
        train, row, column = self.places[call]
        if name is None or name in train.rows:
            row, column = train.rows[name or "trip"], train.column
        elif name == "station":
            column = train.side.station_column
        elif name == "km" and train.side.km_column is not None:
            column = train.side.km_column
        return f"{self.origin.at(row)}, column {column_letters(column)}"

    def sides(self, block: Block) -> list[_Side]:
        """A book may have its stations on the left, in the middle, or once for each direction."""
        names = set(name_columns(block))
        block.trains = [place for place in block.trains if place not in names]
        trains = set(block.trains)
        labelled: list[_Side] = []
        bare: list[_Side] = []
        head = [cells for number, cells in (block.heading, *block.others) if number < block.calls[0][0]]
        width = max(len(cells) for _, cells in block.calls)
        for are_trains, group in groupby(range(width), trains.__contains__):
            columns = (
                {} if are_trains else {p: [cell_at(cells, p) for _, cells in block.calls] for p in group}
            )
            meant = {p: {meaning_of(cell_at(cells, p), self.mapped) for cells in head} for p in columns}
            if not (named := [place for place in columns if place in names]):
                continue
            best = max(named, key=lambda p: ("station" in meant[p], sum(map(len, map(as_text, columns[p])))))
            stations = [station_name(cell) for cell in columns[best]]
            for index in range(1, len(stations)):
                stations[index] = stations[index] or stations[index - 1]
            km = next((p for p in columns if p not in names and "km" in meant[p]), None)
            side = _Side(best, stations, km)
            (labelled if any({"trip", "station"} & each for each in meant.values()) else bare).append(side)
        # A note written down the page between two trains is no list of stations.
        main = labelled or bare[:1]
        known = {station for side in main for station in side.stations}
        repeats = [
            s for s in bare if s not in main and 2 * len(known & set(s.stations)) > len(set(s.stations))
        ]
        return sorted(main + repeats, key=lambda side: side.station_column)

    def add(self, block: Block, sides: list[_Side], notes: Notes, title: Title | None) -> None:
        heading, numbers = block.heading
        taken = {place for side in sides for place in (side.station_column, side.km_column)}
        self.has_lengths |= "km" in notes.rows
        for place in block.trains:
            if place in taken:
                continue
            side = next((side for side in reversed(sides) if side.station_column < place), sides[0])
            rows = {"trip": heading} | {name: number for name, (number, _) in notes.rows.items()}
            train = _Train(place, side, rows, title)
            paired = place in notes.paired and cell_at(numbers, place + 1) in ("", numbers[place])
            columns = (place, place + 1) if paired else (place,)
            taken.update(columns)
            self._add_calls(block, train, columns, notes)
        for place in range(max(len(cells) for _, cells in block.calls)):
            if place not in taken:
                self._note_unread(block, place)

    def _add_calls(self, block: Block, train: _Train, columns: tuple[int, ...], notes: Notes) -> None:
        side, cells, trip = train.side, self.cells, block.heading[1][train.column]
        for (number, row), station in zip(block.calls, side.stations, strict=True):
            for column in columns:
                if (time := time_in(cell_at(row, column))) != "":
                    train.calls.append(call := len(self.places))
                    self.places.append((train, number, column))
                    cells["trip"][call], cells["station"][call], cells["departure"][call] = (
                        trip,
                        station,
                        time,
                    )
                    if side.km_column is not None and "km" not in notes.rows:
                        cells["km"][call] = cell_at(row, side.km_column)
        if len(self.places) > limits.STOP_TIMES:
            text = f"it has more than the limit of {limits.STOP_TIMES:,} times. Plan it in parts."
            self.faults.stop(self.origin, text)
        if not train.calls:
            place = f"{self.origin.at(block.heading[0])}, column {column_letters(train.column)}"
            text = f"train {quote(as_text(trip))} has no times, and is left out."
            self.faults.warn(place, text, "trains without times")
            return
        self.trains.append(train)
        for name, (_, row) in notes.rows.items():
            cells[name][train.calls[0]] = cell_at(row, train.column)

    def _note_unread(self, block: Block, place: int) -> None:
        filled = {
            cell: number
            for number, cells in reversed(block.calls)
            if holds(cell := cell_at(cells, place)) not in (Holds.NOTHING, Holds.MARK)
        }
        letters, header = column_letters(place), as_text(cell_at(block.heading[1], place))
        for cell, number in reversed(filled.items()):
            if holds(cell) is Holds.CLOCK and not header:
                text = f"this time is under no train. Write the train's number in row {block.heading[0]}."
            elif block.trains and place > block.trains[0] and _REPEATING.search(plain(cell)):
                text = (
                    f"{quote(as_text(cell))} seems to stand for more trains. Give each a column of its own."
                )
            else:
                continue
            self.faults.error(f"{self.origin.at(number)}, column {letters}", text)
            return
        if filled:
            self.stops.unused.append(name := quote(header) if header else f"{letters} (no header)")
            warn_of_restriction(self.origin, f"column {name}", header, filled, self.faults)
