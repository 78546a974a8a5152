"""A planner's own plan: from a table of diagrams, in any of its forms, to Diagrams."""

from rotplan.ingest.diagrams.finding import Timetable, diagrams_in_file, given_diagrams, timetable_of

__all__ = ["Timetable", "diagrams_in_file", "given_diagrams", "timetable_of"]
