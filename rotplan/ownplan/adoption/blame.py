"""The rows of the diagrams that cause a broken rule."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from rotplan.model.diagrams import Diagram, Diagrams, Entry
from rotplan.model.plan import Violation
from rotplan.model.problem import RunKey

_MOST_ROWS = 4


def with_rows(violations: Iterable[Violation], diagrams: Diagrams) -> tuple[Violation, ...]:
    """Begin each message with the place of the rows that cause it, where it has any."""
    typed: dict[RunKey, list[tuple[Diagram, Entry]]] = defaultdict(list)
    for diagram in diagrams.diagrams:
        for entry in diagram.entries:
            if entry.source:
                typed[entry.run.key].append((diagram, entry))
    return tuple(
        replace(each, message=f"{place}: {each.message}") if (place := _place(each, typed)) else each
        for each in violations
    )


def _place(violation: Violation, typed: dict[RunKey, list[tuple[Diagram, Entry]]]) -> str:
    rows = [typed.get(run, []) for run in violation.runs]
    if len(rows) == 2:
        # Of coupled units, only those that go from the one run to the other are at fault.
        pairs = [(a, b) for a in rows[0] for b in rows[1] if b[0] is a[0] or b[0].name == a[0].next]
        pairs = [(a, b) for a, b in pairs if b[0] is a[0]] or pairs
        rows = [list(pair) for pair in pairs] or rows
    found = [each for row in rows for each in row][:_MOST_ROWS]
    if not found:
        return ""
    first, *others = dict.fromkeys(entry.source for _, entry in found)
    file = first.partition(", row ")[0] + ", "
    names = list(dict.fromkeys(diagram.name for diagram, _ in found))
    places = " and ".join([first, *(other.removeprefix(file) for other in others)])
    return f"{places} (diagram{'s' * (len(names) > 1)} {', '.join(names)})"
