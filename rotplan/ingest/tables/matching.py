"""What a header or a sheet's name stands for, by the vocabulary."""

import re
from collections.abc import Iterable
from functools import lru_cache

from rotplan.ingest.schema import FORMS, STOPS
from rotplan.ingest.tables.vocabulary import (
    COLUMN_NAMES,
    COSTS_NAMES,
    SETTINGS_NAMES,
    TABLE_NAMES,
    TELLING_WORDS,
)
from rotplan.ingest.values.cells import Cell, as_text, plain, unaccented

# Words that may follow a column's name without changing its meaning. Miles and seconds would change it.
_REMARKS = {
    "time": "hh ?mm(?: ss)?|h mm|uhr",
    "minutes": "min|mins|minutes|minuten",
    "km": "km",
    "m": "m|metres|meters|meter",
    "money": "eur|usd|gbp|chf",
    "flag": "yes no|y n|ja nein|j n|oui non|ja nee",
}
_PLUS_DAYS = re.compile(r"\+ ?1? ?(?:days?|tage?|jours?)|(?:days?|tage?|jours?|d|j) ?\+ ?1?|\+1")
# A diagram's trips may stand across, under "Trip 1", "2. Zug" or "3".
_NUMBERED = re.compile(r"^\d+(?:st|nd|rd|th|e|er|re)? | ?\d+$")


def words_of(text: Cell) -> str:
    """A header without case, accents and punctuation. Both Länge and Laenge give "lange"."""
    bare = unaccented(plain(text)[:200].replace("º", "").replace("°", ""))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[aou])e", "", bare)))


def header_key(text: Cell) -> str:
    return words_of(text).replace(" ", "")


def _ranked(table: str) -> dict[str, list[tuple[int, str]]]:
    ranks: dict[str, list[tuple[int, str]]] = {}
    for column, entry in COLUMN_NAMES[table].items():
        for rank, names in enumerate((column, *entry.split("/"))):
            for name in filter(str.strip, names.split(",")):
                ranks.setdefault(header_key(name), []).append((rank, column))
    return ranks


_RANKED = {table: _ranked(table) for table in FORMS}


@lru_cache(maxsize=4096)
def meanings(table: str, header: Cell) -> list[tuple[int, str]]:
    """The columns that a header may stand for, each ranked 0 for its own name, 1 if clear, more if vague."""
    if table in ("trips", STOPS) and _PLUS_DAYS.fullmatch(plain(header)):
        return [(1, "arrival_day")]
    words = re.sub(" (?:optional|required)$", "", words_of(header))
    if found := _RANKED[table].get(words.replace(" ", "")):
        return found
    if table == "diagrams" and (bare := _NUMBERED.sub("", words)) != words:
        found = _RANKED[table].get(bare.replace(" ", ""), []) if bare else [(4, "trip")]
        return [(rank, column) for rank, column in found if column == "trip"]
    for unit, remark in _REMARKS.items():
        if match := re.fullmatch(f"(.+?) (?:in |en )?(?:{remark})", words):
            fitting = {column.name for column in FORMS[table] if unit in (column.unit, column.kind)}
            found = _RANKED[table].get(match[1].replace(" ", ""), [])
            if found := [(rank, column) for rank, column in found if column in fitting]:
                return found
    return []


def language_of(headers: Iterable[Cell]) -> str | None:
    """The one language that the headers are in. The columns' own names are used everywhere, and show none."""
    own = {column.name for columns in FORMS.values() for column in columns}
    texts = [as_text(header) for header in headers]
    if not (foreign := [text for text in texts if text.lower() not in own]):
        return None
    for sample in (foreign, texts):
        words = {word for text in sample for word in words_of(text).split()}
        if found := [language for language, telling in TELLING_WORDS.items() if words & set(telling.split())]:
            return found[0] if len(found) == 1 else None
    return None


def settings_sheets(names: list[str], costs_only: bool = False) -> list[str]:
    wanted = set(
        map(header_key, (COSTS_NAMES if costs_only else f"{SETTINGS_NAMES},{COSTS_NAMES}").split(","))
    )
    return [name for name in names if header_key(name) in wanted]


def table_named(names: list[str], table: str) -> str | None:
    """Which of these sheets or files is the table, by its name."""
    keys = {header_key(name): name for name in reversed(names)}
    wanted = (header_key(name) for name in (table, *TABLE_NAMES[table].split(",")))
    return next((keys[key] for key in wanted if key in keys), None)
