"""Putting files in a folder where some may be open in another program."""

import os
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from rotplan.files import atomic_path


class Folder:
    """Saves each file under its name if it can, else under one with the time in it, and notes why."""

    def __init__(self, path: Path, inputs: Iterable[Path] = ()) -> None:
        self.path = path
        self.warnings: list[str] = []
        self._inputs = tuple(inputs)

    def discard(self, name: str) -> None:
        """Remove an earlier run's file, unless it must be left alone."""
        if not self._obstacle(self.path / name):
            with suppress(OSError):
                (self.path / name).unlink()

    def save(self, name: str, write: Callable[[Path], None]) -> Path:
        target = self.path / name
        obstacle = self._obstacle(target)
        if not obstacle:
            written = False
            try:
                with atomic_path(target) as temporary:
                    write(temporary)
                    written = True
                return target
            except OSError:
                if not written or not target.exists():
                    raise
                obstacle = "is locked, probably because it is open in another program"
        spare = _spare_name(target)
        with atomic_path(spare) as temporary:
            write(temporary)
        self.warnings.append(f"{target} {obstacle}, and was left as it was. The new one is {spare}.")
        return spare

    def _obstacle(self, target: Path) -> str | None:
        if not target.exists():
            return None
        if any(same_file(target, source) for source in self._inputs):
            return "is an input of this plan"
        # Only Windows stops us from replacing an open file. Elsewhere the office suite's marker tells.
        for marker in (f"~${target.name}", f".~lock.{target.name}#"):
            if target.with_name(marker).exists():
                return f"is locked by the program that has it open (if none has, delete {marker})"
        if target.is_dir():
            return "is a folder"
        return None if os.access(target, os.W_OK) else "is locked against writing"


def same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False


def _spare_name(target: Path) -> Path:
    stem = f"{target.stem}-{time.strftime('%Y%m%d-%H%M%S')}"
    names = (target.with_stem(stem if number == 1 else f"{stem}-{number}") for number in count(1))
    return next(name for name in names if not name.exists())
