"""All the rules, against a finished plan or against the input alone."""

from collections.abc import Sequence

from rotplan.model.collector import collector_paused
from rotplan.model.plan import Rotation, Violation
from rotplan.model.problem import Problem
from rotplan.model.wording import sentence
from rotplan.verify.accounts import Accounts, accounts_of
from rotplan.verify.legs import WELL_FORMED
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.rules import RULES
from rotplan.verify.traffic import Traffic


@collector_paused()
def check(problem: Problem, rotations: Sequence[Rotation]) -> tuple[Violation, ...]:
    """Find every rule that these rotations break. A run left uncovered breaks none; see ``account``."""
    return _violations(Traffic(problem, rotations))


@collector_paused()
def audit(problem: Problem, rotations: Sequence[Rotation]) -> tuple[Accounts, tuple[Violation, ...]]:
    """What ``account`` and ``check`` give, in less time than the two."""
    traffic = Traffic(problem, rotations)
    return accounts_of(traffic), _violations(traffic)


def _violations(traffic: Traffic) -> tuple[Violation, ...]:
    found = (each for rule in (WELL_FORMED, *RULES) for find in rule.violations for each in find(traffic))
    return tuple(dict.fromkeys(found))


def contradictions(problem: Problem) -> tuple[str, ...]:
    """Name what no plan can keep. Each finding is certain, but not every such fault is found.

    A trip that no formation can work is not named here; reading the input warns of it, with its row.
    """
    possible = Possibilities(problem)
    found = (each for rule in RULES for find in rule.contradictions for each in find(possible))
    return tuple(dict.fromkeys(map(sentence, found)))
