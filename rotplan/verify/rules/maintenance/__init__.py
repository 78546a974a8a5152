"""Each unit visits a workshop within its intervals, while that is open and has a track free."""

from rotplan.verify.rule import Rule
from rotplan.verify.rules.maintenance.contradictions import (
    cut_off_trips,
    overlong_trips,
    unserved_types,
    useless_workshops,
)
from rotplan.verify.rules.maintenance.intervals import overdue
from rotplan.verify.rules.maintenance.visits import impossible_visits

RULE = Rule(
    violations=(impossible_visits, overdue),
    contradictions=(useless_workshops, unserved_types, overlong_trips, cut_off_trips),
)
