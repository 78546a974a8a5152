"""A planner's own plan: from diagrams to a checked plan, and from there to a better one."""
