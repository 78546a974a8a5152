"""What is left to plan after a moment, as a dated problem of its own, and the way back."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import DAY, Connection, Lock, Problem, Trip
from rotplan.planning import Rotations
from rotplan.verify import run_connections
from rotplan.whatif.again.earlier import Earlier
from rotplan.whatif.again.lead_ins import MARK, Stands
from rotplan.whatif.again.past import Unit


class Remainder:
    """``problem`` has the runs from ``whole.now`` on, and a locked lead-in for the units under way."""

    def __init__(self, whole: Problem, units: Sequence[Unit], strict: Collection[str] = ()) -> None:
        stands, now = Stands(whole, units, strict), whole.now
        self._whole, self._lead_ins = whole, stands.lead_ins
        self._later = {run.key for run in whole.runs if run.start >= now}
        self._every = tuple(whole.formation) if stands.formations else ()
        lead_ins = self._lead_ins.values()
        trips = (
            replace(self._listed_only(trip), days=days)
            for trip in whole.trips
            if (days := tuple(day for day in trip.days if day * DAY + trip.departure >= now))
        )
        under_way = (vehicle for each in lead_ins for vehicle in each.vehicles(whole.order))
        self.problem = replace(
            whole,
            now=0,
            trips=(*(each.trip for each in lead_ins), *trips),
            formations=(*whole.formations, *stands.formations),
            stations=(*whole.stations, *(each.station for each in lead_ins)),
            empty_runs=(*whole.empty_runs, *(each.empty_run for each in lead_ins if each.empty_run)),
            connections=tuple(self._connections()),
            locks=tuple(self._locks()),
            stabling_times=tuple(time for time in whole.stabling_times if time >= now),
            stabling_windows=tuple((max(a, now), b) for a, b in whole.stabling_windows if b >= now),
            vehicles=(*under_way, *stands.unmoved) if whole.vehicles else (),
            bookings=tuple(replace(b, start=max(b.start, now)) for b in whole.bookings if b.end > now),
        )

    def earlier(self, whole: Earlier) -> Earlier:
        """Neither the past nor a lead-in is a change."""
        past = {run.key for run in self._whole.runs} - self._later
        last_runs = (each.empty_run for each in self._lead_ins.values())
        return replace(
            whole,
            choices={
                run: replace(choice, turns={to: u for to, u in choice.turns.items() if to not in past})
                for run, choice in whole.choices.items()
                if run not in past or run in self._lead_ins
            },
            trips={run: self._listed_only(trip) for run, trip in whole.trips.items() if run not in past}
            | {run: each.trip for run, each in self._lead_ins.items()},
            empty_ways=whole.empty_ways | {(each.origin, each.destination) for each in last_runs if each},
        )

    def too_early(self, rotations: Rotations) -> set[str]:
        """The stations that units leave before the moment."""
        legs = (leg for rotation in rotations for leg in rotation.legs)
        return {leg.origin for leg in legs if leg.start < self._whole.now and MARK not in leg.origin}

    def joined(self, rotations: Rotations) -> Rotations:
        """The whole problem's rotations: what was done, and then these."""
        waiting = {run: dict(enumerate(each.units, 1)) for run, each in self._lead_ins.items()}
        names, found = self._names_of_empty_trains(rotations), []
        for rotation in rotations:
            first = rotation.legs[0]
            legs: list[Leg] = []
            if units := waiting.get((first.trip or "", first.day)):
                legs += units.pop(_position(rotation, units)).done.legs
            for leg in (leg for leg in rotation.legs if MARK not in leg.origin):
                formation = rotation.unit_type if MARK in (leg.formation or "") else leg.formation
                legs.append(
                    replace(leg, train=names[leg.train], formation=formation) if leg.kind == "empty" else leg
                )
            found.append(replace(rotation, legs=tuple(legs)))
        found += [unit.done for units in waiting.values() for unit in units.values()]
        return tuple(sorted(found, key=lambda each: (each.legs[0].start, each.legs[0].train)))

    def _listed_only(self, trip: Trip) -> Trip:
        """A formation that is added for a lead-in must work no other trip."""
        return trip if trip.formations or not self._every else replace(trip, formations=self._every)

    def _names_of_empty_trains(self, rotations: Rotations) -> dict[str, str]:
        """Those that no earlier train has."""
        done = (leg for each in self._lead_ins.values() for unit in each.units for leg in unit.done.legs)
        taken = {leg.train for leg in done} | {trip.id for trip in self._whole.trips}
        legs = (leg for rotation in rotations for leg in rotation.legs)
        trains = sorted(
            {(leg.start, leg.train) for leg in legs if leg.kind == "empty" and MARK not in leg.origin}
        )
        free = (name for number in count(1) if (name := f"E{number}") not in taken)
        return dict(zip((train for _, train in trains), free, strict=False))

    def _connections(self) -> Iterator[Connection]:
        days: dict[tuple[str, str, str], set[int]] = defaultdict(set)
        for link in run_connections(self._whole):
            before = link.before.key
            if (before in self._later or before in self._lead_ins) and link.after.key in self._later:
                days[link.before.trip.id, link.after.trip.id, link.rule].add(link.before.day or 0)
        for row in self._whole.connections:
            if kept := days.pop((row.from_trip, row.to_trip, row.rule), None):
                yield replace(row, days=tuple(sorted(kept)))

    def _locks(self) -> Iterator[Lock]:
        turns = defaultdict(list)
        for lock in self._whole.locks:
            if lock.run in self._later:
                yield lock
            elif lock.into in self._later:
                turns[lock.run, lock.unit_type].append(lock.into)
        for run, lead_in in self._lead_ins.items():
            for unit in lead_in.units:
                into = turns[run, unit.done.unit_type]
                yield Lock(run, unit.done.unit_type, into.pop() if into else None)


def _position(rotation: Rotation, waiting: dict[int, Unit]) -> int:
    """Which of a lead-in's units this rotation is."""
    if (position := rotation.legs[0].position) and not rotation.vehicle:
        return position
    own = rotation.unit_type, rotation.vehicle
    return next(at for at, unit in waiting.items() if (unit.done.unit_type, unit.done.vehicle) == own)
