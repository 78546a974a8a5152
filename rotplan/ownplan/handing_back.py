"""The improved plan in the planner's own workbook."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from rotplan.model.plan import Plan
from rotplan.ownplan.reading import OwnPlan
from rotplan.report import PLAN_FILE, REPORTS, Folder, Written, write_marked_copy


def with_marked_copy(written: Written, plan: Plan, own: OwnPlan, inputs: Iterable[Path]) -> Written:
    """Put a copy of the workbook beside the reports. Our own plan.xlsx needs none: it is written anew."""
    layout = own.diagrams.layout if own.diagrams else None
    if own.diagrams is None or layout is None:
        return written
    source, folder = layout.path, written.paths[0].parent
    if source.name in REPORTS and (source.with_name(PLAN_FILE).exists() or not source.exists()):
        return written
    place, name = Folder(folder, [*inputs, source]), f"{source.stem}-improved{source.suffix}"
    try:
        path = place.save(name, partial(write_marked_copy, plan, own.diagrams))
    except OSError as error:
        warning = f"{folder / name} could not be written ({error.strerror or error}). The plan is safe."
        return replace(written, warnings=(*written.warnings, warning), missing=(*written.missing, name))
    return replace(
        written,
        paths=(*written.paths, path),
        warnings=(*written.warnings, *place.warnings),
        previous=written.previous or place.previous.path,
    )
