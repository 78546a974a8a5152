"""Rotations cut into named days, and into a planner's diagrams."""

from rotplan.roster.days import RotationDay, days_of, quietest_hour, trips_by_day
from rotplan.roster.diagrams import diagrams_in
from rotplan.roster.names import fresh_names, labelled, with_names

__all__ = [
    "RotationDay",
    "days_of",
    "diagrams_in",
    "fresh_names",
    "labelled",
    "quietest_hour",
    "trips_by_day",
    "with_names",
]
