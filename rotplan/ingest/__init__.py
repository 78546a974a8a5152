"""Files in, a validated Problem out."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from rotplan.ingest.config import Config
from rotplan.model import problem as m
from rotplan.model.plan import Provenance


class InputError(Exception):
    """All that is wrong with an input."""

    def __init__(self, *messages: str) -> None:
        super().__init__("\n".join(messages))
        self.messages = messages


@dataclass(frozen=True)
class Input:
    problem: m.Problem
    config: Config
    warnings: tuple[str, ...]
    provenance: Provenance
    columns: dict[str, dict[str, str]]


def load(config_path: str | Path, overrides: dict[str, Any] | None = None) -> Input:
    """Read a config and its clean CSV tables."""
    path = Path(config_path)
    raw = yaml.safe_load(path.read_text("utf-8"))
    for key, value in (overrides or {}).items():
        raw[key] = {**raw.get(key, {}), **value} if isinstance(value, dict) else value
    config = Config(**raw)

    def rows(table: str) -> list[dict[str, str]]:
        if table not in config.input:
            return []
        with (path.parent / config.input[table]).open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def numbers(row: dict[str, str], *names: str) -> dict[str, Any]:
        return {name: (int if row[name].isdigit() else float)(row[name]) for name in names if row.get(name)}

    def trip(row: dict[str, str]) -> m.Trip:
        start, end = (int(row[key][:-3]) * 60 + int(row[key][-2:]) for key in ("departure", "arrival"))
        days = tuple(map(m.DAY_NAMES.index, row.get("days", "").split())) or m.EVERY_DAY
        end += m.DAY * (end < start)
        more = numbers(row, "km", "seats", "seats_first")
        more["formations"] = tuple(row.get("formations", "").split())
        return m.Trip(row["trip"], row["from"], start, row["to"], end, days, **more)

    sizes = ("seats", "seats_first", "length_m", "cost_per_day", "cost_per_km", "available")
    problem = m.Problem(
        config.period,
        tuple(map(trip, rows("trips"))),
        tuple(m.UnitType(row["unit_type"], **numbers(row, *sizes)) for row in rows("unit_types")),
        tuple(m.Formation(row["formation"], tuple(row["units"].split("+"))) for row in rows("formations")),
        tuple(
            m.Station(r["station"], int(r["turn_minutes"]), r["coupling"] == "yes", int(r["coupling_minutes"]))
            for r in rows("stations")
        ),
        tuple(m.EmptyRun(r["from"], r["to"], **numbers(r, "minutes", "km")) for r in rows("empty_runs")),
        costs=m.Costs(**config.costs),
    )
    return Input(problem, config, (), Provenance(config=str(path), inputs=dict(config.input)), {})
