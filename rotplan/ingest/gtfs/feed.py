"""The files of a feed, however it is packed, streamed row by row."""

import codecs
import csv
import io
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO

from rotplan.ingest import limits
from rotplan.ingest.faults import Faults, InputError, listing, quote
from rotplan.ingest.sheets.archive import UNPACKING_ERRORS, check_expansion
from rotplan.ingest.sheets.encoding import likeliest_code_page, marked_encoding

Opener = Callable[[], IO[bytes]]

_DEEPEST_ARCHIVE = 3
_MOST_ARCHIVES = 50
_LONGEST_LINE = 100_000
_REQUIRED = ("routes", "trips", "stops", "stop_times")
# Small files that hold names. The others are taken to be in the same encoding.
_NAMED = ("stops", "routes", "agency", "trips")


class Feed:
    """``files`` has a way to open each table, by its name without ".txt"."""

    def __init__(self, name: str, files: dict[str, Opener]) -> None:
        self.name, self.files = name, files
        self._encodings: dict[str, str] = {}

    def at(self, table: str, row: int | None = None, column: str | None = None) -> str:
        place = f"{self.name}, {table}.txt" + (f", row {row}" if row else "")
        return place + (f", column {quote(column)}" if column else "")

    def check(self, faults: Faults) -> None:
        """Report missing files, and find the encoding of those that are not in UTF-8."""
        missing = [f"{table}.txt" for table in _REQUIRED if table not in self.files]
        if not {"calendar", "calendar_dates"} & self.files.keys():
            missing.append("calendar.txt or calendar_dates.txt")
        for file in missing:
            faults.error(self.name, f"the feed has no {file}. Ask its publisher for a complete one.")
        for table in (table for table in _NAMED if table in self.files):
            if page := self._code_page(table):
                self._encodings[table] = page
                faults.warn(self.at(table), f"it is not in UTF-8 and was read as {page}. Check the names.")

    def _code_page(self, table: str) -> str | None:
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            with self.files[table]() as file:
                block = file.read(limits.MB)
                if marked_encoding(block):
                    return None
                while block:
                    decoder.decode(block)
                    block = file.read(limits.MB)
        except UnicodeDecodeError:
            return likeliest_code_page(block)[0]
        except UNPACKING_ERRORS as error:
            raise _unreadable(self.at(table), error) from None
        return None

    def rows(
        self, table: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[int, list[str]]]:
        """Each row's number and the named cells. An absent optional column is blank, an absent file empty."""
        if table not in self.files:
            return
        row = 0
        try:
            with self.files[table]() as file:
                head = file.read(400)
            encoding = marked_encoding(head) or self._encodings.get(table, "utf-8")
            with self.files[table]() as file, io.TextIOWrapper(file, encoding, "replace") as text:
                line = head.decode(encoding, "ignore").lstrip().partition("\n")[0]
                lines = _lines(text, self.at(table))
                records = enumerate(
                    csv.reader(lines, delimiter=max(",;\t", key=line.count), skipinitialspace=True), 1
                )
                row, header = next(((n, cells) for n, cells in records if any(cells)), (0, []))
                if not header:
                    return
                pick, width = self._picker(table, row, header, required, optional), len(header)
                for row, cells in records:
                    if any(cells):
                        cells[width:] = [""] * (width + 1 - min(len(cells), width))
                        yield row, [cell.strip() for cell in pick(cells)]
        except csv.Error:
            raise InputError(
                f"{self.at(table, row + 1)}: a quotation mark is not closed. Close or remove it."
            ) from None
        except (*UNPACKING_ERRORS, UnicodeError) as error:
            raise _unreadable(self.at(table), error) from None

    def _picker(
        self, table: str, row: int, header: list[str], required: Sequence[str], optional: Sequence[str]
    ) -> Callable[[list[str]], Sequence[str]]:
        places = {text.strip(' \t"\ufeff').lower(): place for place, text in enumerate(header)}
        if missing := [column for column in required if column not in places]:
            raise InputError(
                f"{self.at(table, row)}: the column {quote(column)} is missing. GTFS requires it: add it."
                for column in missing
            )
        return itemgetter(*(places.get(column, len(header)) for column in (*required, *optional)))


def _lines(text: IO[str], place: str) -> Iterator[str]:
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError(
                f"{place}: a line is over the limit of {_LONGEST_LINE:,} characters. Is this GTFS?"
            )
        yield line.replace("\x00", "")


def _unreadable(place: str, error: Exception) -> InputError:
    return InputError(
        f"{place}: cannot read it ({error}). Unpack the feed and name its folder, or fetch it again."
    )


def find_feeds(path: Path, stack: ExitStack) -> list[Feed]:
    """The feeds in a folder or zip archive: at any depth, and in archives within it."""
    try:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder. Name a GTFS zip file or its folder.")
        finder = _Finder(stack)
        if path.is_dir():
            files = {
                file.relative_to(path).as_posix(): _opener(file)
                for file in sorted(path.rglob("*"))
                if file.is_file()
            }
            feeds = finder.among(path.name or str(path), files, 0)
        elif zipfile.is_zipfile(path):
            feeds = finder.unpack(path.name, stack.enter_context(path.open("rb")), 1)
        else:
            raise InputError(
                f"{path}: this is no zip archive, or a damaged one. Name a GTFS zip file or its folder."
            )
    except (*UNPACKING_ERRORS, ValueError) as error:
        raise _unreadable(str(path), error) from None
    if not feeds:
        wanted = listing(f"{table}.txt" for table in _REQUIRED)
        raise InputError(f"{path}: there is no GTFS feed in it. A feed has the files {wanted}.")
    return feeds


def _opener(path: Path) -> Opener:
    return lambda: path.open("rb")


class _Finder:
    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._members: list[zipfile.ZipInfo] = []
        self._archives = 0

    def unpack(self, name: str, file: IO[bytes], depth: int) -> list[Feed]:
        self._archives += 1
        if depth > _DEEPEST_ARCHIVE or self._archives > _MOST_ARCHIVES:
            raise InputError(
                f"{name}: archives are nested past the limit of {_DEEPEST_ARCHIVE} levels or "
                f"{_MOST_ARCHIVES} archives. Unpack the feed and name its folder."
            )
        archive = self._stack.enter_context(zipfile.ZipFile(file))
        self._members += archive.infolist()
        check_expansion(name, self._members, limits.FEED_BYTES)
        files: dict[str, Opener] = {
            member.filename.replace("\\", "/"): partial(archive.open, member) for member in archive.infolist()
        }
        return self.among(name, files, depth)

    def among(self, name: str, files: dict[str, Opener], depth: int) -> list[Feed]:
        paths = {PurePosixPath(file): opener for file, opener in files.items()}
        paths = {p: opener for p, opener in paths.items() if "__MACOSX" not in p.parts and p.name[:1] != "."}
        folders: dict[PurePosixPath, dict[str, Opener]] = {}
        for suffix in (".csv", ".txt"):
            for path in (path for path in paths if path.suffix.lower() == suffix):
                folders.setdefault(path.parent, {})[path.stem.lower()] = paths[path]
        found = {
            folder: tables for folder, tables in folders.items() if len(tables.keys() & set(_REQUIRED)) > 1
        }
        if PurePosixPath() in found:
            return [Feed(name, found[PurePosixPath()])]
        feeds = [Feed(f"{name}/{folder}", tables) for folder, tables in found.items()]
        for path in () if feeds else (path for path in paths if path.suffix.lower() == ".zip"):
            copy = self._stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            with paths[path]() as inner:
                shutil.copyfileobj(inner, copy)
            feeds += self.unpack(f"{name}/{path}", copy, depth + 1)
        return feeds
