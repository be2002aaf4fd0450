"""Seeded settings from across the sliders' whole ranges."""

import numpy as np

from lassalab import Scenario, list_models, load_model

MODELS = [load_model(name, variant) for name in list_models() for variant in (None, *load_model(name).file.variants)]
PUBLISHED = [model for model in MODELS if model.file.paper]


def name_of(model):
    return model.name


def slider_value(quantity, rng):
    """One time in five, an end of the slider."""
    low, high = quantity.span
    if rng.random() < 0.2:
        stops_at_zero = quantity.logarithmic and quantity.zero and quantity.bounds[0] == 0
        return float(rng.choice([0 if stops_at_zero else low, high]))
    return float(np.exp(rng.uniform(np.log(low), np.log(high))) if quantity.logarithmic else rng.uniform(low, high))


def scenarios(model, count, seed):
    rng = np.random.default_rng(seed)
    return [
        Scenario().changed(model, {name: slider_value(quantity, rng) for name, quantity in model.quantities.items()})
        for _ in range(count)
    ]
