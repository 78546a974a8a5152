"""A plan in a copy of the planner's own workbook, with the changed cells marked."""

from pathlib import Path

from rotplan.model.diagrams import Diagrams
from rotplan.model.plan import Plan
from rotplan.report.marked.edits import edits_for
from rotplan.report.marked.refusal import INSTEAD, CopyError
from rotplan.report.marked.sharing import shared_out
from rotplan.report.views.roster import diagrams_of

__all__ = ["CopyError", "write_marked_copy"]


def write_marked_copy(plan: Plan, diagrams: Diagrams, path: Path) -> tuple[str, ...]:
    """Copy the workbook from which ``diagrams`` were read, make its table say ``plan``, and return warnings.

    Raises
    ------
    CopyError
        If the workbook is of a kind that cannot be edited, or its table cannot say the plan.
    """
    # Every command would wait for openpyxl to load.
    from rotplan.report.marked.original import Original
    from rotplan.report.marked.pen import Pen

    if (layout := diagrams.layout) is None:
        raise CopyError(f"Only a table in a workbook gets a marked copy. {INSTEAD}")
    original = Original(layout.path)
    pen = Pen(original, layout, plan.problem)
    rows = shared_out(plan.problem, diagrams_of(plan).diagrams, layout, pen.unworked_trips())
    pen.write(edits_for(plan.problem, rows, layout))
    notes = original.save(path)
    if layout.form == "trips" and (plan.problem.workshops or "next" not in layout.columns):
        notes += (
            f"In the marked copy of {original.name}, the timetable cannot say which diagram follows which,"
            f" nor the workshop visits. They are chosen anew when it is read. {INSTEAD}",
        )
    return notes
