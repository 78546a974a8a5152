"""Which sheets of a workbook hold the timetable."""

from rotplan.ingest import limits
from rotplan.ingest.faults import Faults, InputError, Origin, listing
from rotplan.ingest.layouts.book.cells import Holds, holds
from rotplan.ingest.layouts.day_titles import names_days
from rotplan.ingest.layouts.recognition import Layout, layout_of
from rotplan.ingest.schema import NOTES_SHEET, TABLES
from rotplan.ingest.sheets.grid import Grid, too_many_rows
from rotplan.ingest.sheets.workbook import Workbook
from rotplan.ingest.tables.header import ColumnMap
from rotplan.ingest.tables.matching import settings_sheets, table_named

# Stands for a sheet's name in the config. No sheet can have it.
EVERY_SHEET = "*"
_MOST_OTHERS_SEARCHED = 50
_OTHER_TABLES = [table for table in TABLES if table not in ("trips", "diagrams")]


def timetable_sheets(
    book: Workbook, taken: set[str], every: bool, mapped: ColumnMap, faults: Faults
) -> list[Grid]:
    """The sheet named like the trips or, with none or with ``every``, all that hold a timetable.

    Those that are ``taken`` are other tables.
    """
    if len(book.sheet_names) == 1:
        return [book.grid(book.sheet_names[0])]
    named = None if every else table_named(book.sheet_names, "trips")
    taken = taken.union(settings_sheets(book.sheet_names))
    others = [name for name in book.sheet_names if name not in (named, NOTES_SHEET, *taken)]
    others = [name for name in others if not any(table_named([name], t) for t in _OTHER_TABLES)]
    # A sheet named like the diagrams holds the trips only where no other does.
    if len(others) > 1 or named:
        others = [name for name in others if not table_named([name], "diagrams")]
    found: dict[str, tuple[Grid, Layout | None]] = {}
    timed, rows = [], 0
    for name in others[:_MOST_OTHERS_SEARCHED] if named else others:
        try:
            grid = book.grid(name)
        except InputError as error:
            if names_days(name) and not named:
                raise
            if not named:
                faults.doubt(book.name, f"a sheet is passed over. {error}")
            continue
        layout = layout_of(grid.rows, mapped)
        has_times = any(Holds.CLOCK in map(holds, cells) for _, cells in grid.rows[:100])
        if not named and (layout or (has_times and names_days(name))):
            found[name] = grid, layout
            if (rows := rows + len(grid.rows)) > limits.ROWS + 100 * len(found):
                raise too_many_rows(Origin(book.name))
        elif layout or (has_times and not named):
            timed.append(name)
    listed = [name for name, (_, layout) in found.items() if layout is Layout.TRIPS]
    if len(listed) == 1 and not every and not any(map(names_days, found)):
        # The others are taken for the same trips in another form.
        timed += [name for name in found if name not in listed]
        found = {name: found[name] for name in listed}
    if not named and not any(layout for _, layout in found.values()):
        if len(timed) + len(found) == 1:
            return [book.grid(*timed, *found)]  # for its own messages
        raise InputError(
            f'{book.name}: no sheet is named "trips", and none of its sheets ({listing(book.sheet_names)}) '
            f'have that table\'s columns. Rename the right one, or write "trips: {book.name}#SHEET" under '
            "input in the config."
        )
    if timed and not (named or every or list(found) == listed[:1]):
        raise InputError(
            f"{Origin(book.name, timed[0])}: this sheet has times, but neither the columns of trips nor a "
            f'row of train numbers. Add them or, to pass it over, write "trips: {book.name}#{EVERY_SHEET}" '
            "under input in the config."
        )
    for name in timed:
        faults.warn(
            Origin(book.name, name),
            "this sheet has times, but is not read. If it has more trips, give it the columns of a "
            f'timetable, and write "trips: {book.name}#{EVERY_SHEET}" under input in the config.',
            "unread sheets with times",
        )
    return [book.grid(named)] if named else [grid for grid, _ in found.values()]
