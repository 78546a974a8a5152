"""The moves that the search tries, with estimates of what they gain."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rotplan.circulation.maintenance.screen import MOVE, NONE, Request, screen
from rotplan.circulation.maintenance.screen_arrays import ScreenArrays
from rotplan.circulation.maintenance.workshops import UNLIMITED, Detour, Workshops
from rotplan.circulation.moves import (
    Circulation,
    Intervals,
    Job,
    Likeness,
    Path,
    Slot,
    excess,
    share,
    straight,
)


class Move(NamedTuple):
    """An edit and its estimated score, lower being better. It can be made again after it is undone."""

    score: float
    make: Callable[[], bool]


class Candidates:
    def __init__(
        self, circulation: Circulation, intervals: Intervals, likeness: Likeness | None = None
    ) -> None:
        self._circulation, self._intervals = circulation, intervals
        self.workshops = Workshops(circulation)
        self._arrays = ScreenArrays(circulation, intervals, self.workshops, likeness)

    def screened(self, slots: Sequence[Slot], request: Request, most: int) -> Iterator[Move]:
        """The best exchanges and visits for the links that leave these slots, best first."""
        found = np.zeros(most, MOVE)
        if self._circulation.problem.dated or self._circulation.turns.frozen:
            request = request._replace(periods=0)
        view, rows = self._arrays.view(), self._arrays.rows(slots)
        shown = None
        if self._circulation.problem.dated and request.exchanges and len(rows):
            shown = self._arrays.meeting(rows)
            view, rows = view._replace(pieces=view.pieces.take(shown)), shown.searchsorted(rows)
        screen(view, request, rows, found)
        for score, one, other, row in found[found["score"] < np.inf].tolist():
            ones, others = (
                self._arrays.tails(at if shown is None else int(shown[at])) for at in (one, other)
            )
            detour = None if row == NONE else self._detour(row, ones, others)
            if one == other:
                yield Move(score, partial(self._visit, ones, detour))
            else:
                yield Move(score, partial(self._circulation.exchange, ones, others, detour))

    def _detour(self, row: int, ones: Sequence[Slot], others: Sequence[Slot]) -> Detour:
        """A stay that serves the neediest units first, at a time that suits the neediest."""
        needs = []
        for place, (one, other) in enumerate(zip(ones, others, strict=True)):
            if self.workshops.rows[row].serves(one.unit):
                since, _, closed = self._arrays.loads(one)
                _, until, other_closed = self._arrays.loads(other)
                load = since + until
                needs.append((closed or other_closed, share(load), place, since.imag, until.imag))
        needs.sort(reverse=True)
        closed, _, place, *used = needs[0]
        per_minute = 0 if closed else self._intervals.rates[ones[place].unit.name][1]
        left = [int((1 - part) / per_minute + 1e-6) if per_minute else UNLIMITED for part in used]
        return Detour(self._circulation, self.workshops, row, [need[2] for need in needs], *left)

    def _visit(self, tails: tuple[Slot, ...], detour: Detour | None) -> bool:
        paths = [Path(tails, straight(tails).heads, detour), *self._circulation.remainder(tails)]
        return self._circulation.rewire([tails[0].link], paths)

    def among_coupled(self, slots: Sequence[Slot], least_relief: float) -> Iterator[Move]:
        """Swaps with a unit on the same train, and visits where the train stays at a workshop anyway."""
        self._arrays.view()  # It brings the loads up to date.
        for slot in (slot for slot in slots if len(slot.job.slots) > 1):
            job, (since, _, closed) = slot.job, self._arrays.loads(slot)
            stretch = self._intervals.of[slot]
            old = excess(stretch.load, closed)
            if (
                job.workshop is not None
                and not slot.visits
                and self.workshops.rows[job.workshop].serves(slot.unit)
            ):
                new = (
                    excess(stretch.load, False)
                    if closed
                    else excess(since, False) + excess(stretch.load - since, False)
                )
                if old - new >= least_relief:
                    yield Move(1 / (old - new), partial(self.toggle_visit, slot))
            for twin in job.slots if job.run is not None else ():
                if twin.unit is slot.unit and self._intervals.of[twin] is not stretch:
                    relief = old + self._relief_of_swap(since, stretch.load, closed, twin)
                    if relief >= least_relief:
                        yield Move(1 / relief, partial(self._circulation.swap_coupled, slot, twin))

    def _relief_of_swap(self, since: complex, load: complex, closed: bool, twin: Slot) -> float:
        """The twin's excess before a swap, less that of both units after it."""
        other, (its_since, _, _) = self._intervals.of[twin], self._arrays.loads(twin)
        if closed or other.closed:
            new = excess(load + other.load, closed and other.closed)
        else:
            new = excess(since + other.load - its_since, False) + excess(its_since + load - since, False)
        return excess(other.load, other.closed) - new

    def toggle_visit(self, slot: Slot) -> bool:
        """Give the unit in a stay a visit, or take it away. A stay with no visit left goes altogether."""
        stay = slot.job
        slots = stay.links_in[0].heads
        places = [place for place, other in enumerate(slots) if bool(other.visits) != (other is slot)]
        if not places or stay.workshop is None:
            return self.replace_stay(stay, None)
        places.sort(key=lambda place: slots[place] is slot)
        waits = stay.links_in[0].wait, stay.links_out[0].wait
        return self.replace_stay(
            stay, Detour(self._circulation, self.workshops, stay.workshop, places, *waits)
        )

    def replace_stay(self, stay: Job, detour: Detour | None) -> bool:
        there, back = stay.links_in[0], stay.links_out[0]
        return self._circulation.rewire(
            [there, back], [Path(there.tails, straight(there.heads).heads, detour)]
        )
