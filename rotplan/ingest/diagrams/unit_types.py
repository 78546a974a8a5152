"""The type of each diagram's unit."""

from collections import defaultdict

from rotplan.ingest.diagrams.drafts import Drafts
from rotplan.ingest.diagrams.following import chains
from rotplan.ingest.diagrams.lines import DailyFaults, Draft, Line, Setting
from rotplan.ingest.faults import listing, quote
from rotplan.ingest.tables.table import Table


def settle_types(
    drafts: Drafts, lines: list[Line], table: Table, setting: Setting, daily: DailyFaults
) -> None:
    """From a row of the day, the vehicle, a row of another day, the unit's other diagrams, or the trips."""
    named: dict[str, set[str]] = defaultdict(set)
    for line in lines:
        if line.unit_type:
            named[line.diagram].add(line.unit_type)
    for draft in drafts.values():
        draft.unit_type = _stated(draft, table, setting, daily)
        if draft.unit_type is None and len(named[draft.name]) == 1:
            draft.unit_type = min(named[draft.name])
    untyped: dict[str, int] = {}
    for chain in chains(drafts):
        unit_type = _along(chain, table, daily) or _only_possible(chain, setting)
        for draft in chain:
            draft.unit_type = unit_type
        if unit_type is None and any(draft.runs for draft in chain):
            untyped.setdefault(chain[0].name, chain[0].lines[0].row)
    column = "unit_type" if "unit_type" in table.headers else None
    advice = "Write it in one of its rows" if column else "Add a column unit_type, and write it there"
    for name, row in untyped.items() if not setting.faults.failed else ():
        text = f"diagram {quote(name)} has no unit type. {advice}: {listing(setting.problem.unit_type)}."
        setting.faults.error(table.at(row, column), text)


def _stated(draft: Draft, table: Table, setting: Setting, daily: DailyFaults) -> str | None:
    lines = [line for line in draft.lines if line.unit_type]
    vehicle = setting.problem.vehicle.get(draft.vehicle or "")
    unit_type = vehicle.unit_type if vehicle else lines[0].unit_type if lines else None
    for line in (line for line in lines if line.unit_type != unit_type):
        where = "the table vehicles" if vehicle else table.cite(lines[0].row)
        text = f"diagram {quote(draft.name)} has the type {quote(line.unit_type)}"
        after = f", but {quote(unit_type)} in {where}. It is one unit's work: correct one of them."
        daily.add(table.at(line.row, "unit_type"), draft.day, text, after)
    return unit_type


def _along(chain: list[Draft], table: Table, daily: DailyFaults) -> str | None:
    unit_type = None
    for draft in chain:
        differs = unit_type and draft.unit_type not in (None, unit_type)
        if differs and (before := draft.previous) and before.leading:
            text = f"diagram {quote(before.name)} of type {quote(unit_type)} leads to {quote(draft.name)}"
            after = f", which has the type {quote(draft.unit_type)}. Correct next, or one of the types."
            daily.add(table.at(before.leading.row, "next"), before.day, text, after)
        unit_type = draft.unit_type or unit_type
    return unit_type


def _only_possible(chain: list[Draft], setting: Setting) -> str | None:
    problem = setting.problem
    types = set(problem.unit_type)
    for allowed in {run.trip.formations for draft in chain for run, _ in draft.runs.values()} - {()}:
        types &= {unit for name in allowed for unit in problem.formation[name].units}
    return min(types) if len(types) == 1 else None
