"""Which formulas may give another result once some cells have changed.

LibreOffice shows a stored result without calculating again, so these must have none.
"""

import re
from collections.abc import Collection, Iterator
from typing import Any

from openpyxl.formula.tokenizer import Tokenizer, TokenizerError
from openpyxl.utils import range_boundaries

Column = tuple[str, int]
"""A sheet's name in lower case, and a column of it."""

_Area = tuple[str, range, bool]


def stale(formulas: Collection[Any], changed: set[Column], grown: str | None) -> set[Any]:
    """By whole columns, which errs on the safe side. ``grown`` is the sheet that has gained rows."""
    waiting = {cell: _areas(cell) for cell in formulas}
    found, changed = set(), set(changed)

    def touched(sheet: str, columns: range, several_rows: bool) -> bool:
        return (several_rows and sheet == grown) or any(own == sheet and at in columns for own, at in changed)

    while more := [
        cell for cell, areas in waiting.items() if areas is None or any(touched(*a) for a in areas)
    ]:
        for cell in more:
            del waiting[cell]
            found.add(cell)
            changed.add((cell.parent.title.casefold(), cell.column))
    return found


def _areas(cell: Any) -> list[_Area] | None:
    """None where that cannot be told."""
    text = getattr(cell.value, "text", cell.value)
    if not isinstance(text, str) or re.search(r"INDIRECT\(|OFFSET\(", text, re.IGNORECASE):
        return None
    try:
        return list(_references(text, cell.parent))
    except (ValueError, IndexError, TokenizerError):
        return None


def _references(formula: str, home: Any) -> Iterator[_Area]:
    for token in Tokenizer(formula).items:
        if token.subtype == "RANGE":
            name = home.defined_names.get(token.value) or home.parent.defined_names.get(token.value)
            sheet, _, cells = (name.value if name else token.value).rpartition("!")
            first, top, last, bottom = range_boundaries(cells)
            sheet = sheet.strip("'").replace("''", "'") or home.title
            yield sheet.casefold(), range(first or 1, (last or 16_384) + 1), top is None or top != bottom
