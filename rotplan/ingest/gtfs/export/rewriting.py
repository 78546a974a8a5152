"""The feed's files with the copies, their services and the links in them, as a zip archive."""

import datetime as dt
import shutil
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from rotplan.ingest.gtfs.calendar import WEEKDAYS
from rotplan.ingest.gtfs.export.linking import Link
from rotplan.ingest.gtfs.export.splitting import Copy, Splitter, unused
from rotplan.ingest.gtfs.export.timetable import Timetable
from rotplan.ingest.gtfs.feed import Cells, Edit, Feed, edit_table
from rotplan.ingest.gtfs.links import IN_SEAT, SAME_VEHICLE

_TRANSFER_KEY = ("from_stop_id", "to_stop_id", "from_trip_id", "to_trip_id")


@dataclass
class Change:
    """What becomes of a table, as ``edit_table`` takes it."""

    edit: Edit = lambda row, cells: [{}]
    added: Sequence[Cells] = ()
    new: Cells = field(default_factory=dict)


class Changes:
    """``tables`` has those that change."""

    def __init__(self, timetable: Timetable, splitter: Splitter, links: Sequence[Link]) -> None:
        self._timetable, self._feed, self._copies = timetable, timetable.feed, splitter.copies
        self._split = {trip: [copy.id for copy in own] for trip, own in self._copies.items() if len(own) > 1}
        self._rows = {link.row: link for link in links if link.row}
        self._attributions = {own for _, (own,) in self._feed.rows("attributions", (), ("attribution_id",))}
        self.tables: dict[str, Change] = {}
        for table in self._feed.files if self._split else ():
            if columns := _trip_columns(table, self._feed.header(table)):
                rows = self._feed.rows(table, (), columns)
                if any(not self._split.keys().isdisjoint(cells) for _, cells in rows):
                    self.tables[table] = Change(self._references(columns))
        self.tables["trips"] = Change(self._trip, new={"block_id": ""})
        self.added_links = list(self._new_links(link for link in links if not link.row))
        moved = any(self._pairs(link) != [(link.first, link.second)] for link in self._rows.values())
        if self.added_links or moved or "transfers" in self.tables:
            self.tables["transfers"] = Change(self._transfer, self.added_links)
        regular, exceptions = self._services(splitter)
        for table, added in (("calendar", regular), ("calendar_dates", exceptions)):
            if added:
                self.tables[table] = Change(added=added)

    def _trip(self, row: int, cells: Cells) -> list[Cells]:
        trip = cells["trip_id"]
        if trip not in self._copies or self._timetable.trips[trip].row != row:
            return [{}]
        return [{"trip_id": c.id, "service_id": c.service, "block_id": c.block} for c in self._copies[trip]]

    def _references(self, columns: Sequence[str]) -> Edit:
        """Repeat a row for each copy of the trips that it names."""

        def edit(row: int, cells: Cells) -> Iterator[Cells]:
            named = [column for column in columns if cells.get(column) in self._split]
            if "record_id" in named and cells.get("table_name") not in ("trips", "stop_times"):
                named = []
            for number, ids in enumerate(product(*(self._split[cells[column]] for column in named))):
                changes = dict(zip(named, ids, strict=True))
                if number and cells.get("attribution_id"):
                    changes["attribution_id"] = unused(cells["attribution_id"], self._attributions)
                yield changes

        return edit

    def _transfer(self, row: int, cells: Cells) -> Iterable[Cells]:
        if row not in self._rows:
            return self._references(_TRANSFER_KEY[2:])(row, cells)
        return [dict(zip(_TRANSFER_KEY[2:], pair, strict=True)) for pair in self._pairs(self._rows[row])]

    def _pairs(self, link: Link) -> list[tuple[str, str]]:
        """The copies that meet on a date of the link."""
        firsts, seconds = (
            self._copies.get(trip) or [Copy(trip, "", "", self._timetable.dates(trip))]
            for trip in (link.first, link.second)
        )
        return [
            (first.id, second.id)
            for first in firsts
            if (dates := link.dates & first.dates)
            for second in seconds
            if dates & second.dates >> link.later
        ]

    def _new_links(self, links: Iterable[Link]) -> Iterator[Cells]:
        """No two rows may have the same stops and trips, so a link names no stops where a transfer has."""
        taken: dict[tuple[str, ...], set[tuple[str, ...]]] = defaultdict(set)
        for row, cells in self._feed.rows("transfers", (), _TRANSFER_KEY):
            if row not in self._rows:
                taken[tuple(cells[2:])].add(tuple(cells[:2]))
        for link in links:
            free = [stops for stops in (link.stops, ("", "")) if stops not in taken[link.first, link.second]]
            for pair in self._pairs(link) if free else ():
                cells = [*free[0], *pair, IN_SEAT if link.in_seat else SAME_VEHICLE]
                yield dict(zip((*_TRANSFER_KEY, "transfer_type"), cells, strict=True))

    def _services(self, splitter: Splitter) -> tuple[list[Cells], list[Cells]]:
        """The new rows of calendar.txt and calendar_dates.txt. A feed without the first gets none."""
        regular: list[Cells] = []
        exceptions: list[Cells] = []
        has_calendar = bool(self._feed.header("calendar"))
        for service, dates in splitter.services.items():
            ordinals = self._timetable.calendar.ordinals(dates)
            running, span = set(ordinals), range(ordinals[0], ordinals[-1] + 1)
            usual: set[int] = set()
            flags = dict.fromkeys(WEEKDAYS, "0")
            for own in (span[start::7] for start in range(7) if has_calendar):
                if 2 * len(running.intersection(own)) > len(own):
                    usual.update(own)
                    flags[WEEKDAYS[(own[0] - 1) % 7]] = "1"
            if usual:
                ends = {"start_date": _date(span[0]), "end_date": _date(span[-1])}
                regular.append({"service_id": service, **flags, **ends})
            exceptions += [
                {
                    "service_id": service,
                    "date": _date(date),
                    "exception_type": "1" if date in running else "2",
                }
                for date in sorted(running ^ usual)
            ]
        return regular, exceptions


def _trip_columns(table: str, header: Sequence[str]) -> list[str]:
    """The columns that name a trip, in the files of GTFS and of any extension."""
    if table == "translations":
        return ["record_id"]
    return [c for c in header if table != "trips" and (c == "trip_id" or c.endswith("_trip_id"))]


def _date(ordinal: int) -> str:
    return f"{dt.date.fromordinal(ordinal):%Y%m%d}"


def write_archive(feed: Feed, changes: dict[str, Change], path: Path) -> None:
    """The files stand at the top, and carry no time, so that the same export is the same file."""
    tables = {opener: table for table, opener in feed.files.items()}
    members = {name: tables.get(opener, "") for name, opener in feed.members.items()}
    members |= {f"{table}.txt": table for table in changes if table not in feed.files}
    with zipfile.ZipFile(path, "w") as archive:
        for name, table in members.items():
            # A member's size decides its format, and must be known before it is written.
            with tempfile.TemporaryFile(dir=path.parent) as whole:
                if change := changes.get(table):
                    edit_table(feed, table, whole, change.edit, change.added, change.new)
                else:
                    feed.copy(name, whole)
                member = zipfile.ZipInfo(name)
                member.compress_type, member.file_size = zipfile.ZIP_DEFLATED, whole.tell()
                member.create_system, member.external_attr = 3, 0o100644 << 16
                whole.seek(0)
                with archive.open(member, "w") as packed:
                    shutil.copyfileobj(whole, packed)
