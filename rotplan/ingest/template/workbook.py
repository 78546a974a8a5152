"""Input tables as one workbook, with notes and drop-down lists."""

import datetime as dt
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from rotplan.files import atomic_path
from rotplan.ingest.schema import DATED_TABLES, NOTES_SHEET, SETTINGS_SHEET, TABLES, Column
from rotplan.ingest.template.rows import Contents, cells_of, contents
from rotplan.ingest.template.settings import setting_rows
from rotplan.model.problem import DAY, Problem

# The table whose first column lists the values that a column may take.
_REFERENCES = {
    "from": "stations",
    "to": "stations",
    "station": "stations",
    "formations": "formations",
    "units": "unit_types",
    "unit_types": "unit_types",
    "unit_type": "unit_types",
    "vehicle": "vehicles",
    "trip": "trips",
    "from_trip": "trips",
    "to_trip": "trips",
}
_CHOICES = {
    "flag": ["yes", "no"],
    "rule": ["through", "required", "forbidden"],
    "side": ["a", "b"],
    "end": ["1", "2"],
    "days": ["daily", "Mon-Fri", "Mon-Sat", "Sat Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"],
}
_NEEDS = {"": "", "dates": " Only with period dates.", "order": " Only with order."}
_LAST_ROW = 2**20 - 1


def write_workbook(
    problem: Problem,
    path: str | Path,
    settings: Mapping[str, Any] | None = None,
    more: Mapping[str, Sequence[Mapping[str, str]]] | None = None,
) -> None:
    """Write every table as a sheet. With the keys of a config as ``settings``, it needs no config file.

    ``more`` has, by table and for each of its rows, cells that the problem does not hold.
    """
    tables = contents(problem)
    for table, cells in (more or {}).items():
        tables[table] = table, [{**row, **added} for row, added in zip(tables[table][1], cells, strict=True)]
    write_sheets(tables, Path(path), settings)


def write_sheets(tables: Contents, path: Path, settings: Mapping[str, Any] | None = None) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        book.set_properties({"title": "rotplan input", "created": dt.datetime(2000, 1, 1)})
        for name, (table, items) in tables.items():
            _write_sheet(book, book.add_worksheet(name), table, items)
        if settings is not None:
            _write_settings(book, book.add_worksheet(SETTINGS_SHEET), settings)
        _write_notes(book, book.add_worksheet(NOTES_SHEET), settings is not None)
    with atomic_path(path) as temporary:
        temporary.write_bytes(packed.getbuffer())


def _write_sheet(book: Any, sheet: Any, table: str, items: Sequence[Any]) -> None:
    cells = cells_of(table, items)
    for place, (column, values) in enumerate(cells.items()):
        is_text = column.kind not in ("time", "number", "count", "minutes", "end")
        number_format = "@" if is_text else "[hh]:mm" if column.kind == "time" else "General"
        # On the right, the indent leaves room for the header's filter button.
        alignment = {"align": "left", "indent": 1} if is_text else {"align": "right", "indent": 2}
        style = book.add_format({"num_format": number_format, **alignment})
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        sheet.set_column(place, place, min(max(len(column.name) + 4, longest + 1, 10), 45) + 2, style)
        sheet.write_string(0, place, column.name, book.add_format(_heading(column.required) | alignment))
        sheet.write_comment(0, place, _note(column), {"width": 260, "height": 90, "font_size": 10})
        for row, value in enumerate(values, 1):
            if isinstance(value, str) and value:
                sheet.write_string(row, place, value, style)
            elif isinstance(value, int | float):
                sheet.write_number(row, place, value / DAY if column.kind == "time" else value, style)
        if validation := _validation(table, column):
            sheet.data_validation(1, place, _LAST_ROW, place, validation)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, max(len(items), 1), len(cells) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576"})
    sheet.repeat_rows(0)
    _fit_to_page(sheet)


def _heading(required: bool) -> dict[str, Any]:
    colours = ("#1F3A5F", "#FFFFFF") if required else ("#DCE6F1", "#1F3A5F")
    return {"bold": True, "bg_color": colours[0], "font_color": colours[1]}


def _note(column: Column) -> str:
    return f"{'Required' if column.required else 'Optional'}. {column.note}"


def _validation(table: str, column: Column) -> dict[str, Any] | None:
    """A list only refuses other values where none could be right."""
    if column.kind in _CHOICES:
        return {"validate": "list", "source": _CHOICES[column.kind], "show_error": column.kind != "days"}
    source = _REFERENCES.get(column.name, table)
    if source != table and column.kind in ("name", "names"):
        cells = f"'{source}'!$A$2:$A${_LAST_ROW + 1}"
        return {
            "validate": "list",
            "source": f"={cells}",
            "show_error": column.kind == "name",
            "error_type": "warning",
            "error_message": f"This is not in the sheet {source}. Add it there too.",
        }
    if column.kind == "time":
        advice = "Type a time with a colon, like 06:05 or 25:10."
        return {
            "validate": "decimal",
            "criteria": "between",
            "minimum": 0,
            "maximum": 4,
            "error_type": "warning",
            "error_message": advice,
        }
    if column.kind in ("number", "count"):
        kind = "integer" if column.kind == "count" else "decimal"
        return {"validate": kind, "criteria": ">=", "value": 0, "error_message": "Type a number, 0 or more."}
    return None


def _write_settings(book: Any, sheet: Any, settings: Mapping[str, Any]) -> None:
    value_style = book.add_format(
        {"align": "left", "bg_color": "#FFF9E5", "bottom": 1, "bottom_color": "#DDDDDD"}
    )
    meaning_style = book.add_format({"font_color": "#52606D", "indent": 1})
    sheet.set_column(0, 1, 28)
    sheet.set_column(2, 2, 90)
    sheet.write_row(0, 0, ["setting", "value", "meaning"], book.add_format(_heading(required=True)))
    choices = {
        "period": ["day", "week", "dates"],
        "order": _CHOICES["flag"],
        "defaults.coupling": _CHOICES["flag"],
    }
    for row, (key, value, meaning) in enumerate(setting_rows(settings), 1):
        sheet.write_string(row, 0, key)
        if value == "":
            sheet.write_blank(row, 1, None, value_style)
        else:
            (sheet.write_string if isinstance(value, str) else sheet.write_number)(row, 1, value, value_style)
        sheet.write_string(row, 2, meaning, meaning_style)
        if key in choices:
            sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": choices[key]})
    sheet.freeze_panes(1, 0)
    sheet.hide_gridlines(2)
    _fit_to_page(sheet)


def _write_notes(book: Any, sheet: Any, has_settings: bool) -> None:
    top = book.add_format({"valign": "top"})
    first = book.add_format({"valign": "top", "top": 1, "top_color": "#9AA5B1"})
    sheet.set_column(0, 1, 18)
    sheet.set_column(2, 2, 112)
    sheet.write_string(0, 0, "Only the sheet trips needs rows. Dark headers mark the required columns.")
    home = "the sheet settings, or in a config file if you run that" if has_settings else "the config file"
    sheet.write_string(1, 0, f"The period, the costs and the solver's settings are in {home}.")
    sheet.write_string(2, 0, "Add any sheet or column that is listed here and that you need.")
    sheet.write_row(3, 0, ["Sheet", "Column", "Meaning"], book.add_format(_heading(required=True)))
    lines = [
        (table, place, column) for table, columns in TABLES.items() for place, column in enumerate(columns)
    ]
    for row, (table, place, column) in enumerate(lines, 4):
        cells = [
            "" if place else table,
            column.name,
            _note(column) + _NEEDS["dates" if table in DATED_TABLES else column.needs],
        ]
        sheet.write_row(row, 0, cells, top if place else first)
    sheet.hide_gridlines(2)
    sheet.repeat_rows(3)
    _fit_to_page(sheet)


def _fit_to_page(sheet: Any) -> None:
    sheet.set_paper(9)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
