"""The rows of the sheet of settings."""

from collections.abc import Iterator, Mapping
from typing import Any

# The keys that the sheet offers, whether they are set or not.
_OFFERED = {
    "period": "day, week or dates. Blank is a week if a trip has days, and else a day.",
    "horizon.from": "The first date to plan, if the period is dates. Like 2027-03-22.",
    "horizon.to": "The last date to plan.",
    "holidays": "Dates that run as Sundays, like 2027-03-26, 2027-03-29.",
    "order": "yes plans the order and orientation of units. Blank is no.",
    "empty_runs": "from_timetable adds empty runs with the running times of the trips.",
    "costs.empty_train_km": "For each km of an empty train, on top of its units' cost_per_km. Blank is 0.",
    "costs.coupling": "For each joint. Blank is 0.",
    "costs.uncoupling": "For each cut. Blank is 0.",
    "costs.uncovered_trip": "For each run that no formation works. Blank is 1,000,000 or more.",
    "costs.seat_shortage_km": "For each missing seat and km. Blank forbids missing seats.",
    "costs.irregularity": "What it is worth that a run is worked as on its trip's other days. Blank is 0.",
    "costs.end_stock_missing": "For each unit missing from end_stock. Blank is as an uncovered run.",
    "stabling_times": "When the stations' stabling_m holds, like 01:00-05:00, Sat 12:00. Blank is 03:00.",
    "max_rotation_days": "The longest that a rotation may be. Blank is no limit.",
    "defaults.turn_minutes": "The turn time where stations gives none. Blank is 0.",
    "defaults.coupling": "Whether trains may be split and joined where stations does not say. Blank is no.",
    "defaults.coupling_minutes": "The time for that where stations gives none. Blank is 0.",
    "solver.time_limit": "The most seconds to plan for. Blank is no limit.",
    "solver.gap": "Stop within so many percent of the lower bound: 1 is 1%. Blank goes on to the optimum.",
    "output.directory": "Where the plan is written. Blank is a folder under reports.",
}
_COLUMN = "The header to take for this column. null leaves it unread, and blank reads it as usual."


def setting_rows(settings: Mapping[str, Any]) -> list[tuple[str, str | float, str]]:
    """Each key with its value and meaning, for a config's keys but ``input``."""
    values = dict(_flattened({key: value for key, value in settings.items() if key != "input"}, ""))
    meanings = _OFFERED | {key: _COLUMN for key in values if key.startswith("columns.")}
    return [(key, values.get(key, ""), meanings.get(key, "")) for key in {**_OFFERED, **values}]


def _flattened(settings: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, str | float]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        elif isinstance(value, list | tuple):
            yield prefix + key, ", ".join(map(str, value))
        elif isinstance(value, bool):
            yield prefix + key, "yes" if value else "no"
        elif value is None and prefix.startswith("columns."):
            yield prefix + key, "null"
        elif value is not None:
            text = str(value)
            yield prefix + key, float(text) if text.isascii() and text.replace(".", "", 1).isdigit() else text
