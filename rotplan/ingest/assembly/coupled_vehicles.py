"""Vehicles that stand coupled when planning begins."""

from dataclasses import replace

from rotplan.ingest.assembly.context import Context, Names
from rotplan.ingest.faults import listing, quote
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.words import split_names
from rotplan.model.dated import Vehicle
from rotplan.model.problem import Formation, formation_key

Rows = dict[str, tuple[int, Vehicle]]


def with_groups(
    context: Context, table: Table, rows: Rows, names: Names, formations: tuple[Formation, ...]
) -> tuple[Vehicle, ...]:
    """The vehicles, each group with the name of its first and the time at which all of it is ready."""
    listed = {formation.key for formation in formations}
    result: dict[str, Vehicle] = {}
    for name, group in _groups(context, table, rows, names).items():
        members = (
            sorted((rows[member] for member in group), key=lambda entry: entry[0])
            if name not in result
            else []
        )
        vehicles = [vehicle for _, vehicle in members]
        units = [vehicle.unit_type for vehicle in vehicles]
        if len(units) > 1 and formation_key(units) not in listed and not context.faults.failed:
            context.faults.error(
                table.at(next(row for row, vehicle in members if vehicle.coupled_to), "coupled_to"),
                f"the vehicles {listing(quote(vehicle.name) for vehicle in vehicles)} stand coupled as "
                f"{'+'.join(units[:20])}, which is no listed formation. Add it to the table formations, or "
                "correct coupled_to.",
            )
        _check_positions(context, table, members)
        ready = max((vehicle.ready for vehicle in vehicles), default=0)
        if early := [row for row, vehicle in members if 0 < vehicle.ready < ready]:
            text = "the vehicle is coupled to one that is ready later, and so is ready only then."
            context.faults.warn(table.at(early[0], "ready"), text, "coupled vehicles with several times")
        for vehicle in vehicles:
            first = vehicles[0].name if len(vehicles) > 1 else None
            result[vehicle.name] = replace(vehicle, coupled_to=first, ready=ready)
    return tuple(result[name] for name in rows)


def _groups(context: Context, table: Table, rows: Rows, names: Names) -> dict[str, set[str]]:
    """For each vehicle, all those that a chain of coupled_to joins it with."""
    groups = {name: {name} for name in rows}
    for name, (row, vehicle) in rows.items():
        text = vehicle.coupled_to or ""
        for word in split_names(
            text if names.find(text) else text.replace("+", ","), lambda w: bool(names.find(w))
        ):
            other = names.use(word, table, row, "coupled_to")
            if other is None or other not in rows:
                continue
            if (there := rows[other][1].station) != vehicle.station:
                context.faults.error(
                    table.at(row, "coupled_to"),
                    f"vehicle {quote(name)} stands at {quote(vehicle.station)}, but {quote(other)} at "
                    f"{quote(there)} ({table.cite(rows[other][0])}). Correct a station, or coupled_to.",
                )
            elif groups[name] is not groups[other]:
                small, large = sorted((groups[name], groups[other]), key=len)
                large |= small
                groups |= dict.fromkeys(small, large)
    return groups


def _check_positions(context: Context, table: Table, members: list[tuple[int, Vehicle]]) -> None:
    taken: dict[int, int] = {}
    for row, vehicle in members:
        if vehicle.position is None:
            continue
        if not 1 <= vehicle.position <= len(members):
            company = f"in a group of {len(members)}" if len(members) > 1 else "alone"
            text = (
                f"the position is {vehicle.position}, but vehicle {quote(vehicle.name)} stands {company}. "
                "Count from 1 at the station's side a, among the vehicles that coupled_to joins."
            )
            context.faults.error(table.at(row, "position"), text)
        elif (other := taken.setdefault(vehicle.position, row)) != row:
            text = (
                f"position {vehicle.position} is also that of the vehicle in {table.cite(other)}. Change one."
            )
            context.faults.error(table.at(row, "position"), text)
