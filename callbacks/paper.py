"""The Model and paper view."""

from callbacks.visit import Panel, Result, Visit
from lassalab.report import typeset
from lassalab.report.diagram import flow_diagram
from lassalab.report.inputs import input_rows
from layouts import paper


def _model(visit: Visit) -> Result:
    model = visit.model
    return lambda: paper.model_page(
        model,
        flow_diagram(model),
        typeset.equations(model),
        typeset.r0_formulas(model),
        typeset.paper_formula(model),
        input_rows(model, visit.scenario),
    )


PANELS = [Panel("model", "paper", "Equations and sources", _model)]
