"""Writing a Problem as editable input tables: CSV files, or one workbook with notes and drop-down lists."""

from rotplan.ingest.template.csv_files import write_csv_files, write_csv_tables
from rotplan.ingest.template.rows import Contents, contents
from rotplan.ingest.template.workbook import write_sheets, write_workbook

__all__ = ["Contents", "contents", "write_csv_files", "write_csv_tables", "write_sheets", "write_workbook"]
