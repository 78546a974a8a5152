"""Two-way translations between values and strict JSON, from which the format is put together."""

import json
import math
import numbers
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

LARGEST_WHOLE = 2**53
REQUIRED: Any = object()


class Mismatch(Exception):
    """A JSON value that is not what the format has there. ``place`` leads to it from the top."""

    def __init__(self, complaint: str, *place: str | int) -> None:
        super().__init__(complaint)
        self.place = place

    def __str__(self) -> str:
        path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.place)
        return f"{path.removeprefix('.')} {self.args[0]}"


def shown(value: object) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _expected(what: str, value: object) -> Mismatch:
    return Mismatch(f"is {shown(value)}, but must be {what}")


@dataclass(frozen=True, slots=True)
class Codec:
    """``write`` makes a JSON value and accepts whatever a plan may hold. ``read`` raises Mismatch."""

    write: Callable[[Any], Any]
    read: Callable[[Any], Any]

    def read_at(self, step: str | int, value: Any) -> Any:
        try:
            return self.read(value)
        except Mismatch as mismatch:
            mismatch.place = (step, *mismatch.place)
            raise


class Field(NamedTuple):
    """A key of the file, the attribute that it stands for, and the value to take when it is left out.

    A ``rare`` key is written only where its value is another.
    """

    key: str
    attribute: str
    codec: Codec
    default: Any = REQUIRED
    rare: bool = False


def _exactly(kind: type, what: str) -> Callable[[Any], Any]:
    def read(value: Any) -> Any:
        if type(value) is not kind:
            raise _expected(what, value)
        return value

    return read


def _write_number(value: float) -> float | None:
    if type(value) is int:
        return value
    return float(value) if math.isfinite(value) else None


def _read_number(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e300:
        raise _expected("a finite number", value)
    return value


def _read_whole(value: Any) -> int:
    if type(value) not in (int, float) or not abs(value) <= LARGEST_WHOLE or value % 1:
        raise _expected("a whole number", value)
    return int(value)


def _read_date(value: Any) -> date:
    if type(value) is str and re.fullmatch(r"[1-8]\d{3}-\d\d-\d\d", value):
        with suppress(ValueError):
            return date.fromisoformat(value)
    raise _expected('a date like "2027-03-22"', value)


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else _write_number(float(value))
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else str(value)


TEXT = Codec(str, _exactly(str, "text"))
FLAG = Codec(bool, _exactly(bool, "true or false"))
NUMBER = Codec(_write_number, _read_number)
WHOLE = Codec(int, _read_whole)
DATE = Codec(date.isoformat, _read_date)
ANYTHING = Codec(_plain, lambda value: value)
_read_list = _exactly(list, "a list")
_read_object = _exactly(dict, "an object")


def nullable(codec: Codec, null: Any = None) -> Codec:
    """Allow null, which is read as ``null``."""
    return Codec(
        lambda value: None if value is None else codec.write(value),
        lambda value: null if value is None else codec.read(value),
    )


def choice(*words: str, values: Any = None) -> Codec:
    """One of ``words``, which stand for ``values`` or else for themselves."""
    meaning = dict(zip(words, values or words, strict=True))
    word = {value: key for key, value in meaning.items()}

    def read(value: Any) -> Any:
        if type(value) is not str or value not in meaning:
            raise _expected(f"one of {', '.join(words)}", value)
        return meaning[value]

    return Codec(word.__getitem__, read)


def between(least: int, most: int) -> Codec:
    def read(value: Any) -> int:
        if not least <= _read_whole(value) <= most:
            raise _expected(f"from {least:,} to {most:,}", value)
        return int(value)

    return Codec(int, read)


def converted(codec: Codec, write: Callable[[Any], Any], read: Callable[[Any], Any]) -> Codec:
    """For values that stand in the file as ``codec`` has what ``write`` makes of them."""
    return Codec(lambda value: codec.write(write(value)), lambda value: read(codec.read(value)))


def listed(codec: Codec) -> Codec:
    return Codec(
        lambda values: [codec.write(value) for value in values],
        lambda values: tuple(codec.read_at(*item) for item in enumerate(_read_list(values))),
    )


def span(first: str, last: str) -> Codec:
    """A pair of whole numbers that do not fall, as an object with these two keys."""
    ends = record(lambda a, b: (a, b), Field(first, "a", WHOLE), Field(last, "b", WHOLE))

    def read(value: Any) -> tuple[int, int]:
        start, end = ends.read(value)
        if end < start:
            raise Mismatch(f"is {end}, but must be at least {start}", last)
        return start, end

    return Codec(lambda pair: {first: int(pair[0]), last: int(pair[1])}, read)


def by_name(codec: Codec) -> Codec:
    return Codec(
        lambda values: {str(name): codec.write(value) for name, value in values.items()},
        lambda values: {name: codec.read_at(name, value) for name, value in _read_object(values).items()},
    )


def rare(key: str, codec: Codec, default: Any = None, attribute: str = "") -> Field:
    return Field(key, attribute or key, nullable(codec, default), default, rare=True)


def record(make: Callable[..., Any], *fields: Field) -> Codec:
    """An object with these fields. Others are ignored, so that a later release may add some."""
    writers = [(field.key, field.attribute, field.codec.write) for field in fields if not field.rare]
    rare = [field for field in fields if field.rare]

    def write(item: Any) -> dict[str, Any]:
        written = {key: write_value(getattr(item, name)) for key, name, write_value in writers}
        for key, attribute, codec, default, _ in rare:
            if (value := getattr(item, attribute)) != default:
                written[key] = codec.write(value)
        return written

    def read(value: Any) -> Any:
        given, found = _read_object(value), {}
        for key, attribute, codec, default, _ in fields:
            if key in given:
                found[attribute] = codec.read_at(key, given[key])
            elif default is REQUIRED:
                raise Mismatch("is missing", key)
            else:
                found[attribute] = default
        return make(**found)

    return Codec(write, read)
