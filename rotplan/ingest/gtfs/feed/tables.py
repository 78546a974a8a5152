"""The files of a feed, streamed row by row, and the slips found in them."""

import errno
import io
import re
import shutil
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from operator import itemgetter
from typing import IO, NoReturn

from rotplan.ingest import limits
from rotplan.ingest.faults import MOST_ALIKE, Faults, InputError, printable, quote
from rotplan.ingest.gtfs.feed.records import Records
from rotplan.ingest.sheets.archive import UNPACKING_ERRORS
from rotplan.ingest.sheets.encoding import likeliest_code_page, marked_encoding

Opener = Callable[[], IO[bytes]]

_LONGEST_LINE = 100_000
_MOST_IN_FULL = 3
_SAMPLE_LINES = 5000
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_DISK_FULL = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))
REQUIRED = ("routes", "trips", "stops", "stop_times")
# Small files that hold names.
_NAMED = ("stops", "routes", "agency", "trips")


class Feed:
    """``files`` has a way to open each table, by its name without ".txt". ``members`` has every file's."""

    def __init__(self, name: str, files: dict[str, Opener], members: dict[str, Opener]) -> None:
        self.name, self.files, self.members, self.faults = name, files, members, Faults()
        self._encodings: dict[str, str] = {}
        self._slips: dict[str, list[tuple[str, str]]] = defaultdict(list)
        self._counts: Counter[str] = Counter()

    def at(self, table: str, row: int | None = None, column: str | None = None) -> str:
        place = f"{self.name}, {table}.txt" + (f", row {row}" if row else "")
        return place + (f", column {quote(column)}" if column else "")

    def warn(self, table: str, row: int | None, column: str | None, text: str, kind: str = "") -> None:
        self.warn_at(self.at(table, row, column), text, kind)

    def warn_at(self, place: str, text: str, kind: str = "") -> None:
        """Note a slip. ``kind`` names such slips in the plural, so that many of them make one message."""
        self._counts[kind or text] += 1
        if self._counts[kind or text] <= MOST_ALIKE:
            self._slips[kind or text].append((place, text))

    @property
    def warnings(self) -> tuple[str, ...]:
        messages = []
        for kind, slips in self._slips.items():
            if (count := self._counts[kind]) <= _MOST_IN_FULL:
                messages += [f"{place}: {text}" for place, text in slips]
            else:
                rows = ", ".join(_briefly(*slip) for slip in slips[1:]) + ", ..." * (count > len(slips))
                messages.append(
                    f"{slips[0][0]}: {slips[0][1]} In all there are {count:,} {kind}; also {rows}"
                )
        return tuple(map(printable, messages))

    def refuse(self, text: str) -> NoReturn:
        """Give up because nothing is left to import. The warnings so far may tell why."""
        raise InputError(f"{self.name}: {text}", self.warnings)

    def unchecked(self) -> "Feed":
        """The same files, for a reading whose warnings are not wanted."""
        feed = Feed(self.name, self.files, self.members)
        feed._encodings = self._encodings
        return feed

    def check(self) -> None:
        """Refuse a feed that lacks files, and find the encoding of those that are not in UTF-8."""
        missing = [f"{table}.txt" for table in REQUIRED if table not in self.files]
        if not {"calendar", "calendar_dates"} & self.files.keys():
            missing.append("calendar.txt or calendar_dates.txt")
        for file in missing:
            self.faults.error(self.name, f"the feed has no {file}. Ask its publisher for a complete one.")
        self.faults.raise_errors()
        for table in (table for table in _NAMED if table in self.files):
            if page := self._code_page(table):
                self._encodings[table] = page
                self.warn(table, None, None, f"it is not in UTF-8 and was read as {page}. Check the names.")

    def _code_page(self, table: str) -> str | None:
        """The file's code page, unless most of the lines that are not plain ASCII are in UTF-8."""
        sound = 0
        others: list[bytes] = []
        try:
            with self.files[table]() as file:
                if marked_encoding(file.read(400)):
                    return None
            with self.files[table]() as file:
                while len(others) < _SAMPLE_LINES and (block := file.read(limits.MB)):
                    for line in (block + file.readline(_LONGEST_LINE)).splitlines():
                        if line.isascii():
                            continue
                        if _is_mostly_utf8(line.decode("utf-8", "surrogateescape")):
                            sound += 1
                        else:
                            others.append(line)
        except UNPACKING_ERRORS as error:
            raise unreadable(self.at(table), error) from None
        return likeliest_code_page(b"\n".join(others))[0] if len(others) > sound else None

    def rows(
        self, table: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[int, list[str]]]:
        """Each row's number and the named cells. An absent optional column is blank, an absent file empty."""
        if table not in self.files:
            return
        with self.records(table) as listed:
            records = iter(listed)
            row, header = next(records, (0, []))
            if not header:
                return
            pick, width = self._picker(table, row, header, required, optional), len(header)
            for row, cells in records:
                cells += [""] * (width + 1 - len(cells))
                yield row, [cell.strip() for cell in pick(cells)]

    def header(self, table: str) -> list[str]:
        """The names of its columns. An absent or empty file has none."""
        if table not in self.files:
            return []
        with self.records(table) as records:
            return list(column_places(next(iter(records), (0, []))[1]))

    def encoding(self, table: str) -> str:
        with self.files[table]() as file:
            return marked_encoding(file.read(400)) or self._encodings.get(table, "utf-8")

    @contextmanager
    def records(self, table: str) -> Iterator[Records]:
        def warn(row: int, text: str, kind: str) -> None:
            self.warn(table, row, None, text, f"{kind} in {table}.txt")

        with _reading(self.at(table)):
            encoding = self.encoding(table)
            errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
            with self.files[table]() as file:
                line = file.read(400).decode(encoding, "ignore").lstrip().partition("\n")[0]
            with self.files[table]() as file, io.TextIOWrapper(file, encoding, errors) as text:
                yield Records(self._lines(text, table), max(",;\t", key=line.count), warn)

    def copy(self, member: str, out: IO[bytes]) -> None:
        with _reading(f"{self.name}, {member}"), self.members[member]() as file:
            shutil.copyfileobj(file, out)

    def _lines(self, text: IO[str], table: str) -> Iterator[str]:
        """A line that is not in UTF-8 is read in the code page of the files with names, so that ids match."""
        page = next(iter(self._encodings.values()), None)
        for row, line in enumerate(iter(partial(text.readline, _LONGEST_LINE), ""), 1):
            if len(line) == _LONGEST_LINE:
                raise InputError(
                    f"{self.at(table)}: a line is over the limit of {_LONGEST_LINE:,} characters. "
                    "Is this GTFS?"
                )
            if not line.isascii() and _NOT_UTF8.search(line):
                data = line.encode("utf-8", "surrogateescape")
                if _is_mostly_utf8(line):
                    line, outcome = data.decode("utf-8", "ignore"), "has stray bytes, which are left out"
                else:
                    page = page or likeliest_code_page(data)[0]
                    line, outcome = data.decode(page, "replace"), f"is not in UTF-8 and was read as {page}"
                if table in _NAMED:
                    advice = f"it {outcome}. Check its names."
                    self.warn(table, row, None, advice, f"rows not in UTF-8 in {table}.txt")
            yield line.replace("\x00", "").rstrip("\n\x1a")

    def _picker(
        self, table: str, row: int, header: list[str], required: Sequence[str], optional: Sequence[str]
    ) -> Callable[[list[str]], Sequence[str]]:
        places = column_places(header)
        if missing := [column for column in required if column not in places]:
            raise InputError(
                f"{self.at(table, row)}: the column {quote(column)} is missing. GTFS requires it: add it."
                for column in missing
            )
        picked = [places.get(column, len(header)) for column in (*required, *optional)]
        return itemgetter(*picked) if len(picked) > 1 else itemgetter(slice(picked[0], picked[0] + 1))


def column_places(header: Sequence[str]) -> dict[str, int]:
    return {text.strip(' \t"\ufeff').lower(): place for place, text in enumerate(header)}


@contextmanager
def _reading(place: str) -> Iterator[None]:
    """What fails in writing a copy is not the feed's fault."""
    try:
        yield
    except (*UNPACKING_ERRORS, UnicodeError) as error:
        if isinstance(error, UnicodeEncodeError) or getattr(error, "errno", None) in _DISK_FULL:
            raise
        raise unreadable(place, error) from None


def _is_mostly_utf8(line: str) -> bool:
    """Of a line decoded with surrogates for the bytes that are not."""
    return 2 * len(_NOT_UTF8.findall(line)) < sum(not character.isascii() for character in line)


def _briefly(place: str, text: str) -> str:
    """The row, and the first value that the text quotes."""
    row, value = re.search(r"\.txt, (row \d+)", place), re.search('".*?"', text)
    return (row[1] if row else place) + (f" ({value[0]})" if value else "")


def unreadable(place: str, error: Exception) -> InputError:
    return InputError(
        f"{place}: cannot read it ({error}). Unpack the feed and name its folder, or fetch it again."
    )
