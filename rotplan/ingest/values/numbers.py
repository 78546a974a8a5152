"""Numbers with any decimal and thousands marks."""

import datetime as dt
import re
from collections.abc import Iterable

from rotplan.ingest.faults import quote
from rotplan.ingest.values.cells import Cell, as_text, plain

OTHER_MARK = {".": ",", ",": "."}

_CURRENCY = r"[€$£¥]|eur|usd|gbp|chf"
_UNITS = {
    "": "",
    "km": "km",
    "m": "m",
    "days": r"d|days?|tage?|jours?|dag(?:en)?",
    "minutes": r"min\.?|mins|minutes?|minuten|'",
    "money": rf"{_CURRENCY}|[.,]--?",
}
_WITH_UNIT = {
    name: re.compile(rf"(?:(?:{_CURRENCY if name == 'money' else ''}) ?)?\+?(.*?) ?(?:{unit})?")
    for name, unit in _UNITS.items()
}
_BARE = re.compile(r"[0-9]{1,15}(?:[.,][0-9]{1,20})?")
_UNCLEAR = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_TO_PLAIN = {mark: str.maketrans(mark, ".", f"{other} '’_") for mark, other in OTHER_MARK.items()}
_FORMS = {
    mark: re.compile(
        rf"-?(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other} '’_][0-9]{{3}})+|(?=[{mark}][0-9]))"
        rf"(?:[{mark}][0-9]*)?(?:e[-+]?[0-9]{{1,3}})?"
    )
    for mark, other in OTHER_MARK.items()
}


def _digits(text: str, unit: str) -> str:
    if _BARE.fullmatch(text):
        return text
    match = _WITH_UNIT[unit].fullmatch(plain(text[:100]))
    return match[1] if match else text


def _read(digits: str, mark: str) -> float | None:
    if not _FORMS[mark].fullmatch(digits) or ("e" in digits and OTHER_MARK[mark] in digits):
        return None
    return float(digits.translate(_TO_PLAIN[mark]))


def unclear_mark(cell: Cell, unit: str = "") -> str | None:
    """The mark of a number like 1.234, which may stand before decimals or between thousands."""
    if not isinstance(cell, str) or cell.isdigit():
        return None
    match = _UNCLEAR.fullmatch(_digits(cell, unit))
    return match[1] if match else None


def decimal_marks(cells: Iterable[Cell], unit: str = "", most: float = float("inf")) -> set[str]:
    """The decimal marks that these cells prove, by having only one reading that is at most ``most``."""
    marks: set[str] = set()
    for cell in cells:
        # Once a mark is proved, only a cell with the other one can prove anything new.
        if isinstance(cell, str) and any(mark in cell and mark not in marks for mark in OTHER_MARK):
            digits = _digits(cell, unit)
            possible = [m for m in OTHER_MARK if (value := _read(digits, m)) is not None and value <= most]
            if len(possible) == 1:
                marks.add(possible[0])
    return marks


def parse_number(cell: Cell, decimal: str | None = None, unit: str = "") -> float:
    """Read a number that is not negative. ``decimal`` is only consulted for one like 1.234."""
    value = _value(cell, decimal, unit)
    if value < 0:
        raise ValueError(f"{quote(as_text(cell))} is negative. Write 0 or more.")
    if not value <= 1e15:
        raise ValueError(f"{quote(as_text(cell))} is too large. Write a smaller number.")
    return int(value) if value == int(value) else value


def _value(cell: Cell, decimal: str | None, unit: str) -> float:
    if isinstance(cell, float | int):
        return cell
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        raise ValueError(
            f"the cell holds the date or time {as_text(cell)}. Format it as a number and type it again."
        )
    text = as_text(cell)
    if text.isascii() and text.isdigit():
        return float(text)
    if _BARE.fullmatch(text) and (not _UNCLEAR.fullmatch(text) or (decimal or " ") in text):
        return float(text.replace(",", "."))
    digits = _digits(text, unit)
    readings = {mark: value for mark in OTHER_MARK if (value := _read(digits, mark)) is not None}
    if not readings or len(text) > 100:
        raise ValueError(f"{quote(text)} is not a number. Write one like 12 or 12.5.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if decimal:
        return readings[decimal]
    small, large = sorted(readings.values())
    raise ValueError(
        f"{quote(text)} is ambiguous: it may mean {small:g} or {large:g}. Write it without a thousands "
        "mark, or set reading.decimal to point or comma in the config."
    )
