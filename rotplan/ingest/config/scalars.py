"""The kinds of value that a key may have."""

from collections.abc import Callable
from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BeforeValidator

from rotplan.ingest.faults import closest, quote, suggest
from rotplan.ingest.values.cells import plain
from rotplan.ingest.values.dates import read_date
from rotplan.ingest.values.numbers import parse_number, unclear_mark
from rotplan.ingest.values.spans import parse_spans
from rotplan.ingest.values.times import parse_duration
from rotplan.ingest.values.words import parse_flag
from rotplan.model.problem import DAY


def scalar(parse: Callable[[str], Any]) -> BeforeValidator:
    def validate(value: Any) -> Any:
        if isinstance(value, dict | list | tuple):
            raise ValueError("one value is expected here, on the key's own line.")
        return parse(str(value).strip())

    return BeforeValidator(validate)


def read_amount(text: str) -> float:
    if unclear_mark(text, "money") == ",":
        raise ValueError(
            f"{quote(text)} is ambiguous. Write it without a thousands mark, or with a decimal point."
        )
    return parse_number(text, ".", "money")


def read_whole(text: str) -> int:
    if (value := read_amount(text)) % 1:
        raise ValueError(f"{quote(text)} is not a whole number. Round it.")
    return int(value)


def above_zero(parse: Callable[[str], float]) -> BeforeValidator:
    def validate(text: str) -> float:
        if not (value := parse(text)):
            raise ValueError("0 is too small. Write more, or leave the key out for no limit.")
        return value

    return scalar(validate)


def _minutes(text: str) -> int:
    if (seconds := parse_duration(text, ".")) % 60 or seconds > 10 * DAY * 60:
        raise ValueError(
            f"{quote(text)} is no whole number of minutes up to {10 * DAY:,}. Write one like 10."
        )
    return seconds // 60


def choice(*options: str) -> BeforeValidator:
    def validate(text: str) -> str:
        word = {".": "point", "dot": "point", ",": "comma"}.get(text, plain(text))
        if word not in options:
            raise ValueError(f"unknown value {quote(text)}. {suggest(text, options)}")
        return word

    return scalar(validate)


def read_encoding(text: str) -> str:
    try:
        b"text".decode(text, "ignore")
    except (LookupError, ValueError):
        raise ValueError(f"unknown encoding {quote(text)}. Write one like cp1252, cp1250 or utf-8.") from None
    return text


def _text(text: str) -> str:
    if not text or "\x00" in text:
        raise ValueError("a name is expected here. Write one, or leave the key out.")
    return text


def read_date_text(text: str) -> str:
    if read_date(text) is None:
        raise ValueError(f"{quote(text)} is not a date. Write it like 2027-03-22.")
    return text


def read_dates_text(text: str) -> str:
    parse_spans(text)
    return text


def read_timezone(text: str) -> str:
    try:
        ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        match = closest(text, sorted(available_timezones()))
        advice = f"Did you mean {quote(match)}?" if match else "Write one like Europe/Berlin."
        raise ValueError(f"unknown time zone {quote(text)}. {advice}") from None
    return text


Amount = Annotated[float, scalar(read_amount)]
Minutes = Annotated[int, scalar(_minutes)]
Flag = Annotated[bool, scalar(parse_flag)]
Text = Annotated[str, scalar(_text)]
