"""Finding the feeds in a folder or archive."""

import shutil
import tempfile
import zipfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from rotplan.ingest import limits
from rotplan.ingest.faults import InputError, listing
from rotplan.ingest.gtfs.feed.tables import REQUIRED, Feed, Opener, unreadable
from rotplan.ingest.sheets.archive import UNPACKING_ERRORS, check_expansion

_DEEPEST_ARCHIVE = 3
_MOST_ARCHIVES = 50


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
        raise unreadable(str(path), error) from None
    if not feeds:
        wanted = listing(f"{table}.txt" for table in REQUIRED)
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
            member.filename.replace("\\", "/"): partial(archive.open, member)
            for member in archive.infolist()
            if not member.filename.endswith(("/", "\\"))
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
            folder: tables for folder, tables in folders.items() if len(tables.keys() & set(REQUIRED)) > 1
        }

        def members(folder: PurePosixPath) -> dict[str, Opener]:
            """What lies below a feed on a disk may be anything, such as its plans."""
            own = [p for p in paths if p.parent == folder or (depth and folder in p.parents)]
            names = {path.relative_to(folder): paths[path] for path in own}
            return {name.as_posix(): opener for name, opener in names.items() if ".." not in name.parts}

        if (top := PurePosixPath()) in found:
            return [Feed(name, found[top], members(top))]
        feeds = [Feed(f"{name}/{folder}", tables, members(folder)) for folder, tables in found.items()]
        for path in () if feeds else (path for path in paths if path.suffix.lower() == ".zip"):
            copy = self._stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            with paths[path]() as inner:
                shutil.copyfileobj(inner, copy)
            feeds += self.unpack(f"{name}/{path}", copy, depth + 1)
        return feeds
