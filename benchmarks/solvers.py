"""One solve against `solve_ivp`, and a batch against libRoadRunner, each on one core."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import roadrunner
from scipy.integrate import solve_ivp

from benchmarks.common import MODELS, report, turn_about
from lassalab import Model, Scenario, simulate, simulate_batch
from lassalab.model.program import Array
from lassalab.report.sbml import to_sbml
from lassalab.scenario.scenario import resolve
from lassalab.solve.single import RTOL, absolute_tolerance

ACCURACY = 1e-4  # of each compartment's peak, on the first CHECKED sets
CHECKED, SETS = 100, 2000
Solver = Callable[[dict[str, Array], float], Array]  # (sets, rtol) -> [compartment, set, time]


def single(model: Model) -> list[object]:
    """The baseline gets the same compiled right-hand side, tolerances and output times."""
    inputs, times = resolve(model, None), simulate(model).time
    rhs, n = model.dynamics.rhs.on_floats(inputs.values.tolist()), len(inputs.initial)
    start = np.concatenate([inputs.initial, np.zeros(model.dynamics.size - n)])
    atol = absolute_tolerance(model.dynamics, inputs.initial, RTOL)
    plain = partial(
        solve_ivp, lambda t, y: rhs(t, y[:n]), (0, inputs.horizon), start, "LSODA", times, rtol=RTOL, atol=atol
    )
    ours, theirs = turn_about(partial(simulate, model), plain, 51)
    return [model.name, 1e3 * ours, 1e3 * theirs, theirs / ours]


def parameter_sets(model: Model, count: int) -> dict[str, Array]:
    rng = np.random.default_rng(0)
    return {
        name: np.clip(p.value * rng.uniform(0.5, 1.5, count), *p.bounds) for name, p in model.file.parameters.items()
    }


def with_roadrunner(model: Model, times: Array) -> Solver:
    runner: Any = roadrunner.RoadRunner(to_sbml(model))
    runner.timeCourseSelections = list(model.compartments)
    names = runner.model.getGlobalParameterIds()
    positions = np.array([names.index(name) for name in model.parameters], dtype=np.int32)

    def solve(sets: dict[str, Array], rtol: float) -> Array:
        runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = rtol, rtol * 1e-3
        curves = []
        for values in np.array(list(sets.values())).T.copy():
            runner.reset()
            runner.model.setGlobalParameterValues(positions, values)
            curves.append(np.array(runner.simulate(0, times[-1], len(times))))
        return np.array(curves).transpose(2, 0, 1)

    return solve


def batch(model: Model) -> list[object]:
    """Each solver runs at the loosest tolerance, in half decades, that reaches ACCURACY."""
    times, sets = np.linspace(0, model.file.horizon, 101), parameter_sets(model, SETS)
    few = {name: values[:CHECKED] for name, values in sets.items()}
    cases = [Scenario(values={name: float(values[i]) for name, values in few.items()}) for i in range(CHECKED)]
    truth = np.stack([simulate(model, case, times).compartments for case in cases], axis=1)

    def ours(sets: dict[str, Array], rtol: float) -> Array:
        return np.array(list(simulate_batch(model, sets, None, times, rtol).series.values()))

    def loosest(solve: Solver) -> float:
        errors = (
            (rtol, np.abs(solve(few, rtol) - truth).max(axis=2) / (truth.max(axis=2) + 1e-300))
            for rtol in np.logspace(-2.5, -9, 14)
        )
        return next(float(rtol) for rtol, error in errors if error.max() <= ACCURACY)

    theirs = with_roadrunner(model, times)
    rtol, many = loosest(ours), parameter_sets(model, 10 * SETS)
    time, baseline = turn_about(partial(ours, sets, rtol), partial(theirs, sets, loosest(theirs)), 3)
    small, large = (partial(simulate_batch, model, s, None, times, rtol) for s in (sets, many))
    at_once, ten_runs = turn_about(large, lambda: [small().ok for _ in range(10)], 3)
    tenfold = 10 * at_once / ten_runs
    return [
        model.name,
        time,
        baseline,
        time / baseline,
        tenfold,
        *(working_memory(model, s, times, rtol) for s in (sets, many)),
    ]


def working_memory(model: Model, sets: dict[str, Array], times: Array, rtol: float) -> float:
    """Megabytes at the peak, beyond the result itself."""
    tracemalloc.start()
    result = simulate_batch(model, sets, None, times, rtol)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - sum(curves.nbytes for curves in result.series.values())) / 1e6


def main() -> None:
    report("One solve", ["Model", "Ours, ms", "solve_ivp, ms", "Times faster"], map(single, MODELS))
    header = [
        "Model",
        "Ours, s",
        "libRoadRunner, s",
        "Ours / theirs",
        "Time for 10× the sets, ×",
        "Working MB",
        "Working MB at 10×",
    ]
    report(f"{SETS:,} parameter sets", header, map(batch, MODELS))
