"""The examples that ``rotplan init`` writes."""

import csv
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Literal, get_args

from rotplan.files import AnyPath, Previous, atomic_path, replacing
from rotplan.ingest import InputError, load, read_yaml, require_folder, write_workbook

Example = Literal["regional", "regional-ordered", "easter", "schrijver"]

CONFIG = "config.yaml"
WORKBOOK = "timetable.xlsx"
# Files under data/ that come with an example, though its config does not name them.
_BESIDE = {"regional": ["regional/our-plan.xlsx"]}
_ORDER_COLUMNS = {"trips": ["order"], "stations": ["side_a", "side_b"]}
_TABLE = re.compile(r"\.\./data/(\w+/(\S+))")


def write_example(folder: AnyPath, example: Example = "regional", *, excel: bool = False) -> Path:
    """Write an example's config and tables, as CSV files or one workbook, and return the config's path.

    The workbook has the settings too, and so can be planned without the config. The regional example's
    own plan stays a file of its own.

    Raises
    ------
    InputError
        If one of the files exists already. Nothing is written then.
    """
    folder, home = Path(folder), _home()
    if example not in get_args(Example):
        raise InputError(f'There is no example "{example}". Choose one of {", ".join(get_args(Example))}.')
    original = home / "config" / f"{example}.yaml"
    text = original.read_text(encoding="utf-8")
    named = [] if excel else [match[1] for match in _TABLE.finditer(text)]
    tables = [home / "data" / name for name in (*named, *_BESIDE.get(example, ()))]
    names = [WORKBOOK] * excel + [table.name for table in tables]
    require_folder(folder)
    with replacing(Previous(folder)) as new:
        if taken := [name for name in (CONFIG, *names) if os.path.lexists(folder / name)]:
            raise InputError(
                f"{folder} already has {', '.join(taken)}. Nothing was written; name a new folder."
            )
        if excel:
            _write_as_workbook(original, new / WORKBOOK)
            text = re.sub(r"^input:\n(  .*\n)+", f"input: {WORKBOOK}\n", text, flags=re.MULTILINE)
        for table in tables:
            with atomic_path(new / table.name) as temporary:
                temporary.write_bytes(table.read_bytes())
        with atomic_path(new / CONFIG) as temporary:
            temporary.write_text(_TABLE.sub(r"\2", text), encoding="utf-8")
    return folder / CONFIG


def _write_as_workbook(config: Path, path: Path) -> None:
    """The columns of the order are copied as typed: a problem holds each trip's sides, but no neighbours."""
    settings, typed = read_yaml(config), {}
    for table, columns in _ORDER_COLUMNS.items():
        with (config.parent / settings["input"][table]).open(encoding="utf-8", newline="") as file:
            typed[table] = [{c: row[c] for c in columns if c in row} for row in csv.DictReader(file)]
    with_loops = load(config, {"order": True}).problem
    write_workbook(replace(with_loops, order=False), path, settings, typed)


def _home() -> Path:
    """The folder that holds config/ and data/: this one when installed, or the root of a clone."""
    here = Path(__file__).parent
    return here if (here / "config").is_dir() else here.parents[1]
