"""Input tables as CSV files."""

import csv
from pathlib import Path

from rotplan.files import atomic_path
from rotplan.ingest.schema import Column
from rotplan.ingest.sheets.text import protect
from rotplan.ingest.template.rows import Contents, Value, cells_of, contents
from rotplan.ingest.values.times import clock_text
from rotplan.model.problem import Problem


def write_csv_tables(problem: Problem, folder: str | Path) -> dict[str, str]:
    """Write each table that has rows. Returns the files by table, as the config's ``input`` names them."""
    return write_csv_files(
        {name: entry for name, entry in contents(problem).items() if entry[1]}, Path(folder)
    )


def write_csv_files(tables: Contents, folder: Path) -> dict[str, str]:
    folder.mkdir(parents=True, exist_ok=True)
    for name, (table, items) in tables.items():
        cells = cells_of(table, items)
        columns = [[_text(column, value) for value in values] for column, values in cells.items()]
        # Without a byte-order mark, Excel reads UTF-8 in the local code page.
        encoding = "utf-8" if all(text.isascii() for texts in columns for text in texts) else "utf-8-sig"
        with (
            atomic_path(folder / f"{name}.csv") as path,
            path.open("w", encoding=encoding, newline="") as file,
        ):
            rows = [[column.name for column in cells], *zip(*columns, strict=True)]
            csv.writer(file, lineterminator="\n").writerows(rows)
    return {name: f"{name}.csv" for name in tables}


def _text(column: Column, value: Value) -> str:
    if value is None or isinstance(value, str):
        return protect(value or "")
    if column.kind == "time":
        return clock_text(int(value))
    # Exactly three decimals could be taken for thousands.
    text = f"{value:.15g}"
    return text + "0" * (len(text.partition(".")[2]) == 3 and "e" not in text)
