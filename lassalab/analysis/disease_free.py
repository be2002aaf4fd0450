"""Where the system settles with infection absent, and how that moves with each parameter."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import odeint

from lassalab import limits
from lassalab.errors import UndefinedError
from lassalab.model.model import Model
from lassalab.model.program import Array

_UNSETTLED = (
    "R₀ is undefined here: without infection the population never settles, so there is no disease-free state. "
    "This happens when a death rate is 0 or births outpace deaths; raise the death rate."
)


@dataclass(frozen=True)
class DiseaseFree:
    state: Array  # every compartment
    movement: Array  # d (uninfected compartments) / d parameters


def disease_free(model: Model, values: Array, initial: Array) -> DiseaseFree:
    system = _Healthy(model, values)
    _check_closed(model, np.maximum(initial, 1), values)
    if model.file.disease_free:
        stated, movement = model.linearised.stated
        found = DiseaseFree(system.whole(stated(0, initial, values)), movement(0, initial, values))
        if not np.isfinite(found.state).all():
            raise UndefinedError(_UNSETTLED)
    elif model.uninfected:
        found = system.settle((model.linearised.susceptible_shares @ initial)[model.uninfected])
    else:
        found = DiseaseFree(system.whole(np.zeros(0)), np.zeros((0, len(values))))
    return found


def _check_closed(model: Model, state: Array, values: Array) -> None:
    entering = model.linearised.unprompted(0, state, values)
    for i, rate in zip(model.infected, entering, strict=True):
        if abs(rate) > 0:
            raise UndefinedError(
                f"R₀ is undefined: {model.caption(model.compartments[i])} fills even when nothing is infected. "
                'If that is infection from outside, give its flow kind = "import".'
            )


class _Healthy:
    """The equations of the uninfected compartments alone."""

    def __init__(self, model: Model, values: Array) -> None:
        self.model, self.values, self.derived = model, values, model.linearised

    def whole(self, x: Array) -> Array:
        state = np.zeros(len(self.model.compartments))
        state[self.model.uninfected] = x
        return state

    def change(self, x: Array) -> Array:
        return self.derived.healthy(0, self.whole(x), self.values)

    def jacobian(self, x: Array) -> Array:
        return self.derived.healthy_jacobian(0, self.whole(x), self.values)

    def settle(self, start: Array) -> DiseaseFree:
        """Follow the trajectory until Newton's method has only a small correction left to make.

        Newton's method alone could land on a state that the system never reaches, such as
        extinction under logistic growth. Linear equations have no such trap.
        """
        x, linear = start, self.derived.healthy_is_linear
        calls_left = limits.SOLVER_OPERATIONS // (20 * len(self.derived.healthy.steps) + 800)

        def change(y: Array, _: float) -> Array:
            nonlocal calls_left
            if (calls_left := calls_left - 1) < 0:
                raise UndefinedError(_UNSETTLED)
            return self.change(y)

        for span in np.logspace(0, 12, 13):
            if not np.all(np.abs(x) < 1e30):
                break
            rest = self.newton(x)
            if rest is not None and (linear or np.abs(rest - x).max() <= 1e-5 * max(np.abs(x).max(), start.max())):
                return DiseaseFree(self.whole(rest), self.movement(rest, start))
            if linear:
                break
            atol = 1e-14 * (np.abs(start[start != 0]).min() if start.any() else 1)
            path, info = odeint(change, x, [0, span], Dfun=lambda y, _: self.jacobian(y), rtol=1e-9, atol=atol,
                                mxstep=10**6, full_output=True)  # fmt: skip
            if info["message"] != "Integration successful.":
                break
            x = path[-1]
        raise UndefinedError(_UNSETTLED)

    def newton(self, start: Array) -> Array | None:
        """The resting state near `start` that keeps its conserved totals, if it attracts."""
        x = start
        for _ in range(25):
            slopes, change = self.jacobian(x), self.change(x)
            if not (np.isfinite(slopes).all() and np.isfinite(change).all()):
                return None
            solver = _Pinned(slopes)
            step = solver.solve(-change, solver.conserved @ (start - x))
            x = x + step
            if np.abs(step).max() <= 1e-11 * np.abs(x).max():
                break
        x = np.where(np.abs(x) < 1e-14 * max(np.abs(x).max(), np.abs(start).max()), 0.0, x)
        turnover = np.abs(slopes) @ np.maximum(np.abs(x), 1e-4 * np.abs(x).max())
        resting = np.all(np.abs(self.change(x)) <= 1e-9 * turnover)
        # An empty compartment that nothing enters stays empty, however it would grow if seeded.
        live = (start != 0) | (x != 0)
        growth = np.linalg.eigvals(slopes[np.ix_(live, live)]).real.max(initial=0)
        counts = [self.model.file.compartments[self.model.compartments[i]].population for i in self.model.uninfected]
        attracts = growth <= 1e-11 * np.abs(slopes).max() or not self.change(start).any()
        return x if resting and attracts and np.all(x[counts] >= 0) else None

    def movement(self, x: Array, start: Array) -> Array:
        """By implicit differentiation of f(x, p) = 0."""
        state, solver = self.whole(x), _Pinned(self.jacobian(x))
        drift = np.zeros((len(solver.conserved), len(self.values)))
        if len(solver.conserved) and self.derived.healthy_is_linear:
            # What is conserved can itself depend on the parameters, as when a closed population
            # drains into two compartments in a ratio of their rates.
            travelled = solver.solve(x - start, np.zeros(len(drift)))
            entries, derivative = self.derived.healthy_jacobian_by_parameter
            for (row, column), slope in zip(entries, derivative(0, state, self.values), strict=True):
                drift += np.outer(solver.conserved[:, row], slope * travelled[column])
        return solver.solve(-self.derived.healthy_by_parameter(0, state, self.values), drift)


class _Pinned:
    """Solves J·x = b. Where J is singular, given values of the conserved totals pin the answer."""

    def __init__(self, jacobian: Array) -> None:
        size = np.abs(jacobian).max(axis=1)
        self.scale = np.where(size > 0, size, 1.0)
        self.scaled = jacobian / self.scale[:, None]
        width = np.abs(self.scaled).max(axis=0)
        left, singular, _ = np.linalg.svd(self.scaled / np.where(width > 0, width, 1.0))
        conserved = left[:, singular <= 1e-13].T
        conserved = np.where(np.abs(conserved) < 1e-13, 0.0, conserved) / self.scale
        self.conserved = conserved / np.abs(conserved).max(axis=1, keepdims=True)

    def solve(self, b: Array, totals: Array) -> Array:
        scaled = (b.T / self.scale).T
        if not len(self.conserved):
            return np.asarray(np.linalg.solve(self.scaled, scaled), float)
        return np.linalg.pinv(np.vstack([self.scaled, self.conserved])) @ np.concatenate([scaled, totals])
