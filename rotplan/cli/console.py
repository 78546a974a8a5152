"""The terminal: text that stays text, tables, and progress."""

import errno
import os
import time
from collections.abc import Iterable, Sequence
from types import TracebackType
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from rotplan.cli.common import Interrupt
from rotplan.model.problem import Problem
from rotplan.model.progress import COMPILING, LOADING, Progress
from rotplan.model.wording import counted
from rotplan.report import printable

if TYPE_CHECKING:
    from rotplan.ingest import Input

LISTED = 10
STAGE_WIDTH = 26
SECONDS_BETWEEN_LOG_LINES = 10


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Go on in silence: a plan is still wanted when ``| head`` has stopped reading."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


out = _Console(soft_wrap=True)
err = _Console(soft_wrap=True, stderr=True)


def say(text: str = "", style: str = "", console: Console = out) -> None:
    try:
        console.print(Text(printable(text), style))
    except OSError as error:  # On Windows a closed pipe gives EINVAL, which Rich does not know.
        console.on_broken_pipe()
        if error.errno != errno.EINVAL and console is out:
            complain(f"The output cannot be written ({error.strerror}). Going on without it.")


def complain(message: str) -> None:
    for line in message.split("\n"):
        say(line, "red", err)


def say_some(label: str, messages: Sequence[str], rest: str | None, style: str = "yellow") -> None:
    """Print the first few messages, and say where the rest are. With no such place, print all."""
    for message in messages[:LISTED] if rest else messages:
        say(f"{label}: {message}", style)
    if rest and len(messages) > LISTED:
        say(f"... and {len(messages) - LISTED:,} more; {rest}.", style)


def say_table(header: Sequence[str], rows: Iterable[Sequence[str]], align: str) -> None:
    """Print columns that are never cut short. ``align`` has "<" or ">" for each."""
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for number, row in enumerate(cells):
        padded = (
            f"{cell:{side}{width + len(cell) - cell_len(cell)}}"
            for cell, side, width in zip(row, align, widths, strict=True)
        )
        say("  ".join(padded).rstrip(), "" if number else "bold")


def span(problem: Problem) -> str:
    """``a week``, or ``from 2027-03-22 to 2027-04-04``."""
    if not problem.dated:
        return f"a {problem.period}"
    first, last = problem.day_name(0), problem.day_name(problem.days - 1)
    return f"on {first}" if first == last else f"from {first} to {last}"


class Stages(Progress):
    """A line for each finished stage. The current one shows on a terminal, and in a log if it lasts."""

    def __init__(self, *, in_full: bool = False, interrupted: Interrupt | None = None) -> None:
        self._in_full = in_full
        self._interrupted = interrupted or Interrupt()
        self._name = self._detail = ""
        self._began = self._logged = 0.0
        self._spinner = Spinner("dots" if out.encoding.startswith("utf") else "line")
        self._live = Live(console=out, transient=True, get_renderable=self._render, refresh_per_second=8)

    def __enter__(self) -> "Stages":
        if out.is_interactive:
            self._live.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if kind is None:
            self._finish()
        self._live.stop()

    def stage(self, name: str) -> None:
        if self._name in (COMPILING, LOADING):
            self._interrupted.begun = True
        self._finish()
        self._name, self._detail = name, ""
        self._began = self._logged = time.monotonic()

    def detail(self, text: str) -> None:
        self._detail = text
        if not out.is_interactive and time.monotonic() - self._logged > SECONDS_BETWEEN_LOG_LINES:
            self._logged = time.monotonic()
            say(f"{self._line()} ...")

    def note(self, text: str) -> None:
        say(text)

    def loaded(self, inputs: "Input") -> None:
        problem = inputs.problem
        self._detail = (
            f"{counted(len(problem.runs), 'run')} {span(problem)}, "
            f"{counted(len(problem.stations), 'station')}, {counted(len(problem.unit_types), 'unit type')}"
        )
        self._finish()
        for line in (*inputs.layout_notes, *(_all_columns(inputs) if self._in_full else inputs.column_notes)):
            say(f"  {line}", "dim")
        if self._in_full:
            for warning in inputs.warnings:
                say(f"Warning: {warning}", "yellow")
        else:
            say_some("Warning", inputs.warnings, "`rotplan check` lists them all")

    def _line(self) -> str:
        return f"{self._name:<{STAGE_WIDTH}}{time.monotonic() - self._began:6.1f} s  {self._detail}".rstrip()

    def _render(self) -> Spinner | Text:
        if not self._name:
            return Text()
        text = Text(printable(self._line()))
        if self._interrupted.is_set() and self._interrupted.begun:
            text.append("\nStopping with the best so far. Ctrl-C again quits without it.", "yellow")
        self._spinner.update(text=text)
        return self._spinner

    def _finish(self) -> None:
        if self._name:
            line, self._name = self._line(), ""
            say(line)


def _all_columns(inputs: "Input") -> Iterable[str]:
    for table, columns in inputs.columns.items():
        taken = (name if header == name else f'"{header}" as {name}' for name, header in columns.items())
        unread = inputs.unread.get(table)
        yield f"{table}: {', '.join(taken)}" + (f"; ignored {', '.join(unread)}" if unread else "")
