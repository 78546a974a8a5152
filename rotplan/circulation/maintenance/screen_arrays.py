"""A circulation as the arrays that the screening kernels read.

Each slot has a row in ``places``. A piece is what a move can handle: a whole link, in row 2n of ``pieces``
where n is the place of its first unit, or one unit that can be taken out of a link, in row 2n + 1.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotplan.circulation.maintenance.screen import NONE, UNIT_PRICE, View
from rotplan.circulation.maintenance.workshops import UNLIMITED, Workshops
from rotplan.circulation.moves import ANYWHERE, Circulation, Intervals, Likeness, Link, Slot, turn_after
from rotplan.model.problem import EmptyRun, FormationKey, Problem


def _record(**fields: str) -> np.dtype:
    """A record type from the names of the fields of each type."""
    return np.dtype([(name, kind) for kind, names in fields.items() for name in names.split()], align=True)


# ready and needed are minutes of the period, span the minutes between them; turn and join come on top.
# likeness is what it costs to cut its units' diagrams there.
# booked is when its last booking ends.
# opens and closes tell a link from a start, and one to an end.
# worth is that of the piece's turn, and wish a trip that it should work next but does not.
# saving is the money that lifting it frees, but for that of a detour to a yard, which the sidings may need.
PIECE = _record(
    i4="key bound link place origin destination ready needed span turn join runs_out runs_in next_trip wish"
    " booked",
    f8="worth wish_worth saving detour likeness",
    b1="opens closes",
)
# mate is the place of the link's next unit. since, link and load are those of the unit's stretch.
PLACE = _record(
    i4="unit mate stretch position", f8="per_km per_minute", c16="since link load", b1="closed idle"
)
PARTNER = _record(i4="row key link origin destination ready needed span")
# Keys that may make the same empty runs share a chart of the ways.
KEY = _record(i8="chart units spare", f8="km_price unit_price unit_saving")
WAY = _record(i8="runs minutes", f8="km")
WORKSHOP = _record(i8="station minutes")


class ScreenArrays:
    """Follows a circulation's edits whenever ``view`` is called."""

    def __init__(
        self, circulation: Circulation, intervals: Intervals, workshops: Workshops, likeness: Likeness | None
    ) -> None:
        self._likeness = likeness
        self._circulation, self._intervals, self._workshops = circulation, intervals, workshops
        problem = self._problem = circulation.problem
        self._stations = {name: number for number, name in enumerate([*problem.station, ANYWHERE])}
        self._units = {unit.name: number for number, unit in enumerate(problem.unit_types)}
        self._trips = {trip.id: number for number, trip in enumerate(problem.trips)}
        keys = [*(formation.key for formation in problem.formations), *((name,) for name in self._units)]
        self._keys = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        runs = {key: tuple(run for run in problem.empty_runs if run.allows(key)) for key in self._keys}
        self._charts: dict[tuple[EmptyRun, ...], int] = {}
        self._chart = {key: self._charts.setdefault(runs[key], len(self._charts)) for key in self._keys}
        self._place: dict[Slot, int] = {}
        self._slot: list[Slot] = []
        self._vacant: list[int] = []
        self._stretch_numbers = count()
        self._touched = dict.fromkeys(circulation.slots())
        self._pieces, self._places = np.zeros(0, PIECE), np.zeros(0, PLACE)
        self._times = np.zeros((2, 0), np.int32)
        self._fixed = self._fixed_view()
        circulation.watchers.append(self._watch)

    def _watch(self, link: Link, _sign: int) -> None:
        for slot in link.tails:
            self._touched[slot] = None

    def _fixed_view(self) -> View:
        problem, rows = self._problem, self._workshops.rows
        ways, way = _ways(problem, self._stations, list(self._charts))
        served = np.array([[row.serves(unit) for row in rows] for unit in problem.unit_types])
        takes = np.array([served[[self._units[name] for name in key]].any(0) for key in self._keys])
        lengths = np.array([sum(problem.unit_type[name].length_m for name in key) for key in self._keys])
        limits = [problem.station[row.station].max_length_m for row in rows]
        takes &= lengths[:, None] <= [math.inf if limit is None else limit + 1e-7 for limit in limits]
        shops = np.array([(self._stations[row.station], row.minutes) for row in rows], WORKSHOP)
        return View(
            problem.minutes,
            self._pieces,
            self._places,
            np.zeros(len(self._keys), KEY),
            ways,
            way,
            shops,
            takes,
            served,
            self._workshops.ahead,
            self._workshops.behind,
            np.zeros(len(self._stations), bool),
            np.zeros(0, PARTNER),
        )

    def view(self) -> View:
        self._intervals.update()
        self._workshops.refresh()
        if self._likeness:
            self._likeness.update()
        self._write_links()
        self._write_stretches()
        for key, number in self._keys.items():
            self._fixed.keys[number] = (self._chart[key], *self._prices(key))
        return self._fixed._replace(pieces=self._pieces[: 2 * len(self._slot)], places=self._places)

    def rows(self, slots: Iterable[Slot]) -> NDArray[np.int64]:
        """The pieces that hold these slots' units."""
        place = self._place
        rows = [2 * place[slot.link.tails[0]] for slot in slots]
        rows += [2 * place[slot] + 1 for slot in slots if len(slot.link.tails) > 1]
        found = np.array(rows, np.int64)
        return found[self._pieces["key"][found] != NONE]

    def meeting(self, rows: NDArray[np.int64]) -> NDArray[np.int64]:
        """With dates, the pieces that wait at some time when these do: no others can swap with them."""
        ready, needed = self._times[:, : 2 * len(self._slot)]
        return np.flatnonzero((ready <= needed[rows].max()) & (needed >= ready[rows].min()))

    def tails(self, row: int) -> tuple[Slot, ...]:
        slot = self._slot[row // 2]
        return (slot,) if row % 2 else slot.link.tails

    def loads(self, slot: Slot) -> tuple[complex, complex, bool]:
        """The load of a unit's stretch before and after the link from this slot, and if it is closed."""
        *_, since, link, load, closed, _ = self._places[self._place[slot]].item()
        return since, load - since - link, closed

    def _prices(self, key: FormationKey) -> tuple:
        units, circulation = [self._problem.unit_type[name] for name in key], self._circulation
        spare = min(min(circulation.spare_units(name), UNLIMITED) // key.count(name) for name in key)
        cost = sum(unit.cost_per_day for unit in units) * self._problem.days
        added = sum(min(max(circulation.added_units(name), 0), key.count(name)) for name in set(key))
        km_price = self._problem.costs.empty_train_km + sum(unit.cost_per_km for unit in units)
        return len(key), spare, km_price, cost + UNIT_PRICE * len(key), cost + UNIT_PRICE * added

    def _write_links(self) -> None:
        touched, self._touched = self._touched, {}
        for slot in touched:
            if slot.link.laid and slot not in self._place:
                self._give_place(slot)
            if (place := self._place.get(slot)) is not None:
                self._pieces["key"][2 * place : 2 * place + 2] = NONE
                self._times[1, 2 * place : 2 * place + 2] = NONE
                if not slot.link.laid:
                    self._vacant.append(self._place.pop(slot))
        for link in dict.fromkeys(slot.link for slot in touched):
            if link.laid:
                self._write_link(link)

    def _give_place(self, slot: Slot) -> None:
        place = self._place[slot] = self._vacant.pop() if self._vacant else len(self._slot)
        self._slot[place : place + 1] = [slot]
        if place >= len(self._places):
            self._places = np.concatenate([self._places, np.zeros(place + 64, PLACE)])
            self._pieces = np.concatenate([self._pieces, np.zeros(2 * (place + 64), PIECE)])
            self._times = np.hstack([self._times, np.full((2, 2 * (place + 64)), NONE, np.int32)])
            self._fixed = self._fixed._replace(partners=np.zeros(len(self._pieces), PARTNER))

    def _write_link(self, link: Link) -> None:
        places = [self._place[slot] for slot in link.tails]
        for slot, place, mate in zip(link.tails, places, [*places[1:], NONE], strict=True):
            per_km, per_minute = self._intervals.rates.get(slot.unit.name, (0, 0))
            load = complex(link.km * per_km, link.wait * per_minute)
            self._places[place] = (
                self._units[slot.unit.name],
                mate,
                0,
                0,
                per_km,
                per_minute,
                0,
                load,
                0,
                False,
                link.idle,
            )
        self._write_piece(2 * places[0], link, link.tails)
        if self._circulation.divisible(link):
            for slot, place in zip(link.tails, places, strict=True):
                self._write_piece(2 * place + 1, link, (slot,))

    def _write_piece(self, row: int, link: Link, tails: tuple[Slot, ...]) -> None:
        before, after, period = link.before, link.after, self._problem.minutes
        size, rule = len(tails), self._circulation.turns.bound(tails[0])
        turn, join = self._circulation.margins(
            before, after, size < len(before.slots), size < len(after.slots)
        )
        span = link.wait - turn - join
        if rule == "through" or span < sum(run.minutes for _, run in link.empties):
            return
        key, place = self._keys[tuple(slot.unit.name for slot in tails)], self._place[link.tails[0]]
        stations = self._stations[before.destination], self._stations[after.origin]
        times = (before.end + turn) % period, (after.start - join) % period, span, turn, join
        runs = before.empties_after, after.empties_before
        booked = max((each.end for each in self._circulation.bookings.within(tails, 0, period)), default=0)
        *wishes, worth, wish_worth = self._wishes(tails)
        prices = *wishes, booked, worth, wish_worth, *self._savings(link, tails), self._likeness_at(tails)
        bound = self._circulation.turns.held(tails)
        ends = before.kind == "start", after.kind == "end"
        self._times[:, row] = times[:2]
        self._pieces[row] = key, bound, place, row // 2, *stations, *times, *runs, *prices, *ends

    def _savings(self, link: Link, tails: tuple[Slot, ...]) -> tuple[float, float]:
        costs, whole = self._problem.costs, len(tails) == len(link.tails)
        km_price = sum(slot.unit.cost_per_km for slot in tails) + costs.empty_train_km * whole
        km = link.km
        if len(link.empties) > 1:
            ways = self._circulation.router.ways(link.before.destination, link.after.origin, 2, link.key)
            km = ways[0].km if ways else km
        return km * km_price - (0 if whole else costs.coupling + costs.uncoupling), max(
            link.km - km, 0
        ) * km_price

    def _likeness_at(self, tails: tuple[Slot, ...]) -> float:
        likeness = self._likeness
        return 2 * likeness.price * sum(map(likeness.within_shared, tails)) if likeness else 0

    def _wishes(self, tails: tuple[Slot, ...]) -> tuple[int, int, float, float]:
        turns = self._circulation.turns
        if not turns.wished:
            return NONE, NONE, 0, 0
        turn = turn_after(tails[0])
        trip = turns.trip(turn.after)
        missed = [
            (worth, other) for other, worth in turns.wished.get(turn.before, {}).items() if other != trip
        ]
        wish_worth, wish = max(missed, default=(0, None))
        worths = turns.worth(turn) * len(tails), wish_worth * len(tails)
        return self._trips.get(trip, NONE), NONE if wish is None else self._trips[wish], *worths

    def _write_stretches(self) -> None:
        for stretch in self._intervals.fresh:
            places, table = np.array([self._place[slot] for slot in stretch.slots]), self._places
            table["stretch"][places] = next(self._stretch_numbers)
            table["position"][places] = np.arange(len(places))
            table["since"][places] = stretch.since
            table["load"][places] = stretch.load
            table["closed"][places] = stretch.closed
        self._intervals.fresh.clear()


def _ways(
    problem: Problem, stations: dict[str, int], charts: list[tuple[EmptyRun, ...]]
) -> tuple[NDArray[Any], NDArray[np.int32]]:
    """One way for each chart and two stations that have any: the shortest, by a yard if none is direct."""
    best: dict[tuple[int, int, int], tuple[int, float, int]] = {}
    for chart, runs in enumerate(charts):
        for origin, destination, *way in _all_ways(problem, runs):
            place = chart, stations[origin], stations[destination]
            best[place] = min(best.get(place, tuple(way)), tuple(way))
    rows = np.zeros((len(charts), len(stations), len(stations)), np.int32)
    rows[tuple(np.array(list(best)).T)] = np.arange(1, len(best) + 1)
    return np.array([(99, 0, 0), *((runs, minutes, km) for runs, km, minutes in best.values())], WAY), rows


def _all_ways(problem: Problem, runs: tuple[EmptyRun, ...]) -> Iterator[tuple]:
    from_yard = defaultdict(list)
    for run in runs:
        if problem.station[run.origin].yard:
            from_yard[run.origin].append(run)
    for station in problem.station:
        yield station, station, 0, 0, 0
    for station in (*problem.station, ANYWHERE) if problem.dated else ():
        yield station, ANYWHERE, 0, 0, 0
        yield ANYWHERE, station, 0, 0, 0
    for run in runs:
        yield run.origin, run.destination, 1, run.km, run.minutes
        for second in from_yard.get(run.destination, ()):
            yield run.origin, second.destination, 2, run.km + second.km, run.minutes + second.minutes
