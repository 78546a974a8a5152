"""A plan seen by train, by station and by unit type."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rotplan.model.plan import Leg, Plan
from rotplan.model.problem import Trip
from rotplan.report.views.roster import Roster, RotationDay
from rotplan.report.views.stations import station_codes
from rotplan.report.views.steps import Steps


class Duty(NamedTuple):
    """One unit on one leg, and the legs before and after it in its rotation."""

    day: RotationDay
    leg: Leg
    before: Leg
    after: Leg
    wait: int
    """Minutes from the end of ``leg`` to the start of ``after``."""


@dataclass(frozen=True, slots=True)
class Usage:
    """What the units of one type, or of all, do in a period. km are each unit's own."""

    units: int
    service_km: float
    empty_km: float
    service_minutes: int
    running: Steps


class Overview:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.problem = plan.problem

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.plan)

    @cached_property
    def duties(self) -> list[list[Duty]]:
        """By rotation, in the order of its legs."""
        duties = []
        for index, rotation in enumerate(self.plan.rotations):
            legs = rotation.legs
            next_starts = [leg.start for leg in legs[1:]] + [
                legs[0].start + rotation.units * self.problem.minutes
            ]
            around = zip(legs, legs[-1:] + legs[:-1], legs[1:] + legs[:1], next_starts, strict=True)
            duties.append(
                [
                    Duty(self.roster.day_at(index, leg.start), leg, before, after, max(start - leg.end, 0))
                    for leg, before, after, start in around
                ]
            )
        return duties

    def all_duties(self) -> Iterator[Duty]:
        return (duty for rotation in self.duties for duty in rotation)

    @cached_property
    def trains(self) -> dict[tuple[str, str], list[Duty]]:
        """The units of each train, by its kind and name. A trip may be named like an empty train."""
        trains: dict[tuple[str, str], list[Duty]] = defaultdict(list)
        for duty in self.all_duties():
            trains[duty.leg.kind, duty.leg.train].append(duty)
        for units in trains.values():
            if len(units) > 1 and (formation := self.problem.formation.get(units[0].leg.formation or "")):
                order = {name: place for place, name in enumerate(dict.fromkeys(formation.units))}
                units.sort(key=lambda duty: (order.get(duty.day.unit_type, 0), duty.day.number))
        return dict(trains)

    def trains_of(self, kind: str) -> list[list[Duty]]:
        """The trains of one kind, by their start within the period."""
        chosen = [units for (own, _), units in self.trains.items() if own == kind]
        return sorted(chosen, key=lambda units: units[0].leg.start % self.problem.minutes)

    def coupled(self, leg: Leg) -> bool:
        return leg.kind != "maintenance" and len(self.trains[leg.kind, leg.train]) > 1

    @cached_property
    def trips(self) -> dict[tuple[str | None, int | None], Trip]:
        return {run.key: run.trip for run in self.problem.runs}

    def line(self, leg: Leg) -> str:
        return self.trips[leg.trip, leg.day].line if leg.kind == "trip" else ""

    @cached_property
    def next_trips(self) -> dict[str, list[tuple[Leg, int]]]:
        """For each unit of each train in service: its next trip, and the minutes until that leaves."""
        following = defaultdict(list)
        for rotation in self.plan.rotations:
            trips = [leg for leg in rotation.legs if leg.kind == "trip"]
            for leg, after in zip(trips, trips[1:] + trips[:1], strict=True):
                wait = (after.start - leg.end) % (rotation.units * self.problem.minutes)
                following[leg.train].append((after, wait))
        return dict(following)

    @cached_property
    def usage(self) -> dict[str, Usage]:
        legs: dict[str, list[Leg]] = {name: [] for name in self.problem.unit_type}
        for rotation in self.plan.rotations:
            legs[rotation.unit_type] += rotation.legs
        return {name: self._usage(units, legs[name]) for name, units in self.plan.fleet.items()}

    @cached_property
    def total_usage(self) -> Usage:
        legs = [leg for rotation in self.plan.rotations for leg in rotation.legs]
        return self._usage(sum(self.plan.fleet.values()), legs)

    def _usage(self, units: int, legs: list[Leg]) -> Usage:
        return Usage(
            units,
            sum(leg.km for leg in legs if leg.kind == "trip"),
            sum(leg.km for leg in legs if leg.kind == "empty"),
            sum(leg.end - leg.start for leg in legs if leg.kind == "trip"),
            Steps.of(
                ((leg.start, leg.end) for leg in legs if leg.kind != "maintenance"), self.problem.minutes
            ),
        )

    @cached_property
    def codes(self) -> dict[str, str]:
        """A short code for each station. The busiest choose first."""
        ends = dict.fromkeys(self.problem.station, 0)
        for trip in self.problem.trips:
            ends[trip.origin] += len(trip.days)
        return station_codes(sorted(ends, key=lambda name: -ends[name]))
