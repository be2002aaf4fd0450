"""Files made from the session that the page sends."""

import time
from collections.abc import Callable
from typing import Any

from callbacks.panels import PANELS
from callbacks.visit import Visit
from lassalab import limits
from lassalab.errors import LassaLabError
from lassalab.report.briefing import briefing_pdf
from lassalab.report.offline import offline_page
from lassalab.report.sbml import to_sbml
from lassalab.report.workbook import Sheet, workbook
from layouts.tables import choices_in, tables_in


def _workbook(visit: Visit) -> bytes:
    """Adds the tables of the quick views, and of the long analyses that the visitor has run at these settings."""
    views: list[Any] = []
    sheets: list[Sheet] = []
    missing, started = [], time.monotonic()
    for panel in (PANELS[view] for view in ("scenarios", "costs", "equilibria", "sweep", "outcomes")):
        there = Visit({"session": visit.request["session"] | {"view": panel.id}})
        if panel.id == "outcomes" and time.monotonic() - started > limits.REQUEST_SECONDS / 4:
            missing.append([panel.title, "It would take too long here. Save its table from its own view."])
            continue
        try:
            views.append(panel.prepared(there)())
        except LassaLabError as error:
            missing.append([panel.title, str(error)])
            if there.faults:
                visit.faults.append(f"{panel.title} is left out. {error}")
            continue
        sheets += tables_in(views[-1])
        if panel.id == "costs":
            rows = [[field.group, field.label, field.value] for field in there.fields]
            sheets.append(("Cost inputs", [["Control", "Input", "Value"], *rows]))
    jobs = visit.request.get("results")
    sheets += tables_in(jobs)[:20]
    sheets.append(("Analysis inputs", [["Analysis", "Input", "Value"], *choices_in([views, jobs])[:500]]))
    if missing:
        sheets.append(("Left out", [["Analysis", "Why"], *missing]))
    return workbook(visit.session, sheets)


# kind: (media type, how it is made)
DOWNLOADS: dict[str, tuple[str, Callable[[Visit], Any]]] = {
    "briefing": ("application/pdf", lambda visit: briefing_pdf(visit.session)),
    "offline": ("text/html", lambda visit: offline_page(visit.session)),
    "sbml": ("application/xml", lambda visit: to_sbml(visit.model, visit.scenario)),
    "model": ("text/plain", lambda visit: visit.model.text),
    "workbook": ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _workbook),
}
