"""The trips that a feed says one vehicle works in turn: its linked trips and its blocks."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from rotplan.ingest.faults import listing, quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import Call, Journey, Listing
from rotplan.ingest.gtfs.places.stops import Place
from rotplan.ingest.gtfs.trips import Working
from rotplan.ingest.values.times import DAY_SECONDS, nearest_minute
from rotplan.model.problem import DAY

IN_SEAT, SAME_VEHICLE = "4", "5"
_OTHER_TRANSFERS = ("", "0", "1", "2", "3")
# Where a link names no stop, a portion leaves or joins a train that it meets within this many seconds.
_LONGEST_MEETING = 3600

# Two journeys that one vehicle works in turn, and the minutes that this leaves for an empty run.
Move = tuple[Journey, Journey, float]


class LinkRow(NamedTuple):
    """A row of transfers.txt that links two trips, with the stops that it names."""

    row: int
    in_seat: bool
    trips: list[str]
    stops: list[str]


class Link(NamedTuple):
    """``row`` is in transfers.txt, and None between the parts of a journey that was cut."""

    first: Journey
    second: Journey
    in_seat: bool
    row: int | None


@dataclass
class Linked:
    """``journeys`` are the sound ones, cut where a link leaves or joins them on the way.

    A link overrules the blocks even where it is of no use, so ``left`` and ``entered`` have the days on which
    it does so, for each journey that a link leaves or enters.
    """

    journeys: list[Journey]
    links: list[Link] = field(default_factory=list)
    left: dict[Journey, set[int]] = field(default_factory=lambda: defaultdict(set))
    entered: dict[Journey, set[int]] = field(default_factory=lambda: defaultdict(set))


class Turn(NamedTuple):
    """Two workings that follow each other in a block on a day. A ``sound`` block has none that overlap."""

    first: Working
    second: Working
    day: int
    sound: bool


def read_links(
    feed: Feed,
    found: Listing,
    known_stops: Container[str],
    journeys: list[Journey],
    places: dict[str, Place],
    lap: int,
) -> Linked:
    """Days start again after ``lap``."""
    sound = {journey.id: journey for journey in journeys}
    meetings: list[tuple[Link, int, int]] = []
    lone: list[tuple[Journey, bool, Iterable[int]]] = []
    cuts: dict[Journey, set[int]] = defaultdict(set)
    for row, in_seat, trips, stops in link_rows(feed, found, known_stops):
        first, second = map(sound.get, trips)
        if first and second:
            leaves, joins = _meeting(first, second, [places.get(stop) for stop in stops], places, lap)
            meetings.append((Link(first, second, in_seat, row), leaves, joins))
            cuts[first].add(leaves)
            cuts[second].add(joins)
        elif own := first or second:
            other, place = found.journeys.get(trips[own is first]), places.get(stops[own is second])
            if place in (None, places[own.calls[-1 if own is first else 0].stop]):
                lone.append((own, own is first, _days_with(own, other) if other else range(lap)))
    parts = {journey: _cut(journey, cuts.get(journey, ())) for journey in journeys}
    linked = Linked([part for own in parts.values() for part in own.values()])
    ending = {(j, start + len(part.calls) - 1): part for j in cuts for start, part in parts[j].items()}
    for link, leaves, joins in meetings:
        linked.links.append(link._replace(first=ending[link.first, leaves], second=parts[link.second][joins]))
    linked.links += [Link(a, b, True, None) for own in parts.values() for a, b in pairwise(own.values())]
    for first, second, _, _ in linked.links:
        later = days_later(nearest_minute(first.arrival), nearest_minute(second.departure))
        days = {(day - later) % lap for day in second.days}.intersection(first.days)
        linked.left[first] |= days
        linked.entered[second] |= {(day + later) % lap for day in days}
    for journey, is_first, own_days in lone:
        part = list(parts[journey].values())[-1 if is_first else 0]
        (linked.left if is_first else linked.entered)[part].update(own_days)
    return linked


def days_later(arrival: int, departure: int) -> int:
    """A linked trip is on the same service day or, if it leaves before the first arrives, on a later one."""
    return max(-((departure - arrival) // DAY), 0)


def _days_with(journey: Journey, other: Journey) -> Iterable[int]:
    """The days on which a journey may be linked with one whose times are not known."""
    return set(journey.days) & set(other.days) or (journey.days if other.days else ())


def link_rows(feed: Feed, found: Listing, stops: Container[str]) -> Iterator[LinkRow]:
    columns = ("transfer_type", "from_trip_id", "to_trip_id", "from_stop_id", "to_stop_id")
    for row, (kind, *cells) in feed.rows("transfers", (), columns):
        kind, trips = kind.removesuffix(".0"), cells[:2]
        if kind in _OTHER_TRANSFERS or not any(trip in found.journeys for trip in trips):
            continue
        if kind not in (IN_SEAT, SAME_VEHICLE):
            text = f"the row is skipped: {quote(kind)} is no type from 0 to 5."
            feed.warn("transfers", row, "transfer_type", text, "transfers of an unknown type")
            continue
        for trip, column in zip(trips, columns[1:], strict=False):
            if trip not in found.rows or (trip in found.journeys and found.journeys[trip].fault):
                reason = "is skipped" if trip in found.rows else "is not in trips.txt"
                text = f"the link from trip {quote(trips[0])} to {quote(trips[1])} is left out: "
                text += f"trip {quote(trip)} {reason}."
                feed.warn("transfers", row, column, text, "links with a missing trip")
        for stop, column in zip(cells[2:], columns[3:], strict=True):
            if stop and stop not in stops:
                text = f"stop {quote(stop)} is not in stops.txt. The trips are linked where they meet."
                feed.warn("transfers", row, column, text, "links with an unknown stop")
        yield LinkRow(row, kind == IN_SEAT, trips, cells[2:])


def _meeting(
    first: Journey, second: Journey, named: list[Place | None], places: dict[str, Place], lap: int
) -> tuple[int, int]:
    """The call at which the vehicle leaves the first journey, and that at which it joins the second."""
    last = len(first.calls) - 1
    ends = places[first.calls[last].stop], places[second.calls[0].stop]
    if first.starts or second.starts or first is second or not _share_a_day(first, second, lap):
        return last, 0
    if ends[0] is ends[1] and set(named) <= {None, ends[0]}:
        return last, 0

    def calls_at(journey: Journey, place: Place | None, span: range) -> list[int]:
        return [
            n for n in span if places[journey.calls[n].stop] is place and journey.calls[n].arrival is not None
        ]

    def wait(pair: tuple[int, int]) -> int:
        return ((second.calls[pair[1]].departure or 0) - (first.calls[pair[0]].arrival or 0)) % DAY_SECONDS

    leaving, joining = range(last, 0, -1), range(len(second.calls) - 1)
    leaves = calls_at(first, named[0] or named[1], leaving)
    joins = calls_at(second, named[1] or named[0], joining)
    if leaves and joins:
        return min(((a, b) for a in leaves[:10] for b in joins[:10]), key=wait)
    pairs = [(n, 0) for n in calls_at(first, ends[1], leaving)]
    pairs += [(last, n) for n in calls_at(second, ends[0], joining)]
    overlap = second.departure < first.arrival
    return min(
        (pair for pair in pairs if overlap and wait(pair) <= _LONGEST_MEETING), key=wait, default=(last, 0)
    )


def _share_a_day(first: Journey, second: Journey, lap: int) -> bool:
    later = range(1 + (second.arrival < first.arrival))
    return not {(day + shift) % lap for day in first.days for shift in later}.isdisjoint(second.days)


def _cut(journey: Journey, at: Iterable[int]) -> dict[int, Journey]:
    """The parts of a journey, each by the place of its first call."""
    bounds = sorted({0, *at, len(journey.calls) - 1})
    if len(bounds) == 2:
        return {0: journey}
    parts = {}
    for part, (start, end) in enumerate(pairwise(bounds)):
        calls = journey.calls[start : end + 1]
        times = calls[0].departure or 0, calls[-1].arrival or 0
        parts[start] = replace(journey, calls=calls, departure=times[0], arrival=times[1], part=part)
    return parts


def block_turns(
    feed: Feed, workings: Sequence[Working], linked: Linked, lost: Iterable[Journey]
) -> list[Turn]:
    """The turns of the blocks that no link overrules, and that no ``lost`` journey may lie within."""
    blocks: dict[tuple[str, int], list[Working]] = defaultdict(list)
    for working in workings:
        for day in working.trip.days if working.block else ():
            blocks[working.block, day].append(working)
    gaps: dict[tuple[str, int], list[Call]] = defaultdict(list)
    for journey in lost:
        for day in journey.days if journey.block else ():
            gaps[journey.block, day] += journey.calls
    turns = []
    mixed: set[str] = set()
    overlapping: dict[str, tuple[Working, Working]] = {}
    for (block, day), members in blocks.items():
        kinds = dict.fromkeys(working.journey.route.kind for working in members)
        if len(kinds) > 1:
            mixed.add(block)
        for kind in kinds:
            pairs = list(pairwise(working for working in members if working.journey.route.kind == kind))
            pairs = [
                (a, b)
                for a, b in pairs
                if day not in linked.left.get(a.journey, ()) and day not in linked.entered.get(b.journey, ())
            ]
            overlaps = [(a, b) for a, b in pairs if b.journey.departure < a.journey.arrival]
            if overlaps:
                overlapping.setdefault(block, overlaps[0])
            turns += [
                Turn(a, b, day, not overlaps)
                for a, b in pairs
                if b.trip.departure >= a.trip.arrival and not _lies_between(gaps.get((block, day), []), a, b)
            ]
    for block, (a, b) in overlapping.items():
        text = f"in block {quote(block)}, trips {quote(a.journey.id)} and {quote(b.journey.id)} overlap, "
        text += "and are not connected."
        feed.warn("trips", b.journey.row, "block_id", text, "blocks with trips that overlap")
    if mixed:
        text = f"blocks {listing(map(quote, sorted(mixed)), 3)} mix kinds of route, which are not connected."
        feed.warn("trips", None, "block_id", text)
    return turns


def _lies_between(calls: list[Call], first: Working, second: Working) -> bool:
    start, end = first.journey.arrival, second.journey.departure
    return any(call.arrival is not None and start <= call.arrival <= end for call in calls)


def moves(linked: Linked, turns: Iterable[Turn], turn: int) -> Iterator[Move]:
    """The empty runs that the links and the sound blocks imply."""
    for first, second, _, _ in linked.links:
        if linked.left[first] and linked.entered[second]:
            yield (
                first,
                second,
                (nearest_minute(second.departure) - nearest_minute(first.arrival)) % DAY - turn,
            )
    for a, b, _, sound in turns:
        if sound and a.trip.destination != b.trip.origin:
            yield a.journey, b.journey, b.trip.departure - a.trip.arrival - turn
