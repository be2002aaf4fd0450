import numpy as np
import pytest

from lassalab import Scenario, UndefinedError, analyse, load_model, parse_model, reproduction_number, simulate
from lassalab.scenario.scenario import resolve
from tests import examples
from tests.sampling import MODELS, PUBLISHED, name_of, scenarios


@pytest.mark.parametrize("name", examples.KNOWN)
def test_r0_and_indices_of_unseen_models(name):
    text, formula = examples.KNOWN[name]
    model = parse_model(text)
    values = {key: p.value for key, p in model.file.parameters.items()}
    r0 = formula(**values)
    indices = {key: formula(**values | {key: v * (1 + 1e-30j)}).imag / 1e-30 / r0 for key, v in values.items()}
    found = analyse(model).threshold.r0
    assert found.value == pytest.approx(r0, rel=1e-9)
    assert found.sensitivity == pytest.approx(indices, abs=1e-8)
    inputs = resolve(model, None)
    for program in model.number_programs.values():
        assert program(0, inputs.initial, inputs.values) == pytest.approx([r0, *indices.values()], abs=1e-8, rel=1e-9)


def test_closed_forms_are_found_where_they_exist():
    complete = {name for name, (text, _) in examples.KNOWN.items() if parse_model(text).closed_forms.complete}
    assert set(examples.KNOWN) - complete == {"logistic", "behaviour", "three hosts in a ring"}
    assert all(model.closed_forms.complete for model in PUBLISHED)


@pytest.mark.parametrize("model", PUBLISHED, ids=name_of)
def test_r0_is_a_threshold_across_the_sliders(model):
    defined = 0
    for scenario in scenarios(model, 150, seed=1):
        try:
            threshold = reproduction_number(model, scenario)
        except UndefinedError:
            continue
        defined += 1
        state, values = list(threshold.disease_free.values()), resolve(model, scenario).values
        block = model.dynamics.jacobian(0, state, values)[np.ix_(model.infected, model.infected)]
        assert np.sign(threshold.r0.value - 1) == np.sign(np.linalg.eigvals(block).real.max())
    assert defined == 150


@pytest.mark.parametrize("model", MODELS, ids=name_of)
def test_presets_lie_on_both_sides_of_the_threshold(model):
    settings = [{}, *(preset.set for preset in model.file.presets)]
    assert {reproduction_number(model, Scenario().changed(model, s)).r0.value > 1 for s in settings} == {True, False}


def test_undefined_r0_is_explained_and_the_curves_remain():
    summary = analyse(load_model("akinpelu2018"), Scenario(values={"mu": 0}))
    assert summary.threshold is None and "never settles" in summary.undefined
    assert summary.paper is None and summary.solution.outcomes.deaths > 0
    with pytest.raises(UndefinedError, match="V is singular"):
        reproduction_number(examples.sir(), Scenario(values={"gamma": 0}))
    with pytest.raises(UndefinedError, match='kind = "import"'):
        reproduction_number(examples.sir(rate="beta*S"))


def test_r0_of_zero_has_no_indices():
    r0 = reproduction_number(examples.sir(), Scenario(values={"beta": 0})).r0
    assert (r0.value, r0.sensitivity) == (0, None)


def test_logistic_population_that_dies_out():
    model = parse_model(examples.KNOWN["logistic"][0])
    threshold = reproduction_number(model, Scenario(values={"r": 0.005}))
    assert threshold.r0.value == 0 and threshold.disease_free["S"] == 0


def test_effective_number_counts_the_infected_in_the_population():
    summary = analyse(examples.sir(1000, 100))
    assert summary.effective == pytest.approx(2 * summary.solution.series["S"] / 1000)


def test_people_are_counted_apart_from_vectors():
    solution = simulate(parse_model(examples.KNOWN["vector-borne"][0]))
    assert list(solution.infections) == ["H and X", "M and Z"]
    assert solution.outcomes.infections == solution.infections["H and X"][-1] != solution.infections["M and Z"][-1]
