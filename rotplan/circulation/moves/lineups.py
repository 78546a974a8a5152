"""With the order of units: how they stand on a job, and how that carries over to the next."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rotplan.circulation.moves.graph import Job, Link, Slot, Stance
from rotplan.model.plan import Leg
from rotplan.model.problem import EmptyRun
from rotplan.network import mirrors
from rotplan.verify import Parts


class Passage(NamedTuple):
    """A part's links from one job to the next, by way of any workshop stays, in which it stands as it came.

    The unit in each of ``tails`` goes to the same place in ``heads``.
    """

    tails: tuple[Slot, ...]
    heads: tuple[Slot, ...]
    links: tuple[Link, ...]

    @property
    def mirrors(self) -> bool:
        return sum(map(link_mirrors, self.links)) % 2 == 1


def passage_of(link: Link) -> Passage:
    tails = link.tails
    while tails[0].job.kind == "stay":
        tails = tuple(slot.previous for slot in tails)
    heads, links = tails, list[Link]()
    while not links or heads[0].job.kind == "stay":
        links.append(heads[0].link)
        heads = tuple(slot.next for slot in heads)
    return Passage(tails, heads, tuple(links))


def link_mirrors(link: Link) -> bool:
    return bool(link.empties) and turns_round(run for _, run in link.empties)


def turns_round(runs: Iterable[EmptyRun]) -> bool:
    return sum(mirrors(run.course) for run in runs) % 2 == 1


def stance_on(leg: Leg, job: Job, size: int, tracked: bool) -> Stance | None:
    """How the unit of this leg stands in a train of ``size`` units, if the leg tells."""
    position = 1 if size == 1 else leg.position
    if position is None:
        return None
    from_front = Stance(position - 1, (leg.leading_end or 0) * tracked)
    return from_front if job.course.from_side == "a" else mirrored(from_front, size)


def mirrored(stance: Stance, size: int) -> Stance:
    return Stance(size - 1 - stance.place, -stance.facing % 3)


def at_other_end(job: Job, stance: Stance) -> Stance:
    """How a unit arrives that leaves like this, or leaves that arrives like this."""
    return mirrored(stance, len(job.slots)) if mirrors(job.course) else stance


def leaving(slots: Sequence[Slot]) -> list[Stance]:
    """Empty if any is unknown, as at the open ends of a dated plan."""
    stances = [slot.stance for slot in slots if slot.stance]
    return stances if len(stances) == len(slots) else []


def arriving(slots: Sequence[Slot]) -> list[Stance]:
    return [at_other_end(slots[0].job, stance) for stance in leaving(slots)]


def are_neighbours(stances: Sequence[Stance]) -> bool:
    return not stances or max(stances).place - min(stances).place == len(stances) - 1


def carried(stances: Sequence[Stance], mirror: bool, first: int = 0) -> list[Stance]:
    """How neighbours stand in another row, from its place ``first`` on."""
    lowest = min(stances).place
    part = (Stance(place - lowest, facing) for place, facing in stances)
    turned = (mirrored(stance, len(stances)) if mirror else stance for stance in part)
    return [Stance(first + place, facing) for place, facing in turned]


def agree(one: Stance, other: Stance) -> bool:
    return one.place == other.place and one.facing + other.facing != 3


def like_heads(tails: Sequence[Slot], heads: Sequence[Slot], mirror: bool) -> tuple[Slot, ...] | None:
    """For each of these units the slot in which it then stands, or None if the two lineups differ."""
    came, goes = arriving(tails), leaving(heads)
    if not (are_neighbours(came) and are_neighbours(goes)):
        return None
    if not (came and goes):
        return tuple(heads)
    at = {stance.place: (head, stance) for head, stance in zip(heads, goes, strict=True)}
    found = []
    for tail, stance in zip(tails, carried(came, mirror, min(at)), strict=True):
        head, own = at.get(stance.place, (None, stance))
        if head is None or head.unit is not tail.unit or not agree(stance, own):
            return None
        found.append(head)
    return tuple(found)


def parts_in_row(
    parts: Parts, tails: Sequence[Slot], heads: Sequence[Slot], mirror: bool
) -> Iterator[list[int]]:
    """The fewest parts of neighbours in which units can make one way, as indices in the order of a key."""
    came, goes = arriving(tails), leaving(heads)
    step = -1 if mirror and came else 1
    row = sorted(range(len(tails)), key=lambda at: (came or goes)[at].place if came or goes else at)
    blocks = [row[:1]]
    for at in row[1:]:
        last = blocks[-1][-1]
        apart = any(own and own[at].place - own[last].place != by for own, by in ((came, 1), (goes, step)))
        blocks += [[]] * apart
        blocks[-1] = [*blocks[-1], at]
    for block in blocks:
        for key in parts.fewest_in_row(tuple(tails[at].unit.name for at in block)):
            yield sorted(block[: len(key)], key=lambda at: tails[at].unit.name)
            del block[: len(key)]


def on_empty_runs(slot: Slot, tracked: bool) -> Iterable[Stance]:
    """How the unit in this slot stands as each empty run of its link leaves."""
    passage, first = passage_of(slot.link), slot
    while first.job.kind == "stay":
        first = first.previous
    count, at = len(passage.tails), passage.tails.index(first)
    known = [
        carried(stances, mirror)[at]
        for stances, mirror in ((arriving(passage.tails), False), (leaving(passage.heads), passage.mirrors))
        if stances
    ]
    stance = Stance(
        known[0].place if known else at, next((s.facing for s in known if s.facing), int(tracked))
    )
    for link in passage.links:
        for _, run in link.empties:
            if link is slot.link:
                yield stance
            stance = mirrored(stance, count) if mirrors(run.course) else stance
