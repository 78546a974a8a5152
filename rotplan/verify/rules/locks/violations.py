"""The locks that a plan does not keep."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from rotplan.model.plan import Violation
from rotplan.model.problem import Lock, RunKey
from rotplan.model.wording import counted, listing, run_name
from rotplan.verify.naming import leg_name, violation
from rotplan.verify.traffic import Traffic, Train, Turn


def not_kept(traffic: Traffic) -> Iterator[Violation]:
    """A turn to or from a run that lacks its unit is not named again."""
    problem, lacking = traffic.problem, set()
    for (run, unit), locks in on_runs(problem.locks).items():
        train = traffic.worked.get(run)
        if (train.units.count(unit) if train else 0) < len(locks):
            lacking.add((run, unit))
            fault = f"it runs as {'+'.join(train.units)}" if train else "it is not covered"
            message = f"{run_name(*run, problem)} is locked to {_units(locks)}, but {fault}."
            yield violation("locks", message + _sources(locks), [run])
    turns: dict[tuple[Train | None, str], list[Turn]] = defaultdict(list)
    for turn in traffic.turns if problem.locks else ():
        turns[turn.before, turn.unit_type].append(turn)
    for (run, unit, into), locks in on_turns(problem.locks).items():
        if (run, unit) in lacking or (into, unit) in lacking:
            continue
        made, after = turns[traffic.worked[run], unit], traffic.worked.get(into)
        leg = traffic.worked[run].leg
        rest_of_period = problem.minutes - (leg.end - leg.start)
        others = [turn for turn in made if turn.after is not after or turn.wait >= rest_of_period]
        if len(made) - len(others) < len(locks):
            names = (leg_name(problem, t.after.leg) + " a period later" * (t.after is after) for t in others)
            fault = f"units go on to {listing(dict.fromkeys(names))}" if others else "the work ends there"
            yield violation(
                "locks",
                f"the turn from {run_name(*run, problem)} into {run_name(*into, problem)} is locked for "
                f"{_units(locks)}, but {fault}.{_sources(locks)}",
                [run, into],
            )


def on_runs(locks: Iterable[Lock]) -> dict[tuple[RunKey, str], list[Lock]]:
    groups = defaultdict(list)
    for lock in locks:
        groups[lock.run, lock.unit_type].append(lock)
    return groups


def on_turns(locks: Iterable[Lock]) -> dict[tuple[RunKey, str, RunKey], list[Lock]]:
    groups = defaultdict(list)
    for lock in locks:
        if lock.into:
            groups[lock.run, lock.unit_type, lock.into].append(lock)
    return groups


def _units(locks: list[Lock]) -> str:
    return f"{counted(len(locks), 'unit')} of type {locks[0].unit_type}"


def _sources(locks: Iterable[Lock]) -> str:
    sources = dict.fromkeys(lock.source for lock in locks if lock.source)
    return f" The lock is in {'; '.join(sources)}." if sources else ""
