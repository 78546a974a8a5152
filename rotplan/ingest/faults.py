"""Collecting what is wrong with an input, so that it is all reported at once."""

import difflib
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NoReturn

MOST_ERRORS = 1000
MOST_ALIKE = 10

_IN_ROW = re.compile(r'(.*?), (row .*?)(?:(, column ".*")|, column ([A-Z]+))?', re.DOTALL)
_VALUE = re.compile(r'".*?"(?!\w)|\d[\d:.,]*', re.DOTALL)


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
    """A file, a sheet in one, or a DataFrame. A frame's rows have ``labels``, and its header is in no row."""

    file: str
    sheet: str | None = None
    labels: Sequence[object] | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {self.sheet}"

    def at(self, row: int, column: str | None = None) -> str:
        place = str(self)
        if row >= 0:
            label = row if self.labels is None else self.labels[row]
            place += f", row {label if isinstance(label, int) else quote(label)}"
        return place if column is None else f"{place}, column {quote(column)}"


@dataclass
class _Alike:
    """Errors of one kind in one column: the first few, each as its place and text, and how many there are."""

    first: list[tuple[str, str]] = field(default_factory=list)
    count: int = 0

    def messages(self) -> list[str]:
        if self.count <= MOST_ALIKE:
            return [f"{place}: {text}" if place else text for place, text in self.first]
        (place, text), *others = self.first
        where = "rows" if (row := _IN_ROW.fullmatch(place)) and not row[4] else "places"
        rows = ", ".join(_briefly(*other, like=text) for other in others)
        return [f"{place}: {text} The same fault is in {self.count - 1:,} more {where}: {rows}, ..."]


def _briefly(place: str, text: str, like: str) -> str:
    match, value = _IN_ROW.fullmatch(place), re.search('".*?"', text)
    row = (match[4] or "") + match[2].removeprefix("row ") if match else place
    return f"{row} ({value[0]})" if value and value[0] not in like else row


class Faults:
    """Errors and warnings. Many errors that are alike make one message; of many warnings a few are kept."""

    def __init__(self) -> None:
        self._errors: dict[object, _Alike] = {}
        self._warnings: list[str] = []
        self._doubts: list[str] = []
        self._alike_warnings: Counter[str] = Counter()

    @property
    def failed(self) -> bool:
        return bool(self._errors)

    def error(self, place: object, text: str) -> None:
        """Errors in rows are alike if they are in one column, and begin with the same words."""
        kind: object = text
        if row := _IN_ROW.fullmatch(str(place)):
            kind = row[1], row[3], re.split("[.:]", _VALUE.sub("", text), maxsplit=1)[0]
        alike = self._errors.get(kind) or self._errors.setdefault(kind, _Alike())
        alike.count += 1
        if alike.count <= MOST_ALIKE:
            alike.first.append((str(place), text))

    def include(self, error: InputError) -> None:
        for message in error.messages:
            self._errors.setdefault((message,), _Alike([("", message)], 1))

    def warn(self, place: object, text: str, kind: str = "") -> None:
        """Note a likely slip. ``kind`` names such slips in the plural, for counting those not shown."""
        self._alike_warnings[kind] += 1
        if not kind or self._alike_warnings[kind] <= MOST_ALIKE:
            self._warnings.append(f"{place}: {text}")

    def include_warnings(self, warnings: Iterable[str]) -> None:
        self._warnings += warnings

    def doubt(self, place: object, text: str, kind: str = "") -> None:
        """Warn of a reading that may be the cause of errors, and so is shown beside them too."""
        self.warn(place, text, kind)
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
        if self.failed:
            raise self._failure()

    def _failure(self) -> InputError:
        files: dict[str, int] = {}

        def position(message: str) -> tuple[int, int]:
            match = re.match(r"(.*?)(?:, (?:row|line) (\d+)|, key |: |$)", message, re.DOTALL)
            assert match is not None
            return files.setdefault(match[1], len(files)), int(match[2] or 0)

        messages = [message for alike in self._errors.values() for message in alike.messages()]
        messages.sort(key=position)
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
