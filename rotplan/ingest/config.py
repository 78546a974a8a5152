"""The keys of config.yaml."""

from typing import Any, Literal

from pydantic import BaseModel


class SolverSection(BaseModel):
    method: Literal["hyperflow", "highs"] = "hyperflow"
    time_limit: float | None = None
    gap: float | None = None
    seed: int = 0


class OutputSection(BaseModel):
    directory: str | None = None


class ReplanSection(BaseModel):
    formation_change: float | None = None
    turn_change: float | None = None


class Config(BaseModel):
    period: Literal["day", "week"]
    input: dict[str, str]
    costs: dict[str, Any] = {}
    solver: SolverSection = SolverSection()
    output: OutputSection = OutputSection()
    replan: ReplanSection = ReplanSection()
