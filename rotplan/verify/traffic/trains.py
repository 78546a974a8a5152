"""Trains, and the groups of units that pass between them.

A unit's *seat* is its index in a train's ``legs``, or in a stand's ``vehicles``. A *row* lists seats from a
station's side a to its side b, and a *place* is an index in a row.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rotplan.model.dated import Vehicle
from rotplan.model.order import Course
from rotplan.model.plan import Leg
from rotplan.model.problem import EmptyRun, FormationKey, Run
from rotplan.verify.possibilities import mirrors

Row = tuple[int, ...]
_PLAIN = Course()


@dataclass(slots=True, eq=False)
class Train:
    """Units that run together, with one leg for each. ``run`` is None if empty or not in the timetable.

    ``listed`` is an empty train's row of the empty runs, or the likest if none is right for it. ``row`` is
    how it stands at departure: None without the order of units, or if its positions do not say.
    """

    run: Run | None
    km: float
    legs: list[Leg] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    joined_from: tuple[FormationKey, ...] = ()
    split_into: tuple[FormationKey, ...] = ()
    listed: EmptyRun | None = None
    row: Row | None = None

    @property
    def leg(self) -> Leg:
        return self.legs[0]

    @property
    def empty(self) -> bool:
        return self.legs[0].kind == "empty"

    @property
    def split(self) -> bool:
        return len(self.split_into) > 1

    @property
    def joined(self) -> bool:
        return len(self.joined_from) > 1

    @property
    def course(self) -> Course:
        if self.run:
            return self.run.trip.course
        return self.leg.course or (self.listed.course if self.listed else _PLAIN)

    @property
    def arriving_row(self) -> Row | None:
        return self.row[::-1] if self.row and mirrors(self.course) else self.row


@dataclass(slots=True, eq=False)
class Stand:
    """Vehicles that stand coupled when the horizon begins, or one that stands alone."""

    vehicles: tuple[Vehicle, ...]
    split_into: tuple[FormationKey, ...] = ()

    @property
    def units(self) -> list[str]:
        return [vehicle.unit_type for vehicle in self.vehicles]

    @property
    def station(self) -> str:
        return self.vehicles[0].station

    @property
    def ready(self) -> int:
        return self.vehicles[0].ready

    @property
    def split(self) -> bool:
        return len(self.split_into) > 1


class Block(NamedTuple):
    """Units that stay neighbours, in one order: their first place in each row, and their parts in it."""

    arrives_at: int
    leaves_at: int
    parts: tuple[FormationKey, ...]

    @property
    def size(self) -> int:
        return sum(map(len, self.parts))


@dataclass(slots=True, eq=False, kw_only=True)
class Group:
    """Units that come from the same place and go on to the same place.

    With the order of units, ``seats`` has each unit's seat before and after, and ``blocks`` is filled if the
    rows on both sides are known.
    """

    units: list[str] = field(default_factory=list)
    seats: tuple[tuple[int, int], ...] = ()
    blocks: tuple[Block, ...] = ()


@dataclass(slots=True, eq=False)
class Handover(Group):
    """Units that go together from one train to the next, which leaves ``wait`` minutes after it arrives.

    ``visits`` holds each workshop visit in between, with its start in minutes after the arrival. It ``wraps``
    if it leads from a rotation's last train to its first.
    """

    before: Train
    after: Train
    wait: int
    visits: tuple[tuple[int, Leg], ...] = ()
    wraps: bool = False


@dataclass(slots=True, eq=False)
class Beginning(Group):
    """Units of a dated plan whose first train is ``after``, and their ``visits`` before it.

    ``stand`` is None for units that are no vehicles, and ``after`` for vehicles that never leave theirs.
    """

    stand: Stand | None
    after: Train | None
    visits: tuple[Leg, ...] = ()


@dataclass(slots=True, eq=False)
class Ending(Group):
    """Units of a dated plan whose last train is ``before``, and their ``visits`` after it."""

    before: Train
    visits: tuple[Leg, ...] = ()


@dataclass(slots=True, eq=False)
class Turn:
    """One unit's way from a trip to its next trip, which leaves ``wait`` minutes after it arrives."""

    unit_type: str
    before: Train
    after: Train
    wait: int
    empties: Sequence[Train]
