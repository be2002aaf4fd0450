"""Equations as TeX, in the order and form that the model file writes them."""

import re

from lassalab.model.expression import Call, Expr, parse, substitute
from lassalab.model.model import Model
from lassalab.model.symbols import LETTERS, split_symbol

_TEX = {letter: rf"\{name} " for name, letter in LETTERS.items()}
_TEX = {letter: tex for letter, tex in _TEX.items() if letter not in "οΑΒΕΖΗΙΚΜΝΟΡΤΧ"} | {"φ": r"\varphi "}
_BINDING = {"add": 1, "neg": 1, "mul": 2, "div": 3, "pow": 3}


def tex_symbol(model: Model, name: str) -> str:
    """Only letters and digits of a name survive `split_symbol`, so no TeX from a file gets through."""
    base, subscript = split_symbol(model.symbol(name.rstrip("*")).translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")))
    text = _TEX.get(base, base if len(base) == 1 else rf"\mathrm{{{base}}}")
    return text + (f"_{{{subscript}}}" if subscript else "") + ("^{*}" if name.endswith("*") else "")


def tex(model: Model, tree: Expr, binding: int = 0) -> str:
    if isinstance(tree, str):
        return tex_symbol(model, tree)
    if not isinstance(tree, Call):
        return re.sub(r"e\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", f"{tree:.10g}")
    op, args = tree.op, tree.args
    if op == "add":
        text = _signed_sum([tex(model, a, 0 if isinstance(a, Call) and a.op == "neg" else 1) for a in args])
    elif op == "neg":
        text = "-" + tex(model, args[0], 2)
    elif op == "mul":
        factors = [tex(model, arg, 2) for arg in args]
        text = factors[0] + "".join((r" \cdot " if f[0].isdigit() else r"\, ") + f for f in factors[1:])
    elif op == "div":
        text = rf"\frac{{{tex(model, args[0])}}}{{{tex(model, args[1])}}}"
    elif op == "pow":
        text = f"{{{tex(model, args[0], 4)}}}^{{{tex(model, args[1])}}}"
    elif op == "sqrt":
        text = rf"\sqrt{{{tex(model, args[0])}}}"
    else:
        text = rf"\{op}\left({', '.join(tex(model, arg) for arg in args)}\right)"
    return rf"\left({text}\right)" if _BINDING.get(op, 5) < binding else text


def _signed_sum(terms: list[str]) -> str:
    return " ".join(term if i == 0 or term.startswith("-") else f"+ {term}" for i, term in enumerate(terms)) or "0"


def shown_rates(model: Model) -> tuple[list[Expr], dict[str, Expr]]:
    """The rates and definitions to print. Those that only exist for variants to replace are written out."""
    varied = {name for variant in model.file.variants.values() for name in variant.definitions}
    written_out = {name: tree for name, tree in model.definitions.items() if name in varied}
    definitions = {
        name: substitute(tree, written_out) for name, tree in model.definitions.items() if name not in varied
    }
    return [substitute(rate, written_out) for rate in model.rates], definitions


def equations(model: Model) -> list[str]:
    """One differential equation for each compartment, then the definitions."""
    rates, definitions = shown_rates(model)
    lines = []
    for i, name in enumerate(model.compartments):
        terms = [rate for rate, (_, target) in zip(rates, model.ends, strict=True) if target == i]
        terms += [Call("neg", (rate,)) for rate, (source, _) in zip(rates, model.ends, strict=True) if source == i]
        lines.append(rf"\frac{{d{tex_symbol(model, name)}}}{{dt}} &= {tex(model, Call('add', tuple(terms)))}")
    return lines + [f"{tex_symbol(model, name)} &= {tex(model, tree)}" for name, tree in definitions.items()]


def r0_formulas(model: Model) -> list[str]:
    """R0 and the disease-free state in closed form; empty where there is none."""
    forms, cycles = model.closed_forms, model.linearised.cycles
    if not cycles or len(forms.cycles) < len(cycles):
        return []
    names = [r"\mathcal{R}_0"] if len(cycles) == 1 else [rf"\mathcal{{R}}_{{{i + 1}}}" for i in range(len(cycles))]
    lines = [rf"\mathcal{{R}}_0 &= \max\left({', '.join(names)}\right)"] if len(cycles) > 1 else []
    lines += [f"{name} &= {tex(model, forms.cycles[cycle.id])}" for name, cycle in zip(names, cycles, strict=True)]
    return lines + [
        f"{tex_symbol(model, f'{name}*')} &= {tex(model, tree)}" for name, tree in forms.disease_free.items()
    ]


def paper_formula(model: Model) -> list[str]:
    if not model.paper_formula:
        return []
    tree = parse(model.paper_formula, [*model.quantities, *model.definitions])
    return [rf"\mathcal{{R}}_{{\mathrm{{paper}}}} &= {tex(model, tree)}"]


def plain(model: Model, tree: Expr, binding: int = 0) -> str:
    """An expression on one line of ordinary text."""
    if not isinstance(tree, Call):
        return model.symbol(tree) if isinstance(tree, str) else f"{tree:.6g}"
    op, args = tree.op, tree.args
    if op == "add":
        text = " + ".join(plain(model, arg) for arg in args).replace("+ −", "− ")
    elif op == "neg":
        text = "−" + plain(model, args[0], 2)
    elif op in ("mul", "div", "pow"):
        rest = {"mul": 2, "div": 4, "pow": 4}[op]
        parts = [plain(model, arg, rest if i or op == "pow" else 2) for i, arg in enumerate(args)]
        text = {"mul": "·", "div": "/", "pow": "^"}[op].join(parts)
    else:
        text = f"{op}({', '.join(plain(model, arg) for arg in args)})"
    return f"({text})" if _BINDING.get(op, 5) < binding else text
