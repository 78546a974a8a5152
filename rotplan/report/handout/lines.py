"""What a unit does in a day, line by line, for those who work it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rotplan.model.plan import Coupling, Leg
from rotplan.model.problem import DAY
from rotplan.report.text import coupling_text
from rotplan.report.views.alike import weekdays
from rotplan.report.views.order import Consist
from rotplan.report.views.overview import Duty, Overview
from rotplan.report.views.roster import RotationDay


class Line(NamedTuple):
    """Times are minutes after the day's midnight. ``position`` is the unit's own in the ``consist``."""

    start: int
    kind: str
    what: str
    origin: str
    end: int | None = None
    destination: str = ""
    km: float | None = None
    remark: str = ""
    consist: Consist | None = None
    position: int | None = None
    broken: str = ""
    line: str = ""


class Lines:
    def __init__(self, view: Overview) -> None:
        self.view = view
        self._couplings = {(work.kind, work.train): work for work in view.plan.couplings}
        self._duties: defaultdict[RotationDay, list[Duty]] = defaultdict(list)
        for duty in view.all_duties():
            self._duties[duty.day].append(duty)

    def of(self, alike: Sequence[RotationDay]) -> list[tuple[Line, str]]:
        """The lines of days with the same trips. Those that do not hold on all of them say on which."""
        days: defaultdict[Line, list[RotationDay]] = defaultdict(list)
        for day in alike:
            for line in self._of_day(day, len(alike) == 1):
                days[line].append(day)
        lines = sorted(days, key=lambda line: (line.start, line.kind not in ("split", "join")))
        return [(line, "" if len(days[line]) == len(alike) else weekdays(days[line])) for line in lines]

    def _of_day(self, day: RotationDay, named: bool) -> Iterator[Line]:
        view = self.view
        if day.carried:
            leg, end = day.carried
            where = "" if leg.kind == "maintenance" else leg.destination
            start = end - leg.end + leg.start
            _, arrives = view.consists(leg) or (None, None)
            remark = (
                "continued"
                + f"; {leg.formation}" * view.coupled(leg)
                + "; drawn as it arrives" * bool(arrives)
            )
            journey = leg.origin, end, where, None
            yield Line(start, leg.kind, _name(leg, named), *journey, remark, arrives, leg.position)
        for duty in self._duties[day]:
            yield from self._of_duty(duty, named)
        for leg in view.calendar.booked(day) if view.problem.bookings else ():
            midnight = (day.weekday or 0) * DAY
            yield Line(leg.start - midnight, "booking", leg.train, leg.origin, leg.end - midnight)

    def _of_duty(self, duty: Duty, named: bool) -> Iterator[Line]:
        view, leg = self.view, duty.leg
        start = view.roster.minute(leg.start)
        end = start + leg.end - leg.start
        if duty.before is None and (work := self._first_split(duty)):
            time = work.time - (leg.start - start)
            yield Line(time, "split", "Uncouple", work.station, remark=coupling_text(work))
        if leg.kind == "maintenance":
            yield Line(start, leg.kind, _name(leg, named), leg.origin, end)
            return
        others = [other for other in view.trains[leg.kind, leg.train] if other is not duty]
        leaves, arrives = view.consists(leg) or (None, None)
        remarks = [f"diagram {leg.diagram}"] if leg.diagram not in (None, duty.day.name) else []
        if others:
            remarks.append(f"{leg.formation}, with {' and '.join(self._called(other) for other in others)}")
        if work := self._couplings.get(("join", leg.train)):
            time = start - (leg.start - work.time) % view.problem.minutes
            text = coupling_text(work) + self._ways(others, duty, "comes")
            yield Line(
                time, "join", "Couple", work.station, remark=text, consist=leaves, position=leg.position
            )
        broken = " ".join(each.message for each in view.broken(leg))
        journey = leg.origin, end, leg.destination, leg.km
        yield Line(
            start,
            leg.kind,
            _name(leg, named),
            *journey,
            "; ".join(remarks),
            leaves,
            leg.position,
            broken,
            view.line(leg),
        )
        if work := self._couplings.get(("split", leg.train)):
            time = end + (work.time - leg.end) % view.problem.minutes
            text = coupling_text(work) + self._ways(others, duty, "goes")
            yield Line(
                time, "split", "Uncouple", work.station, remark=text, consist=arrives, position=leg.position
            )

    def _first_split(self, duty: Duty) -> Coupling | None:
        """That of vehicles which stand coupled at the start."""
        vehicle = self.view.problem.vehicle.get(duty.day.name)
        return self._couplings.get(("split", vehicle.coupled_to)) if vehicle and vehicle.coupled_to else None

    def _called(self, duty: Duty) -> str:
        return duty.day.name if self.view.problem.dated else duty.diagram

    def _ways(self, others: list[Duty], own: Duty, verb: str) -> str:
        """Where the other units come from or go to, if that is not where this one does."""

        def train(duty: Duty) -> Leg | None:
            return duty.before if verb == "comes" else duty.after

        mine = train(own)
        return "".join(
            f"; {self._called(other)} {_way(leg, verb)}"
            for other in others
            if (leg := train(other)) and not (mine and leg.train == mine.train)
        )


def _name(leg: Leg, named: bool) -> str:
    """An empty train has another name on each day."""
    if leg.kind == "maintenance":
        return "Workshop"
    return leg.trip or (f"Empty {leg.train}" if named else "Empty run")


def _way(leg: Leg, verb: str) -> str:
    if leg.kind == "trip":
        return f"comes from {leg.trip}" if verb == "comes" else f"goes on as {leg.trip}"
    if leg.kind == "empty":
        return f"comes empty from {leg.origin}" if verb == "comes" else f"goes empty to {leg.destination}"
    return "comes from the workshop" if verb == "comes" else "goes to the workshop"
