"""Which diagram follows which, and on what day."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from rotplan.ingest.assembly.context import Names
from rotplan.ingest.diagrams.drafts import Drafts
from rotplan.ingest.diagrams.lines import DailyFaults, Draft, Line, Setting
from rotplan.ingest.faults import quote
from rotplan.ingest.tables.table import Table


def link(drafts: Drafts, lines: list[Line], table: Table, setting: Setting, daily: DailyFaults) -> None:
    """Give each draft its next, so that no two lead to the same one."""
    usual = _usual_next(lines, table, setting)
    arrivals: dict[Draft, list[Draft]] = defaultdict(list)
    for draft in drafts.values():
        draft.leading = _stated(draft, table, daily) or usual.get(draft.name)
        if draft.leading:
            draft.next = draft.leading.next
            draft.days_later = 1 if draft.leading.days_later is None else draft.leading.days_later
    _follow_vehicles(drafts)
    for draft in drafts.values():
        if target := _find_next(draft, drafts, setting):
            arrivals[target].append(draft)
    for target, leading in arrivals.items():
        nearest, *others = sorted(leading, key=lambda draft: (draft.leading is None, draft.days_later))
        nearest.following, target.previous = target, nearest
        for other in others:
            if other.leading:
                _report_second(other, nearest, target, table, daily)
            other.next, other.days_later = None, 1
    begun: dict[str, Draft] = {}
    for chain in chains(drafts):
        _check_chain(chain, begun, table, daily)


def chains(drafts: Drafts) -> Iterator[list[Draft]]:
    """The drafts that one unit works in turn."""
    seen: set[Draft] = set()
    for first in sorted(drafts.values(), key=lambda draft: draft.previous is not None):
        chain, draft = [], first if first not in seen else None
        while draft and draft not in seen:
            seen.add(draft)
            chain.append(draft)
            draft = draft.following
        if chain:
            yield chain


def _usual_next(lines: list[Line], table: Table, setting: Setting) -> dict[str, Line]:
    """Spell each next as its diagram does. The one next of rows without days holds on all of its days."""
    names = Names("diagram", "Name one of this table, or leave next blank.", setting.faults)
    for line in lines:
        names.add(line.diagram)
    stated: dict[str, dict[tuple[str, int | None], Line]] = defaultdict(dict)
    found: dict[int, str | None] = {}
    for line in lines:
        if line.row not in found:
            found[line.row] = names.use(line.next, table, line.row, "next")
            if line.next is None and line.days_later is not None:
                text = "the row names no next, to which this would apply. Fill that in, or clear this."
                setting.faults.error(table.at(line.row, "days_later"), text)
        line.next = found[line.row]
        if line.next and line.days is None:
            stated[line.diagram].setdefault((line.next, line.days_later), line)
    return {name: line for name, found in stated.items() if len(found) == 1 for line in found.values()}


def _stated(draft: Draft, table: Table, daily: DailyFaults) -> Line | None:
    """The line that says most of what follows."""
    lines = sorted((line for line in draft.lines if line.next), key=lambda line: line.days_later is None)
    for line in lines[1:]:
        first, text = lines[0], f"diagram {quote(draft.name)} leads to {quote(line.next)}"
        if line.next != first.next:
            after = (
                f", but to {quote(first.next)} in {table.cite(first.row)}. Keep one, or give the rows "
                "different days."
            )
            daily.add(table.at(line.row, "next"), draft.day, text, after)
        elif line.days_later not in (None, first.days_later):
            after = f", but days_later is {first.days_later} in {table.cite(first.row)}. Keep one."
            daily.add(table.at(line.row, "days_later"), draft.day, text, after)
    return lines[0] if lines else None


def _follow_vehicles(drafts: Drafts) -> None:
    """With no next, a vehicle goes on to its own next rows. If all rows have one, its last is the end."""
    own: dict[str | None, list[Draft]] = defaultdict(list)
    for draft in drafts.values():
        own[draft.vehicle].append(draft)
    closed = own.pop(None, None) is None
    last_day = max((draft.day or 0 for draft in drafts.values()), default=0)
    for days in own.values():
        days.sort(key=lambda each: (each.day, min((run.start for run, _ in each.runs.values()), default=0)))
        for draft, after in pairwise(days):
            if draft.next is None:
                draft.next, draft.days_later = after.name, (after.day or 0) - (draft.day or 0)
        if closed and (last := days[-1]).next is None:
            again = any((last.name, day) in drafts for day in range((last.day or 0) + 1, last_day + 1))
            last.next, last.days_later = last.name, last_day + 1 - (last.day or 0) if again else 1


def _find_next(draft: Draft, drafts: Drafts, setting: Setting) -> Draft | None:
    """The unit waits for the first day on which its next diagram has a row."""
    if draft.next is None or draft.day is None:
        return drafts.get((draft.next or "", None))
    problem = setting.problem
    end = problem.days - draft.day if problem.dated else draft.days_later + 7
    for later in range(draft.days_later, end):
        if target := drafts.get((draft.next, (draft.day + later) % problem.days)):
            draft.days_later = later
            return target
    if not problem.dated:
        draft.next = None
    return None


def _report_second(draft: Draft, nearest: Draft, target: Draft, table: Table, daily: DailyFaults) -> None:
    assert draft.leading is not None
    place, text = (
        table.at(draft.leading.row, "next"),
        f"diagram {quote(draft.name)} leads to {quote(target.name)}",
    )
    waits = draft.days_later > (1 if draft.leading.days_later is None else draft.leading.days_later)
    if waits and draft.days_later > nearest.days_later:
        after = (
            ", which has no work on the day after, and another unit when it next has. What follows is chosen "
            "at least cost."
        )
        daily.add(place, draft.day, text, after, warning="diagrams whose next is left open")
    else:
        row = (nearest.leading or nearest.lines[0]).row
        after = (
            f", and so does {quote(nearest.name)} in {table.cite(row)}. A diagram is one unit's work: "
            "correct one, or leave it blank."
        )
        daily.add(place, draft.day, text, after)


def _check_chain(chain: list[Draft], begun: dict[str, Draft], table: Table, daily: DailyFaults) -> None:
    """``begun`` has each vehicle's first draft in the chains so far."""
    last = chain[-1]
    if last.following and last.leading and not any(draft.days_later for draft in chain):
        text = f"diagram {quote(last.name)} comes round to itself within the day"
        daily.add(table.at(last.leading.row, "days_later"), last.day, text, ". Leave one days_later blank.")
    vehicle = None
    for draft in chain:
        if draft.vehicle in (None, vehicle):
            continue
        assert draft.vehicle is not None
        if vehicle and (before := draft.previous) and before.leading:
            text = f"vehicle {quote(vehicle)} leads to {quote(draft.name)}"
            after = f", which is the work of {quote(draft.vehicle)}. Correct next, or leave it blank."
            daily.add(table.at(before.leading.row, "next"), before.day, text, after)
        elif (first := begun.setdefault(draft.vehicle, draft)) is not draft:
            text = f"vehicle {quote(draft.vehicle)} has this work"
            after = f", but next does not lead here from that in {table.cite(first.lines[0].row)}. Mend it."
            daily.add(table.at(draft.lines[0].row), draft.day, text, after)
        vehicle = draft.vehicle
