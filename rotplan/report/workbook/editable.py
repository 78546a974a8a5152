"""The sheet Diagrams. Its first row is the header, as in any table of the input."""

from rotplan.report.tables.table import Table
from rotplan.report.workbook.book import ACCENT, Book
from rotplan.report.workbook.lists import add_list

FOR_THE_EYE = "From the timetable. A change here has no effect."
HINTS = {
    "diagram": "One unit's work on one day. Edit this sheet, then run rotplan check or rotplan improve with"
    " --plan plan.xlsx. Rows may stand in any order. To print it, clear its print area.",
    "trip": "A trip in two diagrams has coupled units. Blank is an idle day or a workshop visit.",
    "days": "The days on which the row holds, such as Mon-Fri. Blank is all days of the trip.",
    "next": "The diagram that the unit works next. One row of a diagram is enough.",
    "locked": "yes keeps this unit type on the run, and its turn into the next row if that is locked too.",
    "days_later": "Blank is the next day on which the next diagram has a row. 0 is the same day.",
    "position": "1 is the front at departure. Blank leaves it to rotplan.",
    "leading_end": "1 or 2. Blank leaves it to rotplan.",
    **dict.fromkeys(("from", "departure", "to", "arrival"), FOR_THE_EYE),
}


def add_diagrams(book: Book, table: Table, tab_colour: str) -> None:
    sheet = add_list(book, table, tab_colour, printed=False, titled=False)
    titles, last = [column.title for column in table.columns], max(len(table.rows), 1)
    for place, title in enumerate(titles):
        if title in HINTS:
            sheet.data_validation(0, place, 0, place, {"validate": "any", "input_message": HINTS[title]})
    locked = titles.index("locked")
    choice = {"validate": "list", "source": ["yes", "no"], "show_error": False}
    sheet.data_validation(1, locked, last, locked, choice)
    # A fixed line under each diagram would be wrong once the rows are edited or sorted.
    line = book.workbook.add_format({"bottom": 1, "bottom_color": ACCENT})
    rule = {"type": "formula", "criteria": "=$A2<>$A3", "format": line}
    sheet.conditional_format(1, 0, last, len(titles) - 1, rule)
