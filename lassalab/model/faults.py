"""Errors in a model file, placed at their key and line."""

import re
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from lassalab.errors import ModelError, shorten, suggest
from lassalab.model.schema import ModelFile

Key = tuple[str | int, ...]


def fault(text: str, key: Key, problem: str) -> ModelError:
    line = _line_of(text, key)
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{shorten(part, 40)}" for part in key)[1:]
    return ModelError(f"{name}{f' (line {line})' if line else ''}: {problem}", line)


def schema_fault(text: str, error: ValidationError) -> ModelError:
    # A misspelt key is also a missing one; the misspelling is the more useful report.
    first = min(error.errors(), key=lambda e: e["type"] != "extra_forbidden")
    key, found = first["loc"], shorten(repr(first["input"]), 40)
    match first["type"]:
        case "extra_forbidden":
            problem = f"this key is not known. {suggest(str(key[-1]), _keys_at(key[:-1]))}"
        case "missing":
            problem = "this key is required. Add it."
        case "too_long":
            problem = f"at most {first['ctx']['max_length']} entries are allowed. Remove or merge some."
        case "too_short":
            problem = f"at least {first['ctx']['min_length']} must be given."
        case "model_type":
            example = {"parameters": "value", "compartments": "initial"}.get(str(key[0]), "key")
            problem = f"found {found}. Write a table, as in {{ {example} = 1 }}."
        case "float_type":
            problem = f"found {found}. Write a number, without quotes."
        case "string_pattern_mismatch":
            problem = f"found {found}. Use up to 60 letters, digits, - and _."
        case _:
            problem = f"found {found}. {first['msg'].replace('Input', 'It')}."
    return fault(text, key, problem)


def _keys_at(key: Key) -> list[str]:
    table: Any = ModelFile
    for part in key:
        if part in table.model_fields and _is_table(inner := _innermost(table.model_fields[part].annotation)):
            table = inner
    return [field.alias or name for name, field in table.model_fields.items()]


def _is_table(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _innermost(kind: Any) -> Any:
    return next((arg for arg in get_args(kind) if _is_table(arg)), kind)


def _line_of(text: str, key: Key) -> int | None:
    """The line of `key`, or of the nearest table around it. tomllib keeps no positions."""
    best, best_depth = None, 0
    table: Key = ()
    listing: Key = ()
    counts: dict[Key, int] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*(\[\[?)([^\]=,]+)\]", line):
            table = _parts(header[2])
            if header[1] == "[[":
                counts[table] = counts.get(table, -1) + 1
                table = (*table, counts[table])
            here = table
        elif line.lstrip().startswith("{"):  # an entry of a list that is written one to a line
            counts[listing] = counts.get(listing, -1) + 1
            here = (*listing, counts[listing])
        elif assignment := re.match(r"([^=#]+)=", line):
            here = listing = table + _parts(assignment[1])
        else:
            continue
        if len(here) > best_depth and here == key[: len(here)]:
            best, best_depth = number, len(here)
    return best


def _parts(dotted: str) -> Key:
    return tuple(part.strip(" \t\"'") for part in dotted.split("."))
