"""How much of its maintenance interval each unit uses from one visit to the next.

A load is a complex number, so that its two shares add up together: the real part is the share of
``max_km`` and the imaginary part that of ``max_days``.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from rotplan.circulation.moves.editing import Circulation
from rotplan.circulation.moves.graph import Link, Slot
from rotplan.model.problem import DAY, UnitType

SLACK = 1e-11
_STEPS = 10**9


def rates(unit: UnitType) -> tuple[float, float]:
    """The load of one km and of one minute."""
    return (
        0.0 if unit.max_km is None else 1 / max(unit.max_km, 1e-3),
        0.0 if unit.max_days is None else 1 / max(unit.max_days * DAY, 1e-3),
    )


def share(load: complex) -> float:
    """How much of the nearer of its two limits a load is."""
    return max(load.real, load.imag)


def excess(load: complex, closed: bool) -> float:
    """How badly a stretch breaks its interval.

    It rises faster than the load, so that sharing an overload out counts as progress, and a rotation with
    no visit is worse than any stretch would be after taking in its work.
    """
    if closed:
        return 0.5 + 2 * (load.real + load.imag) if load.real + load.imag > 0 else 0.0
    total = 0.0
    for over in (load.real - 1, load.imag - 1):
        if over > SLACK:
            total += over + over * over / 2 if over < 1 else 2 * over - 0.5
    return total


@dataclass(slots=True, eq=False)
class Stretch:
    """A unit's work from a visit to the next, or all of a ``closed`` rotation that has none.

    With dates it may also begin at a start, with what the vehicle has used, and last to the horizon's end.
    The time of a unit that is no vehicle runs from its first leg to its last.
    ``slots`` are those whose links belong to it, and ``since`` holds the load where each link begins.
    """

    slots: list[Slot]
    since: list[complex]
    load: complex
    closed: bool
    excess: int

    @property
    def overload(self) -> float:
        """The excess, which is kept in whole steps so that sums of it are exact."""
        return self.excess / _STEPS


class Intervals:
    """The stretches of a circulation. They follow its edits whenever ``update`` is called.

    ``reserves`` are loads added at the horizon's end, by unit type and the station where the unit ends.
    """

    def __init__(
        self, circulation: Circulation, reserves: Mapping[tuple[str, str], complex] | None = None
    ) -> None:
        self._reserves = reserves or {}
        self.rates = {u.name: rates(u) for u in circulation.problem.unit_types if u.has_interval}
        self._horizon = circulation.problem.days * DAY if circulation.problem.vehicles else 0
        self.of: dict[Slot, Stretch] = {}
        self.stretches: dict[Stretch, None] = {}
        self.broken: dict[Stretch, None] = {}
        self.fresh: dict[Stretch, None] = {}
        self._excess = 0
        self._touched = dict.fromkeys(circulation.slots() if self.rates else ())
        if self.rates:
            circulation.watchers.append(self._watch)
        self.update()

    def _watch(self, link: Link, _sign: int) -> None:
        for slot in link.tails:
            self._touched[slot] = None

    def update(self) -> float:
        """Catch up with the edits, and return the excess of all stretches."""
        touched = [slot for slot in self._touched if slot.unit.name in self.rates]
        self._touched.clear()
        for slot in touched:
            if (old := self.of.pop(slot, None)) and old in self.stretches:
                self._excess -= old.excess
                del self.stretches[old]
                self.broken.pop(old, None)
                self.fresh.pop(old, None)
        for slot in touched:
            if slot not in self.of and slot.link.laid:
                self._add(self._measure(slot))
        return self._excess / _STEPS

    def _add(self, stretch: Stretch) -> None:
        self.of.update(dict.fromkeys(stretch.slots, stretch))
        self.stretches[stretch] = self.fresh[stretch] = None
        self._excess += stretch.excess
        if stretch.excess:
            self.broken[stretch] = None

    def _measure(self, within: Slot) -> Stretch:
        first = within
        while not first.visits and first.job.kind != "start":
            first = first.previous
            if first is within:
                break
        per_km, per_minute = self.rates[first.unit.name]
        km, minutes = 0.0, float(first.job.minutes - first.visits[-1][1] if first.visits else 0)
        if first.vehicle:
            km, minutes = first.vehicle.km_since_visit, first.vehicle.days_since_visit * DAY + first.job.start
        elif first.job.kind == "start":
            minutes = -first.link.wait
        slots, since, slot = [], [], first
        while True:
            slots.append(slot)
            since.append(complex(km * per_km, minutes * per_minute))
            link, slot = slot.link, slot.next
            km += link.km + slot.job.km
            minutes += link.wait + (slot.visits[0][0] if slot.visits else slot.job.minutes)
            if slot.visits or slot is first or slot.job.kind == "end":
                break
        if slot.job.kind == "end":
            work = link.before.end + max((time + run.minutes for time, run in link.empties), default=0)
            minutes -= slot.job.start - max(self._horizon, work)
        load, closed = complex(km * per_km, minutes * per_minute), slot is first and not first.visits
        if slot.job.kind == "end":
            station = link.empties[-1][1].destination if link.empties else link.before.destination
            load += self._reserves.get((first.unit.name, station), 0)
        # Nothing is asked of an idle unit, nor of an overdue vehicle that goes straight to a workshop.
        excused = first.link.idle or (
            share(since[0]) > 1 + SLACK and bool(slot.visits) and all(each.job.run is None for each in slots)
        )
        return Stretch(
            slots, since, load, closed, 0 if excused else -int(-excess(load, closed) * _STEPS // 1)
        )
