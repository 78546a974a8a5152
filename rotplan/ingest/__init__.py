"""Files in, a validated Problem out."""

from rotplan.ingest.config import Config
from rotplan.ingest.faults import InputError
from rotplan.ingest.loading import Input, load
from rotplan.ingest.settings import Section, read_settings
from rotplan.ingest.yaml_file import read_yaml

__all__ = ["Config", "Input", "InputError", "Section", "load", "read_settings", "read_yaml"]
