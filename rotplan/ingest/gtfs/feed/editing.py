"""Copying a table of a feed with some rows changed, and all else as it was typed."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import IO

from rotplan.ingest.faults import InputError, quote
from rotplan.ingest.gtfs.feed.records import Records
from rotplan.ingest.gtfs.feed.tables import Feed, column_places

Cells = Mapping[str, str]
# Takes a row's number and its cells. Gives the changed cells of each row that stands in its place.
Edit = Callable[[int, Cells], Iterable[Cells]]


def edit_table(
    feed: Feed, table: str, out: IO[bytes], edit: Edit, added: Sequence[Cells], new: Cells
) -> None:
    """Write a table with the ``added`` rows at its end. It is made if the feed has none.

    It gets any column that it lacks of these rows and of ``new``, which has the value for the other rows.
    """
    wanted = dict.fromkeys(column for row in added for column in row) | dict.fromkeys(new)
    known = bool(feed.header(table))
    encoding = feed.encoding(table) if known else "utf-8"
    errors = "surrogatepass" if encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"
    text = io.TextIOWrapper(out, encoding, errors, newline="")
    try:
        if known:
            with feed.records(table) as records, feed.files[table]() as file:
                lines = io.TextIOWrapper(file, encoding, errors, newline="")
                _Copy(records, lines, text).write(edit, added, list(wanted), new)
        else:
            rows = [list(wanted), *([row.get(column, "") for column in wanted] for row in added)]
            text.writelines(",".join(_quoted(cell, ",") for cell in row) + "\n" for row in rows)
    except UnicodeEncodeError as error:
        raise InputError(
            f"{feed.at(table)}: {quote(error.object[error.start : error.end])} cannot be written in its "
            f"encoding, {encoding}. Save the file as UTF-8."
        ) from None
    text.detach()


class _Copy:
    """``lines`` are those that ``records`` reads, as they stand in the file."""

    def __init__(self, records: Records, lines: IO[str], out: IO[str]) -> None:
        self._records, self._lines, self._out = records, lines, out
        self._taken = 0
        self._places: dict[str, int] = {}
        self._width = 0

    def write(self, edit: Edit, added: Sequence[Cells], wanted: list[str], new: Cells) -> None:
        rows, delimiter = iter(self._records), self._records.delimiter
        _, header = next(rows)
        known = column_places(header)
        missing = [column for column in wanted if column not in known]
        self._places, self._width = column_places([*header, *missing]), len(header) + len(missing)
        defaults = {column: new.get(column, "") for column in missing}
        typed, ending = self._next()
        ending = ending or "\n"
        self._out.write(delimiter.join([typed, *missing]) + ending)
        # The further rows for one trip are held back to its end, so that each copy's stand together.
        held: dict[int, list[str]] = defaultdict(list)
        trip = None
        for row, cells in rows:
            values = {column: cells[n].strip() if n < len(cells) else "" for column, n in known.items()}
            if trip != (trip := values.get("trip_id", row)):
                self._release(held)
            typed, end = self._next()
            for number, changes in enumerate(edit(row, values)):
                changes = {c: value for c, value in changes.items() if value != values.get(c)}
                line = self._changed(typed, cells, {**defaults, **changes}) if changes or missing else typed
                (held[number].append if number else self._out.write)(line + (end or ending))
        self._release(held)
        self._out.writelines(self._changed("", [""], cells) + ending for cells in added)
        self._out.writelines(self._lines)

    def _release(self, held: dict[int, list[str]]) -> None:
        self._out.writelines(chain.from_iterable(held.values()))
        held.clear()

    def _next(self) -> tuple[str, str]:
        """The text of the row that was read last, and its line ending. The lines before it are copied."""
        span = self._records.span
        self._out.writelines(islice(self._lines, span.start - self._taken))
        text, self._taken = "".join(islice(self._lines, len(span))), span.stop
        typed = text.rstrip("\r\n\x1a")
        return typed, text[len(typed) :].strip("\x1a")

    def _changed(self, typed: str, cells: list[str], changes: Cells) -> str:
        delimiter = self._records.delimiter
        pieces = self._records.as_typed(typed)
        if len(pieces) != len(cells):
            pieces = [_quoted(cell, delimiter) for cell in cells]
        pieces += [""] * (self._width - len(pieces))
        for column, value in changes.items():
            place = self._places[column]
            old = cells[place].strip() if place < len(cells) else ""
            more = value.removeprefix(old)
            # A longer id keeps the bytes of the old one, whose row may be in an encoding of its own.
            if old and value.startswith(old) and more.replace("_", "").isalnum() and '"' not in old:
                end = len(pieces[place].rstrip(' \t"'))
                pieces[place] = pieces[place][:end] + more + pieces[place][end:]
            else:
                pieces[place] = _quoted(value, delimiter)
        return delimiter.join(pieces)


def _quoted(value: str, delimiter: str) -> str:
    return '"' + value.replace('"', '""') + '"' if any(c in value for c in f'{delimiter}"\r\n') else value
