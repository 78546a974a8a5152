"""From diagrams to rotations: what a planner does not type is inferred."""

from rotplan.circulation import add_visits, name_diagrams, routed
from rotplan.model.diagrams import Diagrams
from rotplan.model.plan import Rotation
from rotplan.model.problem import Problem
from rotplan.ownplan.adoption.blame import with_rows
from rotplan.ownplan.adoption.chains import chains_of, rotations_of_chains
from rotplan.ownplan.adoption.joining import joined

__all__ = ["rotations_of", "with_rows"]


def rotations_of(problem: Problem, diagrams: Diagrams) -> tuple[Rotation, ...]:
    """The plan that these diagrams describe. Every typed turn stands, whether or not it keeps the rules.

    Workshop visits are inferred only if none is typed.
    """
    chains = joined(problem, chains_of(problem, diagrams.diagrams))
    rotations = routed(problem, rotations_of_chains(problem, chains))
    if not any(diagram.visits for diagram in diagrams.diagrams):
        rotations = add_visits(problem, rotations)
    return name_diagrams(problem, rotations, diagrams)
