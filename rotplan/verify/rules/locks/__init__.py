"""Locked runs have a unit of the locked type, and locked turns are made."""

from rotplan.verify.rule import Rule
from rotplan.verify.rules.locks.contradictions import impossible
from rotplan.verify.rules.locks.violations import not_kept

RULE = Rule(violations=(not_kept,), contradictions=(impossible,))
