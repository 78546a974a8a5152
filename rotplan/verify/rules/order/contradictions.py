"""Patterns that no plan can meet."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rotplan.model.problem import Trip
from rotplan.model.wording import listing
from rotplan.verify.connected_runs import run_connections
from rotplan.verify.possibilities import Possibilities, Turning, Unit, order_name

Row = tuple[Unit, ...]


def unfit_patterns(possible: Possibilities) -> Iterator[str]:
    found = defaultdict(list)
    for trip in possible.problem.trips if possible.problem.order else ():
        if trip.order and not possible.formations(trip) and (others := possible.short_enough(trip)):
            would_do = possible.formations(replace(trip, formations=()))
            found[trip.order, tuple(others), tuple(would_do)].append(trip)
    for (order, allowed, fitting), trips in found.items():
        remedy = f"allow {listing(f.name for f in fitting)}" if fitting else "add a formation that it fits"
        yield (
            f"the order {order_name(order)} of {_trips(trips)} fits no formation that can work there "
            f"({listing('+'.join(formation.units) for formation in allowed)}). "
            f"Correct the order, or {remedy}."
        )


def unmet_patterns(possible: Possibilities) -> Iterator[str]:
    turning, found = Turning(possible), defaultdict(list)
    for trip in filter(turning.cannot_meet, possible.problem.trips):
        found[trip.order, trip.origin].append(trip)
    for (order, station), trips in found.items():
        why = (
            "no vehicle can come to stand so"
            if possible.problem.dated
            else "units cannot come to stand so again"
        )
        ends = any(place.leading_end for pattern in order for place in pattern)
        yield (
            f"no way of turning meets the order {order_name(order)} of {_trips(trips)}: {why} at {station}. "
            "Add a loop (an empty run from a station to itself), "
            f"{'' if ends else 'allow coupling, '}allow another order, or correct the sides."
        )


def unfit_connections(possible: Possibilities) -> Iterator[str]:
    """Trains that go straight on, but can stand in no way that suits both trips."""
    problem, turning, seen = possible.problem, Turning(possible), set()
    for link in run_connections(problem) if problem.order and turning.known else ():
        before, after = link.before.trip, link.after.trip
        station, key = problem.station[after.origin], (link.rule, id(before), id(after))
        stays = link.rule == "through" or (link.rule == "required" and not possible.empty_runs[station.name])
        if key in seen or not (stays and before.destination == station.name and before.order and after.order):
            continue
        seen.add(key)
        rows = [
            (came, goes)
            for came in {move[1][1] for move in turning.moves(before)}
            for goes in {move[0][1] for move in turning.moves(after)}
        ]
        ways = [pair for pair in rows if _same_units(*pair, link.rule, station.coupling)]
        if ways and not any(_same_row(*pair, link.rule, station.coupling) for pair in ways):
            yield (
                f"the {link.rule} connection from trip {before.id} to trip {after.id} cannot be kept: "
                f"a train that left as {order_name(before.order)} cannot leave {station.name} as "
                f"{order_name(after.order)}. Correct one of the orders, or the trips' sides and reversals."
            )


def _same_units(came: Row, goes: Row, rule: str, coupling: bool) -> bool:
    """Whether the formations fit together. If none do, the rule for connections says so."""
    old, new = (Counter(unit for unit, _ in row) for row in (came, goes))
    return old == new or (coupling and (bool(old & new) if rule == "through" else old <= new))


def _same_row(came: Row, goes: Row, rule: str, coupling: bool) -> bool:
    if coupling and rule == "through":
        return bool(set(came) & set(goes))
    return any(goes[first : first + len(came)] == came for first in range(len(goes)))


def _trips(trips: Sequence[Trip]) -> str:
    names = list(dict.fromkeys(trip.id for trip in trips))
    return f"{'trips' if len(names) > 1 else 'trip'} {listing(names)}"
