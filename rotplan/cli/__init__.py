"""The ``rotplan`` command: arguments and printing, nothing else.

Commands import what they need when they run, so that ``--help`` answers at once.
"""

import errno
import gc
import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

from rotplan.cli import importing, ownplan, planning, whatif
from rotplan.cli.common import INTERRUPTED, NOT_WRITTEN
from rotplan.model.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"]},
)
app.command()(importing.init)
app.command()(planning.run)
app.command()(ownplan.check)
app.command()(ownplan.improve)
app.command()(planning.report)
app.command()(planning.export)
app.command()(importing.import_gtfs)
app.command()(importing.export_gtfs)
app.command()(whatif.compare)
app.command()(whatif.sweep)
app.command()(whatif.suggest)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"rotplan {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Plan railway rolling-stock rotations.

    \b
    To begin:
      rotplan init demo
      rotplan run demo/config.yaml
    """


def _quit(status: int) -> None:
    """Exit without waiting for a thread that is still compiling."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)


def main() -> None:
    # A station's name must not end a run whose output goes to an ASCII file or a Windows code page.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(100_000)  # a plan is many small objects that live to the end
    try:
        app(prog_name="rotplan")
    except SystemExit as end:
        if end.code == INTERRUPTED:
            _quit(INTERRUPTED)
        raise
    except OSError as error:
        if error.errno == errno.EINVAL and not error.filename:  # --help into a closed pipe, on Windows
            _quit(NOT_WRITTEN)
        raise
    finally:
        gc.freeze()  # a last collection of the compiler's objects would delay the exit
