"""A planner's own plan: from diagrams to a checked plan, and from there to a better one."""

from rotplan.ownplan.handing_back import with_marked_copy
from rotplan.ownplan.planning import assess, improve
from rotplan.ownplan.reading import OwnPlan, is_plan_json, read_own_plan

__all__ = ["OwnPlan", "assess", "improve", "is_plan_json", "read_own_plan", "with_marked_copy"]
