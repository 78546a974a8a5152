"""A better plan, reached in steps that a planner can follow and refuse."""
