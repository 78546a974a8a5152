"""How a planner writes days and lists, so that new cells read like the old ones."""

import re
from collections import Counter
from collections.abc import Iterable

from rotplan.model.problem import DAY_NAMES

LANGUAGES = (
    DAY_NAMES,
    ("Mo", "Di", "Mi", "Do", "Fr", "Sa", "So"),
    ("lun", "mar", "mer", "jeu", "ven", "sam", "dim"),
    ("ma", "di", "wo", "do", "vr", "za", "zo"),
)


def day_names_like(cells: Iterable[object]) -> tuple[str, ...]:
    """A column must keep to one language: "di" is Tuesday in two, and Sunday in the third."""
    words = {word for cell in cells for word in re.findall(r"[^\W\d]+", str(cell or "").casefold())}

    def fitting(names: tuple[str, ...]) -> int:
        own = [name.casefold() for name in names]
        return sum(word.startswith(name) or name[:2] == word for word in words for name in own)

    german = {"di", "mi", "do", "so", "mo", "fr", "täglich", "tgl"}
    english = not words.isdisjoint({"tu", "we", "th", "su"}) or words.isdisjoint(german)
    best = max(LANGUAGES, key=fitting)
    return LANGUAGES[1] if best == DAY_NAMES and not english else best


def separator_like(cells: Iterable[object], usual: str) -> str:
    marks = Counter(mark for cell in cells for mark in re.findall(r" *[,;|+\n] *", str(cell or "")))
    return marks.most_common(1)[0][0] if marks else usual
