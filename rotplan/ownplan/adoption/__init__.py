"""From diagrams to rotations: what a planner does not type is inferred."""
