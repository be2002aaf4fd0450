"""Which columns hold cases and deaths, and which tell rows apart."""

import re
from dataclasses import dataclass

from lassalab.data.cells import whole
from lassalab.data.series import Notes, Reading
from lassalab.data.table import Column, Table
from lassalab.errors import InputError, shorten
from lassalab.text import listing

CUMULATIVE = "cum\\w*|ytd|to date|running"
NEW = "new|weekly|daily|nouveaux?|incident"
TOTAL = re.compile(
    r"((grand|sub|national) ?-?)?totals?:?|total .*|sum|all|all \w+|overall|national|nationwide|nigeria", re.I
)
_DEATHS = "\\w*deaths?|dead|died|deces|fatalit(y|ies)"
_CONFIRMED, _SUSPECTED = "conf(irm\\w*)?(cases?)?|positives?|lab", "susp\\w*|prob\\w*"
_CASES = "(new|total)?cases?|cas|counts?|incidence|infections?|notifications?|lassa|total|values?|n|number"
_NOT_COUNTS = (
    "%|cfr|rates?|ratio|percent\\w*|per \\d+|proportion|id|case (no|number)|s "
    "n|serial|index|age|pop\\w*|lat\\w*|lon\\w*|month|"
    "hcws?|workers?|neg\\w*|contacts?|rain\\w*|temp\\w*|humid\\w*|tests?|tested|samples?|treated|(states|lgas) "
    "\\w+|code|page"
)
_PERSON = "id|age|sex|gender|outcome|patient|name|onset|classification|status"
_REGION = "states?|regions?|lgas?|districts?|province|county|location|area|zone|place|admin\\w*|country|etat"


@dataclass(frozen=True)
class Roles:
    cases: list[Column]  # added together; none for a line list, where each row is one case
    deaths: Column | None
    parts: list[Column]  # in a table that is wide by region: the regions' columns
    total: Column | None  # and the column that they add up to
    labels: list[Column]  # words that tell apart rows of the same time
    flag: Column | None = None  # in a line list: 1 in the rows that are cases


def is_region(column: Column) -> bool:
    return column.says(_REGION)


def _best(columns: list[Column], *patterns: str) -> Column | None:
    """The first pattern that any heading matches decides. New counts come before running totals."""
    for pattern in patterns:
        if found := [c for c in columns if c.says(pattern)]:
            return min(
                found,
                key=lambda c: (
                    not c.distinct,
                    c.says(CUMULATIVE),
                    not c.says(NEW),
                    not c.says("total|all|national"),
                    len(c.name),
                ),
            )
    return None


def choose_roles(table: Table, timed: list[Column], reading: Reading, notes: Notes) -> Roles:
    rest = [c for c in table.columns if c not in timed]
    labels = [c for c in rest if not c.numeric]
    counts = [c for c in rest if c.numeric and not c.says(_NOT_COUNTS)]
    dying = [c for c in counts if c.says(_DEATHS)]
    living = [c for c in counts if c not in dying]
    unsuspected = [c for c in living if not c.says(_SUSPECTED)]
    guess = (
        _best(living, _CONFIRMED)
        or _best(unsuspected, "(new|total)?cases?|cas", _CASES)
        or _best(living, "susp\\w*", "prob\\w*")
    )
    parts = [c for c in unsuspected if not c.says(f"{_CONFIRMED}|{_CASES}") and c.distinct]
    deaths = (
        table.column(reading.deaths)
        if reading.deaths
        else _best([c for c in dying if not c.says(_SUSPECTED)] or dying, _CONFIRMED, _DEATHS)
    )
    people = sum(c.says(_PERSON) for c in table.columns)
    if guess and people > 1 and not guess.says(f"{_CONFIRMED}|{_SUSPECTED}|cases?|cas") and len(guess.name.split()) > 1:
        guess = None  # such as a laboratory value in a line list
    chosen = table.column(reading.cases) if reading.cases else guess
    for column in (chosen, deaths):
        if column and not (column.numeric and column not in timed):
            raise InputError(f"'{column.name}' does not hold counts. Choose another column.")
    if chosen and people and _is_flag(chosen):
        notes.append(f"Each row with 1 in '{chosen.name}' was counted as one case (a line list).")
        return Roles([], deaths if deaths and _is_flag(deaths) else None, [], None, labels, chosen)
    if chosen:
        cases = [chosen]
        # Cases by place, as in "Edo cases" and "Ondo cases", with no column for their total.
        alike = [
            c for c in living if c.distinct and _kind(c) == _kind(chosen) and c.name.lower() != chosen.name.lower()
        ]
        if alike and not reading.cases and not chosen.says("total|all|national"):
            raise InputError(f"Several columns could be the cases: {_names([chosen, *alike])}. Choose one (--cases).")
        notes.append(
            f"Cases from '{chosen.name}'." + (" These are not confirmed cases." if chosen.says(_SUSPECTED) else "")
        )
    elif people or not (parts or dying):
        cases, deaths, parts = [], deaths if deaths and _is_flag(deaths) else None, []
        notes.append("There is no column of counts, so each row was counted as one case (a line list).")
    elif len(parts) in (0, 2):
        raise InputError(f"No column is clearly the cases. Choose one (--cases): {_names(parts or dying)}.")
    else:
        cases = parts
        notes.append(
            f"Cases from '{parts[0].name}', the only column of counts."
            if len(parts) == 1
            else f"No column is headed as cases, so these were taken as regions and added up: {_names(parts)}."
        )
    notes += [f"Deaths from '{deaths.name}'."] if deaths else []
    unused = [c for c in rest if c.numeric and c not in (*cases, deaths)]
    notes += [f"Numbers not used: {_names(unused)}."] if unused else []
    return Roles(cases, deaths, parts, guess, labels)


def _is_flag(column: Column) -> bool:
    return bool(column.distinct) and all(whole(value) in (0, 1) for value in column.distinct)


def _kind(column: Column) -> list[bool]:
    return [
        column.says(pattern)
        for pattern in (_CONFIRMED, _SUSPECTED, CUMULATIVE, NEW, "total|all|national", "(new|total)?cases?|cas")
    ] + [column.says(f"{_CONFIRMED}|{_SUSPECTED}|{_CASES}")]


def _names(columns: list[Column]) -> str:
    names = [f"'{shorten(c.name, 30)}'" for c in columns]
    return listing(names if len(names) <= 7 else [*names[:6], f"{len(names) - 6} more"])


def matching(column: Column, pattern: str) -> set[str]:
    """The cells of a column of words that have a word matching `pattern`, and are not its denial."""
    short = [value for value in column.distinct if len(value) < 40]
    return {v for v in short if Column([v], []).says(pattern) and not Column([v], []).says("not|non|un\\w*")}


def kinds_of_row(labels: list[Column]) -> tuple[Column, set[str], set[str]] | None:
    """A column that says what each row counts: its cells that mean cases, and those that mean deaths."""
    for column in labels:
        if 1 < len(column.distinct) <= 12:
            deaths = matching(column, _DEATHS)
            confirmed, plain = matching(column, _CONFIRMED) - deaths, matching(column, "cases?") - deaths
            if cases := confirmed or (plain - matching(column, _SUSPECTED) if deaths else set()):
                return column, cases, deaths
    return None


def fatal_outcomes(labels: list[Column]) -> tuple[Column, set[str]] | None:
    """In a line list: the column of outcomes, and its cells that mean death."""
    for column in labels:
        if column.says(_DEATHS) and len(column.distinct) <= 12:
            return column, matching(column, f"y|yes|true|oui|{_DEATHS}")
        if len(column.distinct) <= 12 and (dead := matching(column, f"{_DEATHS}|deceased|fatal|decede")):
            return column, dead
    return None
