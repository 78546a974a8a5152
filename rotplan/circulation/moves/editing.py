"""The circulation, and the edits to it that keep every rule but the maintenance intervals."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rotplan.circulation.moves.bookings import Bookings
from rotplan.circulation.moves.conversion import Conversion
from rotplan.circulation.moves.graph import ANYWHERE, Job, Link, Slot, Stance, connect, cycle_from, disconnect
from rotplan.circulation.moves.lineups import like_heads, parts_in_row, passage_of
from rotplan.circulation.moves.open_ends import OpenEnds
from rotplan.circulation.moves.restanding import change_places, keep_order
from rotplan.circulation.moves.routing import Margins, Router
from rotplan.circulation.moves.sidings import Sidings
from rotplan.circulation.moves.turns import Frozen, Turn, TurnRules, next_trip_slot, trip_slot, turn_after
from rotplan.circulation.moves.writing import Writer, to_rotations
from rotplan.model.plan import Rotation
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.verify import Parts


@dataclass(frozen=True, slots=True)
class Path:
    """A part that is to go from ``tails`` to ``heads``. ``via`` lays its links if it makes a detour."""

    tails: tuple[Slot, ...]
    heads: tuple[Slot, ...]
    via: Callable[["Path", Margins], Sequence[Link] | None] | None = None


class Mark(NamedTuple):
    """A state to come back to."""

    steps: int
    stances: int
    money: float
    worth: float


class Circulation:
    """Links between jobs, with a journal of the edits made to them.

    ``money`` is what the edits have added to the cost, at most, and ``worth`` what they have added in
    wished turns. ``watchers`` are told of each link that is laid (1) or lifted (-1).
    """

    def __init__(
        self,
        problem: Problem,
        rotations: Sequence[Rotation],
        preferences: Preferences | None,
        *,
        frozen: Frozen = None,
    ) -> None:
        self.problem, self._given = problem, rotations
        self.parts = Parts(problem)
        self.sidings = Sidings(problem)
        self.bookings = Bookings(problem)
        self.router = Router(problem, self.sidings, self.bookings)
        self._ends = OpenEnds(problem)
        conversion = Conversion(problem, rotations, self._ends, self.bookings)
        self.firsts, links = conversion.firsts, conversion.links
        for link in links:
            self.sidings.book(link, 1)
        self.trip_slots = [slot for link in links for slot in link.tails if slot.job.run is not None]
        self.turns = TurnRules(problem, self.trip_slots, preferences, frozen)
        self.watchers: list[Callable[[Link, int], None]] = [self.sidings.book]
        self.money = self.worth = 0.0
        self._journal: list[tuple[Link, int]] = []
        self._stances: list[tuple[Slot, Stance | None]] = []
        self._added_minutes: Counter[str] = Counter()
        self._spare = {u.name: u.available for u in problem.unit_types if u.available is not None}
        for rotation in rotations:
            if rotation.unit_type in self._spare:
                self._spare[rotation.unit_type] -= rotation.units
        self.forget()

    def rotations(self) -> tuple[Rotation, ...]:
        slots = self._ends.starts if self.problem.dated else self.trip_slots
        return to_rotations(self.problem, slots, Writer(self.problem, self._given))

    def slots(self) -> list[Slot]:
        """All that a link leaves."""
        slots = []
        for slot in self.trip_slots + self._ends.starts:
            slots.append(slot)
            while (slot := slot.next).job.run is None and slot.job.kind != "end":
                slots.append(slot)
        return slots

    def links(self) -> list[Link]:
        return [slot.link for slot in self.slots() if slot.link.tails[0] is slot]

    def added_units(self, unit_type: str) -> int:
        return self._added_minutes[unit_type] // self.problem.minutes

    def spare_units(self, unit_type: str) -> float:
        return max(self._spare.get(unit_type, float("inf")), 0) - self.added_units(unit_type)

    def mark(self) -> Mark:
        return Mark(len(self._journal), len(self._stances), self.money, self.worth)

    def undo(self, mark: Mark) -> None:
        while len(self._journal) > mark.steps:
            link, sign = self._journal.pop()
            self._apply(link, -sign)
        while len(self._stances) > mark.stances:
            slot, stance = self._stances.pop()
            slot.stance = stance
        self.money, self.worth = mark.money, mark.worth

    def forget(self) -> None:
        """Drop the journal, and with it every mark."""
        self._journal.clear()
        self._stances.clear()
        for link in () if self.turns.frozen else self._ends.reserves():
            self._apply(link, 1)

    def laid_since(self, mark: Mark) -> list[Link]:
        return list({link: None for link, _ in self._journal[mark.steps :] if link.laid})

    def divisible(self, link: Link) -> bool:
        """Whether units may be taken out of this link, at the price of a split and a join."""
        before, after, station = link.before, link.after, self.problem.station
        return (
            len(link.tails) > 1
            and (before.run is not None or before.kind == "start")
            and (after.run is not None or after.kind == "end")
            and (before.destination == ANYWHERE or station[before.destination].coupling)
            and (after.kind == "end" or station[after.origin].coupling)
            and not self.turns.bound(link.tails[0])
        )

    def margins(self, before: Job, after: Job, split: bool, joined: bool) -> Margins:
        station, now = self.problem.station, self.problem.now
        turn = before.turn + (
            station[before.destination].coupling_minutes if split and before.destination else 0
        )
        return Margins(
            max(turn, now - before.end),
            station[after.origin].coupling_minutes if joined and after.kind != "end" else 0,
        )

    def remainder(self, taken: Sequence[Slot]) -> list[Path]:
        """The paths of the units that stay in a link from which these are taken."""
        left = [slot for slot in taken[0].link.tails if slot not in taken]
        if self.problem.order and left:
            mirror = passage_of(taken[0].link).mirrors
            parts = parts_in_row(self.parts, left, straight(left).heads, mirror)
            return [straight(left[at] for at in part) for part in parts]
        paths = []
        for key in self.parts.fewest(tuple(slot.unit.name for slot in left)):
            tails = tuple(left.pop([slot.unit.name for slot in left].index(name)) for name in key)
            paths.append(straight(tails))
        return paths

    def exchange(self, ones: tuple[Slot, ...], others: tuple[Slot, ...], via: Callable | None = None) -> bool:
        """Let two like parts take over each other's further work."""
        paths = [Path(ones, straight(others).heads, via), Path(others, straight(ones).heads)]
        paths += self.remainder(ones) + self.remainder(others)
        return self.rewire([ones[0].link, others[0].link], paths)

    def swap_coupled(self, one: Slot, other: Slot) -> bool:
        """Let two units of a type on the same run take over each other's further work. No train changes."""
        if not self.turns.may_swap(one, other):
            return False
        swapped, mark = {one: other, other: one}, self.mark()
        for link in dict.fromkeys([one.link, other.link]):
            self.relay(link, replace(link, tails=tuple(swapped.get(slot, slot) for slot in link.tails)))
        if change_places(self, one, other):
            return True
        self.undo(mark)
        return False

    def relay(self, old: Link, new: Link) -> None:
        """Replace a link by one that differs only in which unit takes which slot."""
        self._do(old, -1)
        self._do(new, 1)

    def reroute(self, link: Link, mirror: bool) -> bool:
        """Replace a link by one of the same wait that turns its part round, or by one that does not."""
        mark = self.mark()
        self._do(link, -1)
        margins = self._margins_of(link.tails, link.heads)
        if other := self.router.link(link.tails, link.heads, margins, link.wait, mirror):
            self._do(other, 1)
        else:
            self.undo(mark)
        return other is not None

    def stand(self, slots: Iterable[Slot], stances: Iterable[Stance]) -> None:
        for slot, stance in zip(slots, stances, strict=True):
            self._stances.append((slot, slot.stance))
            slot.stance = stance

    def rewire(self, lifted: list[Link], paths: list[Path]) -> bool:
        """Replace links by paths between the same slots, or change nothing if that would break a rule."""
        mark = self.mark()
        lifted, paths = self._coupled_up(lifted, paths)
        if any(self.turns.past(link.after) for link in lifted):
            return False
        origins = [trip_slot(slot) for path in paths for slot in path.tails] if self.turns.any else []
        turns = {slot: turn_after(slot) for slot in origins}
        locked = {slot: next_trip_slot(slot) for slot in origins if self.turns.locked(slot)}
        for link in lifted:
            self._do(link, -1)
        types = {name for link in lifted for name in link.key}
        laid = self._lay(paths) and (
            self.problem.dated or all(_works_a_trip(path.tails[0]) for path in paths)
        )
        if laid and self.problem.order:
            laid = keep_order(self, (path.tails[0] for path in paths), fixed=bool(locked))
        laid = laid and all(
            next_trip_slot(slot) is head and turn_after(slot).wait == turns[slot].wait
            for slot, head in locked.items()
        )
        if laid and self._turn(turns) and all(self.spare_units(name) >= 0 for name in types):
            return True
        self.undo(mark)
        return False

    def _coupled_up(self, lifted: list[Link], paths: list[Path]) -> tuple[list[Link], list[Path]]:
        """Keep units together where a path runs beside another path or a link."""
        lifted, left, merged = list(lifted), list(paths), []
        while left:
            path = left.pop(0)
            before, after = path.tails[0].job, path.heads[0].job
            room = len(path.tails) < min(len(before.slots), len(after.slots))
            if path.via is None and room and not (before.destination == ANYWHERE and after.kind == "end"):
                for other in [
                    o for o in left if (o.tails[0].job, o.heads[0].job, o.via) == (before, after, None)
                ]:
                    if both := self._together(path, other):
                        path = both
                        left.remove(other)
                for link in before.links_out:
                    beside = (
                        link.after is after and link not in lifted and not self.turns.bound(link.tails[0])
                    )
                    if beside and (both := self._together(path, straight(link.tails))):
                        path = both
                        lifted.append(link)
            merged.append(path)
        return lifted, merged

    def _together(self, one: Path, other: Path) -> Path | None:
        pairs = sorted(
            zip(one.tails + other.tails, one.heads + other.heads, strict=True), key=lambda p: p[0].unit.name
        )
        if not self.parts.allows(tuple(tail.unit.name for tail, _ in pairs)):
            return None
        tails, heads = tuple(tail for tail, _ in pairs), tuple(head for _, head in pairs)
        ways = (False,) if tails[0].job.destination == heads[0].job.origin else (False, True)
        if self.problem.order and not any(like_heads(tails, heads, mirror) for mirror in ways):
            return None
        return Path(tails, heads)

    def _margins_of(self, tails: Sequence[Slot], heads: Sequence[Slot]) -> Margins:
        before, after, size = tails[0].job, heads[0].job, len(tails)
        return self.margins(before, after, size < len(before.slots), size < len(after.slots))

    def _lay(self, paths: list[Path]) -> bool:
        for path in paths:
            if not self.bookings.allow(path.tails, path.heads):
                return False
            margins = self._margins_of(path.tails, path.heads)
            if path.via:
                links = path.via(path, margins)
            else:
                link = self.router.link(path.tails, path.heads, margins)
                links = [link] if link else None
            if not links:
                return False
            for link in links:
                self._do(link, 1)
        return True

    def _turn(self, old_turns: dict[Slot, Turn]) -> bool:
        for slot, old in old_turns.items():
            new = turn_after(slot)
            if not self.turns.allows(old, new):
                return False
            self.worth += self.turns.worth(new) - self.turns.worth(old)
        return True

    def _do(self, link: Link, sign: int) -> None:
        self._journal.append((link, sign))
        self._apply(link, sign)
        costs, before = self.problem.costs, link.before
        days = self._paid_minutes(link) / self.problem.minutes * self.problem.days
        money = link.km * costs.empty_train_km + costs.coupling * (link.after.kind == "train")
        money += costs.uncoupling * (before.kind != "stay" and before.destination != ANYWHERE)
        money += sum(link.km * s.unit.cost_per_km + days * s.unit.cost_per_day for s in link.tails)
        self.money += sign * money

    def _paid_minutes(self, link: Link) -> int:
        """A link's share of its units' periods. With dates, a unit's first link bears all of it."""
        if not self.problem.dated:
            return link.before.minutes + link.wait
        return self.problem.minutes if link.before.kind == "start" and not link.idle else 0

    def _apply(self, link: Link, sign: int) -> None:
        (connect if sign > 0 else disconnect)(link)
        for name in link.key:
            self._added_minutes[name] += sign * self._paid_minutes(link)
        for watcher in self.watchers:
            watcher(link, sign)


def _works_a_trip(slot: Slot) -> bool:
    return slot.job.run is not None or any(other.job.run is not None for other in cycle_from(slot))


def straight(tails: Iterable[Slot]) -> Path:
    """The path that these units take now."""
    tails = tuple(tails)
    return Path(tails, tuple(slot.next for slot in tails))
