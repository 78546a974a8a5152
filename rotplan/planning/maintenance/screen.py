"""Kernels that rank the moves open to a few links, by estimates that ignore sidings and connections.

A move gives piece ``one`` the further work of piece ``other`` and the other way round, and may send
``one`` by way of a workshop. With ``other == one`` it only adds the visit. See ``tables`` for the fields.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotplan.hyperflow.jit import kernel
from rotplan.planning.circulation import intervals

UNIT_PRICE = 1e9
NONE = -1
MOVE = np.dtype([("score", "f8"), ("one", "i8"), ("other", "i8"), ("workshop", "i8")])

Record = Any
excess = kernel(intervals.excess)


class View(NamedTuple):
    """The arrays that the kernels read. The ways from a station lie from its ``first_way`` to the next's."""

    period: int
    pieces: NDArray[Any]
    places: NDArray[Any]
    keys: NDArray[Any]
    ways: NDArray[Any]
    first_way: NDArray[np.int64]
    workshops: NDArray[Any]
    takes: NDArray[np.bool_]
    serves: NDArray[np.bool_]
    ahead: NDArray[np.int32]
    behind: NDArray[np.int32]
    near: NDArray[np.bool_]


class Request(NamedTuple):
    """What to look for.

    A move may add at most ``money``, and ``periods`` to the waits. With a ``weight`` of 0 moves must lower
    the excess by ``least_relief`` and are ranked by price for relief; otherwise they are ranked by price
    less that weight of relief. Loads count ``strictness`` times, and ``noise`` shuffles the ranks.
    """

    exchanges: bool = True
    money: float = 0.0
    periods: int = 0
    least_relief: float = 0.0
    weight: float = 0.0
    strictness: float = 1.0
    noise: float = 0.0
    seed: int = 0


class Run(NamedTuple):
    """The km and minutes of a new link, or of its half before or after a visit."""

    km: float
    minutes: int


@kernel
def find_starts(
    used: NDArray[np.int32],
    possible: NDArray[np.bool_],
    minutes: int,
    tracks: int,
    ahead: NDArray[np.int32],
    behind: NDArray[np.int32],
) -> None:
    """For each minute, the time to the next and from the last start at which a track stays free."""
    period, free, distance = len(used), 0, NONE
    for _ in range(3):
        for time in range(period - 1, -1, -1):
            free = free + 1 if used[time] < tracks else 0
            distance = (
                0 if possible[time] and free >= min(max(minutes, 1), period) else distance + (distance >= 0)
            )
            ahead[time] = distance
    distance = NONE
    for _ in range(2):
        for time in range(period):
            distance = 0 if ahead[time] == 0 else distance + (distance >= 0)
            behind[time] = distance


@kernel
def screen(view: View, request: Request, rows: NDArray[np.int64], found: NDArray[Any]) -> None:
    """Fill ``found`` with the best moves for the pieces in ``rows``, best first."""
    for place in range(len(found)):
        found[place].score = np.inf
    for row in rows:
        _moves(view, request, row, row, found)
        _mark_near(view, view.pieces[row], request.money > 1e-6)
    for other in range(len(view.pieces) if request.exchanges else 0):
        theirs = view.pieces[other]
        if (
            theirs.key == NONE
            or theirs.bound
            or not (view.near[theirs.origin] or view.near[theirs.destination])
        ):
            continue
        for row in rows:
            mine = view.pieces[row]
            if mine.key == theirs.key and not mine.bound and mine.link != theirs.link:
                spans = _span(view, mine, theirs) + _span(view, theirs, mine)
                if spans <= mine.span + theirs.span + request.periods * view.period:
                    _moves(view, request, row, other, found)
                    _moves(view, request, other, row, found)
    for station in range(len(view.near)):
        view.near[station] = False


@kernel
def _mark_near(view: View, piece: Record, neighbours: bool) -> None:
    for station in (piece.origin, piece.destination):
        view.near[station] = True
        for way in range(view.first_way[station], view.first_way[station + 1] if neighbours else 0):
            view.near[view.ways[way].destination] = True


@kernel
def _span(view: View, start: Record, end: Record) -> int:
    """The minutes from when one piece is ready until the other is next needed."""
    minutes = end.needed - start.ready
    return minutes + view.period if minutes < 0 else minutes


@kernel
def _at_least(view: View, span: int, minutes: int) -> int:
    return span if minutes <= span else minutes + (span - minutes) % view.period


@kernel
def _way(view: View, origin: int, destination: int) -> int:
    low, high = view.first_way[origin], view.first_way[origin + 1]
    while high - low > 1:
        middle = (low + high) // 2
        if view.ways[middle].destination <= destination:
            low = middle
        else:
            high = middle
    return low if view.ways[low].destination == destination else NONE


@kernel
def _moves(view: View, request: Request, one: int, other: int, found: NDArray[Any]) -> None:
    """Rate ``one`` going to where ``other`` went: straight, and by way of each workshop."""
    mine, theirs = view.pieces[one], view.pieces[other]
    back, freed = Run(0.0, 0), mine.span
    if one != other:
        number = _way(view, theirs.origin, mine.destination)
        if number == NONE or view.ways[number].runs > theirs.runs_out + mine.runs_in - 2:
            return
        span = _at_least(view, _span(view, theirs, mine), view.ways[number].minutes)
        back, freed = (
            Run(view.ways[number].km, span + theirs.turn + mine.join),
            mine.span + theirs.span - span,
        )
    span = _span(view, mine, theirs)
    longest, most_runs = freed + request.periods * view.period, mine.runs_out + theirs.runs_in - 2
    for row in range(NONE if one < other else 0, len(view.workshops)):
        stop = mine.origin if row == NONE else view.workshops[row].station
        stay = 0 if row == NONE else view.workshops[row].minutes
        if stay > longest or (row != NONE and not view.takes[mine.key, row]):
            continue
        first, second = _way(view, mine.origin, stop), _way(view, stop, theirs.destination)
        if first == NONE or second == NONE or view.ways[first].runs + view.ways[second].runs > most_runs:
            continue
        start, rest = view.ways[first].minutes, stay + view.ways[second].minutes
        delay = 0 if row == NONE else view.ahead[row, (mine.ready + start) % view.period]
        total = _at_least(view, span, start + delay + rest)
        if delay == NONE or total > longest:
            continue
        there = Run(view.ways[first].km, mine.turn + start + delay)
        onward = Run(view.ways[second].km, total - start - delay - stay + theirs.join)
        money = _money(view, one, other, there.km + onward.km + back.km, (total - freed) // view.period)
        money -= 0.0 if row == NONE else max(mine.detour, theirs.detour)
        if money > request.money + 1e-6:
            continue
        if (
            money > 1e-6
            and row == NONE
            and view.places[mine.place].closed
            and view.places[theirs.place].closed
        ):
            continue  # Joining two rotations that have no visit is worth no money.
        leeway = total - rest - start - delay
        leeway -= 0 if row == NONE else view.behind[row, (mine.ready + total - rest) % view.period]
        relief = _relief(view, request.strictness, mine, theirs, row, (there, onward, back), leeway)
        _offer(request, found, (one, other, row), money + _lost_worth(view, one, other), relief)


@kernel
def _money(view: View, one: int, other: int, km: float, periods: int) -> float:
    mine = view.pieces[one]
    key = view.keys[mine.key]
    saved = mine.saving + (view.pieces[other].saving if one != other else 0.0)
    if periods > key.spare:
        return np.inf
    return km * key.km_price - saved + periods * (key.unit_price if periods > 0 else key.unit_saving)


@kernel
def _lost_worth(view: View, one: int, other: int) -> float:
    mine, theirs = view.pieces[one], view.pieces[other]
    if mine.next_trip == theirs.next_trip:
        return 0.0
    won = mine.wish_worth * (mine.wish == theirs.next_trip) + theirs.wish_worth * (
        theirs.wish == mine.next_trip
    )
    return mine.worth + theirs.worth - won


@kernel
def _offer(
    request: Request, found: NDArray[Any], move: tuple[int, int, int], price: float, relief: float
) -> None:
    if request.weight == 0 and relief < request.least_relief:
        return
    mixed = ((move[0] * 7919 + move[1] * 104729 + move[2] * 1299709 + request.seed) % 1000003) ** 2 % 1000003
    noise = request.noise * mixed / 1000003
    if request.weight == 0:
        score = (max(price, 0.0) + 1 + (move[0] != move[1])) / relief * (1 + noise)
    else:
        score = price - request.weight * (relief - noise)
    place = len(found) - 1
    if score >= found[place].score:
        return
    while place > 0 and found[place - 1].score > score:
        found[place] = found[place - 1]
        place -= 1
    entry = found[place]
    entry.score, entry.one, entry.other, entry.workshop = score, move[0], move[1], move[2]


@kernel
def _relief(
    view: View,
    strictness: float,
    mine: Record,
    theirs: Record,
    row: int,
    runs: tuple[Run, Run, Run],
    leeway: int,
) -> float:
    """By how much a move lowers the excess. The visit may start up to ``leeway`` minutes later."""
    relief, a, b = 0.0, mine.place, theirs.place
    for _ in range(view.keys[mine.key].units):
        own, its = view.places[a], view.places[b]
        if own.per_km + own.per_minute > 0:
            served = row != NONE and view.serves[own.unit, row]
            stay = 0 if served or row == NONE else view.workshops[row].minutes
            head, tail, looped, aside, aside_closed = _rejoined(own, its, _load(own, runs[2]))
            head = strictness * (head + _load(own, Run(runs[0].km, runs[0].minutes + stay)))
            tail = strictness * (tail + _load(own, runs[1]))
            relief += excess(strictness * own.load, own.closed) - excess(strictness * aside, aside_closed)
            if own.stretch != its.stretch:
                relief += excess(strictness * its.load, its.closed)
            if looped or not served:
                relief -= excess(head + tail, looped and not served)
            else:
                later = 1j * min(max(1 - head.imag, 0.0), strictness * leeway * own.per_minute)
                relief -= excess(head + later, False) + excess(tail - later, False)
        a, b = own.mate, its.mate
    return relief


@kernel
def _load(place: Record, run: Run) -> complex:
    return complex(run.km * place.per_km, run.minutes * place.per_minute)


@kernel
def _rejoined(own: Record, its: Record, back: complex) -> tuple[complex, complex, bool, complex, bool]:
    """The stretches after an exchange, in which ``back`` is the load of the other unit's new link.

    Returns the loads before and after this unit's new link and whether they close to a loop, then the
    load of the stretch that does not hold that link and whether it is closed.
    """
    own_until, its_until = own.load - own.since - own.link, its.load - its.since - its.link
    if own.stretch != its.stretch:
        if own.closed:
            return its.since + back + own_until + own.since, its_until, its.closed, 0j, False
        if its.closed:
            return own.since, its_until + its.since + back + own_until, False, 0j, False
    elif own.position == its.position:
        return own.since, own_until, own.closed, 0j, False
    elif own.position > its.position:
        return own.since - its.since - its.link, 0j, True, its.since + back + own_until, own.closed
    else:
        return own.since, its_until, own.closed, its.since - own.since - own.link + back, True
    return own.since, its_until, False, its.since + back + own_until, False
