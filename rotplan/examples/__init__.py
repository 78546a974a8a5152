"""The examples that ``rotplan init`` writes."""

import os
import re
from pathlib import Path
from typing import Literal

from rotplan.files import AnyPath, Previous, atomic_path, replacing
from rotplan.ingest import InputError, load, read_yaml, require_folder, write_workbook

Example = Literal["regional", "schrijver"]

CONFIG = "config.yaml"
WORKBOOK = "timetable.xlsx"


def write_example(folder: AnyPath, example: Example = "regional", *, excel: bool = False) -> Path:
    """Write an example's config and tables, as CSV files or one workbook, and return the config's path.

    The workbook has the settings too, and so can be planned without the config. A table that the config
    does not name, such as a planner's own plan, stays a file of its own.

    Raises
    ------
    InputError
        If one of the files exists already. Nothing is written then.
    """
    folder, home = Path(folder), _home()
    original = home / "config" / f"{example}.yaml"
    if not original.is_file():
        raise InputError(f'There is no example "{example}". Choose regional or schrijver.')
    tables = sorted((home / "data" / example).glob("*.csv"))
    inputs = load(original) if excel else None
    if inputs:
        read = {file.resolve() for file in inputs.files}
        tables = [table for table in tables if table.resolve() not in read]
    names = [WORKBOOK] * excel + [table.name for table in tables]
    require_folder(folder)
    with replacing(Previous(folder)) as new:
        if taken := [name for name in (CONFIG, *names) if os.path.lexists(folder / name)]:
            raise InputError(
                f"{folder} already has {', '.join(taken)}. Nothing was written; name a new folder."
            )
        text = original.read_text(encoding="utf-8").replace(f"../data/{example}/", "")
        if inputs:
            write_workbook(inputs.problem, new / WORKBOOK, read_yaml(original))
            text = re.sub(r"^input:\n(  .*\n)+", f"input: {WORKBOOK}\n", text, flags=re.MULTILINE)
        for table in tables:
            with atomic_path(new / table.name) as temporary:
                temporary.write_bytes(table.read_bytes())
        with atomic_path(new / CONFIG) as temporary:
            temporary.write_text(text, encoding="utf-8")
    return folder / CONFIG


def _home() -> Path:
    """The folder that holds config/ and data/: this one when installed, or the root of a clone."""
    here = Path(__file__).parent
    return here if (here / "config").is_dir() else here.parents[1]
