"""From a Problem to a checked Plan: the stages in order, and their budget of time."""

from rotplan.planning.afresh import solve
from rotplan.planning.compilation import compile_solver
from rotplan.planning.interim import Finished, Relaxed, Rotations, Rounded
from rotplan.planning.stages import Job

__all__ = ["Finished", "Job", "Relaxed", "Rotations", "Rounded", "compile_solver", "solve"]
