"""Railway rolling-stock rotation planning.

The names here are the public API; docs/api.md describes them. Each is imported when it is first used,
so that the command starts quickly and ``rotplan.hyperflow`` can be used alone.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rotplan.examples import write_example as write_example
    from rotplan.ingest import Input as Input
    from rotplan.ingest import InputError as InputError
    from rotplan.ingest import load as load
    from rotplan.ingest.gtfs import export_gtfs as export_gtfs
    from rotplan.model.budget import Budget as Budget
    from rotplan.model.plan import Plan as Plan
    from rotplan.model.problem import Problem as Problem
    from rotplan.model.progress import Progress as Progress
    from rotplan.model.version import __version__ as __version__
    from rotplan.ownplan import OwnPlan as OwnPlan
    from rotplan.ownplan import assess as assess
    from rotplan.ownplan import improve as improve
    from rotplan.ownplan import read_own_plan as read_own_plan
    from rotplan.pipeline import check_plan as check_plan
    from rotplan.pipeline import export_mps as export_mps
    from rotplan.pipeline import run as run
    from rotplan.pipeline import solve as solve
    from rotplan.report import PlanFileError as PlanFileError
    from rotplan.report import read_plan as read_plan
    from rotplan.report import to_frames as to_frames
    from rotplan.report import write_reports as write_reports
    from rotplan.whatif import compare as compare
    from rotplan.whatif import replan as replan
    from rotplan.whatif import suggest as suggest
    from rotplan.whatif import sweep as sweep

_MODULES = {
    "Budget": "model.budget",
    "Input": "ingest",
    "InputError": "ingest",
    "OwnPlan": "ownplan",
    "Plan": "model.plan",
    "PlanFileError": "report",
    "Problem": "model.problem",
    "Progress": "model.progress",
    "__version__": "model.version",
    "assess": "ownplan",
    "check_plan": "pipeline",
    "compare": "whatif",
    "export_gtfs": "ingest.gtfs",
    "export_mps": "pipeline",
    "improve": "ownplan",
    "load": "ingest",
    "read_own_plan": "ownplan",
    "read_plan": "report",
    "replan": "whatif",
    "run": "pipeline",
    "solve": "pipeline",
    "suggest": "whatif",
    "sweep": "whatif",
    "to_frames": "report",
    "write_example": "examples",
    "write_reports": "report",
}
__all__ = [name for name in _MODULES if not name.startswith("_")]


def __dir__() -> list[str]:
    return sorted({*globals(), *_MODULES})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module 'rotplan' has no attribute {name!r}")
        return getattr(importlib.import_module(f"rotplan.{_MODULES[name]}"), name)
