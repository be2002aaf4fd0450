"""The choices above a view. Each is stored in the session under `<panel>.<name>`."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from dash import html

from lassalab.errors import InputError
from lassalab.text import read_number
from layouts.parts import action, attributes, rich


@dataclass(frozen=True)
class Field:
    option: str
    label: str
    value: str | bool
    choices: Mapping[str, str] | None = None
    wide: bool = False
    invalid: bool = False
    group: str = ""
    folded: str = ""


def form(fields: Sequence[Field], buttons: Sequence[Any], above: Sequence[Any]) -> list[Any] | None:
    items = _grouped([field for field in fields if not field.folded])
    parts = [html.Div(above, className="stack"), html.Div([*items, *buttons], className="fields")]
    folds = [
        html.Details([html.Summary(heading), html.Div(_grouped(list(members)), className="fields")], key=heading)
        for heading, members in groupby(fields, lambda field: field.folded)
        if heading
    ]
    return [*parts, *folds] if fields or buttons or above else None


def choices_record(title: str, fields: Sequence[Field]) -> html.Div:
    """Kept unseen beside a result, so that an export lists the choices behind that result and not later ones."""
    rows = [
        [f"{field.group}: {field.label}" if field.group else field.label, _recorded(field)]
        for field in fields
        if field.value != ""
    ]
    return html.Div(hidden=True, **attributes(data_title=title, data_choices=json.dumps(rows)))


def _recorded(field: Field) -> str | float:
    if isinstance(field.value, bool):
        return "yes" if field.value else "no"
    if field.choices:
        return field.choices[field.value]
    try:
        return field.value if field.wide else read_number(field.value)
    except InputError:
        return field.value


def _grouped(fields: Sequence[Field]) -> list[Any]:
    items: list[Any] = []
    for group, members in groupby(fields, lambda field: field.group):
        controls = [_field(field) for field in members]
        items += (
            [html.Fieldset([html.Legend(rich(group)), *controls], className="fields", key=group)] if group else controls
        )
    return items


def _without_subscript(text: str) -> str:
    """A menu cannot show a subscript, so a symbol that needs one is left to the words before it."""
    return re.sub(r"(?<=\w) \w_[\w,]+(?=$| at the start)", "", text)


def _field(field: Field) -> Any:
    if isinstance(field.value, bool):
        switch = action(f"{'✓' if field.value else '+'} {field.label}", {"options": {field.option: not field.value}})
        setattr(switch, "aria-pressed", str(field.value).lower())
        return switch
    control: Any
    if field.choices is None:
        control = html.Span(className="box")  # assets/63-panels.js puts a text box here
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
        **attributes(data_option=field.option, data_chosen=field.value),
    )
