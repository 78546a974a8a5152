"""Kernels that rank the moves open to a few links, by estimates that ignore sidings and connections.

A move gives piece ``one`` the further work of piece ``other`` and the other way round, and may send
``one`` by way of a workshop. With ``other == one`` it only adds the visit. ``screen_arrays`` has the fields.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotplan.circulation import moves
from rotplan.hyperflow.jit import kernel

UNIT_PRICE = 1e9
NONE = -1
MOVE = np.dtype([("score", "f8"), ("one", "i8"), ("other", "i8"), ("workshop", "i8")])

Record = Any
excess = kernel(moves.excess)


class View(NamedTuple):
    """The arrays that the kernels read.

    ``way`` gives the row of ``ways`` for a key's ``chart`` and two stations; row 0 stands for none, and has
    too many runs to be taken. ``near`` and ``partners`` are room to work in.
    """

    period: int
    pieces: NDArray[Any]
    places: NDArray[Any]
    keys: NDArray[Any]
    ways: NDArray[Any]
    way: NDArray[np.int32]
    workshops: NDArray[Any]
    takes: NDArray[np.bool_]
    serves: NDArray[np.bool_]
    ahead: NDArray[np.int32]
    behind: NDArray[np.int32]
    near: NDArray[np.bool_]
    partners: NDArray[Any]


class Request(NamedTuple):
    """What to look for.

    A move may add at most ``money``, and ``periods`` to the waits. With a ``weight`` of 0 moves must lower
    the excess by ``least_relief`` and are ranked by price for relief; otherwise they are ranked by price
    less that weight of relief. Loads count ``strictness`` times, and ``noise`` shuffles the ranks. With
    ``whole`` a move may cut no diagram that reads alike on several days.
    """

    exchanges: bool = True
    money: float = 0.0
    periods: int = 0
    least_relief: float = 0.0
    weight: float = 0.0
    strictness: float = 1.0
    noise: float = 0.0
    seed: int = 0
    whole: bool = False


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
    partners = view.partners[: _list_partners(view, rows, request.money > 1e-6) if request.exchanges else 0]
    for row in rows:
        mine = view.pieces[row]
        chart = view.keys[mine.key].chart
        for theirs in partners[: 0 if mine.bound else len(partners)]:
            spare = mine.span + theirs.span + request.periods * view.period
            if spare < _span(view, mine, theirs) + _span(view, theirs, mine) or mine.key != theirs.key:
                continue
            if view.way[chart, theirs.origin, mine.destination] and mine.link != theirs.link:
                _moves(view, request, row, theirs.row, found)
            if view.way[chart, mine.origin, theirs.destination] and mine.link != theirs.link:
                _moves(view, request, theirs.row, row, found)


@kernel
def _list_partners(view: View, rows: NDArray[np.int64], neighbours: bool) -> int:
    """Copy the pieces that begin or end near these, so that the loop over pairs reads little memory."""
    for station in range(len(view.near)):
        view.near[station] = False
    for row in rows:
        _mark_near(view, view.pieces[row], neighbours)
    count = 0
    for row in range(len(view.pieces)):
        piece, copy = view.pieces[row], view.partners[count]
        if (
            piece.key != NONE
            and not piece.bound
            and (view.near[piece.origin] or view.near[piece.destination])
        ):
            copy.row, copy.key, copy.link = row, piece.key, piece.link
            copy.origin, copy.destination = piece.origin, piece.destination
            copy.ready, copy.needed, copy.span = piece.ready, piece.needed, piece.span
            count += 1
    return count


@kernel
def _mark_near(view: View, piece: Record, neighbours: bool) -> None:
    for station in (piece.origin, piece.destination):
        view.near[station] = True
        for other in range(len(view.near) if neighbours else 0):
            view.near[other] |= view.way[view.keys[piece.key].chart, station, other] > 0


@kernel
def _span(view: View, start: Record, end: Record) -> int:
    """The minutes from when one piece is ready until the other is next needed."""
    minutes = end.needed - start.ready
    return minutes + view.period if minutes < 0 else minutes


@kernel
def _at_least(view: View, span: int, minutes: int) -> int:
    return span if minutes <= span else minutes + (span - minutes) % view.period


@kernel
def _moves(view: View, request: Request, one: int, other: int, found: NDArray[Any]) -> None:
    """Rate ``one`` going to where ``other`` went: straight, and by way of each workshop."""
    mine, theirs = view.pieces[one], view.pieces[other]
    back, freed, chart = Run(0.0, 0), mine.span, view.keys[mine.key].chart
    if one != other:
        if request.whole and mine.likeness + theirs.likeness > 0:
            return
        if mine.booked > theirs.needed + theirs.join or theirs.booked > mine.needed + mine.join:
            return
        way = view.ways[view.way[chart, theirs.origin, mine.destination]]
        if way.runs > theirs.runs_out + mine.runs_in - 2:
            return
        span = _at_least(view, _span(view, theirs, mine), way.minutes)
        back, freed = Run(way.km, span + theirs.turn + mine.join), mine.span + theirs.span - span
    span = _span(view, mine, theirs)
    longest, most_runs = freed + request.periods * view.period, mine.runs_out + theirs.runs_in - 2
    for row in range(NONE if one < other else 0, len(view.workshops) if span <= longest else NONE):
        stop = mine.origin if row == NONE else view.workshops[row].station
        stay = 0 if row == NONE else view.workshops[row].minutes
        first = view.ways[view.way[chart, mine.origin, stop]]
        second = view.ways[view.way[chart, stop, theirs.destination]]
        if first.runs + second.runs > most_runs or first.minutes + stay + second.minutes > longest:
            continue
        if row != NONE and not view.takes[mine.key, row]:
            continue
        delay = 0 if row == NONE else view.ahead[row, (mine.ready + first.minutes) % view.period]
        start, rest = first.minutes + delay, stay + second.minutes
        total = _at_least(view, span, start + rest)
        if delay == NONE or total > longest:
            continue
        added = (total - freed) // view.period + _put_to_work(mine, theirs, one == other, row != NONE)
        money = _money(view, one, other, first.km + second.km + back.km, added)
        money -= 0.0 if row == NONE else max(mine.detour, theirs.detour)
        # Joining two rotations that have no visit is worth no money.
        in_vain = row == NONE and view.places[mine.place].closed and view.places[theirs.place].closed
        if money > (0.0 if in_vain else request.money) + 1e-6:
            continue
        runs = Run(first.km, mine.turn + start), Run(second.km, total - start - stay + theirs.join), back
        last = (
            total - rest - (0 if row == NONE else view.behind[row, (mine.ready + total - rest) % view.period])
        )
        relief = _relief(view, request.strictness, mine, theirs, row, runs, last - start)
        _offer(request, found, (one, other, row), money + _lost_worth(view, one, other), relief)


@kernel
def _put_to_work(mine: Record, theirs: Record, alone: bool, visit: bool) -> int:
    """With dates, how many more parts have a leg after a move."""
    more = int(mine.opens and (visit or not theirs.closes)) - int(mine.opens and not mine.closes)
    if alone or not theirs.opens:
        return more
    return more + int(theirs.closes) - int(mine.closes)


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
    cut = 0.0 if one == other else mine.likeness + theirs.likeness
    if mine.next_trip == theirs.next_trip:
        return cut
    won = mine.wish_worth * (mine.wish == theirs.next_trip) + theirs.wish_worth * (
        theirs.wish == mine.next_trip
    )
    return cut + mine.worth + theirs.worth - won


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
            relief += 0.0 if own.idle else excess(strictness * own.load, own.closed)
            if not (theirs.opens and mine.closes):
                relief -= excess(strictness * aside, aside_closed)
            if own.stretch != its.stretch and not its.idle:
                relief += excess(strictness * its.load, its.closed)
            if mine.opens and theirs.closes and row == NONE:
                pass  # It is idle now.
            elif looped or not served:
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
