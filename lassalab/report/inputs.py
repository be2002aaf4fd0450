"""Every input of a run with where it came from, for tables, exports and the briefing."""

from typing import NamedTuple

from lassalab.model.model import Model
from lassalab.report.meaning import when
from lassalab.scenario.scenario import Scenario, resolve
from lassalab.text import show


class Input(NamedTuple):
    name: str
    value: float
    default: float
    unit: str
    source: str


def input_rows(model: Model, scenario: Scenario) -> list[Input]:
    inputs = resolve(model, scenario)
    rows = []
    for name, value in zip(model.quantities, [*inputs.values.tolist(), *inputs.initial.tolist()], strict=True):
        quantity = model.quantities[name]
        source = quantity.source or "Assumed"
        if value != quantity.default:
            source = scenario.origins.get(name, f"Set by the user (default: {source})")
        caption = model.caption(name) + (", at the start" if name in model.file.compartments else "")
        rows.append(Input(caption, value, quantity.default, quantity.unit, source))
    return [*rows, Input("Horizon", inputs.horizon, model.file.horizon, f"{model.file.time_unit}s", "Chosen")]


def intervention_lines(model: Model, scenario: Scenario) -> list[str]:
    return [
        f"{model.caption(item.parameter)} = {show(item.value, 6)} from {when(model, item.start, 6)} to "
        f"{when(model, item.end, 6)}"
        for item in scenario.interventions
    ]


def changes(model: Model, scenario: Scenario, baseline: Scenario | None = None) -> list[str]:
    """How `scenario` differs from `baseline`, or from the defaults."""
    pairs = zip(input_rows(model, scenario), input_rows(model, baseline or Scenario()), strict=True)
    changed = [f"{row.name} = {show(row.value, 6)}" for row, other in pairs if row.value != other.value]
    return changed + intervention_lines(model, scenario)
