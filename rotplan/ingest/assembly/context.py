"""What the steps of assembling a Problem share."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults, closest, listing, quote
from rotplan.ingest.tables.table import Record, Table
from rotplan.ingest.values.words import name_key, split_names
from rotplan.ingest.yaml_file import KeyPath
from rotplan.model.dated import Horizon

_MOST_COMPARISONS = 1_000_000
_WHOLE_NUMBER = re.compile(r"0*(0|[1-9][0-9]*)(?:[.,]00?)?")


@dataclass
class Context:
    """``failed`` has the tables that could not be read, and ``defaults`` a line for each default used.

    ``at`` gives the place of a key in the config.
    """

    config: Config
    tables: dict[str, Table]
    failed: set[str]
    faults: Faults
    at: Callable[[KeyPath], str]
    horizon: Horizon | None = None
    defaults: list[str] = field(default_factory=list)

    def given(self, name: str) -> Table | None:
        """The table, if it has any rows."""
        table = self.tables.get(name)
        return table if table and table.rows else None

    def unreadable(self, name: str, key: str) -> bool:
        """Whether the names in a table are unknown, through a fault that is already reported."""
        table = self.given(name)
        return name in self.failed or (table is not None and key not in table.values)

    def fill(self, table: Table, column: str, value: Any, suspect: bool = False) -> None:
        """Put a default into the blanks of a column, and record it.

        With ``suspect``, a blank among filled cells is warned of.
        """
        cells = table.values.get(column, [None] * len(table.rows))
        if blanks := cells.count(None):
            where = "every row" if blanks == len(cells) else f"{blanks:,} of {len(cells):,} rows"
            self.defaults.append(f"{table.name}.{column} = {shown(value)} in {where}")
            if suspect and blanks < len(cells):
                place = table.at(table.rows[cells.index(None)], column)
                self.faults.warn(
                    place, f"a blank is taken as {shown(value)}, in {where}. Fill it in if that is wrong."
                )
            table.values[column] = [value if cell is None else cell for cell in cells]

    def named_records(
        self, table: Table, key: str, names: "Names", most: int
    ) -> Iterator[tuple[int, Record]]:
        """The rows of a table that defines names, each name once."""
        if len(table.rows) > most:
            self.faults.stop(
                table.origin,
                f"{len(table.rows):,} {table.name} are over the limit of {most:,}. Remove those "
                "that are not used, or plan in parts.",
            )
        first: dict[str, tuple[int, Record]] = {}
        for row, record in table.records():
            if key not in record:
                continue
            name = names.add(record[key])
            earlier_row, earlier = first.setdefault(name, (row, record))
            repeated = f"the {names.kind} {quote(record[key])} is also in {table.cite(earlier_row)}"
            if earlier_row == row:
                yield row, record
            elif record | {key: ""} == earlier | {key: ""}:
                self.faults.warn(table.at(row, key), f"{repeated}. Delete one.", "repeated rows")
            else:
                self.faults.error(table.at(row, key), f"{repeated}, with other values. Keep one of the rows.")


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,.12g}" if isinstance(value, int | float) else str(value)


class Names:
    """The names that one table defines and others use. A use may differ in case, spacing or Unicode form.

    With ``alike``, such spellings are one name; otherwise they may be defined side by side. With ``lenient``,
    any name is taken as known.
    """

    def __init__(self, kind: str, advice: str, faults: Faults, *, alike: bool = False, lenient: bool = False):
        self.kind, self.lenient = kind, lenient
        self._advice, self._faults, self._alike = advice, faults, alike
        self.names: dict[str, None] = {}
        self._by_key: dict[str, str | None] = {}
        self._unkeyed: list[str] = []
        self._found: dict[str, str] = {}
        self._unknown: dict[str, str] = {}
        self._by_number: dict[str, str | None] = {}
        self._numbered = 0

    def add(self, name: str) -> str:
        if self._alike and (known := self.find(name)):
            return known
        if name not in self.names:
            self.names[name] = None
            self._unkeyed.append(name)
        return name

    def find(self, text: str) -> str | None:
        if text in self.names:
            return text
        if text not in self._found:
            while self._unkeyed:
                key = name_key(name := self._unkeyed.pop())
                self._by_key[key] = None if key in self._by_key else name
            if (found := self._by_key.get(name_key(text))) is None:
                return None
            self._found[text] = found
        return self._found[text]

    def use(self, text: str | None, table: Table, row: int, column: str) -> str | None:
        """The name as it is defined. An unknown one is reported, and gives None."""
        if text is None:
            return None
        if (name := self.find(text)) is not None:
            return name
        if self.lenient:
            return self.add(text)
        if name := self.meant(text):
            return name
        if text not in self._unknown:
            self._unknown[text] = f"unknown {self.kind} {quote(text)}. {self._suggestion(text)}"
        self._faults.error(table.at(row, column), self._unknown[text])
        return None

    def meant(self, text: str) -> str | None:
        """Also the one name that is the same number: a spreadsheet makes 7 of 007, and pandas 7.0 of 7."""
        if found := self.find(text):
            return found
        if len(self.names) != self._numbered:
            self._numbered, self._by_number = len(self.names), {}
            for name in self.names:
                if match := _WHOLE_NUMBER.fullmatch(name):
                    self._by_number[match[1]] = None if match[1] in self._by_number else name
        match = _WHOLE_NUMBER.fullmatch(text)
        return self._by_number.get(match[1]) if match else None

    def close(self, advice: str) -> None:
        """Take no more names as known."""
        self.lenient, self._advice = False, advice

    def use_all(self, text: str | None, table: Table, row: int, column: str) -> tuple[str, ...]:
        words = split_names(text, lambda word: self.find(word) is not None) if text else ()
        return tuple(dict.fromkeys(name for word in words if (name := self.use(word, table, row, column))))

    def _suggestion(self, text: str) -> str:
        affordable = (len(self._unknown) + 1) * len(self.names) <= _MOST_COMPARISONS
        if affordable and (match := closest(text, self.names)):
            return f"Did you mean {quote(match)}?"
        return (
            f"Choose from: {listing(self.names)}. {self._advice}"
            if 0 < len(self.names) <= 15
            else self._advice
        )
