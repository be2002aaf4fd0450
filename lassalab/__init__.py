"""Lassa Lab: solve and analyse compartmental models written as TOML files.

>>> import lassalab
>>> model = lassalab.load_model("akinpelu2018")
>>> round(lassalab.reproduction_number(model, lassalab.Scenario(values={"beta": 0.5})).r0.value, 3)
2.583

The names in `__all__` are the public API. Everything else may change between releases.
"""

from lassalab.analysis.summary import analyse
from lassalab.analysis.threshold import reproduction_number
from lassalab.errors import InputError, LassaLabError, ModelError, SolveError, UndefinedError
from lassalab.model.catalog import list_models, load_model
from lassalab.model.model import Model
from lassalab.model.reader import parse_model
from lassalab.scenario.scenario import Intervention, Scenario
from lassalab.solve.batch import simulate_batch
from lassalab.solve.single import simulate

__all__ = [
    "InputError",
    "Intervention",
    "LassaLabError",
    "Model",
    "ModelError",
    "Scenario",
    "SolveError",
    "UndefinedError",
    "analyse",
    "list_models",
    "load_model",
    "parse_model",
    "reproduction_number",
    "simulate",
    "simulate_batch",
]
