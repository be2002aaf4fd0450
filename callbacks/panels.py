"""The callback that renders whichever panel is visible. Hidden ones compute nothing."""

import logging
from typing import Any

from dash import Dash, Input, Output, no_update

from callbacks import compare, data, interventions, paper, sensitivity, stability
from callbacks.fairness import Busy, fair_share
from callbacks.visit import Panel, Visit
from lassalab.errors import InputError, LassaLabError
from layouts.forms import form

PANELS = {
    panel.id: panel
    for panel in (
        Panel("explore", "explore", "Explore"),
        *sensitivity.PANELS,
        *stability.PANELS,
        *interventions.PANELS,
        *data.PANELS,
        *paper.PANELS,
        *compare.PANELS,
    )
}


def explain(error: Exception) -> str:
    """Words for the user. A fault of ours goes to the log, not to the page."""
    if isinstance(error, LassaLabError):
        return str(error)
    logging.getLogger("lassalab").error("Unexpected failure", exc_info=error)
    return (
        "This could not be computed because of a fault in Lassa Lab. Try other values; "
        "the server's log has the details."
    )


def panel_of(visit: Visit) -> Panel:
    panel = PANELS.get(visit.session.view)
    if panel is None or panel.prepare is None:
        raise InputError("There is no such view. Reload the page.")
    return panel


def receipt(request: Any) -> dict[str, Any]:
    """Sent back with an answer, so that the browser knows which request it belongs to."""
    return {name: request.get(name) for name in ("key", "slot", "turn")} if isinstance(request, dict) else {}


def render(request: Any) -> tuple[Any, Any, dict[str, Any]]:
    result: Any = no_update
    visit, error, busy = None, "", False
    try:
        visit = Visit(request)
        with fair_share(visit.session.source is not None):
            panel = panel_of(visit)
            work = panel.prepared(visit)
            result = None if panel.job else work()
    except Exception as failure:
        error, busy = explain(failure), isinstance(failure, Busy)
    return (
        form(visit.fields, visit.buttons, visit.above) if visit else None,
        result,
        receipt(request) | {"error": error, "busy": busy},
    )


def register(app: Dash) -> None:
    app.callback(
        Output("panel-form", "children"),
        Output("panel-result", "children"),
        Output("panel-answer", "data"),
        Input("panel-request", "data"),
        prevent_initial_call=True,
    )(render)
    app.clientside_callback("boot => { Lassa.shell.start(boot); }", Input("boot", "data"))
    app.clientside_callback("answer => Lassa.panels.onAnswer(answer)", Input("panel-answer", "data"))
