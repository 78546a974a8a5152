"""Jobs, the units' slots on them, and the links that take units from one job to the next."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rotplan.model.dated import Vehicle
from rotplan.model.order import Course
from rotplan.model.plan import Leg
from rotplan.model.problem import EmptyRun, FormationKey, UnitType

MOST_EMPTY_RUNS = 2
ANYWHERE = ""
# The course of a job on which units stand still, and so are not mirrored.
STANDING = Course("a", "b")


class Stance(NamedTuple):
    """A unit's place in its row, from 0 at side a, and the end that faces that side, or 0 if either may."""

    place: int
    facing: int


@dataclass(slots=True, eq=False)
class Job:
    """Work at a fixed time: a run, an empty train that is split or joined in a yard, or a workshop stay.

    With dates, units also come from a start and go to an end, whose station may be ``ANYWHERE``. No link
    leaves an end, and units that are not ``awaited`` there take no siding after their last leg.

    ``start`` lies within the period. A unit may have made ``empties_before`` empty runs since its last
    trip when it comes here, and may make ``empties_after`` more before its next. A stay has one link
    at each end. ``workshop`` is the row whose tracks a stay has booked.
    """

    kind: Literal["train", "stay", "start", "end"]
    origin: str
    destination: str
    start: int
    minutes: int
    km: float = 0
    run: int | None = None
    turn: int = 0
    empties_before: int = MOST_EMPTY_RUNS
    empties_after: int = MOST_EMPTY_RUNS
    workshop: int | None = None
    awaited: bool = True
    course: Course = STANDING
    slots: list["Slot"] = field(default_factory=list)
    links_in: list["Link"] = field(default_factory=list)
    links_out: list["Link"] = field(default_factory=list)

    @property
    def end(self) -> int:
        return self.start + self.minutes


class Slot:
    """One unit's place in a job. Following ``next`` goes round that unit's rotation.

    ``visits`` are its workshop visits, from and to in minutes after the start of the job, and ``link`` is
    the one by which it leaves. On a train it has the ``leg`` that it was made from, and on a start its
    ``vehicle``. A slot on the way to a booking has that vehicle as its ``owner``, and no other may take it.
    With the order of units, ``stance`` is how it stands as a train leaves, or as a vehicle does at first.
    """

    __slots__ = ("job", "leg", "link", "next", "owner", "previous", "stance", "unit", "vehicle", "visits")
    link: "Link"
    next: "Slot"
    previous: "Slot"

    def __init__(self, job: Job, unit: UnitType, visits: tuple[tuple[int, int], ...] = ()) -> None:
        self.job = job
        self.unit = unit
        self.visits = visits
        self.leg: Leg | None = None
        self.vehicle: Vehicle | None = None
        self.owner: str | None = None
        self.stance: Stance | None = None
        job.slots.append(self)


@dataclass(slots=True, eq=False)
class Link:
    """One part's way from a job to the next, which starts ``wait`` minutes after the first ends.

    The unit in each of ``tails`` goes to the same place in ``heads``; both are in the order of ``key``.
    ``empties`` are its empty runs, each with its departure in minutes after the first job's end.
    """

    tails: tuple[Slot, ...]
    heads: tuple[Slot, ...]
    key: FormationKey
    wait: int
    empties: tuple[tuple[int, EmptyRun], ...]
    km: float

    @property
    def before(self) -> Job:
        return self.tails[0].job

    @property
    def after(self) -> Job:
        return self.heads[0].job

    @property
    def laid(self) -> bool:
        return self in self.before.links_out

    @property
    def idle(self) -> bool:
        """Whether its units have no leg at all."""
        return self.before.kind == "start" and self.after.kind == "end" and not self.empties


def cycle_from(first: Slot) -> Iterator[Slot]:
    """Once round a rotation, or with dates up to its end."""
    slot = first
    while True:
        yield slot
        slot = slot.next
        if slot is first or slot.job.kind == "end":
            return


def cycles_through(slots: Iterable[Slot]) -> list[list[Slot]]:
    seen: set[Slot] = set()
    cycles = []
    for slot in slots:
        if slot not in seen:
            cycles.append(list(cycle_from(slot)))
            seen.update(cycles[-1])
    return cycles


def minutes_round(cycle: Iterable[Slot]) -> int:
    return sum(slot.job.minutes + slot.link.wait for slot in cycle)


def connect(link: Link) -> None:
    link.before.links_out.append(link)
    link.after.links_in.append(link)
    for tail, head in zip(link.tails, link.heads, strict=True):
        tail.link, tail.next, head.previous = link, head, tail


def disconnect(link: Link) -> None:
    link.before.links_out.remove(link)
    link.after.links_in.remove(link)
