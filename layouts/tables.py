"""The tables in a rendered view, read back as rows for the workbook."""

import json
from collections.abc import Iterator
from typing import Any

from plotly.utils import PlotlyJSONEncoder

from lassalab.errors import DAMAGED_REQUEST, InputError
from lassalab.report.workbook import Sheet


def tables_in(children: Any) -> list[Sheet]:
    """`children` are components, or their JSON as the browser holds it."""
    sheets: list[Sheet] = []
    for figure in _find(_plain(children), "Figure"):
        if rows := [list(_find(row.get("children"), "Th", "Td")) for row in _find(figure.get("children"), "Tr")]:
            ranged = {j for row in rows for j, cell in enumerate(row) if "data-low" in cell}
            values = [
                [value for j, cell in enumerate(row) for value in _values(cell, j in ranged, i == 0)]
                for i, row in enumerate(rows)
            ]
            sheets.append((str(figure.get("data-title")), values))
    return sheets


def choices_in(children: Any) -> list[list[Any]]:
    """Rows of analysis, input and value, from each `forms.choices_record`."""
    records = [div for div in _find(_plain(children), "Div") if "data-choices" in div]
    try:
        return [
            [str(r["data-title"]), str(name), value] for r in records for name, value in json.loads(r["data-choices"])
        ]
    except (KeyError, TypeError, ValueError):
        raise InputError(DAMAGED_REQUEST) from None


def _plain(children: Any) -> Any:
    return json.loads(json.dumps(children, cls=PlotlyJSONEncoder))


def _find(node: Any, *types: str) -> Iterator[dict[str, Any]]:
    """The properties of the outermost components of these types."""
    if isinstance(node, list):
        for child in node:
            yield from _find(child, *types)
    elif isinstance(node, dict) and isinstance(props := node.get("props"), dict):
        yield from [props] if node.get("type") in types else _find(props.get("children"), *types)


def _text(node: Any) -> str:
    if isinstance(node, list):
        return "".join(map(_text, node))
    if isinstance(node, dict):
        return {"Sub": "_", "Small": "; "}.get(node.get("type", ""), "") + _text(node.get("props", {}).get("children"))
    return "" if node is None else str(node)


def _values(cell: dict[str, Any], ranged: bool, heading: bool) -> list[Any]:
    """A column with intervals becomes three."""
    text = _text(cell.get("children"))
    value, low, high = (float(cell[key]) if cell.get(key) else None for key in ("data-value", "data-low", "data-high"))
    ends = [f"{text}, lower", f"{text}, upper"] if heading else [low, high]
    return [value if "data-value" in cell else text, *(ends if ranged else [])]
