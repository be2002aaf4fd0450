"""How a declared name is written for people: `beta_h` as β with a subscript h."""

import re

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho _ sigma tau upsilon phi chi psi omega"  # noqa: E501
LETTERS = {name: chr(ord("α") + i) for i, name in enumerate(_GREEK.split()) if name != "_"}
LETTERS |= {name.capitalize(): letter.upper() for name, letter in LETTERS.items()}
SUBSCRIPT = re.compile(
    r"(?<=(?<![^\W₀-₉])\w)_([^\W_]+(?:,[^\W_]+)*)(?!\w|\.[a-z])"
)  # the part of plain text that is to be lowered
_DIGITS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def split_symbol(name: str) -> tuple[str, str]:
    """The base and subscript of a name, or of a `symbol` written plainly or in TeX."""
    bare = re.sub(r"[^\w]", "", name).strip("_") or "x"
    base, _, subscript = bare.partition("_")
    if not subscript and (numbered := re.fullmatch(r"(\D+)([0-9]+)", base)):
        base, subscript = numbered.groups()
    return LETTERS.get(base, base), subscript.replace("_", ",")


def plain_symbol(name: str) -> str:
    """As plain text: `u₂`, or `β_h` where Unicode has no subscript. The page lowers what follows `_`."""
    base, subscript = split_symbol(name)
    if subscript.isdigit() or not subscript:
        return base + subscript.translate(_DIGITS)
    return f"{base}_{subscript}"
