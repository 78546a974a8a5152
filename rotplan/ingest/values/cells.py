"""What a cell of a table can hold."""

import datetime as dt
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Broken:
    """A cell that shows an error such as #N/A or, with no ``shown``, a formula that has no stored value."""

    shown: str = ""

    @property
    def advice(self) -> str:
        if self.shown:
            return f"the cell shows the error {self.shown}. Correct its formula or type the value."
        return "the formula has no stored value. Open the file in a spreadsheet program and save it again."


# Text has no space at either end, and a blank cell is "".
Cell = str | float | dt.time | dt.date | dt.timedelta | Broken

_PLAIN = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\xad", ""))


def as_text(cell: Cell) -> str:
    """Write a cell as it was most likely typed."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float | int):
        return str(int(cell)) if abs(cell) < 1e18 and cell == int(cell) else f"{cell:.15g}"
    if isinstance(cell, dt.time):
        return cell.isoformat("seconds" if cell.second else "minutes")
    return cell.shown if isinstance(cell, Broken) else str(cell)


def plain(cell: Cell) -> str:
    """A cell's text in lower case, with ordinary digits, dashes and single spaces."""
    text = as_text(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    return " ".join(text.casefold().split())


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
