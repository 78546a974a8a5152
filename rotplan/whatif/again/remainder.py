"""A stretch of a dated plan from a moment on, as a problem of its own, and the way back."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from rotplan.model.dated import EndStock
from rotplan.model.options import Options
from rotplan.model.plan import Leg
from rotplan.model.preferences import Preferences
from rotplan.model.problem import DAY, Connection, FormationKey, Lock, Problem, Station, Trip, formation_key
from rotplan.planning import Rotations
from rotplan.verify import run_connections
from rotplan.whatif.again.earlier import Earlier
from rotplan.whatif.again.lead_ins import MARK, Formations, Stands
from rotplan.whatif.again.lead_outs import BEYOND, LeadOut, lead_outs
from rotplan.whatif.again.past import Unit
from rotplan.whatif.again.stand_ins import with_stand_ins
from rotplan.whatif.choices import Choice


class Remainder:
    """``problem`` has the runs from ``whole.now`` to ``until``, between locked lead-ins and lead-outs.

    It has a stand-in of each of the unit types in ``stand_ins``.
    """

    def __init__(
        self,
        whole: Problem,
        units: Sequence[Unit],
        until: int,
        strict: Collection[str] = (),
        stand_ins: Sequence[str] = (),
    ) -> None:
        formations, now = Formations(whole), whole.now
        stands = Stands(whole, units, formations, strict)
        self._whole, self._ins, self._outs = (
            whole,
            stands.lead_ins,
            lead_outs(whole, units, until, formations),
        )
        self._open = {run.key for run in whole.runs if now <= run.start < until}
        self._every = tuple(whole.formation) if formations.added else ()
        ins, outs = self._ins.values(), self._outs.values()
        trips = (
            replace(self._listed_only(trip), days=days)
            for trip in whole.trips
            if (days := tuple(day for day in trip.days if now <= day * DAY + trip.departure < until))
        )
        under_way = (vehicle for each in ins for vehicle in each.vehicles(whole.order))
        bookings = (each for each in stands.bookings if each.end > now and each.start < until)
        stretch = replace(
            whole,
            now=0,
            trips=(*(each.trip for each in ins), *trips, *(each.trip for each in outs)),
            formations=(*whole.formations, *formations.added),
            stations=(*whole.stations, *(each.station for each in ins), Station(BEYOND)),
            empty_runs=(*whole.empty_runs, *(each.empty_run for each in ins if each.empty_run)),
            connections=tuple(self._connections()),
            locks=tuple(self._locks()),
            stabling_times=tuple(time for time in whole.stabling_times if now <= time < until),
            stabling_windows=tuple(
                (max(a, now), min(b, until - 1)) for a, b in whole.stabling_windows if b >= now and a < until
            ),
            vehicles=(*under_way, *stands.unmoved) if whole.vehicles else (),
            end_stock=tuple(self._end_stock()),
            bookings=tuple(replace(each, start=max(each.start, now)) for each in bookings),
        )
        self.problem = with_stand_ins(stretch, stand_ins, (each.trip.origin for each in outs), until)

    def wishes(self, whole: Earlier, prices: Options) -> Preferences:
        """The earlier choices within the stretch, and into and out of it."""
        ahead = self._open | self._outs.keys()
        choices = {
            run: replace(choice, turns={to: units for to, units in choice.turns.items() if to in ahead})
            for run, choice in whole.choices.items()
            if run in self._open or run in self._ins
        }
        choices |= {run: Choice("", _units(each), {}) for run, each in self._outs.items()}
        return replace(whole, choices=choices).preferences(self.problem, prices)

    def too_early(self, rotations: Rotations) -> set[str]:
        """The stations that units leave before the moment."""
        legs = (leg for rotation in rotations for leg in rotation.legs)
        return {leg.origin for leg in legs if leg.start < self._whole.now and not _is_lead(leg)}

    def joined(self, rotations: Rotations) -> Rotations | None:
        """The whole problem's rotations: what was done, these, and the tails. None if a tail has no unit."""
        waiting = {
            run: dict(enumerate((unit.done for unit in each.units), 1)) for run, each in self._ins.items()
        }
        tails = {run: dict(enumerate(each.tails, 1)) for run, each in self._outs.items()}
        names, found = self._names_of_empty_trains(rotations), []
        for rotation in rotations:
            first, last, kind = rotation.legs[0], rotation.legs[-1], rotation.unit_type
            legs: list[Leg] = []
            if own := waiting.get((first.trip or "", first.day)):
                alike = (
                    at
                    for at, each in own.items()
                    if (each.unit_type, each.vehicle) == (kind, rotation.vehicle)
                )
                legs += own.pop(
                    first.position if first.position and not rotation.vehicle else next(alike)
                ).legs
            for leg in (leg for leg in rotation.legs if not _is_lead(leg)):
                formation = kind if MARK in (leg.formation or "") else leg.formation
                legs.append(
                    replace(leg, train=names[leg.train], formation=formation) if leg.kind == "empty" else leg
                )
            if left := tails.get((last.trip or "", last.day)):
                legs += left.pop(last.position or next(at for at in left if left[at].unit_type == kind)).legs
            if legs:
                found.append(replace(rotation, legs=tuple(legs)))
        found += [done for own in waiting.values() for done in own.values()]
        found.sort(key=lambda each: (each.legs[0].start, each.legs[0].train))
        return None if any(tails.values()) else tuple(found)

    def _listed_only(self, trip: Trip) -> Trip:
        """A formation that is added for a lead-in or lead-out must work no other trip."""
        return trip if trip.formations or not self._every else replace(trip, formations=self._every)

    def _names_of_empty_trains(self, rotations: Rotations) -> dict[str, str]:
        """Those that no train outside the stretch has."""
        outside = [unit.done.legs for each in self._ins.values() for unit in each.units]
        outside += [tail.legs for each in self._outs.values() for tail in each.tails]
        taken = {leg.train for legs in outside for leg in legs} | {trip.id for trip in self._whole.trips}
        legs = (leg for rotation in rotations for leg in rotation.legs)
        trains = sorted({(leg.start, leg.train) for leg in legs if leg.kind == "empty" and not _is_lead(leg)})
        free = (name for number in count(1) if (name := f"E{number}") not in taken)
        return dict(zip((train for _, train in trains), free, strict=False))

    def _connections(self) -> Iterator[Connection]:
        days: dict[tuple[str, str, str], set[int]] = defaultdict(set)
        leaving, entering = self._open | self._ins.keys(), self._open | self._outs.keys()
        for link in run_connections(self._whole):
            if link.before.key in leaving and link.after.key in entering:
                days[link.before.trip.id, link.after.trip.id, link.rule].add(link.before.day or 0)
        for row in self._whole.connections:
            if kept := days.pop((row.from_trip, row.to_trip, row.rule), None):
                yield replace(row, days=tuple(sorted(kept)))

    def _locks(self) -> Iterator[Lock]:
        turns, entering = defaultdict(list), self._open | self._outs.keys()
        for lock in self._whole.locks:
            if lock.run in self._open:
                yield lock if lock.into in entering else replace(lock, into=None)
            elif lock.into in entering:
                turns[lock.run, lock.unit_type].append(lock.into)
        for run, lead_in in self._ins.items():
            for unit in lead_in.units:
                into = turns[run, unit.done.unit_type]
                yield Lock(run, unit.done.unit_type, into.pop() if into else None)
        yield from (Lock(run, tail.unit_type) for run, each in self._outs.items() for tail in each.tails)

    def _end_stock(self) -> Iterator[EndStock]:
        """What the tails do not bring."""
        tails = (tail for each in self._outs.values() for tail in each.tails)
        ends = Counter((tail.legs[-1].destination, kind) for tail in tails for kind in (tail.unit_type, None))
        for row in self._whole.end_stock:
            if (units := row.units - ends[row.station, row.unit_type]) > 0:
                yield replace(row, units=units)


def _units(lead_out: LeadOut) -> FormationKey:
    return formation_key(tail.unit_type for tail in lead_out.tails)


def _is_lead(leg: Leg) -> bool:
    return MARK in leg.origin or MARK in leg.destination
