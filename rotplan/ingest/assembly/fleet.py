"""Unit types and formations."""

import re
from dataclasses import dataclass

from rotplan.ingest import limits
from rotplan.ingest.assembly.context import Context, Names, shown
from rotplan.ingest.faults import quote
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.words import split_names
from rotplan.model.problem import Formation, UnitType

DEFAULT_UNIT_TYPE = "Unit"


@dataclass(frozen=True)
class Fleet:
    unit_types: tuple[UnitType, ...]
    formations: tuple[Formation, ...]
    type_names: Names
    formation_names: Names


def read_fleet(context: Context) -> Fleet:
    lost_types = context.unreadable("unit_types", "unit_type")
    lost_formations = context.unreadable("formations", "formation")
    if not context.given("formations"):
        lost_formations |= lost_types
    type_names = Names("unit type", "Or add it to the table unit_types.", context.faults, lenient=lost_types)
    names = Names("formation", "Or add it to the table formations.", context.faults, lenient=lost_formations)
    table = context.given("unit_types")
    unit_types = _unit_types(context, table, type_names) if table else (_default_type(context, type_names),)
    if table := context.given("formations"):
        formations = tuple(
            Formation(record["formation"], _units(context, record.get("units"), type_names, table, row))
            for row, record in context.named_records(table, "formation", names, limits.FORMATIONS)
        )
    else:
        context.defaults.append("formations: each unit type runs alone")
        formations = tuple(Formation(names.add(unit.name), (unit.name,)) for unit in unit_types)
    return Fleet(unit_types, formations, type_names, names)


def _default_type(context: Context, names: Names) -> UnitType:
    """One type that has the seats for every trip, unless the config says how many it has."""
    values = {key: getattr(context.config.defaults, key) for key in _DEFAULTED}
    trips = context.tables.get("trips")
    for key in ("seats", "seats_first"):
        if values[key] is None:
            values[key] = max(filter(None, trips.values.get(key, ()) if trips else ()), default=0)
    details = ", ".join(f"{key} = {shown(value)}" for key, value in values.items())
    context.defaults.append(f"unit_types: one type, {DEFAULT_UNIT_TYPE}, in any number, with {details}")
    return UnitType(names.add(DEFAULT_UNIT_TYPE), **values)


_DEFAULTED = ("seats", "seats_first", "length_m", "cost_per_day", "cost_per_km")


def _unit_types(context: Context, table: Table, names: Names) -> tuple[UnitType, ...]:
    for key in _DEFAULTED:
        suspect = key != "seats_first" and key not in context.config.defaults.model_fields_set
        context.fill(table, key, getattr(context.config.defaults, key) or 0, suspect)
    unit_types = []
    for row, record in context.named_records(table, "unit_type", names, limits.UNIT_TYPES):
        for key in ("max_km", "max_days"):
            if record.get(key) == 0:
                context.faults.error(
                    table.at(row, key), "an interval of 0 cannot be kept. Blank is no limit."
                )
        values = {key: value for key, value in record.items() if key != "unit_type"}
        unit_types.append(UnitType(record["unit_type"], **values))
    return tuple(unit_types)


def _units(context: Context, text: str | None, types: Names, table: Table, row: int) -> tuple[str, ...]:
    """Read M+S, 2xM+S or M, S."""
    if text is None:
        return ()
    parts = [text] if types.find(text) else [part.strip() for part in text.split("+")]
    if "" in parts:
        context.faults.error(
            table.at(row, "units"), f"{quote(text)} has a + without a unit. Write it like M+S."
        )
    units: list[str | None] = []
    for part in filter(None, parts):
        repeated = None if types.find(part) else re.fullmatch(r"([1-9][0-9]{0,2}) ?[x×*] ?(.+)", part, re.I)
        words = [repeated[2]] if repeated else split_names(part, lambda word: bool(types.find(word)))
        if not words or not all(map(types.find, words)):
            words = [repeated[2] if repeated else part]
        units += [types.use(word, table, row, "units") for word in words] * (
            int(repeated[1]) if repeated else 1
        )
    if len(units) > limits.UNITS_IN_FORMATION:
        context.faults.error(
            table.at(row, "units"),
            f"{len(units)} units are over the limit of {limits.UNITS_IN_FORMATION} in a formation. Make "
            "vehicles that always stay together one unit type.",
        )
    return tuple(unit for unit in units if unit)
