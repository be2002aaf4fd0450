"""Files made from the session that the page sends."""

import contextlib
from collections.abc import Callable
from typing import Any

from callbacks.panels import PANELS
from callbacks.visit import Visit
from lassalab.errors import LassaLabError
from lassalab.report.briefing import briefing_pdf
from lassalab.report.offline import offline_page
from lassalab.report.sbml import to_sbml
from lassalab.report.workbook import Sheet, workbook
from layouts.tables import tables_in


def _workbook(visit: Visit) -> bytes:
    """Adds the tables of the quick views, and of the long analyses that the visitor has run at these settings."""
    sheets: list[Sheet] = []
    for view in ("scenarios", "costs", "equilibria", "sweep"):
        with contextlib.suppress(LassaLabError):  # a view that does not apply to this model
            there = Visit({"session": visit.request["session"] | {"view": view}})
            sheets += tables_in(PANELS[view].prepared(there)())
            if view == "costs":
                sheets.append(
                    (
                        "Cost inputs",
                        [["Control", "Input", "Value"], *([f.group, f.label, f.value] for f in there.fields)],
                    )
                )
    return workbook(visit.session, sheets + tables_in(visit.request.get("results"))[:20])


# kind: (media type, how it is made)
DOWNLOADS: dict[str, tuple[str, Callable[[Visit], Any]]] = {
    "briefing": ("application/pdf", lambda visit: briefing_pdf(visit.session)),
    "offline": ("text/html", lambda visit: offline_page(visit.session)),
    "sbml": ("application/xml", lambda visit: to_sbml(visit.model, visit.scenario)),
    "model": ("text/plain", lambda visit: visit.model.text),
    "workbook": ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _workbook),
}
