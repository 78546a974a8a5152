"""What a table of diagrams has to say in its columns ``next`` and ``days_later``."""

from collections.abc import Sequence

from rotplan.model.diagrams import Diagram
from rotplan.model.problem import Problem

Sequel = tuple[str | None, int | None]


def sequels(problem: Problem, diagrams: Sequence[Diagram]) -> dict[tuple[str, int | None], Sequel]:
    """By name and day. None is a cell that can stay blank, since it would be read so anyway."""
    present = {(diagram.name, diagram.day) for diagram in diagrams}

    def sequel(diagram: Diagram) -> Sequel:
        day, name = diagram.day, diagram.next
        if day is None:
            return name, None if diagram.days_later == 1 else diagram.days_later
        ahead = range(1, problem.days - day if problem.dated else problem.days + 1)
        nearest = next((days for days in ahead if (name, (day + days) % problem.days) in present), None)
        if (name, diagram.next_day(problem)) in present:
            if nearest != diagram.days_later:
                return name, diagram.days_later
        elif nearest:
            # The unit's work ends here, and it must not wait for another's diagram of that name.
            return name, problem.days - day
        stays = name == diagram.name == diagram.vehicle and bool(diagram.entries or diagram.visits)
        return None if stays else name, None

    return {(diagram.name, diagram.day): sequel(diagram) for diagram in diagrams}
