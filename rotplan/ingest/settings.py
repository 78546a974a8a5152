"""Validating YAML against a model, with messages that name the line, the key and the way out."""

import copy
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from rotplan.ingest.faults import Faults, closest, quote, suggest
from rotplan.ingest.yaml_file import Document, KeyPath, read_document

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "model_type": 'keys are expected here. Write each as "key: value" on an indented line.',
    "dict_type": 'keys are expected here. Write each as "key: value" on an indented line.',
    "string_type": "one piece of text is expected here. Put it in quotation marks.",
    "list_type": "a list is expected here. Write it like [a, b].",
    "missing": "this key is missing. Add it.",
}


class Section(BaseModel):
    """Keys of a YAML mapping. An unknown key is an error, and a blank one takes its default."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}


def read_settings(path: str | Path, model: type[Model]) -> Model:
    """Read a YAML file into ``model``, or raise InputError with all its faults."""
    faults = Faults()
    settings, _ = validate(read_document(Path(path), faults), model, faults)
    faults.raise_errors()
    assert settings is not None
    return settings


def validate(document: Document, model: type[Model], faults: Faults) -> tuple[Model | None, list[KeyPath]]:
    """Report the faulty keys, and return the model without them where that is possible, and their paths."""
    try:
        return model.model_validate(document.data), []
    except ValidationError as failure:
        errors = failure.errors()
    data = copy.deepcopy(document.data)
    for error in errors:
        faults.error(document.at(error["loc"]), _describe(error, model))
        _remove(data, error["loc"])
    paths = [error["loc"] for error in errors]
    try:
        return model.model_validate(data), paths
    except ValidationError:
        return None, paths


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in changes.items():
        old = result.get(key)
        result[key] = (
            merged(old if isinstance(old, Mapping) else {}, value) if isinstance(value, Mapping) else value
        )
    return result


def _remove(data: Any, path: KeyPath) -> None:
    key = path[0] if path else None
    if isinstance(data, dict) and key in data:
        if len(path) > 1 and isinstance(data[key], dict) and path[1] in data[key]:
            _remove(data[key], path[1:])
        else:
            del data[key]


def _describe(error: Mapping[str, Any], model: type[BaseModel]) -> str:
    if error["type"] == "extra_forbidden":
        return _unknown_key(error["loc"], model)
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    return _EXPECTED.get(error["type"], f"{quote(error['input'])} does not fit. {error['msg']}.")


def _sections(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _sections(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def key_paths(model: type[BaseModel]) -> list[tuple[str, ...]]:
    """Every key: sections, and those in them."""
    paths: list[tuple[str, ...]] = []
    for key, info in zip(_keys(model), model.model_fields.values(), strict=True):
        paths += [
            (key,),
            *((key, *path) for inner in _sections(info.annotation) for path in key_paths(inner)),
        ]
    return paths


def _keys(section: type[BaseModel]) -> list[str]:
    return [info.alias or name for name, info in section.model_fields.items()]


def _unknown_key(path: KeyPath, model: type[BaseModel]) -> str:
    key, section = str(path[-1]), model
    for part in path[:-1]:
        if isinstance(part, str) and part in section.model_fields:
            section = next(_sections(section.model_fields[part].annotation), section)
    homes = {name: name for name in model.model_fields}
    for name, info in model.model_fields.items():
        for inner in _sections(info.annotation):
            homes = {field: f"{name}.{field}" for field in _keys(inner)} | homes
    if key not in homes and closest(key, _keys(section)):
        return f"unknown key {quote(key)}. {suggest(key, _keys(section))}"
    if match := closest(key, homes, cutoff=0.75):
        where = "" if "." in homes[match] else " It belongs at the top level, not indented."
        return f"unknown key {quote(key)}. Did you mean {quote(homes[match])}?{where}"
    return f"unknown key {quote(key)}. {suggest(key, _keys(section))}"
