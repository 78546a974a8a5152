"""The scenarios file of a sweep, and the input that each scenario stands for."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from rotplan.ingest import (
    FROM_TIMETABLE,
    LEFT_OUT,
    Input,
    InputError,
    load,
    name_key,
    quote,
    read_yaml,
    suggest,
)
from rotplan.model.problem import Problem

BASE = "base"
MOST_SCENARIOS = 100_000
CONFIG_KEYS = (
    "input",
    "costs",
    "defaults",
    "solver",
    "stabling_times",
    "max_rotation_days",
    "columns",
    "reading",
    "order",
    "holidays",
)

Amount = Annotated[float, Field(ge=0, le=1e12)]
Count = Annotated[int, Field(ge=0, le=1_000_000)]
Settings = dict[tuple[str, ...], Any]
"""Values by their path of keys, such as ``("costs", "coupling")``."""


class TableChanges(BaseModel):
    """Changes to the tables once they are read. Mappings are by unit type or station."""

    available: dict[str, Count | None] = {}
    cost_per_day: dict[str, Amount] = {}
    cost_per_km: dict[str, Amount] = {}
    turn_minutes: dict[str, Count] = {}
    extra_turn_minutes: Annotated[int, Field(ge=-1_000_000, le=1_000_000)] = 0
    demand_factor: Amount = 1


CHANGE_KEYS = (*TableChanges.model_fields, *CONFIG_KEYS)
BY_NAME = ("available", "cost_per_day", "cost_per_km", "turn_minutes")
ALL = "*"


@dataclass(frozen=True)
class Scenario:
    """A name, and how it differs from the base config. Tables are named relative to ``source``."""

    name: str
    settings: Settings
    config: Path
    source: Path

    @property
    def changes(self) -> str:
        return _described(self.settings)

    def load(self) -> Input:
        where = f"{self.source}, scenario {quote(self.name)}"
        nested: dict[str, Any] = {}
        for path, value in self.settings.items():
            if path[0] in BY_NAME and len(path) == 1:
                path = (*path, ALL)
            if path[0] == "input" and isinstance(value, str) and value not in (FROM_TIMETABLE, LEFT_OUT):
                value = str(self.source.parent.absolute() / value)
            level = nested
            for key in path[:-1]:
                level = level.setdefault(key, {})
                if not isinstance(level, dict):
                    raise InputError(f"{where}: {quote(key)} is given both whole and in parts. Give it once.")
            level[path[-1]] = value
        try:
            changes = TableChanges(**nested)
        except ValidationError as error:
            raise InputError(*(f"{where}, {_fault(each)}" for each in error.errors())) from None
        inputs = load(self.config, {key: value for key, value in nested.items() if key in CONFIG_KEYS})
        recorded = {**inputs.provenance.settings, "scenario": {"name": self.name, "changes": self.changes}}
        return replace(
            inputs,
            problem=_changed(inputs.problem, changes, where),
            provenance=replace(inputs.provenance, settings=recorded),
        )


def read_scenarios(path: Path) -> list[Scenario]:
    """The base, then each listed scenario at each point of the grid. Values are checked on loading."""
    document = read_yaml(path)
    faults = list(_unknown(document, (BASE, "scenarios", "grid"), f"{path}", "key"))
    if not isinstance(document.get(BASE), str):
        faults.append(f'{path}: "base" must name the config to start from, as in `base: config.yaml`.')
    listed, grid = document.get("scenarios") or [], document.get("grid") or {}
    if isinstance(listed, dict) and all(isinstance(each or {}, dict) for each in listed.values()):
        listed = [{"name": name, **(each or {})} for name, each in listed.items()]
    if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
        faults.append(f'{path}: "scenarios" must be a list of changes, as in `- demand_factor: 1.1`.')
    if not isinstance(grid, dict):
        faults.append(f'{path}: "grid" must give a list for each key, as in `demand_factor: [1, 1.1]`.')
    if not faults and not listed and not grid:
        faults.append(f'{path}: there is nothing to compare. Add "scenarios" or a "grid".')
    if faults:
        raise InputError(*faults)

    config = path.parent / document[BASE]
    scenarios = [Scenario(name, settings, config, path) for name, settings in _expanded(path, listed, grid)]
    if repeated := [name for name, times in Counter(each.name for each in scenarios).items() if times > 1]:
        raise InputError(*(f'{path}: two scenarios are called "{name}". Rename one.' for name in repeated))
    return scenarios


def _expanded(path: Path, listed: list[dict], grid: dict) -> list[tuple[str, Settings]]:
    named = [
        (str(each.get("name") or ""), _flat({k: v for k, v in each.items() if k != "name"}))
        for each in listed
    ]
    axes = _flat(grid)
    faults = list(_unknown((keys[0] for keys in axes), CHANGE_KEYS, f"{path}, grid", "change"))
    for number, (_, settings) in enumerate(named, 1):
        faults += _unknown(
            (keys[0] for keys in settings), CHANGE_KEYS, f"{path}, scenario {number}", "change"
        )
    for keys, values in axes.items():
        if not isinstance(values, list) or not values:
            faults.append(
                f'{path}, grid, "{".".join(keys)}": give a list of the values to try, as in [1, 2].'
            )
    if faults:
        raise InputError(*faults)
    if (total := max(len(named), 1) * math.prod(map(len, axes.values()))) > MOST_SCENARIOS:
        raise InputError(
            f"{path}: this makes {total:,} scenarios, and the limit is {MOST_SCENARIOS:,}. Try fewer values."
        )

    expanded: list[tuple[str, Settings]] = []
    for (name, settings), values in itertools.product(named or [("", {})], itertools.product(*axes.values())):
        point = {k: v for keys, value in zip(axes, values, strict=True) for k, v in _leaves(keys, value)}
        title = ", ".join(filter(None, (name or _described(settings), _described(point))))
        expanded.append((title or BASE, settings | point))
    return expanded if expanded[0] == (BASE, {}) else [(BASE, {}), *(e for e in expanded if e != (BASE, {}))]


def _flat(changes: Mapping[str, Any]) -> Settings:
    """``costs.coupling`` is short for ``costs: {coupling: }``. Later dots belong to a name."""
    return {k: v for key, value in changes.items() for k, v in _leaves(tuple(str(key).split(".", 1)), value)}


def _leaves(keys: tuple[str, ...], value: Any) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves((*keys, key), inner)
    else:
        yield keys, value


def _described(settings: Settings) -> str:
    def text(value: Any) -> str:
        return (
            " ".join(map(str, value)) if isinstance(value, list) else "none" if value is None else str(value)
        )

    return ", ".join(f"{'.'.join(keys)}={text(value)}" for keys, value in settings.items())


def _unknown(given: Iterable[str], known: Collection[str], where: str, noun: str) -> Iterator[str]:
    for name in dict.fromkeys(given):
        if name not in known:
            yield f"{where}: unknown {noun} {quote(name)}. {suggest(name, known)}"


def _fault(error: Any) -> str:
    return (
        f'"{".".join(str(key) for key in error["loc"] if key != ALL)}" is "{error["input"]}". {error["msg"]}.'
    )


def _changed(problem: Problem, changes: TableChanges, where: str) -> Problem:
    def by_name(field: str, known: Mapping[str, Any], noun: str) -> dict[str, Any]:
        spelling = {name_key(name): name for name in known}
        given = {spelling.get(name_key(name), name): value for name, value in getattr(changes, field).items()}
        for_all = dict.fromkeys(known, given.pop(ALL)) if ALL in given else {}
        if faults := list(_unknown(given, known, f'{where}, "{field}"', noun)):
            raise InputError(*faults)
        return for_all | given

    def extended(minutes: int) -> int:
        return max(minutes + changes.extra_turn_minutes, 0)

    def scaled(seats: float) -> float:
        return round(seats * changes.demand_factor, 6)

    turns = by_name("turn_minutes", problem.station, "station")
    units = {
        field: by_name(field, problem.unit_type, "unit type") for field in BY_NAME if field != "turn_minutes"
    }
    return replace(
        problem,
        unit_types=tuple(
            replace(
                unit, **{field: values[unit.name] for field, values in units.items() if unit.name in values}
            )
            for unit in problem.unit_types
        ),
        stations=tuple(
            replace(station, turn_minutes=extended(turns.get(station.name, station.turn_minutes)))
            for station in problem.stations
        ),
        trips=tuple(
            replace(
                trip,
                seats=scaled(trip.seats),
                seats_first=scaled(trip.seats_first),
                turn_minutes=None if trip.turn_minutes is None else extended(trip.turn_minutes),
            )
            for trip in problem.trips
        ),
    )
