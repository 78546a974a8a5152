"""Files in, a validated Problem out."""

from rotplan.ingest.config import FROM_TIMETABLE, LEFT_OUT, Config
from rotplan.ingest.destinations import require_file, require_folder
from rotplan.ingest.faults import InputError, quote, suggest
from rotplan.ingest.loading import Input, load, read_diagrams
from rotplan.ingest.options import options_of
from rotplan.ingest.settings import Section, read_settings
from rotplan.ingest.template import write_workbook
from rotplan.ingest.values.words import name_key
from rotplan.ingest.yaml_file import read_yaml

__all__ = [
    "Config",
    "FROM_TIMETABLE",
    "Input",
    "InputError",
    "LEFT_OUT",
    "Section",
    "load",
    "name_key",
    "options_of",
    "quote",
    "read_diagrams",
    "read_settings",
    "read_yaml",
    "require_file",
    "require_folder",
    "suggest",
    "write_workbook",
]
