"""Why a plan leaves a run uncovered, and what would cover it."""

from rotplan.verify.uncovered.reasons import explain

__all__ = ["explain"]
