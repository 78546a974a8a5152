"""Days of the week as names, ranges, digits or masks. Monday is 0 here and 1 in the input."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass

from rotplan.ingest.faults import closest, quote
from rotplan.ingest.values.cells import Cell, as_text, plain, unaccented
from rotplan.model.problem import DAY_NAMES, EVERY_DAY

_FULL_NAMES = {
    "en": "mondays tuesdays wednesdays thursdays fridays saturdays sundays",
    "de": "montags dienstags mittwochs donnerstags freitags samstags sonntags",
    "fr": "lundis mardis mercredis jeudis vendredis samedis dimanches",
    "nl": "maandags dinsdags woensdags donderdags vrijdags zaterdags zondags",
}
_NAMES = {
    language: {name[:size]: day for day, name in enumerate(names.split()) for size in range(2, len(name) + 1)}
    for language, names in _FULL_NAMES.items()
}
_NAMES["en"] |= {"m": 0, "w": 2, "weds": 2, "f": 4}
_NAMES["de"] |= {"sonnabend": 5}
_NAMES["fr"] |= {"l": 0, "j": 3, "v": 4, "s": 5, "d": 6}

_PHRASES = {
    "1-7": "daily|every ?day|all days|all|taglich|taeglich|tgl|alle tage|alle|tous les jours|quotidien|tlj"
    "|dagelijks|elke dag",
    "1-5": "week ?days?|work(?:ing)? ?days?|wochentags|en semaine|semaine|jours ouvres|werkdagen|doordeweeks",
    "6-7": "week-? ?ends?|wochenende",
    "-": "to|through|thru|bis|au|a|t/m|tot en met",
    ",": "and|und|et|en|du|from|von|van|only|nur",
    "!": "except|not|ausser|nicht|sauf|behalve|niet",
}
_PHRASE_PATTERNS = [(re.compile(rf"\b(?:{words})\b"), f" {meaning} ") for meaning, words in _PHRASES.items()]
_INITIALS = (
    "mtwtfss",
    "mdmdfss",
    "lmmjvsd",
    "mdwdvzz",
    "1234567",
    "1111111",
    "xxxxxxx",
    "yyyyyyy",
    "jjjjjjj",
)
_WEEKDAY_INITIALS = {initials[:5] for initials in _INITIALS[:4]}


@dataclass(frozen=True)
class DayStyle:
    """What a column shows as a whole: the languages that fit it, and whether it has masks or digits.

    A spreadsheet drops a mask's leading zeros, so among masks 11 is the weekend, and beside it 1 is Sunday.
    """

    languages: tuple[str, ...] = tuple(_NAMES)
    masks: bool = False
    short_masks: bool = False
    digits: bool = False


def day_style(cells: Iterable[Cell]) -> DayStyle:
    texts = {unaccented(plain(cell))[:200] for cell in cells}
    words = {word for text in texts if _from_mask(text) is None for word in _words(_spelled_out(text))}
    known = {word for word in words if any(word in names for names in _NAMES.values())}
    masks = {text for text in texts if re.fullmatch("[01]{7}", text)}
    return DayStyle(
        tuple(language for language, names in _NAMES.items() if known <= names.keys()),
        masks=bool(masks) and not any(mask.startswith("0") for mask in masks),
        short_masks=any(re.fullmatch("1[01]{1,5}", text) for text in texts),
        digits=any(re.search("[2-7]", text) for text in texts),
    )


def parse_days(cell: Cell, style: DayStyle = DayStyle()) -> tuple[int, ...]:  # noqa: B008
    shown = quote(as_text(cell))
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        raise ValueError(f"the cell holds the date {shown}, as a spreadsheet makes of 1-5. Write Mon-Fri.")
    text = unaccented(plain(cell))[:200]
    if style.masks and re.fullmatch("[01]{1,6}", text):
        if text == "1" and style.digits == style.short_masks:
            raise ValueError(f"{shown} is ambiguous: it may be day 1 or the mask 0000001. Write Mon or Sun.")
        text = text if text == "1" and style.digits else text.zfill(7)
    if (days := _from_mask(text)) is not None:
        return days
    text = _spelled_out(text)
    for languages in (style.languages, _NAMES):
        readings = {days for language in languages if (days := _from_list(text, _NAMES[language]))}
        if len(readings) == 1:
            return readings.pop()
        if readings:
            options = " or ".join(sorted(days_text(days) for days in readings))
            raise ValueError(f"{shown} is ambiguous: it may mean {options}. Write the days' names in full.")
    raise ValueError(f"{shown} names no days of the week. {_advice(text)}")


def day_of(header: str, language: str) -> int | None:
    word = plain(header).removesuffix(".")
    return _NAMES[language].get(word) if len(word) > 1 else None


def languages() -> tuple[str, ...]:
    return tuple(_NAMES)


def days_text(days: Iterable[int]) -> str:
    """Write days so that no spreadsheet takes them for a date or a number."""
    ordered = sorted(days)
    if len(ordered) == len(EVERY_DAY):
        return "daily"
    if len(ordered) > 2 and ordered[-1] - ordered[0] == len(ordered) - 1:
        return f"{DAY_NAMES[ordered[0]]}-{DAY_NAMES[ordered[-1]]}"
    return " ".join(DAY_NAMES[day] for day in ordered)


def _from_mask(text: str) -> tuple[int, ...] | None:
    """Read seven places, each with its day's mark or a gap: 1111100, MTWTF--, 1.3.5.."""
    if text in _WEEKDAY_INITIALS:
        return EVERY_DAY[:5]
    if re.fullmatch(r"[01](?:[ ,;][01]){6}", text):
        text = text[::2]
    if len(text) == 7 and not re.search(r"^1(?:-{5}|\.{5})7$", text):
        for marks in _INITIALS:
            if all(found == mark or found in "0-._n·" for found, mark in zip(text, marks, strict=True)):
                return tuple(day for day in EVERY_DAY if text[day] == marks[day])
    return None


def _spelled_out(text: str) -> str:
    for pattern, meaning in _PHRASE_PATTERNS:
        text = pattern.sub(meaning, text)
    return re.sub(r" *(?:\.?-+|(?<=\w)\.\.(?=\w)) *", "-", text)


def _words(text: str) -> list[str]:
    return re.findall("[a-z]+", text)


def _from_list(text: str, names: dict[str, int]) -> tuple[int, ...] | None:
    wanted, excepting, unwanted = text.partition("!")
    days = _from_items(wanted, names) if wanted.strip(" ,.(") or not excepting else set(EVERY_DAY)
    without = _from_items(unwanted, names) if excepting else set()
    return None if days is None or without is None else tuple(sorted(days - without))


def _from_items(text: str, names: dict[str, int]) -> set[int] | None:
    days: set[int] = set()
    for item in re.findall(r"[^ ,;./+&|()\[\]']+", text):
        ends = [_from_word(word, names) for word in item.split("-")]
        if len(ends) > 2 or not all(ends):
            return None
        days.update(*ends)
        if len(ends) == 2:
            first, last = ends[0][-1], ends[1][0]
            days.update((first + step) % 7 for step in range((last - first) % 7))
    return days or None


def _from_word(word: str, names: dict[str, int]) -> list[int]:
    """Read one name, or digits or short names written together: 135, MoMiFr, MWF."""
    if word in names:
        return [names[word]]
    if re.fullmatch("[1-7]+", word):
        days = [int(digit) - 1 for digit in word]
        return days if len(set(days)) == len(days) else []
    for size in (3, 2, 1):
        if 0 < size < len(word) <= 21 and word[:size] in names:
            rest = _from_word(word[size:], names)
            if rest and names[word[:size]] < rest[0]:
                return [names[word[:size]], *rest]
    return []


def _advice(text: str) -> str:
    if "werktag" in text:
        return "Werktags may include Saturday: write Mo-Fr or Mo-Sa."
    for word in _words(text):
        if not any(word in names for names in _NAMES.values()) and (match := closest(word, DAY_NAMES)):
            return f"Did you mean {quote(match)}? Write days like Mon-Fri, Sat Sun or daily."
    return "Write them like Mon-Fri, Sat Sun, 1-5 (Monday is 1), 1111100 or daily."
