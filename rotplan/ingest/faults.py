"""Collecting what is wrong with an input, so that it is all reported at once."""

import difflib
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

MOST_ERRORS = 1000
MOST_ALIKE = 10


class InputError(Exception):
    """An input cannot be used. ``messages`` has one line of plain text for each fault."""

    def __init__(self, *messages: str | Iterable[str]) -> None:
        groups = ([group] if isinstance(group, str) else group for group in messages)
        self.messages = tuple(printable(message) for group in groups for message in group)
        super().__init__(*self.messages)

    def __str__(self) -> str:
        return "\n".join(self.messages)


@dataclass(frozen=True)
class Origin:
    """A file, or a sheet in one."""

    file: str
    sheet: str | None = None

    def __str__(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {self.sheet}"

    def at(self, row: int, column: str | None = None) -> str:
        return f"{self}, row {row}" + ("" if column is None else f", column {quote(column)}")


class Faults:
    """Errors and warnings. Of many that are alike, the first few are kept and the rest counted."""

    def __init__(self) -> None:
        self._errors: list[str] = []
        self._warnings: list[str] = []
        self._doubts: list[str] = []
        self._alike_errors: Counter[str] = Counter()
        self._alike_warnings: Counter[str] = Counter()

    @property
    def failed(self) -> bool:
        return bool(self._errors)

    def error(self, place: object, text: str) -> None:
        self._alike_errors[text] += 1
        if self._alike_errors[text] <= MOST_ALIKE:
            self._errors.append(f"{place}: {text}")

    def include(self, error: InputError) -> None:
        self._errors.extend(message for message in error.messages if message not in self._errors)

    def warn(self, place: object, text: str, kind: str = "") -> None:
        """Note a likely slip. ``kind`` names such slips in the plural, for counting those not shown."""
        self._alike_warnings[kind] += 1
        if not kind or self._alike_warnings[kind] <= MOST_ALIKE:
            self._warnings.append(f"{place}: {text}")

    def doubt(self, place: object, text: str) -> None:
        """Warn of a reading that may be the cause of errors, and so is shown beside them too."""
        self.warn(place, text)
        self._doubts.append(f"{place}: {text}")

    def has_room(self, kind: str) -> bool:
        """Whether another warning of this kind would be shown, and so is worth a costly suggestion."""
        return self._alike_warnings[kind] < MOST_ALIKE

    @property
    def warnings(self) -> tuple[str, ...]:
        rest = [
            f"There are {count - MOST_ALIKE:,} more {kind}."
            for kind, count in self._alike_warnings.items()
            if kind and count > MOST_ALIKE
        ]
        return tuple(printable(text) for text in self._warnings + rest)

    def stop(self, place: object, text: str) -> NoReturn:
        """Give up at a fault that leaves no point in going on, and report those found so far too."""
        self.error(place, text)
        raise self._failure()

    def raise_errors(self) -> None:
        if self._errors:
            raise self._failure()

    def _failure(self) -> InputError:
        files: dict[str, int] = {}

        def position(message: str) -> tuple[int, int]:
            match = re.match(r"(.*?)(?:, (?:row|line) (\d+)|, key |: |$)", message, re.DOTALL)
            assert match is not None
            return files.setdefault(match[1], len(files)), int(match[2] or 0)

        messages = sorted(self._errors, key=position) + [
            f"In {count - MOST_ALIKE:,} more rows: {text}"
            for text, count in self._alike_errors.items()
            if count > MOST_ALIKE
        ]
        if len(messages) > MOST_ERRORS:
            messages[MOST_ERRORS:] = [f"There are {len(messages) - MOST_ERRORS:,} more faults."]
        return InputError(messages, self._doubts)


def printable(text: str) -> str:
    """Escape whatever a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quote(value: object) -> str:
    text = str(value)
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'


def listing(names: Iterable[object], most: int = 15) -> str:
    texts = [str(name) for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def closest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold()[:100], folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """Name the choice that was probably meant, or else all of them."""
    names = list(choices)
    match = closest(word, names)
    return f"Did you mean {quote(match)}?" if match else f"Choose from: {listing(names)}."
