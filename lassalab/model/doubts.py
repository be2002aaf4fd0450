"""Likely slips in a model file that is valid."""

import numpy as np

from lassalab.errors import ModelError
from lassalab.model.faults import fault
from lassalab.model.model import Model


def doubt(model: Model) -> ModelError | None:
    """Something that the format allows but that is more often a slip, for the editor to ask about."""
    for name, parameter in model.file.parameters.items():
        if parameter.value < 0 and parameter.min is None:
            problem = "it is negative, which a rate cannot be. Correct its sign or, if it is meant, give it a min."
            return fault(model.text, ("parameters", name), problem)
    values = np.array([parameter.value for parameter in model.file.parameters.values()])
    compartments = model.file.compartments
    start = np.maximum([c.initial for c in compartments.values()], 1)
    rates = model.dynamics.flows(0, start[:, None] * (1 - np.eye(len(start))), values)  # with each emptied in turn
    for i, (flow, (source, _)) in enumerate(zip(model.file.flows, model.ends, strict=True)):
        if flow.kind == "infection" and flow.target and not compartments[flow.target].infected:
            problem = "new infections flow into it, but it is not marked as infected. Add infected = true."
            return fault(model.text, ("compartments", flow.target), problem)
        if flow.source and compartments[flow.source].population and 0 < rates[i, source] < np.inf:
            problem = (
                f"it goes on when {flow.source} is empty. A rate is the whole flow, "
                f"so multiply a rate per head by {flow.source}."
            )
            return fault(model.text, ("flows", i, "rate"), problem)
    for name in model.linearised.changing_unprompted(np.zeros(1), start, values):
        problem = (
            "it changes even when nothing is infected. Give every infected stage infected = true, "
            'or give infection from outside kind = "import".'
        )
        return fault(model.text, ("compartments", name), problem)
    if model.timing.contradicted(values):
        problem = f"the rates do not repeat after this many {model.file.time_unit}s. Correct it, or remove it."
        return fault(model.text, ("period",), problem)
    return None
