"""Names, yes and no, and the rules of connections."""

import re
from collections.abc import Callable

from rotplan.ingest import limits
from rotplan.ingest.faults import quote, suggest
from rotplan.ingest.values.cells import Cell, as_text, plain, unaccented

_YES = {"yes", "y", "true", "t", "1", "x", "on", "ja", "j", "wahr", "oui", "o", "vrai", "waar", "✓", "✔", "☑"}
_NO = {"no", "n", "false", "f", "0", "-", "off", "nein", "falsch", "non", "faux", "nee", "onwaar", "✗", "☐"}
_RULES = {
    "through": ("through", "thru", "durchbindung", "durchgehend", "direct", "doorgaand"),
    "required": ("required", "pflicht", "erforderlich", "obligatoire", "verplicht"),
    "forbidden": ("forbidden", "verboten", "interdit", "verboden"),
}
_ERRORS = {"#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#BEZUG!", "#WERT!"}


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing or Unicode form."""
    return plain(name).replace(" ", "")


def parse_name(cell: Cell) -> str:
    text = as_text(cell)
    if len(text) > limits.NAME_CHARACTERS:
        raise ValueError(
            f"{quote(text)} is over the limit of {limits.NAME_CHARACTERS} characters. Shorten it."
        )
    if text in _ERRORS:
        raise ValueError(f"{quote(text)} is a spreadsheet's error. Correct the formula and save again.")
    return text


def parse_flag(cell: Cell) -> bool:
    word = plain(cell).removesuffix(".0")
    if word not in _YES and word not in _NO:
        raise ValueError(f"{quote(as_text(cell))} is neither yes nor no. Write yes or no.")
    return word in _YES


def parse_rule(cell: Cell) -> str:
    word = unaccented(plain(cell))
    for rule, spellings in _RULES.items():
        if word in spellings:
            return rule
    raise ValueError(f"unknown rule {quote(as_text(cell))}. {suggest(word, _RULES)}")


def parse_side(cell: Cell) -> str | None:
    word = re.sub("^(?:side|seite|cote|zijde) ", "", unaccented(plain(cell)))
    if word not in ("a", "b", "-", "both"):
        raise ValueError(f"{quote(as_text(cell))} is not a side. Write a or b.")
    return word if word in ("a", "b") else None


def parse_end(cell: Cell) -> int | None:
    word = re.sub("[.,]0+$", "", plain(cell))
    if word not in ("1", "2", "-"):
        raise ValueError(f"{quote(as_text(cell))} is not an end of a unit. Write 1 or 2.")
    return None if word == "-" else int(word)


def split_names(text: str, known: Callable[[str], bool]) -> list[str]:
    """Split a list at commas and spaces, but keep whole the known names that contain them."""
    if known(text):
        return [text]
    names = []
    for part in re.split(r"[,;|\n]", text):
        words = part.split()
        while words:
            size = next((n for n in range(min(len(words), 8), 1, -1) if known(" ".join(words[:n]))), 1)
            names.append(" ".join(words[:size]))
            del words[:size]
    return names
