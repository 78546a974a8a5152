"""The config: its keys, and what their values may be."""

from rotplan.ingest.config.keys import (
    FROM_TIMETABLE,
    HORIZON_EXAMPLE,
    LEFT_OUT,
    Config,
    ReadingSection,
    with_input_as_keys,
)
from rotplan.ingest.config.stabling import stabling_time, time_list

__all__ = [
    "FROM_TIMETABLE",
    "HORIZON_EXAMPLE",
    "LEFT_OUT",
    "Config",
    "ReadingSection",
    "stabling_time",
    "time_list",
    "with_input_as_keys",
]
