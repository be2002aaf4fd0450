"""Comparisons and strategies in plain sentences, made from the numbers."""

import math
from collections.abc import Sequence

from lassalab.analysis.comparison import Amount, Comparison, Row
from lassalab.analysis.costs import FRONTIER, Strategy, harmful_controls
from lassalab.model.model import Model
from lassalab.report.meaning import when
from lassalab.scenario.scenario import Scenario
from lassalab.text import listing, lower_first, show


def interval(amount: Amount, suffix: str = "") -> str:
    return f"{show(amount.interval[0])} to {show(amount.interval[1])}{suffix}" if amount.interval else ""


def _change(row: Row, outcome: str) -> str:
    averted, share = row.averted[outcome], row.share[outcome]
    if not averted.value:
        return f"no change in {outcome}"
    sign = 1 if averted.value > 0 else -1
    notes = [f"{show(abs(share.value), 2 if abs(share.value) < 99 else 4)}%"] if math.isfinite(share.value) else []
    if averted.interval:
        low, high = sorted(sign * end for end in averted.interval)
        notes.append(f"range {show(low)} to {show(high)}")
    detail = f" ({'; '.join(notes)})" if notes else ""
    return f"{show(abs(averted.value))} {'fewer' if sign > 0 else 'more'} {outcome}{detail}"


def findings(comparison: Comparison) -> list[str]:
    """The baseline, then the best scenario, then any that do harm."""
    base = comparison.baseline
    model, outcomes = base.solution.model, base.solution.outcomes
    kinds = ["deaths", "infections"] if model.counts_deaths else ["infections"]
    totals = listing([f"{show(getattr(outcomes, kind))} {kind}" for kind in reversed(kinds)])
    sentences = [
        f"Under “{base.name}”, the model gives {totals} by {when(model, base.solution.inputs.horizon)}. "
        f"The most infected at one time is {show(outcomes.peak)}, on {when(model, outcomes.peak_time)}."
    ]
    others = [row for row in comparison.rows if row is not base]
    others.sort(key=lambda row: [-row.averted[kind].value for kind in kinds])
    harmful = [row for row in others if any(row.averted[kind].value < 0 for kind in kinds)]
    for i, row in enumerate(others):
        best = i == 0 and len(others) > 1 and row.averted[kinds[0]].value > others[1].averted[kinds[0]].value
        if i == 0 or (harmful and row is harmful[-1]):
            opening = (
                f"“{row.name}” gives the fewest {kinds[0]}:"
                if best and row.averted[kinds[0]].value > 0
                else f"“{row.name}” gives"
            )
            sentences.append(f"{opening} {listing([_change(row, kind) for kind in kinds])} against the baseline.")
    if len(harmful) > 1:
        sentences.append(
            f"{len(harmful)} of the {len(others)} alternatives do worse than the baseline on at least one outcome."
        )
    return sentences


def uncertainty_note(comparison: Comparison) -> str:
    model = comparison.baseline.solution.model
    varied, held = (
        listing([lower_first(model.label(p)) for p in names]) for names in (comparison.varied, comparison.held)
    )
    if len(comparison.varied) > 6:
        varied = f"{len(comparison.varied)} parameters"
    note = (
        f"Ranges hold 95% of {comparison.draws} draws of {varied}, the same draws in every scenario."
        if varied
        else "No parameter is drawn from a range, so there are no intervals."
    )
    return note + (f" Not drawn, because it differs between scenarios or is outside its range: {held}." if held else "")


def frontier_sentence(strategies: Sequence[Strategy], unit: str) -> str:
    """`unit` is "death" or "infection"."""
    cheapest, *steps = [s for s in strategies if s.status == FRONTIER]
    if not steps:
        return f"“{cheapest.name}” costs least, and nothing dearer averts more {unit}s."
    first, last = steps[0], steps[-1]
    text = (
        f"“{cheapest.name}” costs least. The best step up is “{first.name}”, at {show(first.icer)} per {unit} averted."
    )
    return (
        text
        if last is first
        else f"{text} “{last.name}” averts the most, at {show(last.icer)} for each further {unit}."
    )


def harm_warning(model: Model, scenario: Scenario) -> str:
    """Empty if every control lowers both infections and deaths."""
    parts = [
        f"{lower_first(control.label)} {model.symbol(control.parameter)} raises {outcome} from {show(off)} to "
        f"{show(on)}"
        for control, outcome, off, on in harmful_controls(model, scenario)
    ]
    subject = "a control acts" if len(parts) == 1 else "controls act"
    return f"In these equations {subject} backwards: switching on {listing(parts)}." if parts else ""
