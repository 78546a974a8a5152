"""The column order: how a train may stand at departure."""

import re

from rotplan.ingest import limits
from rotplan.ingest.assembly.context import Context, Names
from rotplan.ingest.faults import quote
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.words import split_names
from rotplan.model.order import Pattern, Place

_OR = ("or", "oder", "ou", "of", "/")
_EXAMPLE = "Write it from front to rear, like M+S, M+* or M:1+*."


def read_patterns(context: Context, text: str, types: Names, table: Table, row: int) -> tuple[Pattern, ...]:
    def known(words: str) -> bool:
        return all(name == "*" or types.find(name) for name, _ in _items(words, types))

    patterns = []
    for words in split_names(re.sub(" *([+:]) *", r"\1", text), known):
        if words.lower() in _OR and not types.find(words):
            continue
        items = _items(words, types)
        if fault := _fault(items):
            context.faults.error(table.at(row, "order"), f"the pattern {quote(words)} {fault}")
            continue
        places = (
            Place() if name == "*" else Place(types.use(name, table, row, "order"), int(end) if end else None)
            for name, end in items
        )
        patterns.append(tuple(places))
    return tuple(dict.fromkeys(patterns))


def _items(words: str, types: Names) -> list[tuple[str, str | None]]:
    """Each item's name, and what stands after its colon."""
    items: list[tuple[str, str | None]] = []
    for item in [words] if types.find(words) else words.split("+"):
        name, colon, end = item.rpartition(":")
        if not colon or types.find(item) or (" " in end):
            name, colon = item, ""
        repeated = None if types.find(name) else re.fullmatch(r"([1-9][0-9]?) ?[x×] ?(.+)", name, re.I)
        name, count = (repeated[2], int(repeated[1])) if repeated else (name, 1)
        items += [(name, end if colon else None)] * count
    return items


def _fault(items: list[tuple[str, str | None]]) -> str | None:
    for name, end in items:
        if not name:
            return f"lacks a unit beside a + or before a colon. {_EXAMPLE}"
        if name == "*" and end is not None:
            return "gives * an end, which only a unit type can have. Write it like M:1+*."
        if end not in (None, "1", "2"):
            return f"has the end {quote(end)}. A unit's ends are 1 and 2: write {name}:1 or {name}:2."
    if len(items) > 2 * limits.UNITS_IN_FORMATION + 1:
        return f"is longer than a formation can be, at {limits.UNITS_IN_FORMATION} units. Shorten it."
    return None
