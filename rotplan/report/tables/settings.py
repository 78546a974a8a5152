"""What the plan was made from."""

from collections.abc import Iterator, Mapping
from typing import Any

from rotplan.report.tables.table import Column, Row, Table, table
from rotplan.report.views.overview import Overview


def settings(view: Overview) -> Table:
    made, lp = view.plan.provenance, view.plan.lp
    rows: list[Row] = [
        ("Version", "rotplan", made.version),
        ("Input", "config", made.config),
        *(("Input", name, file) for name, file in made.inputs.items()),
        *(
            ("Setting", key, value)
            for key, value in _flattened(made.settings, "")
            if not key.startswith("input.")
        ),
        *(("Default used", None, default) for default in made.defaults),
        ("LP", "solver", lp.solver),
        ("LP", "status", lp.status),
        ("LP", "optimum", lp.objective),
        ("LP", "pivots", lp.pivots),
        ("LP", "seconds", round(lp.seconds, 2)),
    ]
    columns = Column("Kind"), Column("Name"), Column("Value", "any")
    return table(
        "Settings", "The version, input files, settings and defaults behind this plan.", columns, rows
    )


def _flattened(values: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        elif isinstance(value, list | tuple):
            yield f"{prefix}{key}", ", ".join(map(str, value)) or "none"
        elif isinstance(value, bool):
            yield f"{prefix}{key}", "yes" if value else "no"
        else:
            yield f"{prefix}{key}", "not set" if value is None else value


def stations(view: Overview) -> Table:
    columns = (
        Column("Code"),
        Column("Station"),
        Column("Turn time", "duration"),
        Column("Coupling"),
        Column("Coupling time", "duration", optional=True),
        Column("Yard", optional=True),
        Column("Workshop", optional=True),
        Column("Sidings (m)", "decimal", optional=True),
        Column("Longest train (m)", "decimal", optional=True),
    )
    workshops = {workshop.station for workshop in view.problem.workshops}
    rows = (
        (
            *(view.codes[place.name], place.name, place.turn_minutes),
            *(("yes", place.coupling_minutes) if place.coupling else ("no", None)),
            *("yes" if flag else None for flag in (place.yard, place.name in workshops)),
            *(place.stabling_m, place.max_length_m),
        )
        for place in sorted(view.problem.stations, key=lambda place: view.codes[place.name].casefold())
    )
    return table("Stations", "The codes that the charts use, and each station's rules.", columns, rows)
