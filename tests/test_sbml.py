import libsbml
import numpy as np
import pytest
import roadrunner

from lassalab import Intervention, Scenario, parse_model, simulate, to_sbml
from tests import examples
from tests.sampling import MODELS, name_of

EVERY_FUNCTION = parse_model(
    examples.sir_text(rate="max(0, min(beta, 1e5))*exp(-1e-5*t)*sqrt(S)^2*I*log(3 + sin(t)*cos(t))")
)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("model", [*MODELS, EVERY_FUNCTION], ids=name_of)
def test_valid_and_the_same_in_libroadrunner(model, timed):
    horizon = model.file.horizon
    change = Intervention(parameter=model.key_parameters[0], value=0.1, start=horizon / 7, end=horizon / 3)
    scenario = Scenario(interventions=[change] * timed)
    text = to_sbml(model, scenario)
    document = libsbml.readSBMLFromString(text)
    document.checkConsistency()
    faults = [document.getError(i) for i in range(document.getNumErrors())]
    assert not [fault.getMessage() for fault in faults if fault.getSeverity() >= libsbml.LIBSBML_SEV_ERROR]
    runner = roadrunner.RoadRunner(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-10, 1e-12
    theirs = np.array(runner.simulate(0, horizon, 51, list(model.compartments))).T
    ours = simulate(model, scenario, np.linspace(0, horizon, 51)).compartments
    assert np.all(np.abs(theirs - ours).max(axis=1) <= 1e-5 * ours.max(axis=1) + 1e-9)
