"""The analyses, each beside the time that one solve of the same model takes."""

from functools import partial

from benchmarks.common import MODELS, report, seconds
from lassalab import Model, parameter_map, prcc, simulate


def measure(model: Model) -> list[object]:
    work = [
        partial(prcc, model, "deaths", samples=1000),
        partial(parameter_map, model, *model.key_parameters[:2]),
    ]
    solve = seconds(partial(simulate, model), 9)
    return [model.name, *(f"{(s := seconds(job)):.3g} s ({s / solve:.0f} solves)" for job in work)]


def main() -> None:
    report("Analyses", ["Model", "PRCC of deaths, 1,000 samples", "R₀ map"], map(measure, MODELS))
