import numpy as np
import pytest

from lassalab import (
    InputError,
    Intervention,
    Scenario,
    SolveError,
    limits,
    load_model,
    parse_model,
    simulate_stochastic,
)
from tests import examples


@pytest.mark.parametrize(("size", "exact"), [(2000, True), (1e6, False)])
def test_early_extinction_is_one_over_r0(size, exact):
    ensemble = simulate_stochastic(examples.sir(size, 1, horizon=60), runs=2000)
    share, low, high = ensemble.extinction
    assert ensemble.exact == exact and share == pytest.approx(0.5, abs=0.035) and high - low < 0.05


@pytest.mark.parametrize(
    "model",
    [examples.sir(4000, 200, horizon=60), examples.sir(1e7, 1e4), load_model("faniran2017"), load_model("akinade2020")],
    ids=["exact", "leaping", "faniran", "akinade"],
)
def test_the_mean_follows_the_equations(model):
    ensemble = simulate_stochastic(model, Scenario(horizon=min(365, model.file.horizon)), runs=150)
    for name, paths in ensemble.series.items():
        expected = np.interp(ensemble.time, ensemble.ode.time, ensemble.ode.series[name])
        assert np.abs(paths.mean(axis=0) - expected).max() < 0.04 * expected.max()
        assert paths.min() >= 0 and not (paths % 1).any()


@pytest.mark.parametrize("exact", [True, False])
def test_pure_death_is_binomial_and_obeys_an_intervention(exact):
    model = examples.build({"I*": 1000}, {"k": 0.1}, ["I > : k*I"], horizon=20)
    pause = Scenario(interventions=[Intervention(parameter="k", value=0, start=3.33, end=13.33)])
    left = simulate_stochastic(model, pause, 2000, exact=exact).series["I"][:, -1]
    p = np.exp(-1)
    assert left.mean() == pytest.approx(1000 * p, rel=0.01) and left.var() == pytest.approx(
        1000 * p * (1 - p), rel=0.12
    )


def test_runs_are_seeded_and_conserve_a_closed_population():
    first, again, other = (simulate_stochastic(examples.sir(100, 5), runs=10, seed=seed).series for seed in (1, 1, 2))
    assert np.array_equal(first["I"], again["I"]) and not np.array_equal(first["I"], other["I"])
    assert np.all(sum(first.values()) == 100)


def test_a_state_that_is_not_a_head_count_moves_smoothly():
    text = examples.text({"I*": 50, "A": 0}, {}, ["I > : 0.1*I", " > A: 0.001*I"], horizon=200)
    ensemble = simulate_stochastic(parse_model(text.replace("A = {", "A = { population = false,")))
    assert ensemble.series["A"][:, -1].mean() == pytest.approx(0.5, rel=0.05) and ensemble.series["A"].max() < 1


def test_refusals(monkeypatch):
    with pytest.raises(InputError, match="head counts"):
        simulate_stochastic(examples.sir())
    monkeypatch.setattr(limits, "STOCHASTIC_WORK", 10**6)
    with pytest.raises(SolveError, match="more events than are allowed"):
        simulate_stochastic(load_model("nwasuka2019"), exact=True)
