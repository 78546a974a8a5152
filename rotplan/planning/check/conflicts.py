"""Rules that contradict each other or can never be kept."""

from collections.abc import Iterator

from rotplan.model.problem import Problem
from rotplan.planning.connections import run_connections
from rotplan.planning.wording import run_name, sentence


def contradictions(problem: Problem) -> tuple[str, ...]:
    """Name what no plan can keep, from the input alone."""
    return tuple(map(sentence, _forbidden_and_demanded(problem)))


def _forbidden_and_demanded(problem: Problem) -> Iterator[str]:
    links = run_connections(problem)
    forbidden = {(link.before.key, link.after.key) for link in links if link.rule == "forbidden"}
    for link in links:
        if link.rule != "forbidden" and (link.before.key, link.after.key) in forbidden:
            yield f"{run_name(*link.before.key)} to {run_name(*link.after.key)} is {link.rule} and forbidden."
