"""A workbook's sheet of settings, read as a config. A row has a key like costs.coupling, and its value."""

import datetime as dt
import re
from typing import Any

from rotplan.ingest.config import Config, time_list
from rotplan.ingest.faults import Faults, InputError, quote, suggest
from rotplan.ingest.settings import key_paths, validate
from rotplan.ingest.sheets.grid import Grid, Row, column_letters
from rotplan.ingest.sheets.workbook import Workbook
from rotplan.ingest.tables.matching import header_key, settings_sheets
from rotplan.ingest.values.cells import Broken, Cell, as_text, plain
from rotplan.ingest.values.spans import parse_spans
from rotplan.ingest.values.times import clock_text
from rotplan.ingest.yaml_file import Document, KeyPath

_KEY_HEADERS = "setting key name parameter option einstellung schlussel parametre cle instelling"
_VALUE_HEADERS = "value values wert valeur waarde"
_LISTS = (("holidays",), ("stabling_times",), ("horizon",))


def read_settings_sheets(book: Workbook, faults: Faults) -> Document:
    """The keys of all the sheets that are named like settings or costs. Faults name their cells."""
    document = Document(book.name, {})
    for sheet in settings_sheets(book.sheet_names):
        _Sheet(book.grid(sheet), document, faults).read()
    return document


def warn_of_unused_settings(book: Workbook, document: Document, faults: Faults) -> None:
    """A config file stands in place of the sheet, so an edit of the sheet would be lost without a word."""
    try:
        sheet = read_settings_sheets(book, Faults())
    except InputError:
        return
    if not sheet.data:
        return
    configs = [validate(each, Config, Faults())[0] for each in (sheet, document)]
    for path in (path for path in sheet.cells if isinstance(path[-1], str) and path[0] != "input"):
        typed, used = (
            _value(config.model_dump(by_alias=True), path) if config else None for config in configs
        )
        if typed != used and typed is not None:
            text = (
                f"this value is not used, as the settings are those of {document.name}. To use the sheet's, "
                f"name {book.name} in place of the config."
            )
            faults.warn(sheet.at(path), text, "settings in the workbook that are not used")


def _value(data: Any, path: KeyPath) -> Any:
    for part in path:
        data = data.get(part) if isinstance(data, dict) else None
    if data and path == ("holidays",):  # one cell may hold what a config has as a list
        return {span for text in data for span in parse_spans(text) or ()}
    return data


class _Sheet:
    def __init__(self, grid: Grid, document: Document, faults: Faults) -> None:
        self._grid, self._document, self._faults = grid, document, faults
        self._paths = key_paths(Config)
        self._section = "costs" if settings_sheets([grid.origin.sheet or ""], costs_only=True) else ""

    def _at(self, number: int, place: int) -> str:
        return f"{self._grid.origin}, cell {column_letters(place)}{number}"

    def read(self) -> None:
        rows, key_place, value_places = self._layout()
        if self._section and not any(
            self._path(as_text(c)) for _, cells in rows for c in cells[key_place:][:1]
        ):
            self._faults.warn(self._grid.origin, "this sheet names none of the costs, and is not read.")
            return
        last: KeyPath | None = None
        for number, cells in rows:
            key = as_text(cells[key_place]) if key_place < len(cells) else ""
            values = [(p, cells[p]) for p in value_places if p < len(cells) and cells[p] not in ("", key)]
            if key.startswith("#"):
                continue
            path = self._path(key) if key else last if last in _LISTS else None
            if path is None and not key and values:
                self._faults.error(
                    self._at(number, values[0][0]), "this value has no key. Write one beside it."
                )
            elif path is None and values:
                self._faults.error(self._at(number, key_place), self._unknown(key))
            elif (
                path
                and len(path) == 1
                and any(len(p) > 1 and p[0] == path[0] for p in self._paths)
                and not values
            ):
                self._section = str(path[0])
            elif path and values:
                self._set(path, number, values if path in _LISTS else values[:1])
            last = path

    def _layout(self) -> tuple[list[Row], int, list[int]]:
        """The rows under the header if there is one, the place of their keys, and those of their values."""
        rows = self._grid.rows
        width = max((len(cells) for _, cells in rows), default=0)
        for index, (_, cells) in enumerate(rows[:20]):
            words = [header_key(cell) for cell in cells]
            keys, values = (
                [place for place, word in enumerate(words) if word in map(header_key, headers.split())]
                for headers in (_KEY_HEADERS, _VALUE_HEADERS)
            )
            if values and (first := next(p for p, word in enumerate(words) if word)) not in values:
                end = next((p for p in range(values[0], len(words)) if words[p] and p not in values), width)
                return rows[index + 1 :], (keys or [first])[0], list(range(values[0], end))
        known = (
            p for _, cells in rows[:200] for p, cell in enumerate(cells[:50]) if self._path(as_text(cell))
        )
        first = next(known, 0)
        return rows, first, list(range(first + 1, width))

    def _path(self, key: str) -> KeyPath | None:
        """A key may have any case and spacing, and may leave out its section where that is plain."""
        if match := re.fullmatch(r"columns\.(\w+)\.(\w+):?", plain(key)):
            return "columns", match[1], match[2]
        word = header_key(key)
        for spelling in (header_key(self._section) + word, word) if word else ():
            if found := [path for path in self._paths if header_key("".join(path)) == spelling]:
                return found[0]
        found = self._homes(word)
        return found[0] if len(found) == 1 else None

    def _homes(self, word: str) -> list[tuple[str, ...]]:
        return [path for path in self._paths if header_key(path[-1]) == word]

    def _unknown(self, key: str) -> str:
        if homes := [quote(".".join(path)) for path in self._homes(header_key(key))]:
            return f"the key {quote(key)} may be {' or '.join(homes)}. Write the one that is meant."
        names = [".".join(path) for path in self._paths]
        leaves = {path[-1]: None for path in self._paths}
        return f"unknown key {quote(key)}. {suggest(key, names if '.' in key else leaves)}"

    def _set(self, path: KeyPath, number: int, values: list[tuple[int, Cell]]) -> None:
        document, place = self._document, self._at(number, values[0][0])
        if broken := next((entry for entry in values if isinstance(entry[1], Broken)), None):
            assert isinstance(broken[1], Broken)
            self._faults.error(self._at(number, broken[0]), broken[1].advice)
            return
        others = (other for other in document.cells if other[: len(path)] == path[: len(other)])
        if (other := next(others, None)) and not (other == path and path in _LISTS[:2]):
            earlier = document.cells[other].removeprefix(f"{self._grid.origin}, ")
            self._faults.error(
                place, f"{quote('.'.join(map(str, path)))} is also set in {earlier}. Keep one of them."
            )
            return
        section = document.data
        for part in path[:-1]:
            section = section.setdefault(str(part), {})
        document.cells.setdefault(path, place)
        texts, key = [_text(cell) for _, cell in values], str(path[-1])
        if path in _LISTS[:2]:
            items = section.setdefault(key, [])
            for text, (column, _) in zip(texts, values, strict=True):
                document.cells[(*path, len(items))] = self._at(number, column)
                items += time_list(text.strip("[]")) if key == "stabling_times" else [text]
        else:
            section[key] = texts if len(texts) > 1 else None if texts[0] == "null" else texts[0]


def _text(cell: Cell) -> str:
    if isinstance(cell, dt.timedelta):
        return clock_text(round(cell.total_seconds() / 60))
    return as_text(cell)
