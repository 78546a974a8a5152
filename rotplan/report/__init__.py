"""Plan -> files. Reads a Plan and decides nothing."""

from rotplan.report.mps import write_mps
from rotplan.report.planfile import Outline, PlanFileError, read_outline, read_plan
from rotplan.report.writer import Written, write_reports

__all__ = ["Outline", "PlanFileError", "Written", "read_outline", "read_plan", "write_mps", "write_reports"]
