"""What the commands share: exit statuses, options, errors and Ctrl-C."""

import math
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from threading import Event
from typing import Annotated, Any

import typer

NOT_WRITTEN = 1
WRONG_INPUT = 2
INCOMPLETE = 3
INTERRUPTED = 130


class Solver(StrEnum):
    hyperflow = "hyperflow"
    highs = "highs"


def _finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("it must be a finite number.")
    return value


def positive(value: float | None) -> float | None:
    if value is not None and value <= 0:
        raise typer.BadParameter("it must be more than 0.")
    return _finite(value)


Config = Annotated[Path, typer.Argument(metavar="CONFIG", help="The config.yaml that names the tables.")]
Gap = Annotated[
    float | None,
    typer.Option(metavar="PERCENT", min=0, callback=_finite, help="Stop once this close to the lower bound."),
]
SolverOption = Annotated[
    Solver | None, typer.Option(help="The LP solver; highs is a cross-check. [default: hyperflow]")
]
Seed = Annotated[
    int | None, typer.Option(metavar="N", min=0, help="The same input and seed give the same plan.")
]


def solver_overrides(solver: Solver | None = None, **settings: float | None) -> dict[str, Any]:
    given = {"method": solver and solver.value, **settings}
    section = {key: value for key, value in given.items() if value is not None}
    return {"solver": section} if section else {}


@contextmanager
def plain_errors(on_interrupt: str = "Interrupted.") -> Iterator[None]:
    """Turn what a user can put right into a message and an exit status."""
    from rotplan.cli.console import complain
    from rotplan.ingest import InputError
    from rotplan.report import PlanFileError

    try:
        yield
    except (InputError, PlanFileError) as error:
        complain(str(error))
        raise typer.Exit(WRONG_INPUT) from None
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}." if error.filename else str(error))
        raise typer.Exit(NOT_WRITTEN) from None
    except MemoryError:
        complain("Memory ran out. Allow fewer formations or empty runs, or plan a day instead of a week.")
        raise typer.Exit(NOT_WRITTEN) from None
    except KeyboardInterrupt:
        complain(on_interrupt)
        raise typer.Exit(INTERRUPTED) from None


@contextmanager
def gentle_interrupt() -> Iterator[Event]:
    """The first Ctrl-C only sets the event, so that the job can end with what it has. The second quits."""
    interrupted = Event()

    def first(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, first)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, before)
