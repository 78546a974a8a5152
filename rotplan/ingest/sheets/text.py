"""Tables as text with separators."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from rotplan.ingest import limits
from rotplan.ingest.faults import InputError, Origin
from rotplan.ingest.sheets.grid import Grid, Row, filled_rows, too_many_rows

_SEPARATORS = ",;\t|"
_SAMPLE_CHARACTERS = 50_000
_DECLARED = re.compile(r'"?sep=(\\t|.)"?[,;\t ]*(?:\n|$)', re.IGNORECASE)
_FILLED_LINE = re.compile(r'^[ \t,;|"]*+[^\n]', re.MULTILINE)
_PROTECTED = re.compile(r"""^'('*[-=+@].*)|^="(.*)"$""", re.DOTALL)


def read_text(text: str, origin: Origin, fitness: Callable[[list[Row]], int]) -> Grid:
    """Split by the declared separator, or else by the one whose first rows have the greatest ``fitness``."""
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r\r" in text[:_SAMPLE_CHARACTERS] and "\n" in text else text
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        raise InputError(
            f"{origin}: this is a web page or XML. Open it in a spreadsheet and save it as xlsx."
        )
    first_row = 1
    if declared := _DECLARED.match(text):
        separator, text, first_row = declared[1].replace("\\t", "\t"), text[declared.end() :], 2
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        found = [separator for separator in _SEPARATORS if separator in sample] or [","]
        separator = max(found, key=lambda s: (fitness(_sample_rows(sample, s)), sample.count(s)))
    if separator == '"':
        raise InputError(f"{origin.at(1)}: a quotation mark cannot be the separator. Remove the sep= line.")
    _check_size(text, separator, origin)
    rows = filled_rows(origin, _rows(text, separator, first_row, origin))
    if "'" in text or '="' in text:
        _unprotect(rows)
    return Grid(origin, rows, separator)


def protect(text: str) -> str:
    """Keep a spreadsheet from running text as a formula. Reading undoes it."""
    return f"'{text}" if re.match(r"'*[-=+@]", text) else text


def _unprotect(rows: list[Row]) -> None:
    for _, cells in rows:
        for index, cell in enumerate(cells):
            if isinstance(cell, str) and cell[:1] in "'=" and (match := _PROTECTED.match(cell)):
                cells[index] = match[1] or match[2]


def _check_size(text: str, separator: str, origin: Origin) -> None:
    most = limits.ROWS + 100
    if text.count("\n") > most and next(islice(_FILLED_LINE.finditer(text), most, None), None):
        raise too_many_rows(origin)
    if text.count(separator) + text.count("\n") > 2 * limits.CELLS:
        raise InputError(
            f"{origin}: it has more than the limit of {limits.CELLS:,} cells. Delete unused ones."
        )


def _reader(text: str, separator: str, strict: bool = False) -> Any:
    return csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ", strict=strict
    )


def _sample_rows(sample: str, separator: str) -> list[Row]:
    rows = enumerate(islice(_reader(sample, separator), 200))
    return [(number, [cell.strip() for cell in cells]) for number, cells in rows if any(cells)]


def _rows(text: str, separator: str, first_row: int, origin: Origin) -> Iterator[Row]:
    reader = _reader(text, separator)
    number, spans_lines = first_row - 1, False
    try:
        for number, cells in enumerate(reader, first_row):
            if cells:
                yield number, [cell.strip() for cell in cells]
        spans_lines = reader.line_num > number - first_row + 1
    except csv.Error:
        raise _open_quote(origin, number + 1) from None
    if spans_lines:
        _check_quotes(text, separator, first_row, origin)


def _check_quotes(text: str, separator: str, first_row: int, origin: Origin) -> None:
    """A quotation mark that is never closed swallows the rows after it."""
    reader = _reader(text, separator, strict=True)
    number, line = first_row, 0
    while True:
        try:
            if next(reader, None) is None:
                return
        except csv.Error:
            if reader.line_num > line + 1:
                raise _open_quote(origin, number) from None
        number, line = number + 1, reader.line_num


def _open_quote(origin: Origin, row: int) -> InputError:
    return InputError(
        f"{origin.at(row)}: a quotation mark is not closed, or a cell is over the limit of "
        f"{csv.field_size_limit():,} characters. Close or remove the mark."
    )
