"""An instance that was made from a GTFS feed, with the feed's estimated sides and made-up patterns."""

import csv
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path

from rotplan.ingest.gtfs import import_gtfs

_COURSE = ("from_side", "to_side", "reversals")
_EVERY = 3
_UNMIXED = "P Q R+* V+*"
# For septa-day-long: in a mixed train an E leads; a D leads; a train with an E has one in front, end 1 first.
_ONLY_D, _ONLY_E = (" ".join("+".join(unit * count) for count in range(1, 5)) for unit in "DE")
SEPTA = (
    f"E+* {_ONLY_D} D+D+D+D+D {_UNMIXED}",
    f"D+* {_ONLY_E} {_UNMIXED}",
    f"E:1+* {_ONLY_D} D+D+D+D+D {_UNMIXED}",
)


def write_ordered(instance: Path, feed: Path, folder: Path, cells: Sequence[str] = SEPTA) -> Path:
    """Copy the folder ``instance`` with ``order: yes``, and return the config's path.

    Of the pairs of stations that trips join, every third gets the next of the ``cells`` as its order.
    """
    shutil.copytree(instance, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    with tempfile.TemporaryDirectory() as scratch:
        import_gtfs(feed, scratch)
        estimates = [*_read(Path(scratch, "empty_runs.csv")), *_read(Path(scratch, "trips.csv"))]
    courses = {(row["from"], row["to"]): {name: row[name] for name in _COURSE} for row in estimates}
    with _edited(folder / "empty_runs.csv") as runs, _edited(folder / "trips.csv") as trips:
        for row in (*runs, *trips):
            row |= courses[row["from"], row["to"]]
        pairs = sorted({(trip["from"], trip["to"]) for trip in trips})
        asked = dict(zip(pairs[::_EVERY], cycle(cells)))
        for trip in trips:
            trip["order"] = asked.get((trip["from"], trip["to"]), "")
    config = folder / "config.yaml"
    config.write_text(config.read_text(encoding="utf-8") + "order: yes\n", encoding="utf-8")
    return config


def _read(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@contextmanager
def _edited(path: Path) -> Iterator[list[dict[str, str]]]:
    rows = _read(path)
    yield rows
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
