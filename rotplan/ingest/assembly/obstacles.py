"""What cannot work, as far as it shows before solving. The run goes on and leaves those runs uncovered."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from rotplan.ingest.assembly.context import Context, shown
from rotplan.ingest.faults import quote
from rotplan.model.problem import Formation, Problem, Trip


@dataclass(frozen=True)
class _Train:
    """A formation's totals."""

    name: str
    units: int
    seats: float
    seats_first: float
    length_m: float
    available: bool


@dataclass
class _Traffic:
    """The runs that arrive at or leave a station, and the fewest and most units that they can have."""

    runs: int = 0
    fewest: int = 0
    most: int = 0


@dataclass(frozen=True)
class _Verdict:
    """The sizes that a trip's train can have, or the column to blame and why there is none."""

    fewest: int = 0
    most: int = 0
    column: str = ""
    reason: str = ""


def warn_of_obstacles(context: Context, problem: Problem, rows: list[tuple[int, Trip]]) -> None:
    trains = [_train(problem, formation) for formation in problem.formations]
    verdicts: dict[tuple[object, ...], _Verdict] = {}
    arriving: dict[str, _Traffic] = defaultdict(_Traffic)
    leaving: dict[str, _Traffic] = defaultdict(_Traffic)
    for row, trip in rows:
        ends = problem.station[trip.origin], problem.station[trip.destination]
        lengths = trip.max_length_m, ends[0].max_length_m, ends[1].max_length_m
        key = trip.seats, trip.seats_first, trip.formations, lengths
        if key not in verdicts:
            longest = min((length for length in lengths if length is not None), default=float("inf"))
            verdicts[key] = _judge(trip, trains, longest, problem.costs.seat_shortage_km is not None)
        verdict = verdicts[key]
        if verdict.reason:
            context.faults.warn(
                context.tables["trips"].at(row, verdict.column or None),
                f"trip {quote(trip.id)} will stay uncovered: {verdict.reason}",
                "trips that no formation can work",
            )
            continue
        runs = len(trip.days) if problem.period == "week" else 1
        for traffic in (leaving[trip.origin], arriving[trip.destination]):
            traffic.runs += runs
            traffic.fewest += runs * verdict.fewest
            traffic.most += runs * verdict.most
    if not problem.dated:
        _warn_of_imbalance(context, problem, arriving, leaving)


def _train(problem: Problem, formation: Formation) -> _Train:
    units = [problem.unit_type[name] for name in formation.units]
    return _Train(
        formation.name,
        len(units),
        sum(unit.seats for unit in units),
        sum(unit.seats_first for unit in units),
        sum(unit.length_m for unit in units),
        all(unit.available is None or unit.available >= count for unit, count in Counter(units).items()),
    )


def _judge(trip: Trip, trains: list[_Train], longest: float, may_lack_seats: bool) -> _Verdict:
    allowed = [train for train in trains if not trip.formations or train.name in trip.formations]
    seating = [
        t for t in allowed if may_lack_seats or (t.seats >= trip.seats and t.seats_first >= trip.seats_first)
    ]
    if not seating:
        column = "seats" if all(train.seats < trip.seats for train in allowed) else "seats_first"
        largest = max(allowed, key=lambda train: getattr(train, column))
        return _Verdict(
            column=column,
            reason=f"no {'allowed ' * bool(trip.formations)}formation can seat it. It needs {_seats(trip)}, "
            f"and the largest, {quote(largest.name)}, has {_seats(largest)}. Add a larger formation, lower "
            "the demand, or set costs.seat_shortage_km in the config.",
        )
    fitting = [train for train in seating if train.length_m <= longest + 1e-9]
    if not fitting:
        shortest = min(seating, key=lambda train: train.length_m)
        return _Verdict(
            reason=f"the shortest formation that can seat it, {quote(shortest.name)}, is "
            f"{shown(shortest.length_m)} m long, and max_length_m on the trip or its stations allows "
            f"{shown(longest)} m. Raise the limit or lower the demand."
        )
    sizes = [train.units for train in fitting if train.available]
    if not sizes:
        return _Verdict(
            reason=f"each formation that could work it, such as {quote(fitting[0].name)}, has more units "
            "than are available. Raise available in unit_types."
        )
    return _Verdict(min(sizes), max(sizes))


def _seats(subject: Trip | _Train) -> str:
    first = f" and {shown(subject.seats_first)} in first class" if subject.seats_first else ""
    return f"{shown(subject.seats)} seats{first}"


def _warn_of_imbalance(
    context: Context, problem: Problem, arriving: dict[str, _Traffic], leaving: dict[str, _Traffic]
) -> None:
    """Where trains can be split or joined it is the units that must balance; elsewhere the trains too."""
    ways_out = {run.origin for run in problem.empty_runs if run.origin != run.destination}
    ways_in = {run.destination for run in problem.empty_runs if run.origin != run.destination}
    for station in problem.stations:
        arrivals, departures = arriving[station.name], leaving[station.name]
        sides = (arrivals, departures, ways_out, "out of"), (departures, arrivals, ways_in, "into")
        for more, fewer, ways, direction in sides:
            trains_stuck = more.runs > fewer.runs and not station.coupling
            if station.name in ways or not (trains_stuck or more.fewest > fewer.most):
                continue
            counts = f"{_counted(arrivals.runs, 'arrival')} and {_counted(departures.runs, 'departure')}"
            if more.runs <= fewer.runs:
                counts += f", with at least {more.fewest} units one way and at most {fewer.most} the other,"
            context.faults.warn(
                context.tables["trips"].origin,
                f"station {quote(station.name)} has {counts} in a {problem.period}, and no empty run "
                f"{direction} it, so runs will stay uncovered. Add the missing trip or an empty run "
                f"{direction} it, or set empty_runs: from_timetable in the config.",
                "stations where arrivals and departures cannot balance",
            )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
