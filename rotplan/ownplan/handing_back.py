"""The improved plan in the planner's own workbook."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from rotplan.model.diagrams import Diagrams
from rotplan.model.plan import Plan
from rotplan.report import PLAN_FILE, REPORTS, CopyError, Folder, Written, write_marked_copy


def with_marked_copy(
    written: Written, plan: Plan, diagrams: Diagrams | None, inputs: Iterable[Path]
) -> Written:
    """Put a copy of the workbook beside the reports. Our own plan.xlsx needs none: it is written anew."""
    if diagrams is None or diagrams.layout is None:
        return written
    source, folder = diagrams.layout.path, written.paths[0].parent
    if source.name in REPORTS and source.with_name(PLAN_FILE).exists():
        return written
    place, name = Folder(folder, [*inputs, source]), f"{source.stem}-improved{source.suffix}"
    notes: list[str] = []
    try:
        path = place.save(name, lambda target: notes.extend(write_marked_copy(plan, diagrams, target)))
    except CopyError as error:
        return replace(written, warnings=(*written.warnings, str(error)))
    except OSError as error:
        warning = f"{folder / name} could not be written ({error.strerror or error}). The plan is safe."
        return replace(written, warnings=(*written.warnings, warning), missing=(*written.missing, name))
    return replace(
        written,
        paths=(*written.paths, path),
        warnings=(*written.warnings, *place.warnings, *notes),
        previous=written.previous or place.previous.path,
    )
