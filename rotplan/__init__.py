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
    from rotplan.model.budget import Budget as Budget
    from rotplan.model.plan import Plan as Plan
    from rotplan.model.problem import Problem as Problem
    from rotplan.pipeline import check_plan as check_plan
    from rotplan.pipeline import export_mps as export_mps
    from rotplan.pipeline import run as run
    from rotplan.progress import Progress as Progress
    from rotplan.report import PlanFileError as PlanFileError
    from rotplan.report import read_plan as read_plan
    from rotplan.report import write_reports as write_reports
    from rotplan.stages import solve as solve
    from rotplan.whatif.closeness import replan as replan
    from rotplan.whatif.comparison import compare as compare
    from rotplan.whatif.study import sweep as sweep
    from rotplan.whatif.suggestions import suggest as suggest

__version__ = "0.1.0"

_MODULES = {
    "Budget": "model.budget",
    "Input": "ingest",
    "InputError": "ingest",
    "Plan": "model.plan",
    "PlanFileError": "report",
    "Problem": "model.problem",
    "Progress": "progress",
    "check_plan": "pipeline",
    "compare": "whatif.comparison",
    "export_mps": "pipeline",
    "load": "ingest",
    "read_plan": "report",
    "replan": "whatif.closeness",
    "run": "pipeline",
    "solve": "stages",
    "suggest": "whatif.suggestions",
    "sweep": "whatif.study",
    "write_example": "examples",
    "write_reports": "report",
}
__all__ = list(_MODULES)


def __dir__() -> list[str]:
    return sorted({*globals(), *_MODULES})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module 'rotplan' has no attribute {name!r}")
        return getattr(importlib.import_module(f"rotplan.{_MODULES[name]}"), name)
