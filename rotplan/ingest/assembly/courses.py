"""The sides by which each train leaves and comes in, and its reversals."""

from dataclasses import fields

from rotplan.ingest.tables.table import Record
from rotplan.model.order import Course

NEIGHBOURS = ("side_a", "side_b")
_KEYS = tuple(field.name for field in fields(Course))


def course_of(record: Record) -> Course:
    return Course(**{key: record[key] for key in _KEYS if key in record})
