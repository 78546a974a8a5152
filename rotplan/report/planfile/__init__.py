"""plan.json: the file that holds a whole plan."""

from rotplan.report.planfile.read import Outline, PlanFileError, read_outline, read_plan
from rotplan.report.planfile.write import write_plan

__all__ = ["Outline", "PlanFileError", "read_outline", "read_plan", "write_plan"]
