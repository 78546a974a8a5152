"""Small inputs for the tests, written to a folder."""

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from rotplan.ingest import InputError, load

HEADER = "trip,from,departure,to,arrival"
TRIPS = f"{HEADER}\n1,A,06:05,B,07:00\n2,B,08:00,A,09:10\n"


def read(folder, config="", **tables):
    """Load a config that names the given tables, each as text or bytes."""
    tables.setdefault("trips", TRIPS)
    for name, content in tables.items():
        (folder / f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    entries = "".join(f"  {name}: {name}.csv\n" for name in tables)
    return read_config(folder, f"input:\n{entries}{config}")


def read_config(folder, config):
    (folder / "config.yaml").write_text(config, encoding="utf-8")
    return load(folder / "config.yaml")


def faults(function, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        function(*args, **kwargs)
    return caught.value.messages


def mentions(messages, *words):
    return any(all(word in message for word in words) for message in messages)


def write_xlsx(path, sheets, merges=(), date_1904=False):
    """A cell is text, a number, or a pair of a number and its format."""
    with xlsxwriter.Workbook(path, {"date_1904": date_1904}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for merge in merges:
                sheet.merge_range(*merge, "")
            for row, column, value, form in _cells(rows):
                write = sheet.write_string if isinstance(value, str) else sheet.write
                write(row, column, value, book.add_format({"num_format": form}))


def write_xls(path, sheets, merges=(), date_1904=False):
    book = xlwt.Workbook(style_compression=2)
    book.dates_1904 = date_1904
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in merges:
            sheet.merge(top, bottom, left, right)
        for row, column, value, form in _cells(rows):
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=form))
    book.save(path)


def write_ods(path, sheets, merges=(), date_1904=False):
    document = opendocument.OpenDocumentSpreadsheet()
    spans = {(top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merges}
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row, cells in enumerate(rows):
            sheet.addElement(line := table.TableRow())
            for column, value in enumerate(cells or [""]):
                line.addElement(cell := _ods_cell(*(value if isinstance(value, tuple) else (value, ""))))
                if (row, column) in spans:
                    cell.setAttribute("numberrowsspanned", spans[row, column][0])
                    cell.setAttribute("numbercolumnsspanned", spans[row, column][1])
        document.spreadsheet.addElement(sheet)
    document.save(str(path))


def _ods_cell(value, form):
    if value == "":
        return table.TableCell()
    shown = str(value)
    if isinstance(value, str):
        cell = table.TableCell(valuetype="string")
    elif ":" in form:
        minutes, seconds = divmod(value * 86400, 60)
        duration = f"PT{int(minutes // 60):02}H{int(minutes % 60):02}M{min(seconds, 59.999999):09.6f}S"
        cell = table.TableCell(valuetype="time", timevalue=duration)
    else:
        cell, shown = table.TableCell(valuetype="float", value=value), shown.zfill(len(form))
    cell.addElement(text.P(text=shown))
    return cell


def _cells(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell != "":
                yield row, column, *(cell if isinstance(cell, tuple) else (cell, "General"))


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}


def read_book(folder, suffix, sheets, **options):
    WRITERS[suffix](folder / f"in.{suffix}", sheets, **options)
    return read_config(folder, f"input: in.{suffix}")
