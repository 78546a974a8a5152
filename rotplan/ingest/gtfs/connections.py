"""A feed's linked trips and blocks, as connections."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from rotplan.ingest.faults import quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import Journey
from rotplan.ingest.gtfs.links import Link, Turn, days_later
from rotplan.ingest.gtfs.places.stops import Place
from rotplan.ingest.gtfs.trips import Working
from rotplan.ingest.values.times import nearest_minute
from rotplan.model.problem import DAY, Connection, EmptyRun

# A train that stands longer than this has ended its journey, even if it then goes on in the same direction.
_LONGEST_THROUGH_STOP = 20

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


class _Pair(NamedTuple):
    """``promised`` to passengers or by the feed, as opposed to the operator's own choice of turn."""

    first: _Run
    second: _Run
    rule: Rule
    promised: bool

    @property
    def is_one_journey(self) -> bool:
        first, second = self.first.working.journey, self.second.working.journey
        return first.id == second.id and second.part == first.part + 1


@dataclass(frozen=True)
class Offer:
    """``kept`` are the linked trips and through trains. ``all`` adds block turns and trains that divide."""

    kept: tuple[Connection, ...]
    all: tuple[Connection, ...]


class Connector:
    def __init__(
        self,
        workings: Sequence[Working],
        places: dict[str, Place],
        empty_runs: Sequence[EmptyRun],
        turn: int,
        lap: int,
    ) -> None:
        """Days start again after ``lap``."""
        self._places, self._turn, self._lap = places, turn, lap
        self._empty_runs: dict[tuple[str, str], list[EmptyRun]] = defaultdict(list)
        for run in empty_runs:
            self._empty_runs[run.origin, run.destination].append(run)
        self._starts: dict[str, list[int]] = defaultdict(list)
        self._by_journey: dict[Journey, list[Working]] = defaultdict(list)
        for working in workings:
            self._starts[working.trip.id] += [
                _Run(working, day).start % (lap * DAY) for day in working.trip.days
            ]
            self._by_journey[working.journey].append(working)
        for starts in self._starts.values():
            starts.sort()

    def offer(self, feed: Feed, links: Sequence[Link], turns: Sequence[Turn]) -> Offer:
        found = {pair[:2]: pair for link in links for pair in self._linked(feed, link)}
        linked, blocks = list(found.values()), list(self._blocks(turns))
        left, entered = Counter(pair.first for pair in linked), Counter(pair.second for pair in linked)
        dividing = [pair for pair in linked if left[pair.first] > 1 or entered[pair.second] > 1]
        if dividing:
            names = quote(dividing[0].first.working.trip.id), quote(dividing[0].second.working.trip.id)
            feed.warn_at(
                feed.at("transfers"),
                f"trains that divide or combine, such as {' and '.join(names)}, are offered but not switched "
                "on. They need a formation of several units, and coupling at their stations.",
            )
        simple = [pair for pair in linked if left[pair.first] == 1 == entered[pair.second]]
        kept = [*simple, *(p for p in dividing if p.is_one_journey), *(p for p in blocks if p.promised)]
        offered = [*simple, *(pair._replace(rule="through") for pair in dividing), *blocks]
        return Offer(_connections(kept), _connections(offered))

    def _linked(self, feed: Feed, link: Link) -> Iterator[_Pair]:
        firsts, seconds = self._by_journey[link.first], self._by_journey[link.second]
        if not firsts or not seconds:
            return
        name = f"the link from trip {quote(link.first.id)} to {quote(link.second.id)}"
        pairs, reason = list(_successions(firsts[0], seconds[0], self._lap)), ""
        if link.first.route.kind != link.second.route.kind:
            pairs, reason = [], "their kinds of route have different unit types"
        elif len(firsts) + len(seconds) > 2:
            pairs, reason = [], "a trip with a frequency has many departures"
        for first, second in pairs:
            if rule := self._rule(first, second, link.in_seat):
                yield _Pair(first, second, rule, True)
            else:
                reason = "no one train can make it"
        if reason:
            feed.warn(
                "transfers", link.row, None, f"{name} is left out: {reason}.", "links that cannot be kept"
            )
        elif (
            pairs
            and link.first is not link.second
            and 0 < firsts[0].trip.arrival - seconds[0].trip.departure < DAY // 4
        ):
            text = f"{name} is read as one to the next day, as the second leaves before the first arrives."
            feed.warn("transfers", link.row, None, text, "links that wait for most of a day")

    def _blocks(self, turns: Sequence[Turn]) -> Iterator[_Pair]:
        for a, b, day, _ in turns:
            first, second = _Run(a, day), _Run(b, day)
            goes_on = second.start - first.end <= _LONGEST_THROUGH_STOP and self._goes_on(a, b)
            if rule := self._rule(first, second, goes_on):
                yield _Pair(first, second, rule, goes_on)

    def _goes_on(self, first: Working, second: Working) -> bool:
        """Whether the train carries on from the same station, and does not go back the way it came."""
        came, goes = ([self._places[call.stop] for call in w.journey.calls] for w in (first, second))
        circling = came[0] is came[-1] and came == goes
        return came[-1] is goes[0] and (circling or set(came[:-1]).isdisjoint(goes[1:]))

    def _rule(self, first: _Run, second: _Run, in_seat: bool) -> Rule | None:
        """The rule that has one train work both runs, if one can."""
        arriving, leaving = first.working.trip, second.working.trip
        minutes, starts = self._lap * DAY, self._starts[leaving.id]
        wait = (second.start - first.end) % minutes
        if (
            wait > DAY
            or second.start % minutes != starts[bisect_left(starts, first.end % minutes) % len(starts)]
        ):
            return None
        if arriving.destination == leaving.origin:
            return "through" if in_seat or wait < self._turn else "required"
        runs, kind = self._empty_runs[arriving.destination, leaving.origin], first.working.journey.route.kind
        in_time = any(run.allows([kind]) and self._turn + run.minutes <= wait for run in runs)
        return "required" if in_time else None


def _successions(first: Working, second: Working, lap: int) -> Iterator[tuple[_Run, _Run]]:
    # A trip that takes no time was given a minute, which must not put the next one off by a day.
    added = nearest_minute(first.journey.arrival) == nearest_minute(first.journey.departure)
    later = days_later(first.trip.arrival - added, second.trip.departure)
    days = set(second.trip.days)
    for day in first.trip.days:
        if (day + later) % lap in days:
            yield _Run(first, day), _Run(second, (day + later) % lap)


def _connections(pairs: Sequence[_Pair]) -> tuple[Connection, ...]:
    days: dict[tuple[str, str, Rule], set[int]] = defaultdict(set)
    for pair in sorted(pairs, key=lambda pair: pair.first.working.trip.departure):
        days[pair.first.working.trip.id, pair.second.working.trip.id, pair.rule].add(pair.first.day)
    return tuple(Connection(*key, tuple(sorted(value))) for key, value in days.items())
