"""Turns that are long enough on paper, but not in the night when the clocks go forward."""

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import DAY, Problem
from rotplan.model.wording import clock, counted
from rotplan.verify.naming import leg_name
from rotplan.verify.traffic import Traffic


class _Change(NamedTuple):
    """From ``start`` on, the clocks skip so many ``minutes``."""

    start: int
    minutes: int

    def shortens(self, before: Leg, after: Leg) -> bool:
        """Whether one trip runs in the old time and the next in the new.

        A time like 27:10 may mean the clock's, or the old time of its own day, as in GTFS. Either counts.
        """
        by_clock = before.start < self.start + self.minutes <= after.start
        old, next_old = (
            leg.start < self.start or (leg.day or 0) < self.start // DAY for leg in (before, after)
        )
        return by_clock or (old and not next_old)


def clock_warnings(problem: Problem, rotations: Sequence[Rotation]) -> tuple[str, ...]:
    """Name each turn of a dated plan that keeps the rules only if the clocks do not change."""
    changes = list(_changes(problem))
    if not changes:
        return ()
    return tuple(
        dict.fromkeys(
            f"The clocks go forward by {change.minutes} minutes at {clock(problem, change.start)}, "
            f"so the turn at {before.destination} from {leg_name(problem, before)} into "
            f"{leg_name(problem, after)} lacks {counted(change.minutes - spare, 'minute')}. "
            "Retime one of them for that date, or forbid the turn in connections."
            for before, after, spare in _spare_minutes(Traffic(problem, rotations))
            for change in changes
            if 0 <= spare < change.minutes and change.shortens(before, after)
        )
    )


def _changes(problem: Problem) -> Iterator[_Change]:
    if not (horizon := problem.horizon) or not horizon.timezone:
        return
    first = dt.datetime.combine(horizon.first, dt.time(), ZoneInfo(horizon.timezone))

    def offset(minute: int) -> int:
        # With fold, a time that is skipped already has the new offset.
        moment = (first + dt.timedelta(minutes=minute)).replace(fold=1)
        return (moment.utcoffset() or dt.timedelta()) // dt.timedelta(minutes=1)

    last = horizon.days * DAY + max((trip.departure for trip in problem.trips), default=0)
    for start in range(0, last, DAY):
        if (minutes := offset(start + DAY) - (old := offset(start))) > 0:
            yield _Change(next(time for time in range(start, start + DAY + 1) if offset(time) > old), minutes)


def _spare_minutes(traffic: Traffic) -> Iterator[tuple[Leg, Leg, int]]:
    """Each unit's trips in pairs, and what its empty runs, visits, turns and couplings leave between them."""
    through = {(handover.before, handover.after) for handover in traffic.through}
    for rotation, path in zip(traffic.rotations, traffic.paths, strict=True):
        legs = rotation.legs
        for here, there in pairwise(place for place, leg in enumerate(legs) if leg.kind == "trip"):
            needed = sum(leg.end - leg.start for leg in legs[here + 1 : there])
            for pair in pairwise(filter(None, path[here : there + 1])):
                needed += sum(traffic.steps(*pair, pair in through).values())
            yield legs[here], legs[there], legs[there].start - legs[here].end - needed
