"""Several trips, or several diagrams, in one cell."""

import re
from collections.abc import Collection

from rotplan.ingest.assembly.context import Names
from rotplan.ingest.values.cells import plain, unaccented
from rotplan.ingest.values.words import split_names

_IDLE = {"-", "--", "idle", "spare", "reserve", "standby", "frei", "stillstand", "ruhe", "repos", "vrij"}
_ARROWS = re.compile(r"[-\u2010-\u2015>→⇒/+&]+")
_COUPLED = re.compile(r"\s*[,;+|&\n]\s*|\s+/\s+")


def trips_in(text: str, trips: Names) -> list[str]:
    """The names in a cell, known or not. A dash or a word like "spare" is none."""

    def known(word: str) -> bool:
        return trips.find(word) is not None

    if known(text):
        return [text]
    if unaccented(plain(text)) in _IDLE:
        return []
    names: list[str] = []
    for word in split_names(text, known):
        parts = [word] if known(word) else list(filter(None, _ARROWS.split(word)))
        names += parts if len(parts) < 2 or any(map(known, parts)) else [word]
    # "IC 1O1" is one slip, not two.
    return names if any(map(known, names)) or re.search(r"[,;|\n]", text) else [text]


def diagrams_in(text: str, alone: Collection[str]) -> list[str]:
    """The coupled units' diagrams. ``alone`` are all the column's cells.

    "D1 D2" is two names, as they are of one make; "Umlauf 1" and "12/3" are one each.
    """
    names = []
    for part in filter(None, _COUPLED.split(text)):
        words = re.split(r"\s+|/", part)
        makes = {re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", word)) for word in words}
        alike = "/" not in part and len(makes) == 1 and ("0" in min(makes) or max(map(len, words)) == 1)
        names += words if alike or all(word in alone for word in words) else [part]
    return names
