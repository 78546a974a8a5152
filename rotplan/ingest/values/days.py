"""Days of the week as names, codes, ranges, digits or masks. Monday is 0 here and 1 in the input."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass

from rotplan.ingest.faults import closest, quote
from rotplan.ingest.values.cells import Cell, as_text, plain, unaccented
from rotplan.ingest.values.day_names import BRITISH, ENGLISH, GERMAN, LANGUAGES, days_of_word
from rotplan.model.problem import DAY_NAMES, EVERY_DAY

_PHRASES = {
    "1-7": "daily|every ?day|all days|all|taglich|taeglich|tgl|alle tage|alle|tous les jours|quotidien|tlj"
    "|dagelijks|elke dag",
    "1-5": "week ?days?|work(?:ing)? ?days?|wochentags|en semaine|semaine|jours ouvres|werkdagen|doordeweeks",
    "6-7": "week-? ?ends?|wochenende",
    "-": r"(?<=[\w.] )to(?= \w)|(?<=-)to(?=-)|through|thru|bis|au|a|t/m|tot en met",
    ",": "and|und|et|en|du|from|von|van|only|nur",
    "!": "except|not|ausser|ohne|nicht|sauf|behalve|niet",
}
_PHRASE_PATTERNS = [(re.compile(rf"\b(?:{words})\b"), f" {meaning} ") for meaning, words in _PHRASES.items()]
# A repeating week has no holidays, so "Sundays and holidays" is Sunday.
_HOLIDAYS = re.compile(
    r"(?<=[\w.-])(?: ?[,+&/] ?| (?:and|und|u\.|et|en|except|not|ausser|nicht|ohne|sauf|behalve) )(?:an |on )?"
    r"(?:(?:bank |public )?holidays?|feiertag(?:s|en?)?|(?:jours )?feries|fetes|feestdagen)\b"
)
_SYMBOLS = str.maketrans({"⚒": "w", "†": "s", "✝": "s"})
_WERKTAGS = re.compile(r"\b(?:an )?werktag(?:s|en?|lich)?\b")
_EXCEPTED = re.compile(r"(?<=[\w.]) *(?:\[([^\]]*)\]|\(([^)]*)\))")
_ONLY_GERMAN = re.compile(r"\b[Ww] ?[\[(](?![FM]\b)|\b(?i:sa\.? ?[+/,&] ?s)\b|\b[vn]+S\b|[⚒†✝]")
_TELLING = {
    GERMAN: re.compile(r"\b(?:tae?glich|tgl|ausser|nicht|nur|bis|und|wochen\w+)\b"),
    ENGLISH: re.compile(r"\b(?:daily|every|except|only|week ?days?)\b"),
}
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

    Where ``languages`` differ on a cell, the ``likeliest`` decides. ``others`` are tried last.
    A spreadsheet drops a mask's leading zeros, so among masks 11 is the weekend, and beside it 1 is Sunday.
    """

    languages: tuple[str, ...] = LANGUAGES
    others: tuple[str, ...] = ()
    likeliest: str | None = ENGLISH
    masks: bool = False
    short_masks: bool = False
    digits: bool = False
    saturdays: bool = False  # a cell is Saturday alone
    lists: bool = True  # every cell is in brackets


def day_style(cells: Iterable[Cell], headers: str | None = None, stated: str | None = None) -> DayStyle:
    """``headers`` is the language of the table's headers, and ``stated`` the one that the config names."""
    typed = {as_text(cell)[:200] for cell in cells}
    texts = set(map(_lowered, typed))
    words = {word for text in texts if _from_mask(text) is None for word in _words(_spelled_out(text))}
    readers = {word: {each for each in (*LANGUAGES, BRITISH) if days_of_word(word, each)} for word in words}
    coded = {BRITISH} in readers.values() or "s" in words or any(re.search(r"\bSO\b", text) for text in typed)
    possible = (*LANGUAGES, BRITISH) if coded or stated == ENGLISH else LANGUAGES
    fitting = tuple(each for each in possible if all(each in known for known in readers.values() if known))
    if stated:
        fitting = (ENGLISH, BRITISH) if stated == ENGLISH else (stated,)
    elif any(map(_ONLY_GERMAN.search, typed)):
        fitting = () if {BRITISH} in readers.values() else (GERMAN,)
    masks = {text for text in texts if re.fullmatch("[01]{7}", text)}
    return DayStyle(
        fitting,
        possible,
        _likeliest(texts, headers),
        masks=bool(masks) and not any(mask.startswith("0") for mask in masks),
        short_masks=any(re.fullmatch("1[01]{1,5}", text) for text in texts),
        digits=any(re.search("[2-7]", text) for text in texts),
        saturdays=any(days_of_word(text.rstrip("."), GERMAN) == [5] for text in texts),
        lists=all(text.startswith("[") for text in texts),
    )


def _likeliest(texts: set[str], headers: str | None) -> str | None:
    told = [language for language, words in _TELLING.items() if any(map(words.search, texts))]
    if not told:
        return headers
    # "daily" is rotplan's own word too, so it does not outweigh German headers.
    return told[0] if len(told) == 1 and (told[0], headers) != (ENGLISH, GERMAN) else None


class AndHolidays(tuple[int, ...]):
    """Weekdays that were typed like "Sat and holidays". Only real dates make more of that."""


class ExceptHolidays(tuple[int, ...]):
    """Weekdays that were typed like "daily except holidays"."""


def parse_days(cell: Cell, style: DayStyle = DayStyle()) -> tuple[int, ...]:  # noqa: B008
    days, text = _weekdays(cell, style), unaccented(plain(cell))[:200]
    if not (named := _HOLIDAYS.search(text)):
        return days
    return (ExceptHolidays if "!" in _spelled_out(text[: named.end()]) else AndHolidays)(days)


def _weekdays(cell: Cell, style: DayStyle) -> tuple[int, ...]:
    shown = quote(as_text(cell))
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        raise ValueError(
            f"the cell holds the date {shown}, as a spreadsheet makes of 1-5. Write Mon-Fri or, if dates are "
            "meant, name the column date."
        )
    text = _lowered(cell)
    if style.masks and re.fullmatch("[01]{1,6}", text):
        if text == "1" and style.digits == style.short_masks:
            raise ValueError(f"{shown} is ambiguous: it may be day 1 or the mask 0000001. Write Mon or Sun.")
        text = text if text == "1" and style.digits else text.zfill(7)
    if (days := _from_mask(text)) is not None:
        return days
    readings = _readings(text, style, german=bool(_ONLY_GERMAN.search(as_text(cell)[:200])))
    if len(readings) == 1:
        return readings.pop()
    if readings:
        options = " or ".join(sorted(days_text(days) for days in readings))
        codes = re.search(r"\b(?:w|so?)\b", text)
        setting = ", or set reading.days to german or british in the config" if codes else ""
        raise ValueError(f"{shown} is ambiguous: it may mean {options}. Write the days' names{setting}.")
    raise ValueError(f"{shown} names no days of the week. {_advice(text)}")


def could_be_days(cells: list[Cell]) -> bool:
    """Whether each cell names days, in one reading or in several."""
    style = day_style(cells)
    texts = [_lowered(cell) for cell in cells]
    return all(_from_mask(text) is not None or _readings(text, style, german=False) for text in texts)


def _readings(text: str, style: DayStyle, german: bool) -> set[tuple[int, ...]]:
    if _WERKTAGS.search(text):
        # On the railway it includes Saturday. In everyday speech, and beside "Samstag", it often does not.
        meanings = ("mo-sa",) if style.likeliest == GERMAN and not style.saturdays else ("mo-sa", "mo-fr")
        return {days for each in meanings for days in _readings(_WERKTAGS.sub(each, text), style, True)}
    text = _spelled_out(text)
    for languages in ((GERMAN,),) if german else (style.languages, style.others):
        found = {language: days for language in languages if (days := _from_list(text, language))}
        readings = set(found.values())
        # The headers do not settle a column that mixes languages.
        if style.languages:
            likely = (ENGLISH, BRITISH) if style.likeliest == ENGLISH else (style.likeliest,)
            readings = {days for language, days in found.items() if language in likely} or readings
        if found.get(GERMAN) in readings and not style.lists and re.fullmatch(r"\[[^]0-9']+\]", text):
            readings.add(tuple(day for day in EVERY_DAY if day not in found[GERMAN]))
        if readings:
            return readings
    return set()


def _lowered(cell: Cell) -> str:
    text = _HOLIDAYS.sub("", unaccented(plain(cell))[:200].translate(_SYMBOLS))
    return re.sub(r"\b(sonn|zon)-$", r"\1", text)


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


def _from_list(text: str, language: str) -> tuple[int, ...] | None:
    wanted, excepting, unwanted = text.partition("!")
    days = _from_terms(wanted, language) if wanted.strip(" ,.(") or not excepting else set(EVERY_DAY)
    without = _from_items(unwanted, language) if excepting else set()
    return None if days is None or without is None else tuple(sorted(days - without))


def _from_terms(text: str, language: str) -> set[int] | None:
    """German railways put the days that are excepted in brackets: W[Sa] + So."""
    days: set[int] = set()
    while language == GERMAN and (match := _EXCEPTED.search(text)):
        inner = match[1] or match[2] or ""
        wanted, without = _from_items(text[: match.start()], language), _from_items(inner, language)
        if wanted is None or without is None:
            return None
        added = match[2] and wanted.isdisjoint(without) and not re.fullmatch(" *[vn]*s *", inner)
        days |= wanted | without if added else wanted - without
        if not (text := text[match.end() :].strip(" ,.")):
            return days
    rest = _from_items(text, language)
    return None if rest is None else days | rest


def _from_items(text: str, language: str) -> set[int] | None:
    days: set[int] = set()
    for item in re.findall(r"[^ ,;./+&|()\[\]']+", text):
        words = item.split("-")
        ends = [days_of_word(word, language) for word in words]
        if len(ends) > 2 or not all(ends):
            return None
        days.update(*ends)
        if len(ends) == 2:
            if words[1].endswith("x") or (language == GERMAN and "w" in words):
                return None
            first, last = ends[0][-1], ends[1][0]
            days.update((first + step) % 7 for step in range((last - first) % 7))
    return days or None


def _advice(text: str) -> str:
    for word in _words(_spelled_out(text)):
        if not any(days_of_word(word, each) for each in LANGUAGES) and (match := closest(word, DAY_NAMES)):
            return f"Did you mean {quote(match)}? Write days like Mon-Fri, Sat Sun or daily."
    return "Write them like Mon-Fri, Sat Sun, 1-5 (Monday is 1), 1111100 or daily."
