"""Arguments and output that several commands share."""

import argparse
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from lassalab.errors import InputError, shorten
from lassalab.model.catalog import load_model
from lassalab.model.model import Model
from lassalab.scenario.scenario import Scenario
from lassalab.text import read_number


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


def add_model(parser: argparse.ArgumentParser, settings: bool = True) -> None:
    parser.add_argument("model", metavar="MODEL", help="a built-in id, such as akinade2020, or a model file")
    if settings:
        parser.add_argument("--variant", metavar="V", help="a variant that the model file declares")
        parser.add_argument(
            "--set", action="append", default=[], metavar="NAME=VALUE", help="a parameter or initial value"
        )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def pairs(flag: str, items: Iterable[str]) -> list[tuple[str, str]]:
    for item in items:
        if "=" not in item:
            raise InputError(f"{flag} {shorten(item, 30)}: write it as NAME=VALUE.")
    return [(item.partition("=")[0].strip(), item.partition("=")[2]) for item in items]


def number(flag: str, text: str) -> float:
    try:
        return read_number(text)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def chosen(options: argparse.Namespace) -> tuple[Model, Scenario]:
    model = load_model(options.model, options.variant)
    settings = {name: number(f"--set {name}", text) for name, text in pairs("--set", options.set)}
    return model, Scenario().changed(model, settings)


def write_bytes(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None
    print(f"Wrote {path}")


def print_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
