"""The Stability view."""

from callbacks.visit import Panel, Result, Visit
from lassalab.analysis.bifurcation import bifurcation
from lassalab.analysis.equilibria import find_equilibria
from lassalab.analysis.local import nearby_starts
from lassalab.analysis.region import invariant_region
from layouts import stability


def _equilibria(visit: Visit) -> Result:
    model, scenario = visit.model, visit.scenario
    visit.buttons += stability.example_buttons(model)
    return lambda: stability.equilibria_page(model, find_equilibria(model, scenario), invariant_region(model, scenario))


def _bifurcation(visit: Visit) -> Result:
    model = visit.model
    parameter = visit.parameter("parameter", "Parameter", model.leading_parameter)
    span, shown, log = visit.span(parameter), visit.curve("show", "Show"), visit.switch("log", "Log axis", False)
    visit.buttons += stability.example_buttons(model)
    return lambda: stability.bifurcation_page(
        model, parameter, visit.value_of(parameter), bifurcation(model, parameter, visit.scenario, span), shown, log
    )


def _phase(visit: Visit) -> Result:
    model, scenario = visit.model, visit.scenario
    x, y = visit.curve("x", "Across", model.compartments[0]), visit.curve("y", "Up")
    return lambda: stability.phase_page(
        model, x, y, nearby_starts(model, scenario), [] if model.depends_on_time else find_equilibria(model, scenario)
    )


PANELS = [
    Panel("equilibria", "stability", "Equilibria", _equilibria),
    Panel("bifurcation", "stability", "Bifurcation", _bifurcation),
    Panel("phase", "stability", "Phase plane", _phase),
]
