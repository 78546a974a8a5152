"""What the commands share: exit statuses, options, errors and Ctrl-C."""

import errno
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

_FULL = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))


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


Config = Annotated[
    Path,
    typer.Argument(
        metavar="CONFIG", help="The config.yaml that names the tables, or a workbook that holds them."
    ),
]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write. [default: under reports/]")]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", callback=positive, help="Then write the best plan so far.")
]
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
    from rotplan.model.errors import SolverError
    from rotplan.report import PlanFileError

    try:
        yield
    except (InputError, PlanFileError, SolverError) as error:
        complain(str(error))
        raise typer.Exit(WRONG_INPUT) from None
    except OSError as error:
        advice = " Make room there, or choose another place." if error.errno in _FULL else ""
        complain((f"{error.filename}: {error.strerror}." if error.filename else str(error)) + advice)
        raise typer.Exit(NOT_WRITTEN) from None
    except MemoryError:
        complain("Memory ran out. Allow fewer formations or empty runs, or plan a day instead of a week.")
        raise typer.Exit(NOT_WRITTEN) from None
    except KeyboardInterrupt:
        complain(on_interrupt)
        raise typer.Exit(INTERRUPTED) from None


class Interrupt(Event):
    """Set by Ctrl-C. Until the search has ``begun`` there is nothing to save, and Ctrl-C quits at once."""

    begun = False


@contextmanager
def gentle_interrupt() -> Iterator[Interrupt]:
    """In a search the first Ctrl-C only sets the event, so that it ends with what it has. A second quits."""
    interrupted = Interrupt()

    def first(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if not interrupted.begun:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, first)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, before)
