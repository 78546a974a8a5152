"""Lines of text to rows of cells, so that a stray quotation mark or comma harms no other row."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator

from rotplan.ingest.faults import quote

# GTFS forbids line breaks in a value, but descriptions have them.
_MOST_LINES_IN_ROW = 30
_FREE_TEXT = ("_name", "_desc", "_headsign")
_NUMERIC = ("_lat", "_lon", "_type", "_sequence", "direction_id")


class Records:
    """The rows that are not blank, by number, the header first. ``warn`` takes a row, a text and its kind.

    ``span`` has the lines of the latest row, counted from 0.
    """

    def __init__(self, lines: Iterator[str], delimiter: str, warn: Callable[[int, str, str], None]) -> None:
        self._lines, self.delimiter, self._warn = lines, delimiter, warn
        self._start = self._stop = 0
        self._ahead: deque[str] = deque()
        self._header: list[str] = []
        self._cell = re.compile(
            rf' *"((?:[^"]|"")*+)" *(?:{delimiter}|\Z)|([^{delimiter}]*)(?:{delimiter}|\Z)'
        )

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        row, ahead, lines, delimiter = 0, self._ahead, self._lines, self.delimiter
        dialect = csv.reader((), delimiter=delimiter, skipinitialspace=True, strict=True).dialect
        while (line := ahead.popleft() if ahead else next(lines, None)) is not None:
            row += 1
            self._start = self._stop
            self._stop += 1
            try:
                cells = next(csv.reader((line,), dialect)) if '"' in line else line.split(delimiter)
            except csv.Error:
                cells = self._over_several_lines(line) or self._misquoted(row, line)
            if not any(map(str.strip, cells)) or cells == self._header:
                continue
            self._header = self._header or list(cells)
            yield row, self._overlong(row, line) if len(cells) > len(self._header) else cells

    @property
    def span(self) -> range:
        return range(self._start, self._stop)

    def as_typed(self, text: str) -> list[str]:
        """The cells of a row with their quotation marks and spaces."""
        cells = []
        for match in self._cell.finditer(text):
            cells.append(match[0].removesuffix(self.delimiter))
            if not match[0].endswith(self.delimiter):
                break
        return cells

    def _split(self, text: str) -> tuple[list[str], list[int]]:
        """The cells, and which of them open a quotation that they do not close."""
        cells, unclosed = [], []
        for match in self._cell.finditer(text):
            if match[1] is not None:
                cells.append(match[1].replace('""', '"'))
            elif match[2].lstrip().startswith('"'):
                unclosed.append(len(cells))
                cells.append(match[2].lstrip()[1:])
            else:
                cells.append(match[2])
            if not match[0].endswith(self.delimiter):
                break
        return cells, unclosed

    def _over_several_lines(self, line: str) -> list[str] | None:
        """The row, if a later line closes its quotation and the lines are not rows of their own."""
        lines, marks = [line], line.count('"')
        while marks % 2 and len(lines) < _MOST_LINES_IN_ROW:
            following = self._ahead.popleft() if self._ahead else next(self._lines, None)
            if following is None:
                break
            lines.append(following)
            marks += following.count('"')
        if len(lines) > 1 and not marks % 2:
            cells, unclosed = self._split(" ".join(lines))
            whole = [len(self._split(own)[0]) >= len(cells) for own in lines]
            if not unclosed and len(cells) <= len(self._header) and not (whole[0] and any(whole[1:])):
                self._stop += len(lines) - 1
                return cells
        self._ahead.extendleft(reversed(lines[1:]))
        return None

    def _misquoted(self, row: int, line: str) -> list[str]:
        cells, unclosed = self._split(line)
        if unclosed:
            place = unclosed[0]
            cells = self._joined(cells, place) if self._header else cells
            cells[place] = cells[place].rstrip().removesuffix('"')
            text = (
                f"a quotation mark is not closed, or not doubled. The value is read as {quote(cells[place])}."
            )
            self._warn(row, text, "rows with a stray quotation mark")
        return cells

    def _overlong(self, row: int, line: str) -> list[str]:
        cells, width = self._split(line)[0], len(self._header)
        spaced = any(name.startswith(" ") for name in self._header)
        names = [*(name.strip().lower() for name in self._header), ""]
        for place in (place for place in range(width) if names[place].endswith(_FREE_TEXT)):
            rest = cells[place + 1 : place + 1 + len(cells) - width]
            if rest and all(
                (cell[:1] == " " and cell.strip() and not spaced)
                or (names[place + 1].endswith(_NUMERIC) and any(map(str.isalpha, cell)))
                for cell in rest
            ):
                cells = self._joined(cells, place)
                text = f"{quote(cells[place])} is read as one {names[place]}. It needs quotation marks."
                self._warn(row, text, "rows with a name that needs quotation marks")
                return cells
        if any(map(str.strip, cells[width:])):
            text = f"it has {len(cells)} values for {width} columns. The last are not read: check the others."
            self._warn(row, text, "rows with too many values")
        return cells[:width]

    def _joined(self, cells: list[str], place: int) -> list[str]:
        """The row with all its surplus cells taken into the one at ``place``."""
        end = place + 1 + max(len(cells) - len(self._header), 0)
        return [*cells[:place], self.delimiter.join(cells[place:end]), *cells[end:]]
