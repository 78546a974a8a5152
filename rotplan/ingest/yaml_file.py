"""YAML in which every value stays the text typed, so that 03:00 is no number and no is no boolean."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from rotplan.ingest import limits
from rotplan.ingest.faults import Faults, InputError, quote
from rotplan.ingest.sheets.encoding import decode
from rotplan.ingest.sheets.grid import read_bytes

KeyPath = tuple[str | int, ...]


@dataclass
class Document:
    """A YAML mapping, and the line of each key and list item in it. One from a workbook has ``cells``."""

    name: str
    data: dict[str, Any]
    lines: dict[KeyPath, int] = field(default_factory=dict)
    cells: dict[KeyPath, str] = field(default_factory=dict)

    def at(self, path: KeyPath) -> str:
        line = next((self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines), None)
        key = ".".join(part for part in path if isinstance(part, str))
        near = (*(path[:n] for n in range(len(path), 0, -1)), *(k for k in self.cells if k[:1] == path[:1]))
        cell = next((self.cells[each] for each in near if each in self.cells), self.name)
        return cell + (f", line {line}" if line else "") + (f", key {quote(key)}" if key else "")


def read_yaml(path: str | Path) -> dict[str, Any]:
    """Read a YAML mapping of bounded size. Its scalars are text, or None where blank."""
    return read_document(Path(path), Faults()).data


def read_document(path: Path, faults: Faults) -> Document:
    name = str(path)
    if path.suffix.lower() in (".xlsx", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".zip"):
        raise InputError(
            f'{name}: this is no config. Write a config.yaml with the line "input: {path.name}".'
        )
    text = decode(read_bytes(path, name, limits.YAML_BYTES), name, faults).replace("\xa0", " ")
    builder = _Builder(name)
    try:
        data = builder.document(text)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{name}{line}: this is not valid YAML ({error.problem}). {_advice(error)}"
        ) from None
    except (yaml.YAMLError, ValueError, OverflowError):
        raise InputError(f"{name}: it holds a character that YAML does not allow. Remove it.") from None
    if not isinstance(data, dict):
        found = "it is empty" if data is None else "it holds no keys"
        raise InputError(
            f'{name}: {found}. Write lines like "input: trips.csv", with a space after the colon.'
        )
    return Document(name, data, builder.lines)


def _advice(error: yaml.MarkedYAMLError) -> str:
    if "\\t" in str(error.problem):
        return "Indent with spaces, not tabs."
    if "escape" in str(error.problem):
        return "Write a path with / or put it in single quotation marks."
    return (
        "Check the indentation and the space after each colon, and put text with : or # in quotation marks."
    )


class _Builder:
    """Builds from the parser's events, counting each alias at its full size."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: dict[KeyPath, int] = {}
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._size = 0

    def document(self, text: str) -> Any:
        self._events = yaml.parse(text, Loader=yaml.BaseLoader)
        data = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and (value := self._value(event, ())) is not None:
                if data is not None:
                    raise self._fault(event, "a second YAML document begins. Remove the --- line.")
                data = value
        return data

    def _fault(self, event: Any, text: str) -> InputError:
        return InputError(f"{self.name}, line {_line(event)}: {text}")

    def _value(self, event: Any, path: KeyPath) -> Any:
        before = self._size
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._fault(
                    event, f"the alias *{event.anchor} has no anchor that ends above it. Add one."
                )
            value, size = self._anchors[event.anchor]
            self._grow(event, size, len(path) + _depth(value))
            return value
        self._grow(event, 1 + len(getattr(event, "value", "")) // 100, len(path))
        if event.tag and event.tag.rpartition(":")[2] not in (
            "!",
            "str",
            "int",
            "float",
            "bool",
            "map",
            "seq",
        ):
            raise self._fault(event, f"the tag {quote(event.tag)} is not supported. Write a plain value.")
        if isinstance(event, yaml.ScalarEvent):
            value = None if event.style is None and event.value in ("", "~", "null") else event.value
        else:
            value = (self._mapping if isinstance(event, yaml.MappingStartEvent) else self._sequence)(path)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - before
        return value

    def _grow(self, event: Any, size: int, depth: int) -> None:
        self._size += size
        if self._size > limits.YAML_VALUES or depth > limits.YAML_DEPTH:
            raise self._fault(
                event,
                f"it expands past the limit of {limits.YAML_VALUES:,} values or {limits.YAML_DEPTH} levels. "
                "Remove the nested aliases or lists.",
            )

    def _sequence(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            self.lines[(*path, len(items))] = _line(event)
            items.append(self._value(event, (*path, len(items))))
        return items

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        items: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._fault(event, "a key must be plain text. Put it in quotation marks.")
            key = event.value
            if key in items:
                raise self._fault(
                    event,
                    f"the key {quote(key)} is also in line {self.lines[(*path, key)]}. Keep one of them.",
                )
            self.lines[(*path, key)] = _line(event)
            items[key] = self._value(next(self._events), (*path, key))
        inherited = items.pop("<<", [])
        for parent in inherited if isinstance(inherited, list) else [inherited]:
            if not isinstance(parent, dict):
                raise self._fault(event, "<< must be followed by an alias of a mapping. Check its anchor.")
            items = parent | items
        return items


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _depth(value: Any) -> int:
    if not isinstance(value, dict | list):
        return 0
    return 1 + max(map(_depth, value.values() if isinstance(value, dict) else value), default=0)
