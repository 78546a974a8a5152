"""A workbook whose cells hold only what they are given, and whose rows go straight to disk."""

import io
import math
import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import count
from numbers import Real
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from rotplan.report.text import FORMULA_STARTS, printable, shortened

INK, MUTED, ACCENT, RULE, TINT, ALARM = "#1B2430", "#5B6675", "#1F3A5F", "#D5DAE1", "#EEF2F7", "#A3261B"
FONT = "Arial"
A4 = 9
MOST_CHARACTERS = 16_000  # Excel holds 32,767 UTF-16 units in a cell, and a character may take two.
LONGEST_NAME = 31

_ESCAPE_LOOKALIKE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")

Cell = str
"""A cell's XML after its address, as ``Style`` makes it."""


class Style:
    """A cell format, and the maker of cells in it."""

    def __init__(self, workbook: Workbook, properties: dict[str, Any]) -> None:
        self.format = workbook.add_format(properties)
        self._quoted = workbook.add_format({**properties, "quote_prefix": True})
        self.index = self.format._get_xf_index()
        self.blank: Cell = f' s="{self.index}"/>'

    def __call__(self, value: Any) -> Cell:
        """Make a number a number and anything else text. Nothing becomes a formula or a link."""
        if value is None or value == "":
            return self.blank
        if not isinstance(value, str) and isinstance(value, float | int | Real):
            return f' s="{self.index}"><v>{value:.15g}</v></c>' if math.isfinite(value) else self.blank
        text = printable(shortened(str(value), MOST_CHARACTERS))
        # The quote prefix keeps such a text a text when someone edits the cell.
        index = self._quoted._get_xf_index() if text.startswith(FORMULA_STARTS) else self.index
        text = escape(_ESCAPE_LOOKALIKE.sub("_x005F_", text) if "_x" in text else text)
        space = ' xml:space="preserve"' if text[0] == " " or text[-1] == " " else ""
        return f' s="{index}" t="inlineStr"><is><t{space}>{text}</t></is></c>'

    def remembering(self) -> Callable[[Any], Cell]:
        """For a column in which values come again."""
        return lru_cache(maxsize=4096)(self)


class Sheet(Worksheet):
    """A worksheet that is filled from the top, a row at a time.

    XlsxWriter does all but the cells. Its own way with them is several times slower, too slow for the
    millions in a large plan.
    """

    rows_written = 0

    def add_row(
        self, cells: Iterable[tuple[int, Cell]] = (), height: float = 15, rest: Style | None = None
    ) -> int:
        """Append a row of cells by rising column, with ``rest`` for all others. Return its index."""
        self.rows_written = row = self.rows_written + 1
        address = f'{row}"'
        body = "".join([f"{_CELL_STARTS[column]}{address}{cell}" for column, cell in cells])
        style = f' s="{rest.index}" customFormat="1"' if rest else ""
        self.row_data_fh.write(
            f'<row r="{row}"{style} ht="{min(height, 409):g}" customHeight="1">{body}</row>'
        )
        return row - 1

    def join_cells(self, row: int, first: int, last: int) -> None:
        if last > first:
            self.merge.append([row, first, row, last])

    def add_chart_row(self, chart: Any) -> None:
        row = self.add_row(height=(chart.height + 4) * 0.75)
        self.set_row_pixels(row, chart.height + 4)
        self.insert_chart(row, 0, chart, {"x_offset": 2, "y_offset": 2})

    def finish(self, columns: int) -> None:
        self.dim_rowmin, self.dim_rowmax = 0, self.rows_written - 1
        self.dim_colmin, self.dim_colmax = 0, columns - 1
        self._opt_close()

    def keep_from_printing(self) -> None:
        """A sheet cannot be marked as not to be printed, but its print area can be an empty cell."""
        self.print_area(self.rows_written + 5000, 0, self.rows_written + 5000, 0)


class _CellStarts(dict[int, str]):
    def __missing__(self, column: int) -> str:
        return self.setdefault(column, f'<c r="{xl_col_to_name(column)}')


_CELL_STARTS = _CellStarts()


class Book:
    """Gives out sheets with legal names and a common page setup, and styles."""

    def __init__(self, file: io.BytesIO, scratch: str, footer: str) -> None:
        options = {
            "constant_memory": True,
            "tmpdir": scratch,
            "use_zip64": True,
            "default_format_properties": {"font_name": FONT, "font_size": 10},
        }
        self.workbook = Workbook(file, options)
        self._footer = _footer_text(footer)
        self._styles: dict[tuple, Style] = {}
        self._names: set[str] = set()

    def style(self, **properties: Any) -> Style:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = Style(self.workbook, {"font_color": INK, "valign": "vcenter", **properties})
        return self._styles[key]

    def title(self, text: str) -> Cell:
        return self.style(bold=True, font_size=14, font_color=ACCENT)(text)

    def add_sheet(self, name: str, tab_colour: str) -> Sheet:
        sheet = self.workbook.add_worksheet(self._legal(name), worksheet_class=Sheet)
        sheet.set_tab_color(tab_colour)
        sheet.hide_gridlines(2)
        sheet.set_paper(A4)
        sheet.set_margins(left=0.4, right=0.4, top=0.45, bottom=0.6)
        sheet.set_footer(f"&L&8 {self._footer}&C&8&A&R&8Page &P of &N", {"margin": 0.3})
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def _legal(self, wanted: str) -> str:
        stem = re.sub(r"[\[\]:*?/\\'!\U00010000-\U0010ffff]|_(?=x[0-9A-Fa-f]{4}_)", "-", printable(wanted))
        endings = ("" if number == 1 else f" ({number})" for number in count(1))
        names = (stem[: LONGEST_NAME - len(ending)].strip() + ending for ending in endings)
        name = next(name for name in names if name.upper().casefold() not in self._names)
        self._names.add(name.upper().casefold())
        return name


def _footer_text(text: str) -> str:
    """In a footer ``&`` starts a code, and ``&&`` is the sign itself. Excel takes 255 characters in all."""
    text = _ESCAPE_LOOKALIKE.sub("_&8", shortened(printable(text), 80).replace("&", "&&"))
    # XlsxWriter takes even &&G and &&[Picture] for a picture, and drops the footer. A font size parts them.
    return re.sub(r"&&(?=[G\[])", "&&&8", text)


@contextmanager
def open_book(path: Path, title: str, version: str) -> Iterator[Book]:
    """Yield an empty workbook, which is written to ``path`` if the block ends without error."""
    packed = io.BytesIO()  # A zip file on a full disk would complain again when it is collected.
    with tempfile.TemporaryDirectory(prefix="rotplan-", ignore_cleanup_errors=True) as scratch:
        book = Book(packed, scratch, f"{title}, rotplan {version}")
        book.workbook.set_properties({"title": printable(title), "author": "rotplan"})
        try:
            yield book
            book.workbook.close()
        except (OSError, FileCreateError) as error:
            cause = error if isinstance(error, OSError) else error.args[0]
            raise OSError(cause.errno, cause.strerror, str(Path(scratch).parent)) from None
        finally:
            for sheet in book.workbook.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()
    path.write_bytes(packed.getbuffer())


@lru_cache(maxsize=65536)
def _ems(text: str) -> float:
    return sum(map(_em, text[:2000]))


@lru_cache(maxsize=4096)
def _em(character: str) -> float:
    if character in " .,:;/!|'ijlftI()[]-r":
        return 0.3
    if character in "mwMW%@…" or unicodedata.east_asian_width(character) in "WF":
        return 0.95
    return 0.72 if character.isupper() else 0.56


def text_pixels(text: str, points: float = 10) -> float:
    """About how wide a text is in the workbook's font."""
    return _ems(text) * points * 4 / 3


def lines_needed(text: str, pixels: float, points: float = 10) -> int:
    """How many lines a text takes when it is wrapped, erring on the high side."""
    width = text_pixels(text, points)
    return 1 if width <= pixels - 8 else math.ceil(width * 1.12 / (pixels - 8))
