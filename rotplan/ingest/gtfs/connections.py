"""A feed's linked trips and blocks, as connections."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.stops import Place
from rotplan.ingest.gtfs.trips import Working
from rotplan.model.problem import DAY, Connection, EmptyRun

_WEEK = 7 * DAY
# A train that stands longer than this has ended its journey, even if it then goes on in the same direction.
_LONGEST_THROUGH_STOP = 20
_IN_SEAT, _SAME_VEHICLE = "4", "5"

Rule = Literal["through", "required"]


class _Run(NamedTuple):
    working: Working
    day: int

    @property
    def start(self) -> int:
        return self.day * DAY + self.working.trip.departure

    @property
    def end(self) -> int:
        return self.day * DAY + self.working.trip.arrival


class _Link(NamedTuple):
    """``promised`` to passengers or by the feed, as opposed to the operator's own choice of turn."""

    first: _Run
    second: _Run
    rule: Rule
    promised: bool


@dataclass(frozen=True)
class Offer:
    """``kept`` are the linked trips and through trains. ``all`` adds block turns and trains that divide."""

    kept: tuple[Connection, ...]
    all: tuple[Connection, ...]


class Connector:
    def __init__(
        self, workings: Sequence[Working], places: dict[str, Place], empty_runs: Sequence[EmptyRun], turn: int
    ) -> None:
        self._workings, self._places, self._turn = workings, places, turn
        self._empty_minutes = {(run.origin, run.destination): run.minutes for run in empty_runs}
        self._starts: dict[str, list[int]] = defaultdict(list)
        self._by_journey: dict[str, list[Working]] = defaultdict(list)
        for working in workings:
            self._starts[working.trip.id] += [_Run(working, day).start for day in working.trip.days]
            self._by_journey[working.journey.id].append(working)

    def offer(self, feed: Feed, faults: Faults) -> Offer:
        linked = list(dict.fromkeys(self._linked(feed, faults)))
        left, entered = Counter(link.first for link in linked), Counter(link.second for link in linked)
        blocks = [link for link in self._blocks() if link.first not in left and link.second not in entered]
        dividing = [link for link in linked if left[link.first] > 1 or entered[link.second] > 1]
        if dividing:
            names = quote(dividing[0].first.working.trip.id), quote(dividing[0].second.working.trip.id)
            faults.warn(
                feed.at("transfers"),
                f"trains that divide or combine, such as {' and '.join(names)}, are offered but not switched "
                "on. They need a formation of several units, and coupling at their stations.",
            )
        simple = [link for link in linked if left[link.first] == 1 == entered[link.second]]
        kept = simple + [link for link in blocks if link.promised]
        offered = [*simple, *(link._replace(rule="through") for link in dividing), *blocks]
        return Offer(_connections(kept), _connections(offered))

    def _linked(self, feed: Feed, faults: Faults) -> Iterator[_Link]:
        for row, (kind, first_id, second_id) in feed.rows(
            "transfers", (), ("transfer_type", "from_trip_id", "to_trip_id")
        ):
            firsts, seconds = self._by_journey.get(first_id), self._by_journey.get(second_id)
            if kind not in (_IN_SEAT, _SAME_VEHICLE) or not firsts or not seconds:
                continue
            pairs = list(_successions(firsts[0], seconds[0])) if len(firsts) == 1 == len(seconds) else []
            rules = [self._rule(first, second, kind == _IN_SEAT) for first, second in pairs]
            yield from (_Link(*pair, rule, True) for pair, rule in zip(pairs, rules, strict=True) if rule)
            if not all(rules) or len(firsts) + len(seconds) > 2:
                text = (
                    f"the link from trip {quote(first_id)} to {quote(second_id)} is left out: no one train "
                    "can make it."
                )
                faults.warn(feed.at("transfers", row), text, "links that cannot be kept")

    def _blocks(self) -> Iterator[_Link]:
        blocks: dict[tuple[str, int], list[Working]] = defaultdict(list)
        for working in self._workings:
            for day in working.trip.days if working.journey.block and not working.journey.starts else ():
                blocks[working.journey.block, day].append(working)
        for (_, day), workings in blocks.items():
            for a, b in pairwise(workings):
                first, second = _Run(a, day), _Run(b, day)
                if second.start >= first.end:
                    goes_on = second.start - first.end <= _LONGEST_THROUGH_STOP and self._goes_on(a, b)
                    if rule := self._rule(first, second, goes_on):
                        yield _Link(first, second, rule, goes_on)

    def _goes_on(self, first: Working, second: Working) -> bool:
        """Whether the train carries on from the same station, and does not go back the way it came."""
        came, goes = ([self._places[call.stop] for call in w.journey.calls] for w in (first, second))
        circling = came[0] is came[-1] and came == goes
        return came[-1] is goes[0] and (circling or set(came[:-1]).isdisjoint(goes[1:]))

    def _rule(self, first: _Run, second: _Run, in_seat: bool) -> Rule | None:
        """The rule that has one train work both runs, if one can."""
        arriving, leaving = first.working.trip, second.working.trip
        wait = (second.start - first.end) % _WEEK
        if wait > DAY or wait != min((start - first.end) % _WEEK for start in self._starts[leaving.id]):
            return None
        if arriving.destination == leaving.origin:
            return "through" if in_seat or wait < self._turn else "required"
        minutes = self._empty_minutes.get((arriving.destination, leaving.origin))
        return "required" if minutes is not None and self._turn + minutes <= wait else None


def _successions(first: Working, second: Working) -> Iterator[tuple[_Run, _Run]]:
    """A linked trip follows on the same service day or, if it leaves before the first does, on the next."""
    later = int(second.trip.departure < first.trip.departure or first is second)
    for day in first.trip.days:
        if (day + later) % 7 in second.trip.days:
            yield _Run(first, day), _Run(second, (day + later) % 7)


def _connections(links: Sequence[_Link]) -> tuple[Connection, ...]:
    days: dict[tuple[str, str, Rule], set[int]] = defaultdict(set)
    for link in sorted(links, key=lambda link: link.first.working.trip.departure):
        days[link.first.working.trip.id, link.second.working.trip.id, link.rule].add(link.first.day)
    return tuple(Connection(*key, tuple(sorted(value))) for key, value in days.items())
