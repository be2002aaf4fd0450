"""The choices above a view. Each is stored in the session under `<panel>.<name>`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from layouts.parts import action, attributes, rich


@dataclass(frozen=True)
class Field:
    option: str
    label: str
    value: str | bool
    choices: Mapping[str, str] | None = None
    wide: bool = False
    invalid: bool = False


def form(fields: Sequence[Field], *extras: Any) -> html.Div | None:
    return html.Div([*map(_field, fields), *extras], className="fields") if fields or extras else None


def _without_subscript(text: str) -> str:
    """A menu cannot show a subscript, so a symbol that needs one is left to the words before it."""
    return re.sub(r"(?<=\w) \w_[\w,]+$", "", text)


def _field(field: Field) -> Any:
    if isinstance(field.value, bool):
        switch = action(f"{'✓' if field.value else '+'} {field.label}", {"options": {field.option: not field.value}})
        setattr(switch, "aria-pressed", str(field.value).lower())
        return switch
    control: Any
    if field.choices is None:
        control = dcc.Input(value=field.value, type="text", debounce=True, autoComplete="off")
    else:
        options = [
            html.Option(_without_subscript(text), value=key, selected=key == field.value)
            for key, text in field.choices.items()
        ]
        control = html.Select(options)
    style = ("wide " if field.wide else "") + ("invalid" if field.invalid else "")
    return html.Label(
        [html.Span(rich(field.label)), control],
        className=style,
        key=field.option,
        **attributes(data_option=field.option),
    )
