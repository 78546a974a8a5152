"""What the rules leave open between two trains: whether units may be split and joined, or take a loop."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from rotplan.circulation.arranging.passages import Passage, Window
from rotplan.model.problem import EmptyRun
from rotplan.network import mirrors
from rotplan.verify import Handover, Stand, Traffic, Train


class Turn(NamedTuple):
    """Units from a train, or from vehicles that have not moved, to their next train."""

    before: Train | Stand
    after: Train
    window: Window
    passage: Passage


class Turns:
    def __init__(self, traffic: Traffic) -> None:
        self._traffic, self._through = traffic, set(traffic.through)
        worked, rows = traffic.worked, traffic.problem.empty_runs_between
        self._required = {
            worked.get(each.before.key) for each in traffic.connections if each.rule == "required"
        }
        self._loops = {
            origin: [row for row in own if mirrors(row.course)]
            for (origin, destination), own in rows.items()
            if origin == destination
        }

    def __iter__(self) -> Iterator[Turn]:
        """Those on which the order of units has a bearing."""
        tracked = self._traffic.problem.tracked_types
        for handover in self._traffic.handovers:
            if len(handover.units) > 1 or handover.units[0] in tracked:
                yield self._between_trains(handover)
        for each in self._traffic.beginnings:
            if each.stand and each.after and (len(each.units) > 1 or each.units[0] in tracked):
                since = each.stand.ready
                busy = tuple((leg.start - since, leg.end - since) for leg in each.visits)
                wait = each.after.leg.start - since
                yield self._turn(each.stand, each.after, tuple(each.units), each.seats, 0, wait, busy)

    def _between_trains(self, handover: Handover) -> Turn:
        before, after, through = handover.before, handover.after, handover in self._through
        busy = tuple((start, start + leg.end - leg.start) for start, leg in handover.visits)
        ready = self._traffic.steps(before, after, through)["turn"]
        return self._turn(
            before, after, tuple(handover.units), handover.seats, ready, handover.wait, busy, through
        )

    def _turn(
        self,
        before: Train | Stand,
        after: Train,
        units: tuple[str, ...],
        seats: tuple[tuple[int, int], ...],
        ready: int,
        wait: int,
        busy: tuple[tuple[int, int], ...],
        through: bool = False,
    ) -> Turn:
        station, came_empty = (
            self._traffic.station(after.leg.origin),
            isinstance(before, Train) and before.empty,
        )
        minutes = station.coupling_minutes
        margins = (minutes * (len(units) < len(each.units)) for each in (before, after))
        window = Window(
            wait, ready + next(margins), wait - next(margins), ready + minutes, wait - minutes, busy
        )
        in_yard = came_empty and after.empty and (station.yard or bool(busy))
        stays_whole = before in self._required or ((came_empty or after.empty) and not in_yard)
        may_part = station.coupling and window.has_time_to_part and not stays_whole

        stays = station.name == (before.leg.destination if isinstance(before, Train) else before.station)
        loop = None
        if stays and not (through or came_empty or after.empty):
            window = self._with_bookings(window, after)
            loop = self._loop(station.name, units, window)
        loops_parts = may_part and loop is not None and window.latest_start(loop.minutes, True) is not None
        return Turn(before, after, window, Passage(units, seats, may_part, through, loop, loops_parts))

    def _with_bookings(self, window: Window, after: Train) -> Window:
        since, leaving = after.leg.start - window.wait, after.leg
        booked = [
            (each.start - since, each.end - since)
            for each in self._traffic.problem.bookings
            if each.station == leaving.origin
            and any(leg in after.legs for leg in self._traffic.legs_of(each.vehicle))
        ]
        return replace(window, busy=(*window.busy, *booked)) if booked else window

    def _loop(self, station: str, units: tuple[str, ...], window: Window) -> EmptyRun | None:
        """The shortest for which there is time; one that takes all the units comes first."""
        rows = [
            row for row in self._loops.get(station, ()) if window.latest_start(row.minutes, False) is not None
        ]
        return min(rows, key=lambda row: not row.allows(units), default=None)
