"""One run, with LSODA. `odeint` keeps the stepping in compiled code, which `solve_ivp` does not."""

import warnings
from collections.abc import Sequence

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from lassalab import limits
from lassalab.errors import InputError, SolveError
from lassalab.model.dynamics import Dynamics
from lassalab.model.model import Model
from lassalab.model.program import Array
from lassalab.scenario.scenario import Inputs, Scenario, resolve
from lassalab.solve.solution import Solution, chart_times
from lassalab.text import show

RTOL = 1e-9
# Infection can fall by many orders of magnitude and come back, and when it comes back depends on
# how far it fell. So infected compartments are followed in relative terms far below one individual.
TROUGH, DEEP_TROUGH = 1e-30, 1e-250

warnings.filterwarnings("ignore", category=ODEintWarning)  # its status is read, and reported, below


def simulate(model: Model, scenario: Scenario | None = None, times: Sequence[float] | Array | None = None) -> Solution:
    """Solve the model to the horizon, at `times` or on a grid fit for a chart."""
    inputs = resolve(model, scenario)
    return integrate(model.dynamics, inputs, output_times(inputs, times))


def output_times(inputs: Inputs, times: Sequence[float] | Array | None) -> Array:
    wanted = chart_times(inputs) if times is None else np.asarray(times, float)
    if not (len(wanted) and wanted[0] >= 0 and wanted[-1] <= inputs.horizon and np.all(np.diff(wanted) > 0)):
        raise InputError(f"The times must rise, and lie between 0 and the horizon, {inputs.horizon:g}.")
    return wanted


def smallest_count(initial: Array) -> Array:
    """The size that tolerances are set by: one individual, or the smallest start if that is less."""
    return np.where(initial > 0, np.clip(initial, 1e-30, 1.0), 1.0).min(axis=0)


def absolute_tolerance(dynamics: Dynamics, initial: Array, rtol: float, trough: float = TROUGH) -> Array:
    atol = np.full(dynamics.size, 1e-3 * rtol)
    atol[dynamics.model.infected] = trough
    return atol * smallest_count(initial)


def integrate(dynamics: Dynamics, inputs: Inputs, times: Array, rtol: float = RTOL) -> Solution:
    model = dynamics.model
    run = _Run(dynamics, inputs, rtol)
    try:
        state = run.through(times, run.shallow)
    except _NoiseGrew:
        state = run.through(times, DEEP_TROUGH)
    else:
        if run.left_trough(state):
            state = run.through(times, DEEP_TROUGH)
    return Solution(model, inputs, times, state)


class _NoiseGrew(Exception):
    pass


class _Run:
    def __init__(self, dynamics: Dynamics, inputs: Inputs, rtol: float) -> None:
        self.dynamics, self.model, self.inputs, self.rtol = dynamics, dynamics.model, inputs, rtol
        self.unit = float(smallest_count(inputs.initial))
        # Where infection can switch on abruptly, time itself has too few digits to follow it from 1e-30.
        self.shallow = 1e-15 if self.model.depends_on_time and not self.model.timing.cyclic else TROUGH
        self.latest = (0.0, inputs.initial.tolist())

    def through(self, times: Array, trough: float) -> Array:
        """The state at `times`. The solver restarts at each switch, so it never steps across one."""
        self.calls_left = limits.SOLVER_OPERATIONS // (len(self.dynamics.rhs.steps) // 2 + 60)
        if trough == DEEP_TROUGH:
            self.rtol = max(self.rtol, 1e-8)  # hundreds of decades at the usual tolerance would take too long
        state = np.zeros(self.dynamics.size)
        state[: len(self.inputs.initial)] = self.inputs.initial
        atol = absolute_tolerance(self.dynamics, self.inputs.initial, self.rtol, trough)
        result = np.tile(state[:, None], len(times))
        for segment in self.inputs.segments:
            inside = np.flatnonzero((times > segment.start) & (times <= segment.end))
            stops = np.concatenate([[segment.start], times[inside], [segment.end]])
            stops[stops - segment.start < 1e-13 * segment.end] = segment.start  # too close to step to
            path = self._segment(segment.apply(self.inputs.values).tolist(), state, stops, atol, trough)
            result[:, inside], state = path[1:-1].T, path[-1]
        self._check_signs(times, result)
        return result

    def _segment(self, values: list[float], state: Array, stops: Array, atol: Array, trough: float) -> Array:
        start = float(stops[0])  # the solver's clock starts at 0, where it has the most digits
        n, jacobian = len(self.model.compartments), self.dynamics.jacobian
        matrix = np.zeros((self.dynamics.size, self.dynamics.size))
        infected = np.isin(np.arange(self.dynamics.size), self.model.infected)
        rows, columns = jacobian.where
        spatial = columns < n
        where = rows[spatial], columns[spatial]

        def change(t: float, y: Array) -> list[float]:
            self.calls_left -= 1
            x = y.tolist()[:n]
            t += start
            self.latest = t, x
            if self.calls_left < 0:
                raise self._failure("it needs more work than one run is allowed")
            if min(x) < 0:
                self._mend_negatives(x, trough)
            return rhs(t, x)

        def slopes(t: float, y: Array) -> Array:
            self.calls_left -= 2 + n // 4
            matrix[where] = np.array(entries(t + start, y.tolist()[:n]))[spatial]
            # Pivoting on a column of next to nothing would leak rounding from large compartments into
            # it, and seed an epidemic that is not there. Its effect on them is negligible, so drop that.
            faint = infected & (np.abs(y) < 1e-15 * self.unit)
            if faint.any():
                matrix[np.outer(~faint, faint)] = 0
            return matrix

        try:
            rhs, entries = self.dynamics.rhs.on_floats(values), jacobian.program.on_floats(values)
            path, info = odeint(
                change, state, stops - stops[0], Dfun=slopes, tfirst=True, full_output=True, rtol=self.rtol, atol=atol,
                mxstep=10**7, hmax=self.model.timing.longest_step(self.inputs.horizon),
                h0=1e-12 * (stops[-1] - stops[0]),
            )  # fmt: skip
        except ZeroDivisionError:
            raise self._failure("a rate divides by zero") from None
        except OverflowError:
            raise self._failure("a rate grows without bound") from None
        except ValueError:
            raise self._failure("a rate takes the root or logarithm of a value that has none") from None
        if stops[-1] > stops[0] and info["message"] != "Integration successful.":
            raise self._failure("the solution changes too fast to follow, or grows without bound")
        if not np.all(np.abs(path) < 1e100):
            raise self._failure("the solution grows without bound")
        return path

    def _mend_negatives(self, x: list[float], trough: float) -> None:
        """Noise below the tolerance must not grow as negative infection.

        The first attempt gives up when it does, so that a deeper one follows. In that, it counts as none.
        """
        for i in self.model.infected:
            if x[i] < -max(1e-15, 1e4 * trough) * self.unit and trough != DEEP_TROUGH:
                raise _NoiseGrew
            if trough == DEEP_TROUGH and -1e-15 * self.unit < x[i] < 0:
                x[i] = 0.0

    def _failure(self, cause: str) -> SolveError:
        t, x = self.latest
        for name, value in zip(self.model.compartments, x, strict=True):
            if value < -1e-3 * self.unit and self.model.file.compartments[name].population:
                return self._negative(name, t)
        return SolveError(
            f"The solver stopped near {self.model.file.time_unit} {show(t)}: {cause}. "
            "Use less extreme values or a shorter horizon."
        )

    def _negative(self, name: str, t: float) -> SolveError:
        return SolveError(
            f"{self.model.caption(name)} is below zero by {self.model.file.time_unit} {show(t)}, which no head "
            "count can be. Check the signs of its rates, and that its outflows stop when it is empty."
        )

    def _check_signs(self, times: Array, state: Array) -> None:
        for (name, compartment), curve in zip(self.model.file.compartments.items(), state, strict=False):
            below = curve < -max(1e-6, 100 * self.rtol) * max(curve.max(), self.unit)
            if compartment.population and below.any():
                raise self._negative(name, times[below.argmax()])

    def left_trough(self, state: Array) -> bool:
        """Whether infection fell below the tolerance and then had, or now has, the means to return."""
        infected = self.model.infected
        sizes = np.abs(state[infected])
        floor = max(1e-21, 1e4 * self.shallow) * self.unit
        sunk = np.logical_or.accumulate((sizes < floor) & (np.maximum.accumulate(sizes, axis=1) > floor), axis=1)
        if not sunk.any() or (sizes[sunk] > 1e3 * floor).any():
            return bool(sunk.any())
        values = self.inputs.segments[-1].apply(self.inputs.values)
        slopes = self.dynamics.jacobian(self.inputs.horizon, state[: len(self.model.compartments), -1], values)
        low = np.array(infected)[sunk[:, -1]]
        block = slopes[np.ix_(low, low)]
        return bool(np.isfinite(block).all() and np.linalg.eigvals(block).real.max() > 0)
