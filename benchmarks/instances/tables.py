"""An instance as rows, and how it is written to a folder."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from rotplan.model.problem import Period


class UnitType(NamedTuple):
    seats: int
    length_m: int
    cost_per_day: int
    cost_per_km: float


@dataclass(frozen=True)
class Instance:
    """``tables`` maps a table's name to its rows, of which the first is the header."""

    period: Period
    unit_types: dict[str, UnitType]
    formations: list[list[str]]
    tables: dict[str, list[Sequence]]
    costs: dict[str, int]
    available: dict[str, int] | None = None
    horizon: tuple[date, date] | None = None

    def with_fleet_prices_only(self) -> "Instance":
        unit_types = {name: unit._replace(cost_per_km=0) for name, unit in self.unit_types.items()}
        return replace(self, unit_types=unit_types, costs={"uncovered_trip": self.costs["uncovered_trip"]})

    def write(self, folder: Path) -> Path:
        """Returns the path of the config."""
        formations = table("formation units", (("".join(f), "+".join(f)) for f in self.formations))
        tables = {"trips": [], "unit_types": self._unit_types(), "formations": formations} | self.tables
        folder.mkdir(parents=True, exist_ok=True)
        for name, rows in tables.items():
            with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file, lineterminator="\n").writerows(rows)
        lines = [f"period: {self.period}", "input:", *(f"  {name}: {name}.csv" for name in tables)]
        lines += ["horizon: {{from: {}, to: {}}}".format(*self.horizon)] if self.horizon else []
        lines += ["costs:", *(f"  {name}: {price}" for name, price in self.costs.items())]
        config = folder / "config.yaml"
        config.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return config

    def _unit_types(self) -> list[Sequence]:
        header = "unit_type seats length_m cost_per_day cost_per_km"
        rows = [(name, *unit) for name, unit in self.unit_types.items()]
        if self.available is None:
            return table(header, rows)
        return table(f"{header} available", ((*row, self.available[row[0]]) for row in rows))


def table(header: str, rows: Iterable[Sequence]) -> list[Sequence]:
    return [header.split(), *rows]


def clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
