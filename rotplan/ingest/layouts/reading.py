"""Reading a timetable, whatever its layout."""

from itertools import pairwise

from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.layouts.book.blocks import is_title
from rotplan.ingest.layouts.book.unfolding import read_book
from rotplan.ingest.layouts.dating import apply_dates, sort_out_dates
from rotplan.ingest.layouts.day_titles import Title, apply_titles, names_days, warn_of_unread_dates
from rotplan.ingest.layouts.joining import check_parts, joined
from rotplan.ingest.layouts.recognition import Layout, layout_of
from rotplan.ingest.layouts.stops import read_stops
from rotplan.ingest.sheets.grid import Grid
from rotplan.ingest.tables.clock import MORNING
from rotplan.ingest.tables.parsing import cut_columns, parse_columns
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.cells import as_text
from rotplan.ingest.values.days import days_text
from rotplan.ingest.values.times import clock_text
from rotplan.ingest.values.titles import day_words
from rotplan.model.problem import DAY, EVERY_DAY


def read_timetable(grids: list[Grid], config: Config, faults: Faults, all_wanted: bool = False) -> Table:
    """The trips of these sheets. With ``all_wanted``, the config has said that they belong together."""
    layouts = [layout_of(grid.rows, config.column_map("trips")) or Layout.TRIPS for grid in grids]
    parts = [_read(grid, layout, config, faults) for grid, layout in zip(grids, layouts, strict=True)]
    titles = [_title(grid, layout, config.dated, faults) for grid, layout in zip(grids, layouts, strict=True)]
    notes = [
        _described(part, layout)
        for part, layout in zip(parts, layouts, strict=True)
        if len(parts) > 1 or layout is not Layout.TRIPS
    ]
    if len(parts) > 1 and not all_wanted:
        check_parts(parts, titles)
    table = joined(parts) if len(parts) > 1 else parts[0]
    table.layout = []
    if len(parts) > 1 or (layouts[0] is not Layout.TRIPS and config.period != "day"):
        by_row = [title for part, title in zip(parts, titles, strict=True) for _ in part.rows]
        apply_titles(table, by_row, config.reading, faults)
    elif titles[0] and (config.period == "week" or config.dated) and not _has_own_days(table, config):
        text = f"{quote(titles[0].text)} seems to name days, but every trip runs daily. Add a column days."
        faults.warn(titles[0].place, text)
    if not config.dated:
        apply_dates(table, config, faults)
    if Layout.BOOK in layouts and config.period != "day":
        _warn_of_night_trains(table, faults)
    table.layout = notes + [f"{table.origin}: {'; '.join(table.layout)}"] * bool(table.layout)
    return table


def _has_own_days(table: Table, config: Config) -> bool:
    return bool({"days", "date"} & table.values.keys()) or (config.dated and "departure_day" in table.values)


def _read(grid: Grid, layout: Layout, config: Config, faults: Faults) -> Table:
    mapped = config.column_map("trips")
    if layout is Layout.STOPS:
        return read_stops(grid, mapped, config, faults)
    if layout is Layout.BOOK:
        table, titles = read_book(grid, mapped, config, faults)
        apply_titles(table, titles, config.reading, faults)
        return table
    table, cells = cut_columns("trips", grid, mapped, faults)
    sort_out_dates(table, cells, config.dated, faults)
    parse_columns(table, cells, grid.separator, config.reading, faults)
    return table


def _title(grid: Grid, layout: Layout, dated: bool, faults: Faults) -> Title | None:
    """The sheet's name if it has days, or else such a title over the header. A book reads its own titles."""
    if dated and grid.origin.sheet:
        warn_of_unread_dates(Title(grid.origin.sheet, str(grid.origin)), faults)
    if grid.origin.sheet and names_days(grid.origin.sheet):
        return Title(grid.origin.sheet, str(grid.origin))
    for number, cells in grid.rows[:10] if layout is not Layout.BOOK else ():
        if not is_title(cells):
            break
        title = Title(next(as_text(cell) for cell in cells if cell != ""), grid.origin.at(number))
        if dated:
            warn_of_unread_dates(title, faults)
        if names_days(title.text) if dated else day_words(title.text):
            return title
    return None


def _warn_of_night_trains(table: Table, faults: Faults) -> None:
    """A book goes on past midnight, and does not show on which day its last trains are."""
    times, days = table.column("departure"), table.column("days")
    for row, (before, time), own in zip(table.rows[1:], pairwise(times), days[1:], strict=True):
        if before and time is not None and before - time > DAY - MORNING and own not in (None, EVERY_DAY):
            text = (
                f"this train leaves at {clock_text(time)} on {days_text(own)}, though it follows one at "
                f"{clock_text(before)}. If it runs in the nights after those days, write "
                f"{clock_text(time + DAY)}."
            )
            faults.warn(table.at(row, "departure"), text, "trains that may be in the night after")


def _described(table: Table, layout: Layout) -> str:
    text = f"{table.origin}: {layout.value}, {len(table.rows):,} trip{'s' * (len(table.rows) != 1)}"
    first = next((record for _, record in table.records()), {})
    if layout is not Layout.TRIPS and {"trip", "from", "departure", "to", "arrival"} <= first.keys():
        leaves, arrives = (clock_text(first[name] % DAY) for name in ("departure", "arrival"))
        text += f"; the first is {quote(first['trip'])}, {first['from']} {leaves} to {first['to']} {arrives}"
    return "; ".join([text, *table.layout])
