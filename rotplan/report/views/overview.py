"""A plan seen by train, by station and by unit type."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from rotplan.model.order import Course
from rotplan.model.plan import Leg, Plan, Violation
from rotplan.model.problem import DAY, RunKey, Trip
from rotplan.report.text import Day
from rotplan.report.views.calendar import Calendar
from rotplan.report.views.order import Consist, consists
from rotplan.report.views.roster import Roster, RotationDay
from rotplan.report.views.stations import station_codes
from rotplan.report.views.steps import Steps
from rotplan.report.views.vehicles import Unit


class Duty(NamedTuple):
    """One unit on one leg, and the legs before and after it in its rotation. With dates these may be None."""

    day: RotationDay
    leg: Leg
    before: Leg | None
    after: Leg | None
    wait: int
    """Minutes from the end of ``leg`` to the start of ``after``; 0 if they overlap or nothing follows."""

    @property
    def diagram(self) -> str:
        """A unit may work two diagrams in a day."""
        return self.leg.diagram or self.day.name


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
        self._consists: dict[tuple[str, str], tuple[Consist, Consist] | None] = {}

    @cached_property
    def roster(self) -> Roster:
        return self.calendar if self.problem.dated else Roster(self.plan)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.plan)

    @property
    def units(self) -> list[Unit]:
        """Those of a dated plan; any other has none."""
        return self.calendar.units if self.problem.dated else []

    @cached_property
    def end(self) -> int:
        """The minute up to which the plan is shown: the period's end, or that of the last night."""
        if not self.problem.dated:
            return self.problem.minutes
        ends = (leg.end for rotation in self.plan.rotations for leg in rotation.legs[-1:])
        return max(self.problem.days * DAY + 6 * 60, *ends, 0)

    def span(self, day: RotationDay) -> tuple[int, int]:
        """When a day begins and ends, after its midnight. The first and the last date are longer."""
        start, dated = self.roster.day_start, self.problem.dated
        last = dated and day.weekday == self.problem.days - 1
        return 0 if dated and not day.weekday else start, start + DAY + 6 * 60 * last

    def name_on(self, day: RotationDay, when: Day) -> str:
        """What a list for the calendar day ``when`` calls a unit."""
        return day.name_on(when) if isinstance(when, str) else day.name

    @cached_property
    def duties(self) -> list[list[Duty]]:
        """By rotation, in the order of its legs."""
        duties = []
        for index, rotation in enumerate(self.plan.rotations):
            legs = rotation.legs
            first, last = (None, None) if self.problem.dated or not legs else (legs[0], legs[-1])
            again = first.start + rotation.units * self.problem.minutes if first else 0
            next_starts = [*(leg.start for leg in legs[1:]), again]
            around = zip(legs, (last, *legs), (*legs[1:], first), next_starts, strict=False)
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
        """Each train's units from the front, by kind and name. A trip may be named like an empty train."""
        trains: dict[tuple[str, str], list[Duty]] = defaultdict(list)
        for duty in self.all_duties():
            trains[duty.leg.kind, duty.leg.train].append(duty)
        for units in trains.values():
            if len(units) > 1 and units[0].leg.position:
                units.sort(key=lambda duty: duty.leg.position or 0)
            elif len(units) > 1 and (formation := self.problem.formation.get(units[0].leg.formation or "")):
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

    def consists(self, leg: Leg) -> tuple[Consist, Consist] | None:
        """A leg's train as it leaves and as it arrives, where the order of units is planned."""
        if not self.problem.order or leg.kind == "maintenance":
            return None
        if (key := (leg.kind, leg.train)) not in self._consists:
            course = self.trips[leg.trip, leg.day].course if leg.kind == "trip" else leg.course or Course()
            units = [(duty.day.unit_type, duty.leg) for duty in self.trains[key]]
            self._consists[key] = consists(units, course)
        return self._consists[key]

    def drawn(self, leg: Leg) -> str:
        """The train as it leaves, with the leg's own unit marked, if it could stand another way."""
        rows = self.consists(leg)
        return rows[0].drawn(leg.position) if rows and rows[0].telling else ""

    @cached_property
    def faults_by_run(self) -> dict[tuple[str | None, int | None], tuple[Violation, ...]]:
        found: dict[tuple[str | None, int | None], tuple[Violation, ...]] = {}
        for broken in self.plan.violations:
            for run in dict.fromkeys(broken.runs):
                found[run] = (*found.get(run, ()), broken)
        return found

    def broken(self, leg: Leg) -> tuple[Violation, ...]:
        """The rules that are broken at a leg's run."""
        return self.faults_by_run.get((leg.trip, leg.day), ())

    def faults(self, leg: Leg) -> str:
        """Their names."""
        broken = self.broken(leg)
        return ", ".join(dict.fromkeys(each.rule for each in broken)) if broken else ""

    @cached_property
    def worked(self) -> dict[tuple[str | None, int | None], list[Duty]]:
        """The units of each run that has any."""
        own = (units for (kind, _), units in self.trains.items() if kind == "trip")
        return {(units[0].leg.trip, units[0].leg.day): units for units in own}

    def names_at(self, runs: Iterable[RunKey]) -> list[str]:
        """The diagrams, or vehicles, that work some runs."""
        duties = (duty for run in runs for duty in self.worked.get(run, ()))
        return list(dict.fromkeys(duty.diagram for duty in duties))

    @cached_property
    def next_trips(self) -> dict[str, list[tuple[Leg, int]]]:
        """For each unit of each train in service: its next trip, and the minutes until that leaves."""
        following = defaultdict(list)
        for rotation in self.plan.rotations:
            trips = [leg for leg in rotation.legs if leg.kind == "trip"]
            for leg, after in pairwise(trips if self.problem.dated else trips + trips[:1]):
                wait = (after.start - leg.end) % (rotation.units * self.problem.minutes)
                following[leg.train].append((after, wait))
        return dict(following)

    @cached_property
    def usage(self) -> dict[str, Usage]:
        duties: dict[str, list[Duty]] = {name: [] for name in self.problem.unit_type}
        for rotation, own in zip(self.plan.rotations, self.duties, strict=True):
            duties[rotation.unit_type] += own
        return {name: self._usage(units, duties[name]) for name, units in self.plan.fleet.items()}

    @cached_property
    def total_usage(self) -> Usage:
        return self._usage(sum(self.plan.fleet.values()), list(self.all_duties()))

    def _usage(self, units: int, duties: list[Duty]) -> Usage:
        # A typed plan may give a unit two trains at once, but it is still one unit.
        moves = [
            (
                leg,
                after.start if after and leg.start <= after.start < leg.end and after is not leg else leg.end,
            )
            for _, leg, _, after, _ in duties
            if leg.kind != "maintenance"
        ]
        return Usage(
            units,
            sum(leg.km for leg, _ in moves if leg.kind == "trip"),
            sum(leg.km for leg, _ in moves if leg.kind == "empty"),
            sum(end - leg.start for leg, end in moves if leg.kind == "trip"),
            Steps.of(((leg.start, end) for leg, end in moves), self.problem.minutes),
        )

    @cached_property
    def codes(self) -> dict[str, str]:
        """A short code for each station. The busiest choose first."""
        ends = dict.fromkeys(self.problem.station, 0)
        for trip in self.problem.trips:
            ends[trip.origin] += len(trip.days)
        return station_codes(sorted(ends, key=lambda name: -ends[name]))
