"""Warnings of input that is allowed, but probably not what was meant."""

from collections import Counter

from rotplan.ingest.assembly.context import Context, shown
from rotplan.ingest.faults import closest, listing, quote
from rotplan.ingest.tables.unread import warn_of_order_columns
from rotplan.ingest.values.times import clock_text
from rotplan.model.problem import DAY, Problem, Trip

_FASTEST_KMH = 450


def warn_of_slips(context: Context, problem: Problem, rows: list[tuple[int, Trip]]) -> None:
    _odd_trips(context, rows)
    _lone_stations(context, problem, rows)
    if not problem.order:
        warn_of_order_columns(context.tables.values(), context.config, context.faults)
    for key, text in _idle_settings(problem):
        table = context.tables.get(key)
        context.faults.warn(table.origin if table else key, text)


def _odd_trips(context: Context, rows: list[tuple[int, Trip]]) -> None:
    table = context.tables["trips"]
    seen: dict[tuple[str, int, str, int], list[tuple[int, Trip]]] = {}
    for row, trip in rows:
        alike = seen.setdefault((trip.origin, trip.departure, trip.destination, trip.arrival), [])
        for other_row, other in alike:
            if not set(trip.days).isdisjoint(other.days):
                context.faults.warn(
                    table.at(row),
                    f"trip {quote(trip.id)} has the same stations and times as {quote(other.id)} in "
                    f"{table.cite(other_row)}. If it is a duplicate, delete it: each gets a train of its "
                    "own.",
                    "trips that may be duplicates",
                )
                break
        else:
            alike.append((row, trip))
        if trip.departure >= 2 * DAY:
            text = (
                f"{clock_text(trip.departure)} is over two days after the start of the trip's day. Check it."
            )
            context.faults.warn(table.at(row, "departure"), text, "departures after 48:00")
        minutes = trip.arrival - trip.departure
        if trip.km * 60 > _FASTEST_KMH * (minutes + 1):
            text = (
                f"{shown(trip.km)} km in {minutes} minutes is over {_FASTEST_KMH} km/h. Check the km and "
                "times."
            )
            context.faults.warn(table.at(row, "km"), text, "trips that are too fast")


def _lone_stations(context: Context, problem: Problem, rows: list[tuple[int, Trip]]) -> None:
    uses = Counter(name for _, trip in rows for name in (trip.origin, trip.destination))
    vouched = set()
    if context.given("stations") and context.given("empty_runs"):
        vouched = {name for run in problem.empty_runs for name in (run.origin, run.destination)}
    kind = "stations named only once"
    for row, trip in rows:
        for column, name in (("from", trip.origin), ("to", trip.destination)):
            if uses[name] == 1 and name not in vouched:
                others = (other for other in uses if other != name)
                match = closest(name, others, cutoff=0.75) if context.faults.has_room(kind) else None
                advice = f"Did you mean {quote(match)}?" if match else "Check its spelling."
                text = f"station {quote(name)} is named only once in the trips. {advice}"
                context.faults.warn(context.tables["trips"].at(row, column), text, kind)


def _idle_settings(problem: Problem) -> list[tuple[str, str]]:
    """Rules and prices that cannot have the effect they seem meant to have, each with its table."""
    found = []
    used = {unit for formation in problem.formations for unit in formation.units}
    if unused := [unit.name for unit in problem.unit_types if unit.name not in used]:
        found.append(("formations", f"no formation has a unit of type {listing(unused)}. Add one to use it."))
    limited = any(s.stabling_m or s.max_length_m is not None for s in problem.stations) or any(
        trip.max_length_m is not None for trip in problem.trips
    )
    if limited and (unmeasured := [unit.name for unit in problem.unit_types if not unit.length_m]):
        found.append(
            ("unit_types", f"limits on length do not hold for {listing(unmeasured)}. Fill in length_m.")
        )
    no_km = not any(trip.km for trip in problem.trips)
    if no_km and any(unit.max_km for unit in problem.unit_types):
        found.append(("trips", "no trip has km, so max_km does not count them. Fill in km."))
    if no_km and problem.costs.seat_shortage_km:
        found.append(("trips", "no trip has km, so missing seats cost nothing. Fill in km."))
    ways_in, ways_out = {r.destination for r in problem.empty_runs}, {r.origin for r in problem.empty_runs}
    if cut_off := [
        s.name for s in problem.stations if s.yard and not (s.name in ways_in and s.name in ways_out)
    ]:
        found.append(
            ("stations", f"no empty runs lead both to and from the yard {listing(cut_off)}. Add them.")
        )
    priced = problem.costs.empty_train_km or any(unit.cost_per_km for unit in problem.unit_types)
    if problem.empty_runs and not (priced and any(run.km for run in problem.empty_runs)):
        advice = "Give them km, and set costs.empty_train_km in the config."
        found.append(("empty_runs", f"empty runs cost nothing, so the plan may have needless ones. {advice}"))
    return found
