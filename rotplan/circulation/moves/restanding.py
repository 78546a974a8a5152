"""Keeps the order of units true after an edit.

A part that comes to a job standing otherwise than it did stands so there too, and on the jobs after that, as
far as the change reaches. Or the change is carried back. Where a pattern stands in the way of both, another
empty run must turn the part round before.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from rotplan.circulation.moves.graph import MOST_EMPTY_RUNS, Job, Link, Slot, Stance
from rotplan.circulation.moves.lineups import (
    Passage,
    are_neighbours,
    arriving,
    at_other_end,
    carried,
    leaving,
    like_heads,
    link_mirrors,
    mirrored,
    passage_of,
)
from rotplan.network import Unit, fits

if TYPE_CHECKING:
    from rotplan.circulation.moves.editing import Circulation

MOST_JOBS = 120


def keep_order(circulation: "Circulation", slots: Iterable[Slot], *, fixed: bool) -> bool:
    """Make the passages from these slots true. Unless ``fixed``, like units may take each other's slots."""
    for slot in slots:
        passage = passage_of(slot.link)
        heads = like_heads(passage.tails, passage.heads, passage.mirrors)
        if heads == passage.heads:
            continue
        if heads and not fixed and not any(each.owner for each in passage.tails + heads):
            last, instead = passage.links[-1], dict(zip(passage.heads, heads, strict=True))
            circulation.relay(last, replace(last, heads=tuple(instead[head] for head in last.heads)))
        elif not _carry(circulation, slot):
            return False
    return True


def change_places(circulation: "Circulation", one: Slot, other: Slot) -> bool:
    """Make the order true after two units on one run have taken over each other's further work.

    Either they part otherwise than they did, or they were put together the other way round.
    """
    if not (one.stance and other.stance):
        return True
    ahead = _Change(circulation, True, 0)
    parted = one.link is not other.link and "through" in map(circulation.turns.bound, (one, other))
    if not parted and ahead.make([one, other]):
        return True
    if not _may_restand(circulation, one.job):
        return False
    mark = circulation.mark()
    stances = one.stance._replace(place=other.stance.place), other.stance._replace(place=one.stance.place)
    circulation.stand([one, other], stances)
    if (
        _fits_pattern(circulation, one.job)
        and not _parts_a_through_train(circulation, [one, other], forward=False)
        and _Change(circulation, False, 0).make([one.previous, other.previous])
        and _Change(circulation, True, 0).make([one, other])
    ):
        return True
    circulation.undo(mark)
    return False


def _carry(circulation: "Circulation", slot: Slot) -> bool:
    free = [_Change(circulation, forward, 0) for forward in (True, False)]
    if any(change.make([slot]) for change in free):
        return True
    best = min(free, key=lambda change: change.least_km)
    return best.least_km < math.inf and _Change(circulation, best.forward, best.least_km).make([slot])


class _Change:
    """Carries a change one way, and turns a part round where that adds at most ``most_km``.

    ``least_km`` is the least that it would have taken on any of the passages met.
    """

    def __init__(self, circulation: "Circulation", forward: bool, most_km: float) -> None:
        self._circulation, self.forward, self._most_km = circulation, forward, most_km
        self._changed: set[Slot] = set()
        self._jobs = 0
        self.least_km = math.inf

    def make(self, slots: Sequence[Slot]) -> bool:
        """Begin with the passages that these slots' links belong to. Change nothing if it fails."""
        mark, waiting = self._circulation.mark(), list(slots)
        while waiting:
            passage = passage_of(waiting.pop().link)
            if _is_true(passage, passage.mirrors) or self._turn_round(passage):
                continue
            if not (changed := self._restand(passage)):
                self._circulation.undo(mark)
                return False
            waiting += changed if self.forward else (slot.previous for slot in changed)
        return True

    def _restand(self, passage: Passage) -> list[Slot]:
        """Let the far end of a passage stand as the near one does, and tell which of its slots change."""
        circulation, came, goes = self._circulation, arriving(passage.tails), leaving(passage.heads)
        slots, near, far = (passage.heads, came, goes) if self.forward else (passage.tails, goes, came)
        job, self._jobs = slots[0].job, self._jobs + 1
        fixed = self._jobs > MOST_JOBS or not _may_restand(circulation, job)
        if fixed or not (are_neighbours(came) and are_neighbours(goes)):
            return []
        stances: dict[Slot, Stance] = {}
        for slot, new, old in zip(slots, carried(near, passage.mirrors, min(far).place), far, strict=True):
            if (new := Stance(new.place, new.facing or old.facing)) != old:
                stances[slot] = new if self.forward else at_other_end(job, new)
        moved = [slot for slot, new in stances.items() if slot.stance and new.place != slot.stance.place]
        if self._changed & stances.keys() or _parts_a_through_train(circulation, moved, self.forward):
            return []
        self._changed.update(stances)
        circulation.stand(stances, stances.values())
        return list(stances) if _fits_pattern(circulation, job) else []

    def _turn_round(self, passage: Passage) -> bool:
        circulation = self._circulation
        if not _is_true(passage, not passage.mirrors):
            return False
        for link in (link for link in passage.links if not circulation.turns.past(link.after)):
            km = self._km_to_turn(link)
            if km > self._most_km:
                self.least_km = min(self.least_km, km)
            elif circulation.reroute(link, not link_mirrors(link)):
                return True
        return False

    def _km_to_turn(self, link: Link) -> float:
        before, after, mirror = link.before, link.after, link_mirrors(link)
        most_runs = before.empties_after + after.empties_before - MOST_EMPTY_RUNS
        for way in self._circulation.router.ways(before.destination, after.origin, most_runs, link.key):
            if way.mirrors != mirror and before.turn + way.minutes <= link.wait:
                return (
                    math.inf
                    if self._circulation.turns.bound(link.tails[0]) == "through"
                    else way.km - link.km
                )
        return math.inf


def _may_restand(circulation: "Circulation", job: Job) -> bool:
    typed = job.run is not None and circulation.turns.frozen == "units"
    return job.kind == "train" and not typed and not circulation.turns.past(job)


def _is_true(passage: Passage, mirror: bool) -> bool:
    return like_heads(passage.tails, passage.heads, mirror) == passage.heads


def _parts_a_through_train(circulation: "Circulation", moved: Sequence[Slot], forward: bool) -> bool:
    """Whether these units, in changing places, might move a through portion within its train."""
    tails = [slot if forward else slot.previous for slot in moved]
    several = len({tail.link for tail in tails}) > 1
    return several and "through" in map(circulation.turns.bound, tails)


def _fits_pattern(circulation: "Circulation", job: Job) -> bool:
    patterns = () if job.run is None else circulation.problem.runs[job.run].trip.order
    if not patterns or not (stances := leaving(job.slots)):
        return True
    if job.course.from_side == "b":
        stances = [mirrored(stance, len(stances)) for stance in stances]
    types = (slot.unit.stands_for or slot.unit.name for slot in job.slots)
    row = [Unit(name, stance.facing) for stance, name in sorted(zip(stances, types, strict=True))]
    return any(fits(row, pattern) for pattern in patterns)
