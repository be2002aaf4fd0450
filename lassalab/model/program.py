"""Straight-line arithmetic on numbered slots: the one form in which equations are run.

Python compiles a program; the browser interprets the same data. A program holds only operation
names and numbers, so no text from a model file can become code in either.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Bound = Callable[[Any, Any], list[Any]]  # (t, x) -> outputs

_FORMS = {
    "add": "({0} + {1})",
    "sub": "({0} - {1})",
    "mul": "({0} * {1})",
    "div": "({0} / {1})",
    "neg": "(-{0})",
    "above": "(({0} > {1}) * 1.0)",
    **{name: name + "({0}, {1})" for name in ("pow", "min", "max")},
    **{name: name + "({0})" for name in ("exp", "log", "sqrt", "sin", "cos")},
}
_UNARY = ("exp", "log", "sqrt", "sin", "cos")
_SCALAR = {"pow": math.pow, "min": min, "max": max, "number": float} | {n: getattr(math, n) for n in _UNARY}
_VECTOR = {"pow": np.power, "min": np.minimum, "max": np.maximum, "number": np.float64} | {
    name: getattr(np, name) for name in _UNARY
}


@dataclass(frozen=True)
class Program:
    """Slots hold t, the states, the parameters, the constants, then the result of each step."""

    states: int
    parameters: int
    constants: tuple[float, ...]
    steps: tuple[tuple[str, int, int], ...]
    outputs: tuple[int, ...]

    @cached_property
    def on_floats(self) -> Callable[[Any], Bound]:
        """Bind parameters and get a function of (t, x). Faults raise ArithmeticError or ValueError."""
        return self._compile(_SCALAR)

    @cached_property
    def on_arrays(self) -> Callable[[Any], Bound]:
        """The same, where each input may be an array. Faults give NaN or infinity."""
        return self._compile(_VECTOR)

    def __call__(self, t: Any, x: Any, p: Any) -> Array:
        """Outputs along the first axis. Further axes of `t`, `x` and `p` are broadcast together."""
        t, x, p = np.asarray(t, float), np.asarray(x, float), np.asarray(p, float)
        result = np.empty((len(self.outputs), *np.broadcast_shapes(t.shape, x.shape[1:], p.shape[1:])))
        with np.errstate(all="ignore"):
            for row, value in enumerate(self.on_arrays(p)(t, x)):
                result[row] = value
        return result

    def _compile(self, functions: dict[str, Any]) -> Callable[[Any], Bound]:
        namespace = {"__builtins__": {}, **functions}
        exec(self._source(), namespace)
        return namespace["bind"]

    def _source(self) -> str:
        """Steps that need only parameters run once, in `bind`. A value used once is not stored."""
        inputs = 1 + self.states + self.parameters
        text = [f"v{slot}" for slot in range(inputs + len(self.constants))]
        varies = [slot <= self.states for slot in range(len(text))]
        uses = Counter(self.outputs * 2)
        for op, a, b in self.steps:
            varies.append(varies[a] or varies[b])
            for arg in (a, b) if "{1}" in _FORMS[op] else (a,):
                uses[arg] += 1 if varies[arg] == varies[-1] else 2
        once = [f"[{', '.join(text[1 + self.states : inputs])}] = p"]
        once += [f"v{inputs + i} = number({float(value)!r})" for i, value in enumerate(self.constants)]
        each = [f"[{', '.join(text[1 : 1 + self.states])}] = x"]
        for slot, (op, a, b) in enumerate(self.steps, len(text)):
            code = _FORMS[op].format(text[a], text[b])
            if uses[slot] > 1 or len(code) > 200:
                (each if varies[slot] else once).append(f"v{slot} = {code}")
                code = f"v{slot}"
            text.append(code)
        each.append(f"return [{', '.join(text[slot] for slot in self.outputs)}]")
        body = [*once, "def run(v0, x):", *(" " + line for line in each), "return run"]
        return "\n ".join(["def bind(p):", *body])


@dataclass(frozen=True)
class Sparse:
    """An array whose entries at `index` come from a program; all others are zero."""

    shape: tuple[int, ...]
    index: tuple[tuple[int, ...], ...]
    program: Program

    @cached_property
    def where(self) -> tuple[NDArray[np.intp], ...]:
        return tuple(np.array(self.index, dtype=np.intp).reshape(-1, len(self.shape)).T)

    def __call__(self, t: Any, x: Any, p: Any) -> Array:
        """The dense array, after any broadcast axes, as NumPy's stacked linear algebra expects."""
        values = self.program(t, x, p)
        dense = np.zeros(values.shape[1:] + self.shape)
        index: Any = (..., *self.where)
        dense[index] = np.moveaxis(values, 0, -1)
        return dense
