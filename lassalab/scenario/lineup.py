"""Which scenarios of a session are compared, and against which."""

from dataclasses import dataclass

from lassalab.model.model import Model
from lassalab.scenario.scenario import Scenario, resolve
from lassalab.scenario.session import Session

CURRENT = "Current settings"


@dataclass(frozen=True)
class Lineup:
    scenarios: dict[str, tuple[Model, Scenario]]
    baseline: str
    current: str  # the name under which the sliders' settings appear


def _identity(model: Model, scenario: Scenario) -> object:
    inputs = resolve(model, scenario)
    return model.variant, inputs.values.tolist(), inputs.initial.tolist(), scenario.interventions


def lineup(session: Session) -> Lineup:
    """The pinned scenarios, and the current settings unless they are one of those.

    With nothing pinned, the baseline is the same settings without their timed interventions, or
    else the model's defaults with any fitted values.
    """
    workspace, model = session.workspace, session.current_model()
    now = workspace.scenario
    scenarios: dict[str, tuple[Model, Scenario]] = {}

    def add(name: str, entry: tuple[Model, Scenario]) -> str:
        while name in scenarios:
            name += " (again)"
        scenarios[name] = entry
        return name

    for pinned in workspace.pinned:
        add(pinned.name, (session.load(session.model, pinned.variant), pinned.scenario))
    if not scenarios and now.interventions:
        add("No timed intervention", (model, now.without_interventions()))
    elif not scenarios:
        fitted = {name: value for name, value in (now.values | now.initial).items() if name in now.origins}
        plain = Scenario(horizon=now.horizon, origins=now.origins).changed(model, fitted)
        add("As fitted" if fitted else "Default values", (model, plain))
    same = [name for name, entry in scenarios.items() if _identity(*entry) == _identity(model, now)]
    current = same[-1] if same else add(CURRENT, (model, now))
    chosen = workspace.options.get("scenarios.baseline")
    return Lineup(
        scenarios, chosen if isinstance(chosen, str) and chosen in scenarios else next(iter(scenarios)), current
    )
