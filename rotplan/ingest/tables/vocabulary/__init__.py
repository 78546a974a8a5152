"""The usual English, German, French and Dutch names of tables and columns.

Each entry is "clear names / vague names / vaguer ones". A name counts only where there is no clearer one.
"""

from rotplan.ingest.tables.vocabulary.columns import COLUMN_NAMES
from rotplan.ingest.tables.vocabulary.sheets import COSTS_NAMES, SETTINGS_NAMES, TABLE_NAMES
from rotplan.ingest.tables.vocabulary.timetable import TELLING_WORDS

__all__ = ["COLUMN_NAMES", "COSTS_NAMES", "SETTINGS_NAMES", "TABLE_NAMES", "TELLING_WORDS"]
